#pragma once

#include "lac/dense_matrix.h"

namespace dealieti::internal
{
/// The first `n_pivots` columns of a symmetric matrix of size `n_rows`, stored by columns. Entries
/// above the diagonal mean nothing.
template <typename Number>
struct Panel
{
  Number *data;
  unsigned int n_rows;
  unsigned int n_pivots;

  Number *column(const unsigned int j) const { return data + std::size_t{j} * n_rows; }
};

/// Replaces [A_11; A_21] by its Cholesky factor [L_11; L_21]. False if A_11 is not definite.
[[nodiscard]] bool factor_panel(Panel<double> panel);

/// Writes the lower triangle of -L_21 L_21ᵀ to a square matrix.
void form_update(Panel<const double> factor, double *update);

/// x_1 ← L_11⁻¹ x_1, and then x_2 ← x_2 - L_21 x_1.
void substitute_forward(Panel<const double> factor, double *x);

/// x_1 ← L_11⁻ᵀ (x_1 - L_21ᵀ x_2).
void substitute_backward(Panel<const double> factor, double *x);

/// The inverse of a symmetric positive definite matrix. Throws ExcComputationFailed for another.
DenseMatrix definite_inverse(DenseMatrix matrix);

/// For a matrix A that is definite where C x = 0, [A Cᵀ; C 0]⁻¹ = [X Ψ; Ψᵀ *].
struct ConstrainedInverse
{
  /// Throws ExcComputationFailed if A is not definite there, or the rows of C are dependent.
  ConstrainedInverse(DenseMatrix a, const DenseMatrix &c);

  /// X: the solution for a load, with C x = 0.
  DenseMatrix inverse;
  /// Ψ: the vectors of least energy with C Ψ = I.
  DenseMatrix basis;
};
} // namespace dealieti::internal
