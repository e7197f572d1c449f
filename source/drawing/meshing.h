#pragma once

#include "drawing/cells.h"
#include "drawing/faces.h"
#include "drawing/outline.h"

#include <vector>

namespace dealieti::internal
{
/// Adds nodes until the faces in the domain have triangles that do not fold, and are neither very
/// obtuse nor much longer than `elongation` times their width. Nodes face each other across a gap.
/// The result refers to the outline and to `corner_sizes`.
CellComplex fill_with_triangles(Outline &outline, const Faces &faces,
                                const std::vector<bool> &is_in_domain,
                                const std::vector<double> &corner_sizes, double elongation);

/// Lowers the total price of the cells: it joins them, and moves and removes nodes other than the
/// arrangement's. No cell folds. The nodes of an edge that `is_frozen` stay.
void improve_cells(CellComplex &complex, const Arrangement &arrangement,
                   const std::vector<bool> &is_frozen, double elongation);
} // namespace dealieti::internal
