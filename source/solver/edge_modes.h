#pragma once

#include "solver/edge_problem.h"

namespace dealieti::internal
{
/// For each edge, by its first interface, the solutions of F_e v = μ M_e⁻¹ v with μ > `bound` as
/// columns: the jumps that the deluxe preconditioner handles badly.
///
/// F_e = Σ_k B̂_k S_k⁺ B̂_kᵀ over the sides of the edge. B̂_k is that side's part of the jump less
/// its linear interpolant on each interface, so that it maps constants to zero.
std::vector<DenseMatrix> find_edge_modes(const Skeleton &skeleton, const SideBlocks &stiffness,
                                         double bound);
} // namespace dealieti::internal
