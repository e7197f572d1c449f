#pragma once

#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <optional>
#include <vector>

namespace dealieti
{
/// The energy and the circuit figures of a solved MagnetostaticProblem of depth d.
///
///     const MagneticIntegrals integrals(problem, solver);
///     const double in_the_gap = integrals.stored_energy(geometry.regions.at("gap"));
class MagneticIntegrals
{
public:
  /// From the last solve of the problem's form. It does not communicate.
  MagneticIntegrals(const MagnetostaticProblem &problem, const AdaptiveSolver<2> &solver);

  /// W = d/2 ∫ B · H, in J.
  double stored_energy() const;
  /// The same on some patches of the geometry.
  double stored_energy(const std::vector<unsigned int> &patches) const;

  /// I in A: the total current in the stronger direction, divided by the turns.
  double current() const { return winding_current; }

  /// Ψ = d/I ∫ J u in Wb, if there is a current.
  std::optional<double> flux_linkage() const;
  /// Ψ / I in H, if there is a current.
  std::optional<double> inductance() const;

private:
  std::vector<double> energies;
  double winding_current = 0;
  /// d ∫ J u.
  double linked_current = 0;
};
} // namespace dealieti
