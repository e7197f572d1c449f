#include "grid/forest.h"

#include "base/threads.h"

#include <p4est_extended.h>
#include <p8est_extended.h>

#include <utility>

namespace dealieti::internal
{
namespace
{
/// The two libraries under one set of names.
template <int dim>
struct ForestLibrary;

template <>
struct ForestLibrary<2>
{
  using Handle = p4est_t;
  using Connectivity = p4est_connectivity_t;
  using Tree = p4est_tree_t;
  using Quadrant = p4est_quadrant_t;
  static constexpr unsigned int max_level = P4EST_QMAXLEVEL;
  static constexpr auto create = p4est_new_ext;
  static constexpr auto copy = p4est_copy;
  static constexpr auto destroy = p4est_destroy;
  static constexpr auto refine = p4est_refine;
  static constexpr auto partition = p4est_partition;

  static std::shared_ptr<Connectivity> connectivity(const p4est_topidx_t n_trees)
  {
    return {p4est_connectivity_new(0, n_trees, 0, 0), p4est_connectivity_destroy};
  }
};

template <>
struct ForestLibrary<3>
{
  using Handle = p8est_t;
  using Connectivity = p8est_connectivity_t;
  using Tree = p8est_tree_t;
  using Quadrant = p8est_quadrant_t;
  static constexpr unsigned int max_level = P8EST_QMAXLEVEL;
  static constexpr auto create = p8est_new_ext;
  static constexpr auto copy = p8est_copy;
  static constexpr auto destroy = p8est_destroy;
  static constexpr auto refine = p8est_refine;
  static constexpr auto partition = p8est_partition;

  static std::shared_ptr<Connectivity> connectivity(const p4est_topidx_t n_trees)
  {
    return {p8est_connectivity_new(0, n_trees, 0, 0, 0, 0), p8est_connectivity_destroy};
  }
};
} // namespace

template <int dim>
struct Forest<dim>::Trees
{
  using Library = ForestLibrary<dim>;
  using Quadrant = typename Library::Quadrant;

  /// Gives each leaf of this rank its entry of a list for all leaves.
  template <typename Numbers>
  void store(const Numbers &numbers) const
  {
    std::size_t number = forest->global_first_quadrant[forest->mpirank];
    for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; ++t) {
      sc_array_t &leaves =
          static_cast<typename Library::Tree *>(sc_array_index(forest->trees, t))->quadrants;
      for (std::size_t i = 0; i < leaves.elem_count; ++i)
        static_cast<Quadrant *>(sc_array_index(&leaves, i))->p.user_int = numbers[number++];
    }
  }

  static int stored(typename Library::Handle * /*forest*/, p4est_topidx_t /*tree*/, Quadrant *leaf)
  {
    return leaf->p.user_int;
  }

  std::shared_ptr<typename Library::Connectivity> connectivity;
  typename Library::Handle *forest;
};

template <int dim>
unsigned int Forest<dim>::max_level()
{
  return Trees::Library::max_level;
}

template <int dim>
Forest<dim>::Forest(const unsigned int n_trees, MPI_Comm communicator)
    : leaf_levels(n_trees), first_leaves(count_to(n_trees + 1))
{
  const auto connectivity = Trees::Library::connectivity(static_cast<p4est_topidx_t>(n_trees));
  for (unsigned int face = 0; face < 2 * dim * n_trees; ++face) {
    connectivity->tree_to_tree[face] = static_cast<p4est_topidx_t>(face / (2 * dim));
    connectivity->tree_to_face[face] = static_cast<int8_t>(face % (2 * dim));
  }
  trees = std::make_unique<Trees>(
      Trees{connectivity, Trees::Library::create(communicator, connectivity.get(), 0, 0, 1, 0,
                                                 nullptr, nullptr)});
}

template <int dim>
Forest<dim>::Forest(const Forest &other)
    : trees(std::make_unique<Trees>(
          Trees{other.trees->connectivity, Trees::Library::copy(other.trees->forest, 0)})),
      leaf_levels(other.leaf_levels), first_leaves(other.first_leaves)
{
}

template <int dim>
Forest<dim>::~Forest()
{
  Trees::Library::destroy(trees->forest);
}

template <int dim>
void Forest<dim>::refine(const std::vector<bool> &flags)
{
  trees->store(flags);
  Trees::Library::refine(trees->forest, 0, Trees::stored, nullptr);
  const std::vector<unsigned char> old_levels = std::exchange(leaf_levels, {});
  unsigned int k = 0;
  for (unsigned int &first : first_leaves) {
    for (; k < first; ++k)
      leaf_levels.insert(leaf_levels.end(), flags[k] ? 1U << dim : 1U,
                         old_levels[k] + (flags[k] ? 1 : 0));
    first = leaf_levels.size();
  }
}

template <int dim>
std::vector<unsigned int> Forest<dim>::partition(const std::vector<int> &weights)
{
  trees->store(weights);
  Trees::Library::partition(trees->forest, 0, Trees::stored);
  std::vector<unsigned int> owners;
  for (int rank = 0; rank < trees->forest->mpisize; ++rank)
    owners.resize(trees->forest->global_first_quadrant[rank + 1], rank);
  return owners;
}

template class Forest<2>;
template class Forest<3>;
} // namespace dealieti::internal
