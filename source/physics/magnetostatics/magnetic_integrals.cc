#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealieti
{
MagneticIntegrals::MagneticIntegrals(const MagnetostaticProblem &problem,
                                     const AdaptiveSolver<2> &solver)
{
  const auto &integrals = solver.integrals();
  Assert(problem.current_density.empty() || problem.current_density.size() == integrals.size(),
         ExcDimensionMismatch(problem.current_density.size(), integrals.size()));
  for (const auto &on_patch : integrals)
    energies.push_back(problem.depth / 2 * on_patch.energy);

  double outgoing = 0;
  double returning = 0;
  for (unsigned int patch = 0; patch < problem.current_density.size(); ++patch) {
    const double density = problem.current_density[patch];
    (density > 0 ? outgoing : returning) +=
        std::abs(density) * solver.space().geometry().area(patch);
    linked_current += problem.depth * density * integrals.at(patch).values[0];
  }
  winding_current = std::max(outgoing, returning) / problem.turns;
}

double MagneticIntegrals::stored_energy() const
{
  return std::accumulate(energies.begin(), energies.end(), 0.);
}

double MagneticIntegrals::stored_energy(const std::vector<unsigned int> &patches) const
{
  double energy = 0;
  for (const unsigned int patch : patches)
    energy += energies.at(patch);
  return energy;
}

std::optional<double> MagneticIntegrals::flux_linkage() const
{
  return winding_current > 0 ? std::optional(linked_current / winding_current) : std::nullopt;
}

std::optional<double> MagneticIntegrals::inductance() const
{
  const std::optional<double> linkage = flux_linkage();
  return linkage ? std::optional(*linkage / winding_current) : std::nullopt;
}
} // namespace dealieti
