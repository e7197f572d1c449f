#pragma once

#include "solver/edge_problem.h"

namespace dealieti::internal
{
/// The blocks of each S_k on the sides of the edges.
SideBlocks side_stiffness(const Skeleton &skeleton);

/// M = B_D S B_Dᵀ, where B_D keeps the entries of B on the fine sides.
MultiplierMap make_selection_preconditioner(const Skeleton &skeleton);

/// M = diag(M_e).
MultiplierMap make_edge_preconditioner(const Skeleton &skeleton, const SideBlocks &stiffness);

/// M = B_D S B_Dᵀ, where B_Dᵀ shares each jump as an EdgeProblem does.
MultiplierMap make_deluxe_preconditioner(const Skeleton &skeleton, const SideBlocks &stiffness);
} // namespace dealieti::internal
