#include "base/communication.h"
#include "base/disjoint_sets.h"
#include "fe/constraints.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/multi_patch_space.h>

#include <algorithm>
#include <numeric>

namespace dealieti
{
namespace
{
/// Fixes a vertex in each connected piece that has no fixed one, and returns the pieces as
/// MultiPatchSpace::floating_pieces() does.
std::vector<unsigned int> pin_floating_pieces(const internal::PatchLayout<2> &layout,
                                              std::vector<bool> &is_fixed)
{
  internal::DisjointSets sets(layout.patches.size());
  for (const internal::SidePiece &piece : layout.pieces)
    if (piece.kind == internal::SidePiece::Kind::fine)
      sets.join(piece.patch, layout.pieces[piece.partner].patch);
  std::vector<unsigned int> connected_piece = sets.classes();

  std::vector<bool> is_held(layout.patches.size(), false);
  for (const internal::SidePiece &piece : layout.pieces)
    if (is_fixed[piece.vertices[0]])
      is_held[connected_piece[piece.patch]] = true;

  std::vector<unsigned int> floating_number(layout.patches.size(), numbers::invalid_unsigned_int);
  unsigned int n_floating = 0;
  for (unsigned int k = 0; k < layout.patches.size(); ++k) {
    if (!is_held[connected_piece[k]]) {
      is_held[connected_piece[k]] = true;
      is_fixed[layout.pieces[layout.pieces_of(k).begin].vertices[0]] = true;
      floating_number[connected_piece[k]] = n_floating++;
    }
    connected_piece[k] = floating_number[connected_piece[k]];
  }
  return n_floating > 0 ? connected_piece : std::vector<unsigned int>();
}
} // namespace

template <int dim>
MultiPatchSpace<dim>::MultiPatchSpace(const PatchMesh<dim> &mesh, const AdditionalData &data)
    : MultiPatchSpace(mesh.layout(), data)
{
}

template <int dim>
MultiPatchSpace<dim>::MultiPatchSpace(std::shared_ptr<const internal::PatchLayout<dim>> layout,
                                      const AdditionalData &data)
    : patch_layout(std::move(layout)), dirichlet(geometry().boundary().size(), true)
{
  for (const unsigned int id : data.natural_boundaries) {
    if (id >= dirichlet.size())
      internal::refuse("there is no boundary id ", id, "; the geometry has ", dirichlet.size());
    dirichlet[id] = false;
  }
  std::vector<bool> is_fixed(patch_layout->n_vertices, false);
  for (const internal::SidePiece &piece : patch_layout->pieces)
    if (piece.kind == internal::SidePiece::Kind::boundary && dirichlet[piece.partner])
      is_fixed[piece.vertices[0]] = is_fixed[piece.vertices[1]] = true;
  if (data.pin_floating_pieces)
    floating = pin_floating_pieces(*patch_layout, is_fixed);
  constraints = internal::make_coupling(*patch_layout, is_fixed, dirichlet);
}

template <int dim>
const Patch<dim> &MultiPatchSpace<dim>::patch(const unsigned int k) const
{
  return layout().patches.at(k);
}

template <int dim>
const std::vector<unsigned int> &MultiPatchSpace<dim>::owned_patches() const
{
  return layout().owned_patches;
}

template <int dim>
const Geometry<dim> &MultiPatchSpace<dim>::geometry() const
{
  return *layout().geometry;
}

template <int dim>
std::size_t MultiPatchSpace<dim>::n_dofs() const
{
  return std::accumulate(
      layout().patches.begin(), layout().patches.end(), std::size_t{0},
      [](const std::size_t sum, const Patch<dim> &patch) { return sum + patch.n_dofs(); });
}

template <int dim>
PatchVectors MultiPatchSpace<dim>::make_vectors() const
{
  PatchVectors vectors(n_patches());
  for (const unsigned int k : owned_patches())
    vectors[k].reinit(patch(k).n_dofs());
  return vectors;
}

template <int dim>
void MultiPatchSpace<dim>::check_sizes(const PatchVectors &vectors) const
{
  internal::collectively(communicator(), [&] {
    const auto fits = [&](const unsigned int k) { return vectors[k].size() == patch(k).n_dofs(); };
    if (vectors.size() != n_patches() ||
        !std::all_of(owned_patches().begin(), owned_patches().end(), fits))
      internal::refuse("the vectors do not belong to this space; make them with make_vectors()");
  });
}

template class MultiPatchSpace<2>;
} // namespace dealieti
