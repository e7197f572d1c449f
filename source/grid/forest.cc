#include "grid/forest.h"

#include "base/communication.h"

#include <p4est_extended.h>

namespace dealieti::internal
{
namespace
{
/// Calls `work` with each leaf of this rank, its tree and its number among all leaves.
template <typename Work>
void for_local_leaves(p4est_t &forest, const Work &work)
{
  std::size_t number = forest.global_first_quadrant[forest.mpirank];
  for (p4est_topidx_t t = forest.first_local_tree; t <= forest.last_local_tree; ++t) {
    sc_array_t &quadrants = p4est_tree_array_index(forest.trees, t)->quadrants;
    for (std::size_t i = 0; i < quadrants.elem_count; ++i)
      work(*p4est_quadrant_array_index(&quadrants, i), t, number++);
  }
}

int stored_number(p4est_t * /*forest*/, p4est_topidx_t /*tree*/, p4est_quadrant_t *leaf)
{
  return leaf->p.user_int;
}

template <typename Numbers>
void store_numbers(p4est_t &forest, const Numbers &numbers)
{
  for_local_leaves(forest, [&](p4est_quadrant_t &leaf, p4est_topidx_t, const std::size_t i) {
    leaf.p.user_int = numbers[i];
  });
}
} // namespace

const unsigned int Forest::max_level = P4EST_QMAXLEVEL;

Forest::Forest(const unsigned int n_trees, MPI_Comm communicator)
    : connectivity(p4est_connectivity_new(0, static_cast<p4est_topidx_t>(n_trees), 0, 0),
                   p4est_connectivity_destroy)
{
  for (unsigned int face = 0; face < P4EST_FACES * n_trees; ++face) {
    connectivity->tree_to_tree[face] = static_cast<p4est_topidx_t>(face / P4EST_FACES);
    connectivity->tree_to_face[face] = static_cast<int8_t>(face % P4EST_FACES);
  }
  forest = p4est_new_ext(communicator, connectivity.get(), 0, 0, 1, 0, nullptr, nullptr);
  gather_leaves();
}

Forest::Forest(const Forest &other)
    : connectivity(other.connectivity), forest(p4est_copy(other.forest, 0)),
      all_leaves(other.all_leaves)
{
}

Forest::~Forest()
{
  p4est_destroy(forest);
}

void Forest::refine(const std::vector<bool> &flags)
{
  store_numbers(*forest, flags);
  p4est_refine(forest, 0, stored_number, nullptr);
  gather_leaves();
}

std::vector<unsigned int> Forest::partition(const std::vector<int> &weights)
{
  store_numbers(*forest, weights);
  p4est_partition(forest, 0, stored_number);
  std::vector<unsigned int> owners;
  for (int rank = 0; rank < forest->mpisize; ++rank)
    owners.resize(forest->global_first_quadrant[rank + 1], rank);
  return owners;
}

void Forest::gather_leaves()
{
  Message own;
  for_local_leaves(*forest,
                   [&](const p4est_quadrant_t &leaf, const p4est_topidx_t tree, std::size_t) {
                     for (const int number : {tree, int{leaf.level}, leaf.x, leaf.y})
                       own.write(number);
                   });
  all_leaves.clear();
  for (Message all = gather_on_all_ranks(std::move(own), forest->mpicomm); !all.at_end();)
    all_leaves.push_back({all.read(), all.read(),
                          Point<2>{all.read<double>(), all.read<double>()} / P4EST_ROOT_LEN});
}
} // namespace dealieti::internal
