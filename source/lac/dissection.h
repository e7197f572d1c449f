#pragma once

#include "lac/elimination_plan.h"

#include <array>

namespace dealieti::internal
{
/// Nested dissection of a grid whose points are coupled up to `reach` apart in each direction.
Dissection dissect_grid(std::array<unsigned int, 2> size, unsigned int reach,
                        const std::vector<unsigned int> &skeleton_dofs);

/// Nested dissection of any graph, along the middle level of a breadth-first search.
Dissection dissect_graph(unsigned int n_dofs, const MatrixGraph &graph,
                         const std::vector<unsigned int> &skeleton_dofs);
} // namespace dealieti::internal
