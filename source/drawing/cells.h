#pragma once

#include "drawing/outline.h"

#include <deal.IETI/splines/nurbs_patch.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// A side of a cell: a segment in either direction, or a straight line inside a face.
struct CellSide
{
  unsigned int from;
  unsigned int to;
  unsigned int segment = no_index;
};

/// A triangle or a quadrilateral, with its sides anticlockwise.
struct DrawingCell
{
  const CellSide *begin() const { return sides.data(); }

  const CellSide *end() const { return sides.data() + n_sides; }

  unsigned int n_sides;
  std::array<CellSide, 4> sides;
  unsigned int face;
};

/// What the shape of a cell is judged by.
struct SideShape
{
  /// The unit tangents at both ends.
  std::array<Tensor<1, 2>, 2> directions;
  double length;
  double turning;
  bool is_drawn;
  /// What it costs each of its cells to be too long for a corner at one of its ends.
  double surcharge;
};

/// The shapes of a cell's sides. The last is null for a triangle.
using CellShape = std::array<const SideShape *, 4>;

/// The price of a cell, in patches: 1 for a square, more for a skew or a long one, and infinite if
/// a corner is not convex. One that is `elongation` times as long as wide costs about as much as
/// cutting it.
double cell_price(const CellShape &shape, double elongation);

/// Cells that meet in whole sides.
struct CellComplex
{
  /// The least of the corner sizes at the ends of a side.
  double size_limit(const CellSide &side) const;
  SideShape shape(const CellSide &side) const;
  double price(const DrawingCell &cell, double elongation) const;

  /// Turns a triangle so that it starts at its sharpest corner, where its patch collapses.
  DrawingCell from_tip(DrawingCell cell) const;
  /// Whether the Jacobian of a cell with a finite price stays clear of zero.
  bool is_unfolded(const DrawingCell &cell) const;
  /// The Coons patch of a cell that from_tip() gave, with all coordinates times `scale`.
  NURBSPatch<2> patch(const DrawingCell &cell, double scale) const;

  /// The side of its patch that each side of a cell becomes.
  static constexpr std::array<unsigned int, 4> patch_sides = {2, 1, 3, 0};

  std::vector<Point<2>> &nodes;
  std::vector<Segment> &segments;
  /// For the first nodes, the longest side that each should have.
  const std::vector<double> &corner_sizes;
  std::vector<DrawingCell> cells = {};
};
} // namespace dealieti::internal
