#include "grid/forest.h"

#include "base/communication.h"

#include <p4est_extended.h>
#include <p8est_extended.h>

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
  static constexpr double root_length = P4EST_ROOT_LEN;
  static constexpr auto create = p4est_new_ext;
  static constexpr auto copy = p4est_copy;
  static constexpr auto destroy = p4est_destroy;
  static constexpr auto refine = p4est_refine;
  static constexpr auto partition = p4est_partition;

  static std::shared_ptr<Connectivity> connectivity(const p4est_topidx_t n_trees)
  {
    return {p4est_connectivity_new(0, n_trees, 0, 0), p4est_connectivity_destroy};
  }

  static Point<2> corner(const Quadrant &leaf) { return {1. * leaf.x, 1. * leaf.y}; }
};

template <>
struct ForestLibrary<3>
{
  using Handle = p8est_t;
  using Connectivity = p8est_connectivity_t;
  using Tree = p8est_tree_t;
  using Quadrant = p8est_quadrant_t;
  static constexpr unsigned int max_level = P8EST_QMAXLEVEL;
  static constexpr double root_length = P8EST_ROOT_LEN;
  static constexpr auto create = p8est_new_ext;
  static constexpr auto copy = p8est_copy;
  static constexpr auto destroy = p8est_destroy;
  static constexpr auto refine = p8est_refine;
  static constexpr auto partition = p8est_partition;

  static std::shared_ptr<Connectivity> connectivity(const p4est_topidx_t n_trees)
  {
    return {p8est_connectivity_new(0, n_trees, 0, 0, 0, 0), p8est_connectivity_destroy};
  }

  static Point<3> corner(const Quadrant &leaf) { return {1. * leaf.x, 1. * leaf.y, 1. * leaf.z}; }
};
} // namespace

template <int dim>
struct Forest<dim>::Trees
{
  using Library = ForestLibrary<dim>;
  using Quadrant = typename Library::Quadrant;

  /// Calls `work` with each leaf of this rank, its tree and its number among all leaves.
  template <typename Work>
  void for_local_leaves(const Work &work) const
  {
    std::size_t number = forest->global_first_quadrant[forest->mpirank];
    for (p4est_topidx_t t = forest->first_local_tree; t <= forest->last_local_tree; ++t) {
      sc_array_t &leaves =
          static_cast<typename Library::Tree *>(sc_array_index(forest->trees, t))->quadrants;
      for (std::size_t i = 0; i < leaves.elem_count; ++i)
        work(*static_cast<Quadrant *>(sc_array_index(&leaves, i)), t, number++);
    }
  }

  template <typename Numbers>
  void store(const Numbers &numbers) const
  {
    for_local_leaves(
        [&](Quadrant &leaf, p4est_topidx_t, const std::size_t i) { leaf.p.user_int = numbers[i]; });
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
{
  const auto connectivity = Trees::Library::connectivity(static_cast<p4est_topidx_t>(n_trees));
  for (unsigned int face = 0; face < 2 * dim * n_trees; ++face) {
    connectivity->tree_to_tree[face] = static_cast<p4est_topidx_t>(face / (2 * dim));
    connectivity->tree_to_face[face] = static_cast<int8_t>(face % (2 * dim));
  }
  trees = std::make_unique<Trees>(
      Trees{connectivity, Trees::Library::create(communicator, connectivity.get(), 0, 0, 1, 0,
                                                 nullptr, nullptr)});
  gather_leaves();
}

template <int dim>
Forest<dim>::Forest(const Forest &other)
    : trees(std::make_unique<Trees>(
          Trees{other.trees->connectivity, Trees::Library::copy(other.trees->forest, 0)})),
      all_leaves(other.all_leaves)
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
  gather_leaves();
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

template <int dim>
void Forest<dim>::gather_leaves()
{
  Message own;
  trees->for_local_leaves([&](const auto &leaf, const p4est_topidx_t tree, std::size_t) {
    own.write(tree);
    own.write(leaf.level);
    for (unsigned int d = 0; d < dim; ++d)
      own.write(Trees::Library::corner(leaf)[d] / Trees::Library::root_length);
  });
  all_leaves.clear();
  for (Message all = gather_on_all_ranks(std::move(own), trees->forest->mpicomm); !all.at_end();) {
    Leaf &leaf = all_leaves.emplace_back(Leaf{all.read(), all.read(), {}});
    for (unsigned int d = 0; d < dim; ++d)
      leaf.lower[d] = all.read<double>();
  }
}

template class Forest<2>;
template class Forest<3>;
} // namespace dealieti::internal
