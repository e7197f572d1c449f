#pragma once

#include "solver/jump_sharing.h"

namespace dealieti::internal
{
/// M = diag(M_e), with the M_e of an InterfaceProblem.
MultiplierMap make_edge_preconditioner(const Skeleton &skeleton);

/// The B_D that shares each jump as an InterfaceProblem does.
JumpSharing make_deluxe_sharing(const Skeleton &skeleton);
} // namespace dealieti::internal
