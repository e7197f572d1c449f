#pragma once

#include "drawing/cells.h"

#include <limits>
#include <vector>

namespace dealieti::internal
{
/// The sides around some cells, anticlockwise.
using CellPolygon = std::vector<CellSide>;

/// Cells that fill a polygon, and the sum of their prices.
struct Filling
{
  std::vector<DrawingCell> cells;
  double price = std::numeric_limits<double>::infinity();
};

/// The cheapest filling whose corners are all the polygon's, if one costs less than `limit`.
Filling fill_by_diagonals(const CellComplex &complex, const CellPolygon &polygon, unsigned int face,
                          double elongation, double limit);

/// The cheapest filling whose cells all have the node `centre` as a corner.
Filling fill_around(const CellComplex &complex, const CellPolygon &polygon, unsigned int centre,
                    unsigned int face, double elongation);
} // namespace dealieti::internal
