#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>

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
  /// A square or cube within the unit one of a tree.
  struct Leaf
  {
    unsigned int tree;
    unsigned int level;
    Point<dim> lower;
  };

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

  const std::vector<Leaf> &leaves() const { return all_leaves; }

private:
  struct Trees;

  void gather_leaves();

  std::unique_ptr<Trees> trees;
  std::vector<Leaf> all_leaves;
};
} // namespace dealieti::internal
