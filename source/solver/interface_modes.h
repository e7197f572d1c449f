#pragma once

#include "solver/dual_operator.h"

#include <vector>

namespace dealieti::internal
{
/// For each interface, the solutions of F_e v = μ M_e⁻¹ v with μ > `bound` as columns: the jumps
/// that the deluxe preconditioner handles badly. Collective.
///
/// F_e is F for the subdomains of the interface alone, joined by the primal unknowns they share:
///
///     F_e = Σ_k B_k X_k B_kᵀ + W A⁺ Wᵀ,    W = Σ_k B_k Ψ_k R_k,    A = Σ_k R_kᵀ Ψ_kᵀ S_k Ψ_k R_k.
///
/// With `sides_alone`, an interface of curves takes a bound of that in which each side has a term
/// W_k A_k⁺ W_kᵀ of its own. W_k is B_k Ψ_k less the linear interpolant of the values at the ends.
std::vector<DenseMatrix> find_interface_modes(const Skeleton &skeleton, const DualOperator &dual,
                                              double bound, bool sides_alone);
} // namespace dealieti::internal
