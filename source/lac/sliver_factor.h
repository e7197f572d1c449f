#pragma once

#include "base/vector_kernels.h"
#include "lac/slivers.h"

namespace dealieti::internal
{
/// A view of the Cholesky factor [L_11; L_21] of a *panel* [A_11; A_21], which is the first columns
/// of a symmetric matrix. It is kept in slivers, so no kernel has to copy it.
///
/// The slivers of L_11 come first. Each ends with its diagonal block, which holds the reciprocals
/// of the diagonal. Entries above that, and the rows that fill up a sliver, are finite and mean
/// nothing.
struct SliverFactor
{
  /// How many numbers it takes.
  static std::size_t size(unsigned int n_pivots, unsigned int n_below);

  /// The length of a panel's columns, which zeros fill up for the last sliver.
  static std::size_t panel_height(unsigned int n_pivots, unsigned int n_below);

  /// Computes it from a panel that is stored by columns. False if A_11 is not positive definite.
  [[nodiscard]] bool factor(const double *panel) const;

  /// The two steps of factor(): L_11 from the columns of A_11, and L_21 from those of A_21.
  [[nodiscard]] bool factor_triangle(MatrixRows<const double> columns) const;
  void solve_rows(MatrixRows<const double> columns) const;

  /// Writes the lower triangle of -L_21 L_21ᵀ to a square matrix of size padded(n_below).
  void form_update(double *update) const;

  /// x_1 ← L_11⁻¹ x_1, and then x_2 ← x_2 - L_21 x_1. Here x_2 starts at padded(n_pivots), and both
  /// parts are filled up to whole slivers.
  void substitute_forward(double *x) const;

  /// x_1 ← L_11⁻ᵀ (x_1 - L_21ᵀ x_2), for parts that are filled up with zeros. The scratch has a
  /// sliver's column for each pivot.
  void substitute_backward(double *x, double *scratch) const;

  /// An entry of [L_11; L_21].
  double operator()(unsigned int i, unsigned int j) const;

  /// The sliver of L_11 that starts at a row.
  double *triangle_sliver(const std::size_t row, const std::size_t rows_in_sliver) const
  {
    return data + row * (row + rows_in_sliver) / 2;
  }

  /// The slivers of L_21, which all have `n_pivots` columns.
  double *below() const { return data + size(n_pivots, 0); }

  /// Before this column, a row of L_21 is zero.
  std::size_t first_column(const std::size_t row) const { return is_staircase ? row : 0; }

  double *data;
  unsigned int n_pivots;
  unsigned int n_below;
  /// Whether A_21 is square and upper triangular. Then so is L_21, and only solve_rows() and
  /// form_update() may use it, at a third of the cost.
  bool is_staircase = false;
};
} // namespace dealieti::internal
