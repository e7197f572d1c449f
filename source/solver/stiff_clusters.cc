#include "solver/stiff_clusters.h"

#include "base/communication.h"
#include "base/threads.h"
#include "lac/cholesky.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace dealieti::internal
{
namespace
{
/// Up to this ratio of the highest to the lowest stiffness, rounding costs less than 1e-8.
constexpr double harmless_contrast = 1e7;

/// Subdomains within this factor join their clusters in one go.
constexpr double level_ratio = 100;

constexpr unsigned int no_parent = numbers::invalid_unsigned_int;

/// The least and the greatest stiffness of a block, constants apart.
std::pair<double, double> stiffness_range(const DenseMatrix &matrix, const bool anchored)
{
  const unsigned int n = matrix.n_rows() - (anchored || matrix.n_rows() == 0 ? 0 : 1);
  if (n == 0)
    return {std::numeric_limits<double>::max(), 0};
  DenseMatrix held = matrix.block(0, 0, n, n);
  double greatest = 0;
  for (unsigned int i = 0; i < n; ++i)
    greatest = std::max(greatest, held(i, i) *= 1 + 1e-13);
  try {
    held = definite_inverse(std::move(held));
  } catch (const ExcComputationFailed &) {
    return {1e-13 * greatest, greatest};
  }
  double flexibility = 0;
  for (unsigned int i = 0; i < n; ++i)
    flexibility = std::max(flexibility, held(i, i));
  return {1 / flexibility, greatest};
}

/// The parent of each unknown. `levels` lists the sets of unknowns that are joined, stiffest first,
/// and `ground` stands for the fixed functions.
std::vector<unsigned int>
grow_clusters(const std::map<int, std::vector<std::vector<unsigned int>>> &levels,
              const unsigned int ground)
{
  std::vector<unsigned int> parents(ground, no_parent);
  std::vector<unsigned int> leaders = count_to(ground + 1);
  const auto root_of = [&](unsigned int i) {
    while (leaders[i] != i)
      i = leaders[i] = leaders[leaders[i]];
    return i;
  };
  for (const auto &[level, sets] : levels) {
    std::vector<unsigned int> former_roots;
    for (const std::vector<unsigned int> &set : sets)
      for (const unsigned int unknown : set) {
        const unsigned int a = root_of(set.front());
        const unsigned int b = root_of(unknown);
        if (a != b) {
          leaders[std::min(a, b)] = std::max(a, b);
          former_roots.push_back(std::min(a, b));
        }
      }
    for (const unsigned int former : former_roots)
      if (root_of(former) != ground)
        parents[former] = root_of(former);
  }
  return parents;
}
} // namespace

StiffClusters::StiffClusters(const unsigned int n_primal,
                             const std::vector<CoarseSolver::Block> &blocks,
                             const std::vector<bool> &anchored, MPI_Comm communicator)
{
  std::vector<std::pair<double, double>> ranges(blocks.size());
  WorkList(blocks.size()).run([&](const unsigned int i) {
    ranges[i] = stiffness_range(blocks[i].matrix, anchored[i]);
  });
  double least = std::numeric_limits<double>::max();
  double greatest = 0;
  for (const auto &[low, high] : ranges) {
    least = std::min(least, low);
    greatest = std::max(greatest, high);
  }
  least = Utilities::MPI::min(least, communicator);
  greatest = Utilities::MPI::max(greatest, communicator);
  if (!(greatest / harmless_contrast > least && least > 0 && std::isfinite(greatest)))
    return;

  Message own;
  for (unsigned int i = 0; i < blocks.size(); ++i)
    if (ranges[i].second > 0) {
      std::vector<unsigned int> set = blocks[i].unknowns;
      if (anchored[i])
        set.push_back(n_primal);
      own.write(
          std::floor((std::log(greatest) - std::log(ranges[i].first)) / std::log(level_ratio)));
      own.write_range(set);
    }
  std::map<int, std::vector<std::vector<unsigned int>>> levels;
  for (Message all = gather_on_all_ranks(std::move(own), communicator); !all.at_end();) {
    const int level = all.read<int>();
    levels[level].push_back(all.read_range<std::vector<unsigned int>>());
  }
  parents = grow_clusters(levels, n_primal);
}

DenseMatrix StiffClusters::change(CoarseSolver::Block &block, const bool anchored) const
{
  std::map<unsigned int, std::vector<unsigned int>> descendants;
  for (unsigned int i = 0; i < block.unknowns.size(); ++i)
    for (unsigned int unknown = block.unknowns[i]; unknown != no_parent; unknown = parents[unknown])
      descendants[unknown].push_back(i);

  DenseMatrix t(block.unknowns.size(), descendants.size());
  // T without its columns of ones, whose energy is zero but for rounding.
  DenseMatrix straining = t;
  block.unknowns.clear();
  for (const auto &[unknown, rows] : descendants) {
    for (const unsigned int row : rows) {
      t(row, block.unknowns.size()) = 1;
      straining(row, block.unknowns.size()) = anchored || rows.size() < t.n_rows() ? 1 : 0;
    }
    block.unknowns.push_back(unknown);
  }
  block.matrix = transposed_product(straining, block.matrix * straining);
  return t;
}
} // namespace dealieti::internal
