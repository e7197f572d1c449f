#pragma once

#include "lac/compressed_rows.h"
#include "lac/elimination_plan.h"
#include "lac/large_buffer.h"

#include <optional>

namespace dealieti::internal
{
/// The multifrontal factorisation L D Lᵀ of a sparse matrix [-A, W; Wᵀ, H], where D is -1 for the
/// unknowns of A and 1 for the others. Without A it is the Cholesky factorisation of H.
///
/// It does not pivot. If A and H are positive definite, it exists for every order of the unknowns.
class SparseCholesky
{
public:
  /// A has the first `n_negative` unknowns. Empty if a pivot has the wrong sign, or if rounding
  /// would cost more than a few digits.
  static std::optional<SparseCholesky> factor(const CompressedRows &matrix,
                                              unsigned int n_negative = 0);

  /// Replaces a right side by the solution.
  void solve(double *vector) const;

private:
  SparseCholesky(const CompressedRows &matrix, unsigned int n_negative, bool negative_first);

  bool is_negative(const EliminationPlan::Front &front) const
  {
    return front.n_pivots > 0 && front.dofs.front() < n_negative;
  }

  bool factor_fronts(const CompressedRows &matrix);
  /// The largest factor by which the positive pivots have raised a diagonal entry of A.
  double growth(const CompressedRows &matrix) const;

  unsigned int n_negative;
  EliminationPlan plan;
  LargeBuffer panels;
};
} // namespace dealieti::internal
