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

/// A factored panel, for substitutions. A packed one lacks the entries above the diagonal.
struct FactoredPanel
{
  static std::size_t packed_size(const std::size_t n_rows, const std::size_t n_pivots)
  {
    return n_pivots * (2 * n_rows + 1 - n_pivots) / 2;
  }

  /// Its entries from j on.
  const double *column(const std::size_t j) const
  {
    return data + j * n_rows - (is_packed ? j * (j + 1) / 2 : 0);
  }

  const double *data;
  unsigned int n_rows;
  unsigned int n_pivots;
  bool is_packed;
};

/// Copies the entries on and below the diagonal, column after column.
void pack_panel(Panel<double> panel, double *packed);

/// Replaces [A_11; A_21] by its Cholesky factor [L_11; L_21]. False if A_11 is not definite.
[[nodiscard]] bool factor_panel(Panel<double> panel);

/// Writes the lower triangle of -L_21 L_21ᵀ to a square matrix.
void form_update(Panel<const double> factor, double *update);

/// x_1 ← L_11⁻¹ x_1, and then x_2 ← x_2 - L_21 x_1.
void substitute_forward(const FactoredPanel &factor, double *x);

/// x_1 ← L_11⁻ᵀ (x_1 - L_21ᵀ x_2).
void substitute_backward(const FactoredPanel &factor, double *x);

/// The inverse of a symmetric positive definite matrix, of which it reads the lower triangle.
/// Throws ExcComputationFailed for another.
DenseMatrix definite_inverse(DenseMatrix matrix);

/// For a matrix A that is definite where C x = 0, [A Cᵀ; C 0]⁻¹ = [X Ψ; Ψᵀ *].
struct ConstrainedInverse
{
  /// It reads the lower triangle of A. Throws ExcComputationFailed if A is not definite there, or
  /// the rows of C are dependent.
  ConstrainedInverse(DenseMatrix a, const DenseMatrix &c);

  /// X: the solution for a load, with C x = 0.
  DenseMatrix inverse;
  /// Ψ: the vectors of least energy with C Ψ = I.
  DenseMatrix basis;
};
} // namespace dealieti::internal
