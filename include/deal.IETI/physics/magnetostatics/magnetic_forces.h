#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace dealieti
{
/// What the field exerts on a body.
struct MagneticForce
{
  /// In N, along x and y. A body of revolution has only the second.
  std::array<std::optional<double>, 2> force;
  /// In N m, anticlockwise about the origin. A body of revolution has none.
  std::optional<double> torque;
  /// What the force would be if no part of its integral cancelled another. Its error scales with
  /// it.
  double gross_force = 0;
  /// The same for the torque.
  double gross_torque = 0;
};

/// The force and the torque on some patches of the geometry, by virtual work. Collective.
///
/// A continuous weight w falls from 1 on the body's magnetic parts to 0 on all others and on the
/// boundary. The force is -∫ T ∇w over the nonmagnetic patches, T being Maxwell's stress, with
/// J × B for the currents there. That is the derivative of the computed energy, and so converges as
/// fast. A figure is missing if the body cannot move that way: if it touches other magnetic
/// material, or would push through the boundary. Sides of the body itself move with it.
///
///     const auto pull = magnetic_force(problem, space, solution, geometry.regions.at("plunger"));
///     std::cout << pull.force[1].value() << " N\n";
MagneticForce magnetic_force(const MagnetostaticProblem &problem, const MultiPatchSpace<2> &space,
                             const VectorsView &solution, const std::vector<unsigned int> &body);

/// Why magnetic_force() will leave out a figure that other bodies have, or nothing if it will not.
std::string why_force_is_undefined(const MagnetostaticProblem &problem, const Geometry<2> &geometry,
                                   const std::vector<unsigned int> &body);
} // namespace dealieti
