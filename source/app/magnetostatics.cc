#include "magnetostatics.h"

#include "base/threads.h"

#include <algorithm>

namespace dealieti::internal
{
std::vector<Quantity>
magnetic_quantities(const Winding &winding, const Geometry<2> &geometry,
                    const std::vector<DiffusionSolver<2>::Integrals> &integrals)
{
  std::vector<Quantity> quantities;
  const auto add_energy = [&](const std::string &region, const std::vector<unsigned int> &patches) {
    double energy = 0;
    for (const unsigned int patch : patches)
      energy += winding.depth / 2 * integrals[patch].energy;
    quantities.push_back({"stored energy", region, energy, "J"});
  };
  for (const auto &[name, patches] : geometry.regions)
    add_energy(name, patches);
  add_energy("", count_to(geometry.n_patches()));

  double outgoing = 0;
  double returning = 0;
  double linked = 0;
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch) {
    const double density = winding.current_density[patch];
    (density > 0 ? outgoing : returning) += std::abs(density) * geometry.area(patch);
    linked += density * integrals[patch].value;
  }
  const double current = std::max(outgoing, returning) / winding.turns;
  if (current > 0) {
    const double flux_linkage = winding.depth * linked / current;
    quantities.push_back({"current", "", current, "A"});
    quantities.push_back({"flux linkage", "", flux_linkage, "Wb"});
    quantities.push_back({"inductance", "", flux_linkage / current, "H"});
  }
  return quantities;
}
} // namespace dealieti::internal
