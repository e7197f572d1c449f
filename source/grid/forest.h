#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>

#include <mpi.h>

#include <memory>
#include <vector>

struct p4est;
struct p4est_connectivity;

namespace dealieti::internal
{
/// The splitting of patches as a p4est forest: a tree for each starting patch, a leaf for each
/// patch, no balance. The trees are not connected, since p4est cannot join them at T-junctions.
///
/// All functions are collective, and their lists cover the leaves of all ranks.
class Forest
{
public:
  /// A square within the unit square of a tree.
  struct Leaf
  {
    unsigned int tree;
    unsigned int level;
    Point<2> lower;
  };

  /// How often a starting patch can be split.
  static const unsigned int max_level;

  Forest(unsigned int n_trees, MPI_Comm communicator);
  Forest(const Forest &other);
  Forest &operator=(const Forest &) = delete;
  ~Forest();

  /// Puts four leaves, the first direction fastest, in the place of each flagged one.
  void refine(const std::vector<bool> &flags);

  /// Gives each rank consecutive leaves of about the same total weight, and returns the owners.
  std::vector<unsigned int> partition(const std::vector<int> &weights);

  const std::vector<Leaf> &leaves() const { return all_leaves; }

private:
  void gather_leaves();

  std::shared_ptr<p4est_connectivity> connectivity;
  p4est *forest;
  std::vector<Leaf> all_leaves;
};
} // namespace dealieti::internal
