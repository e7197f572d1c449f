#pragma once

#include "grid/patch_layout.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// A stretch of a patch's side that has one neighbour or none.
struct SidePiece : SideInterval
{
  using Kind = FacetKind;

  Kind kind;
  /// Whether the partner's parameter runs the other way.
  bool reversed = false;
  /// Whether halving both sides leads to common end points. Not so at a T-junction at 1/3.
  bool aligned = true;
  /// Whether the patch has a C⁰ knot, or a corner, where the piece ends. The pieces from one such
  /// point to the next are a *segment*, and act like a side of their own.
  bool ends_segment = false;
  /// The neighbour's piece, or the boundary id.
  unsigned int partner = 0;
  /// The vertices or T-junctions at its beginning and end.
  std::array<unsigned int, 2> vertices{};
  /// Functions here are this times those on the partner.
  int sign = 1;
  /// The same for its ends, against one value for each vertex. 0 where functions vanish.
  std::array<int, 2> vertex_signs = {1, 1};

  bool is_interface() const { return kind == Kind::fine || kind == Kind::coarse; }
};

/// A planar layout while it is being made. Its pieces become the facets, one for one.
struct PlanarLayout : PatchLayout<2>
{
  Range pieces_of(const unsigned int patch) const
  {
    return {side_starts[sides_per_patch * patch], side_starts[sides_per_patch * (patch + 1)]};
  }

  bool begins_segment(const unsigned int piece) const
  {
    return piece == 0 || pieces[piece - 1].ends_segment;
  }

  bool is_whole_segment(const unsigned int piece) const
  {
    return begins_segment(piece) && pieces[piece].ends_segment;
  }

  /// The segment that begins with the given piece.
  Range segment_from(const unsigned int piece) const
  {
    unsigned int last = piece;
    while (!pieces[last].ends_segment)
      ++last;
    return {piece, last + 1};
  }

  /// The knots along the side that a piece is on.
  const KnotVector &knots_along(const SideInterval &piece) const
  {
    return patches[piece.patch].knots[along(piece.side)];
  }

  /// The parameters of the partner's side at the beginning and the end of a piece.
  std::array<double, 2> partner_ends(const SidePiece &piece) const
  {
    const SidePiece &partner = pieces[piece.partner];
    return {piece.reversed ? partner.end : partner.begin,
            piece.reversed ? partner.begin : partner.end};
  }

  std::vector<SidePiece> pieces = {};
  /// Where the pieces of each side of each patch start.
  std::vector<unsigned int> side_starts = {};
  unsigned int n_vertices = 0;
};

/// Fills in the pieces and vertices of a layout that has its geometry and patches.
void find_interfaces(PlanarLayout &layout);

/// Inserts knots until the trace spaces on every interface are nested, and picks the fine sides.
/// Between equal spaces, that is the patch with the lower coefficient and then the higher number.
void nest_interfaces(PlanarLayout &layout, const std::vector<double> &coefficients);

/// Fills in the facets and the topology of a layout whose interfaces are nested.
void find_topology(PlanarLayout &layout);

} // namespace dealieti::internal
