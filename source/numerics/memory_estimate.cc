#include "numerics/memory_estimate.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
void MemoryEstimate::add(const double count, const double n_u, const double n_v,
                         const double degree)
{
  const double n = n_u * n_v;
  const double skeleton = 2 * (n_u + n_v);
  n_patches += count;
  n_dofs += count * n;
  // S_k, X_k and the blocks of the edges; five vectors; and the patch's rows of the primal factors.
  resident += count * (sizeof(double) * (2.5 * skeleton * skeleton + 5 * n) + 6000);

  // Each level of the dissection adds about 5 p² entries for each function to the factors.
  const double matrix = n * (2 * degree + 1) * (degree + 1);
  const double factors =
      n * (20 + 5 * degree * degree * std::log2(1 + std::min(n_u, n_v) / degree));
  const double held = sizeof(double) * factors > most_bytes_at_a_time
                          ? std::max(0.6 * factors, most_bytes_at_a_time / sizeof(double))
                          : factors;
  const double fronts = 6 * n * degree * degree + 10 * skeleton * skeleton;
  transient = std::max(transient, sizeof(double) * (2 * matrix + held + fronts));
}

double MemoryEstimate::bytes_per_rank(const double share, const unsigned int n_threads) const
{
  const double list_of_patches = 1500 * n_patches;
  return share * resident + list_of_patches +
         std::min(1. * n_threads, std::ceil(share * n_patches)) * transient;
}

MemoryEstimate estimate_memory(const Geometry<2> &geometry,
                               const PatchMesh<2>::AdditionalData &data)
{
  // Cuts do not depend on the knots, so they are counted with the fewest.
  PatchMesh<2>::AdditionalData coarsest = data;
  coarsest.knot_spans = {1};
  MemoryEstimate estimate;
  for (const Patch<2> &patch : make_starting_patches(geometry, coarsest)) {
    const double n_parts = data.knot_spans.empty()
                               ? data.degree + 1
                               : data.knot_spans[patch.geometry_patch % data.knot_spans.size()];
    const auto n_functions = [&](const unsigned int d) {
      return patch.size()[d] + patch.knots[d].n_spans() * (n_parts - 1);
    };
    estimate.add(std::pow(4., data.splits), n_functions(0), n_functions(1), data.degree);
  }
  return estimate;
}

MemoryEstimate estimate_memory(const std::vector<Patch<2>> &patches)
{
  MemoryEstimate estimate;
  for (const Patch<2> &patch : patches)
    estimate.add(1, patch.size()[0], patch.size()[1], patch.degree());
  return estimate;
}
} // namespace dealieti::internal
