#pragma once

#include <deal.IETI/grid/side_interval.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// A box in the parameters of a patch of the mesh. It is flat where `lower` equals `upper`.
template <int dim>
struct PatchBox
{
  bool extends(const unsigned int direction) const { return lower[direction] < upper[direction]; }

  /// 0 for a vertex, 1 for an edge and 2 for a face.
  unsigned int dimension() const
  {
    unsigned int count = 0;
    for (unsigned int d = 0; d < dim; ++d)
      count += extends(d) ? 1 : 0;
    return count;
  }

  unsigned int patch;
  Point<dim> lower;
  Point<dim> upper;
};

/// A part of a patch's side that has one neighbour or none. Integrals over sides run over these.
template <int dim>
struct Facet : PatchBox<dim>
{
  enum class Kind : unsigned char
  {
    boundary,
    /// It has no length, or in a volume no area.
    collapsed,
    /// Its trace space contains that of its partner.
    fine,
    coarse
  };

  bool is_interface() const { return kind == Kind::fine || kind == Kind::coarse; }

  unsigned int side;
  Kind kind;
  /// How its directions run in the partner's patch.
  Orientation<dim> orientation;
  /// The facet on the other side, which covers the same points; or the boundary id.
  unsigned int partner;
};
} // namespace dealieti::internal
