#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <vector>

namespace dealieti
{
/// The flux density `B` in T, the field strength `H` in A/m, the vector potential `A` in Wb/m and
/// the current density `J` in A/m², in this order. They share the problem's functions.
///
///     const auto fields = magnetic_fields(geometry, problem);
///     write_vtu<2>("device", space, solution, {nullptr, nullptr, fields});
std::vector<DerivedField<2>> magnetic_fields(const Geometry<2> &geometry,
                                             const MagnetostaticProblem &problem);

/// The ν of each patch of the geometry at its middle and for B = 0, as a measure of its stiffness.
std::vector<double> initial_reluctivities(const Geometry<2> &geometry,
                                          const MagnetostaticProblem &problem);
} // namespace dealieti
