#pragma once

#include <deal.IETI/base/config.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// The splitting of patches as a forest of p4est or p8est: a tree for each starting patch, and a
/// leaf for each patch. The trees are not connected, since p4est can join them neither at
/// T-junctions nor along collapsed sides.
///
/// All functions are collective, and their lists cover the leaves of all ranks.
template <int dim>
class Forest
{
public:
  /// How often a starting patch can be split.
  static unsigned int max_level();

  Forest(unsigned int n_trees, MPI_Comm communicator);
  Forest(const Forest &other);
  Forest &operator=(const Forest &) = delete;
  ~Forest();

  /// Puts 2^dim leaves, the first direction fastest, in the place of each flagged one.
  void refine(const std::vector<bool> &flags);

  /// Gives each rank consecutive leaves of about the same total weight, and returns the owners.
  std::vector<unsigned int> partition(const std::vector<int> &weights);

  /// How often each leaf's starting patch was split on the way to it.
  const std::vector<unsigned char> &levels() const { return leaf_levels; }

  /// The first leaf of each tree, and then the number of leaves.
  const std::vector<unsigned int> &tree_starts() const { return first_leaves; }

private:
  struct Trees;

  std::unique_ptr<Trees> trees;
  std::vector<unsigned char> leaf_levels;
  std::vector<unsigned int> first_leaves;
};
} // namespace dealieti::internal
