#pragma once

#include "solver/dual_operator.h"

namespace dealieti::internal
{
/// The balanced preconditioner Q + (I - Q F) M (I - F Q), with Q = U (Uᵀ F U)⁻¹ Uᵀ for the modes U.
///
/// Uᵀ F U = H + Wᵀ (Ψᵀ S Ψ)⁻¹ W, with H = Uᵀ B X Bᵀ U and W = Ψᵀ Bᵀ U, is dense. It is the Schur
/// complement of the sparse matrix [-Ψᵀ S Ψ, W; Wᵀ, H], which is factored instead.
class AdaptiveCoarseSpace
{
public:
  /// `interface_modes` is as from find_interface_modes().
  AdaptiveCoarseSpace(const Skeleton &skeleton, const DualOperator &dual,
                      std::vector<DenseMatrix> interface_modes, unsigned int n_primal,
                      SolverIETIDP::PrimalSolver primal_solver);

  /// Over all ranks.
  unsigned int n_modes() const { return n_all_modes; }

  const CoarseSolver *coarse_problem() const { return problem.get(); }

  void precondition(double *result, const double *residual, const MultiplierMap &deluxe) const;

  /// result += Q r. There must be modes.
  void add_coarse_solution(double *result, const double *residual) const;

private:
  std::vector<CoarseSolver::Block> make_blocks() const;

  const Skeleton &skeleton;
  const DualOperator &dual;
  /// By interface: its modes, and the unknown of the first.
  std::vector<DenseMatrix> modes;
  std::vector<unsigned int> first_unknowns;
  unsigned int n_all_modes = 0;
  std::unique_ptr<CoarseSolver> problem;
};
} // namespace dealieti::internal
