#pragma once

#include "solver/subdomain.h"

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Solves on one subdomain's skeleton with its primal values given, which is to apply X and Ψ of
/// [S Cᵀ; C 0]⁻¹ = [X Ψ; Ψᵀ *]. Both are zero in the rows of fixed and tied functions.
class LocalSolver
{
public:
  virtual ~LocalSolver() = default;

  /// w += factor X load.
  virtual void add_solution(double factor, const double *load, double *w) const = 0;

  /// X times each column.
  virtual DenseMatrix solve(DenseMatrix loads) const = 0;

  /// The given rows and the same columns of X.
  virtual DenseMatrix flexibility(const std::vector<unsigned int> &rows) const = 0;

  /// Ψ: the functions of least energy with C Ψ = I.
  virtual const DenseMatrix &primal_basis() const = 0;

  /// Makes Ψ 1 = 1 exactly, as it is but for rounding if S maps constants to zero.
  virtual void restore_constants(const SkeletonSubdomain &subdomain) = 0;

  /// Ψ += `change`, for which C `change` = 0.
  virtual void correct_basis(const DenseMatrix &change) = 0;
};

/// One that holds X as a dense matrix, and refers to the subdomain. Throws ExcComputationFailed if
/// there is no X.
std::unique_ptr<LocalSolver> make_dense_local_solver(const SkeletonSubdomain &subdomain);
} // namespace dealieti::internal
