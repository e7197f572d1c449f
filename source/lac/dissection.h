#pragma once

#include "lac/elimination_plan.h"

#include <deal.IETI/lac/patch_matrix.h>

namespace dealieti::internal
{
/// Nested dissection of a patch's grid, with separators as wide as the degree.
Dissection dissect_grid(const PatchMatrix::Shape &shape,
                        const std::vector<unsigned int> &skeleton_dofs);

/// Nested dissection of any graph, along the middle level of a breadth-first search.
Dissection dissect_graph(unsigned int n_dofs, const MatrixGraph &graph,
                         const std::vector<unsigned int> &skeleton_dofs);
} // namespace dealieti::internal
