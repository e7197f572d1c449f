#pragma once

#include "lac/dense_matrix.h"

namespace dealieti::internal
{
/// Replaces the first columns [A_11; A_21] of a symmetric matrix by their Cholesky factor. It reads
/// the lower triangle of A_11. False if that is not positive definite.
[[nodiscard]] bool factor_columns(DenseMatrix &columns);

/// The inverse of a symmetric positive definite matrix, of which it reads the lower triangle.
/// Throws ExcComputationFailed for another.
DenseMatrix definite_inverse(DenseMatrix matrix);

/// For a matrix A that is definite where C x = 0, [A Cᵀ; C 0]⁻¹ = [X Ψ; Ψᵀ *].
struct ConstrainedInverse
{
  /// It reads the lower triangle of A. Throws ExcComputationFailed if A is not definite there, or
  /// the rows of C are dependent.
  ConstrainedInverse(DenseMatrix a, const DenseMatrix &c);

  /// The lower triangle of X, which gives the solution for a load with C x = 0.
  DenseMatrix inverse;
  /// Ψ: the vectors of least energy with C Ψ = I.
  DenseMatrix basis;
};
} // namespace dealieti::internal
