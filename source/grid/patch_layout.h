#pragma once

#include "base/threads.h"
#include "grid/topology.h"

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/grid/patch.h>

#include <mpi.h>

#include <memory>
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

  bool is_interface() const { return kind == Kind::fine || kind == Kind::coarse; }
};

/// The patches of a mesh at one time, how they meet, and who owns them. All ranks hold all of it.
template <int dim>
struct PatchLayout
{
  using Range = IndexRange;

  Range facets_of(const unsigned int patch) const
  {
    return {side_starts[2 * dim * patch], side_starts[2 * dim * (patch + 1)]};
  }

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

  /// The knots inside a piece, scaled to [0, 1].
  KnotVector trace_knots(const SideInterval &piece) const;

  /// The parameters of the partner's side at the beginning and the end of a piece.
  std::array<double, 2> partner_ends(const SidePiece &piece) const;

  const NURBSPatch<dim> &map_of(const unsigned int patch) const
  {
    return geometry->patch(patches[patch].geometry_patch);
  }

  Point<dim> point(const unsigned int patch, const Point<dim> &parameter) const
  {
    return map_of(patch).value(patches[patch].to_geometry(parameter));
  }

  /// Runs `work` on this rank's patches, in threads. An exception reaches all ranks.
  void for_owned_patches(const std::function<void(unsigned int)> &work) const;

  std::shared_ptr<const Geometry<dim>> geometry;
  std::vector<Patch<dim>> patches;
  /// Sorted by patch, side and position.
  std::vector<SidePiece> pieces;
  std::vector<Facet<dim>> facets;
  /// Where the facets of each side of each patch start.
  std::vector<unsigned int> side_starts;
  Topology<dim> topology;
  unsigned int n_vertices = 0;

  MPI_Comm communicator = MPI_COMM_SELF;
  std::vector<unsigned int> owners;
  std::vector<unsigned int> owned_patches;
  WorkList owned_work;
};

/// Fills in the pieces and vertices of a layout that has its geometry and patches.
void find_interfaces(PatchLayout<2> &layout);

/// Inserts knots until the trace spaces on every interface are nested, and picks the fine sides.
/// Between equal spaces, that is the patch with the lower coefficient and then the higher number.
void nest_interfaces(PatchLayout<2> &layout, const std::vector<double> &coefficients);

/// Fills in the facets and the topology of a layout whose interfaces are nested.
void find_topology(PatchLayout<2> &layout);

/// The same for volumes, of which those that touch differ by one of their `levels` at most.
void find_topology(PatchLayout<3> &layout, const std::vector<unsigned int> &levels);

/// For each patch of `refined`, the patch of `original` that holds it.
template <int dim>
std::vector<unsigned int> find_ancestors(const PatchLayout<dim> &original,
                                         const PatchLayout<dim> &refined);
} // namespace dealieti::internal
