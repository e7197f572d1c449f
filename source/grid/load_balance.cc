#include "grid/load_balance.h"

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// The share by which a rank may exceed the mean before it is worth giving up consecutive parts.
constexpr double tolerated_excess = 0.03;

double heaviest_load(const std::vector<int> &weights, const unsigned int n_ranks,
                     const std::vector<unsigned int> &owners)
{
  std::vector<double> loads(n_ranks);
  for (unsigned int k = 0; k < owners.size(); ++k)
    loads[owners[k]] += weights[k];
  return *std::max_element(loads.begin(), loads.end());
}
} // namespace

void spread_heavy_patches(const std::vector<int> &weights, const unsigned int n_ranks,
                          std::vector<unsigned int> &owners)
{
  const double mean = std::accumulate(weights.begin(), weights.end(), 0.) / n_ranks;
  const double load_before = heaviest_load(weights, n_ranks, owners);
  if (load_before <= (1 + tolerated_excess) * mean)
    return;

  std::vector<unsigned int> heavy;
  std::vector<unsigned int> light;
  for (unsigned int k = 0; k < weights.size(); ++k)
    (weights[k] > tolerated_excess * mean ? heavy : light).push_back(k);
  std::stable_sort(heavy.begin(), heavy.end(), [&](const unsigned int a, const unsigned int b) {
    return weights[a] > weights[b];
  });

  std::vector<unsigned int> spread(owners.size());
  std::vector<double> loads(n_ranks);
  for (const unsigned int k : heavy) {
    spread[k] = std::min_element(loads.begin(), loads.end()) - loads.begin();
    loads[spread[k]] += weights[k];
  }
  unsigned int rank = 0;
  for (const unsigned int k : light) {
    while (rank + 1 < n_ranks && loads[rank] >= mean)
      ++rank;
    spread[k] = rank;
    loads[rank] += weights[k];
  }
  if (heaviest_load(weights, n_ranks, spread) < load_before - tolerated_excess * mean)
    owners = spread;
}
} // namespace dealieti::internal
