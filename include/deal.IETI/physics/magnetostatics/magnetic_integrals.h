#pragma once

#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <optional>
#include <vector>

namespace dealieti
{
/// The energies and the circuit figures of a solved MagnetostaticProblem, as FEMM defines them.
/// Nothing is scaled up for symmetry, except the torque in an air gap.
///
///     const MagneticIntegrals integrals(problem, solver);
///     const double in_the_gap = integrals.stored_energy(geometry.regions.at("gap"));
class MagneticIntegrals
{
public:
  /// From a solution of the problem's form. Collective, and all ranks get all figures.
  MagneticIntegrals(const MagnetostaticProblem &problem, const MultiPatchSpace<2> &space,
                    const VectorsView &solution);

  /// From the last solve.
  MagneticIntegrals(const MagnetostaticProblem &problem, const AdaptiveSolver<2> &solver)
      : MagneticIntegrals(problem, solver.space(), solver.solution())
  {
  }

  /// ∫ (∫ H · dB) dV in J, from the state with H = 0. It includes the rings of air gaps.
  double stored_energy() const;
  /// The same on some patches of the geometry.
  double stored_energy(const std::vector<unsigned int> &patches) const;

  /// ∫ (∫ B · dH) dV in J, as if no magnet had a coercivity. It includes the rings of air gaps.
  double coenergy() const;
  /// The same on some patches of the geometry.
  double coenergy(const std::vector<unsigned int> &patches) const;

  /// Whether some patches of the geometry touch a point current. Their true energies are then
  /// infinite, and those above depend on the mesh.
  bool touch_point_current(const std::vector<unsigned int> &patches) const;

  /// Ψ of one of the problem's circuits in Wb. There is none if it has no coil, or if Ψ depends on
  /// a constant in A that nothing fixes.
  std::optional<double> flux_linkage(unsigned int circuit) const { return linkages.at(circuit); }

  /// The anticlockwise torque in N m on the inner part of one of the problem's air gaps, for the
  /// whole ring.
  double gap_torque(unsigned int gap) const { return gap_torques.at(gap); }

  /// What that torque would be if B in the gap were at 45 degrees. Its error scales with this.
  double gross_gap_torque(unsigned int gap) const { return gross_torques.at(gap); }

  /// For a problem without circuits, I in A: the total current in the stronger direction, divided
  /// by the turns.
  double current() const { return winding_current; }

  /// Ψ = ∫ J A dV / I in Wb, if there is such a current.
  std::optional<double> flux_linkage() const;
  /// Ψ / I in H, if there is such a current.
  std::optional<double> inductance() const;

private:
  std::vector<double> energies;
  std::vector<double> coenergies;
  std::vector<bool> is_singular;
  std::vector<std::optional<double>> linkages;
  std::vector<double> gap_torques;
  std::vector<double> gross_torques;
  double gap_energy = 0;
  double winding_current = 0;
  /// ∫ J A dV.
  double linked_current = 0;
};
} // namespace dealieti
