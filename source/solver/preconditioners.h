#pragma once

#include "solver/skeleton.h"

namespace dealieti::internal
{
/// M = B_D S B_Dᵀ, where B_Dᵀ puts each jump on the followers.
MultiplierMap make_selection_preconditioner(const Skeleton &skeleton);

/// M = diag(M_e), with the M_e of an InterfaceProblem.
MultiplierMap make_edge_preconditioner(const Skeleton &skeleton);

/// M = B_D S B_Dᵀ, where B_Dᵀ shares each jump as an InterfaceProblem does.
MultiplierMap make_deluxe_preconditioner(const Skeleton &skeleton);
} // namespace dealieti::internal
