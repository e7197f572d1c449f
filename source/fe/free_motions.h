#pragma once

#include "fe/fixed_entities.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <algorithm>
#include <vector>

namespace dealieti::internal
{
/// The function u(x) = shift + spin × (x - centre). Only a vector has a spin, and in the plane that
/// points along z.
template <int dim>
struct Motion
{
  double value(const Point<dim> &x, const unsigned int c) const
  {
    if (!turns())
      return shift[c];
    Tensor<1, 3> arm;
    for (unsigned int d = 0; d < dim; ++d)
      arm[d] = x[d] - centre[d];
    return shift[c] + cross_product_3d(spin, arm)[c];
  }

  void add(const double factor, const Motion &term)
  {
    spin += factor * term.spin;
    for (unsigned int c = 0; c < shift.size(); ++c)
      shift[c] += factor * term.shift[c];
  }

  bool turns() const { return spin != Tensor<1, 3>(); }

  std::vector<double> shift;
  Tensor<1, 3> spin;
  Point<dim> centre;
};

/// A support with a shorter lever than this share of the piece holds nothing. Files give planes of
/// symmetry to about seven digits.
constexpr double least_lever = 1e-6;

/// The constants and rigid motions that nothing keeps a connected piece of the domain from. They
/// are of size one on the piece, and do not change when the mesh is refined.
template <int dim>
class FreeMotions
{
public:
  /// Finds them, and pins as many values at vertices to zero. `piece_of` numbers the connected
  /// pieces, by patch of the geometry. The layout must outlive this object. Collective.
  FreeMotions(const PatchLayout<dim> &layout, std::vector<unsigned int> piece_of,
              const typename MultiPatchSpace<dim>::AdditionalData &data, FixedEntities &fixed);

  /// Nothing is free.
  FreeMotions() = default;

  bool empty() const { return by_piece.empty(); }

  /// Whether u is a displacement, so that rotations were considered.
  bool are_of_a_body() const { return with_rotations; }

  /// The number of pieces that can move.
  unsigned int n_pieces() const { return by_piece.size(); }

  /// The number of a patch's piece among those, or numbers::invalid_unsigned_int.
  unsigned int piece_of_patch(const unsigned int k) const
  {
    return empty() ? numbers::invalid_unsigned_int : pieces[layout->patches[k].geometry_patch];
  }

  const std::vector<Motion<dim>> &of_piece(const unsigned int piece) const
  {
    return by_piece[piece];
  }

  const std::vector<Motion<dim>> &of_patch(const unsigned int k) const
  {
    return piece_of_patch(k) < n_pieces() ? by_piece[piece_of_patch(k)] : none;
  }

  /// The lowest-numbered patch of the geometry in a piece.
  unsigned int first_geometry_patch(const unsigned int piece) const
  {
    return std::find(pieces.begin(), pieces.end(), piece) - pieces.begin();
  }

private:
  void pin_vertices(FixedEntities &fixed) const;

  const PatchLayout<dim> *layout = nullptr;
  bool with_rotations = false;
  std::vector<unsigned int> pieces;
  std::vector<std::vector<Motion<dim>>> by_piece;
  std::vector<Motion<dim>> none;
};
} // namespace dealieti::internal
