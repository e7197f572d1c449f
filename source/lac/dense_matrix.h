#pragma once

#include "base/communication.h"

#include <deal.IETI/base/banded_rows.h>

#include <cstddef>
#include <vector>

namespace dealieti::internal
{
/// A matrix stored by columns. Unlike deal.II's it is no more than its entries, which counts when
/// each of a million small patches holds several.
class DenseMatrix
{
public:
  DenseMatrix() = default;

  /// A matrix of zeros.
  DenseMatrix(const unsigned int n_rows, const unsigned int n_columns)
      : rows(n_rows), columns(n_columns), entries(std::size_t{n_rows} * n_columns)
  {
  }

  /// Reads what write() wrote.
  explicit DenseMatrix(Message &message)
      : rows(message.read()), columns(message.read()), entries(message.read_range())
  {
  }

  static DenseMatrix identity(unsigned int n);

  unsigned int n_rows() const { return rows; }

  unsigned int n_columns() const { return columns; }

  double &operator()(const unsigned int i, const unsigned int j)
  {
    return entries[i + std::size_t{j} * rows];
  }

  double operator()(const unsigned int i, const unsigned int j) const
  {
    return entries[i + std::size_t{j} * rows];
  }

  double *column(const unsigned int j) { return entries.data() + std::size_t{j} * rows; }

  const double *column(const unsigned int j) const
  {
    return entries.data() + std::size_t{j} * rows;
  }

  /// y += factor A x.
  void add_product(double factor, const double *x, double *y) const;
  /// y += factor Aᵀ x.
  void add_transposed_product(double factor, const double *x, double *y) const;

  /// Adds `factor` times `block`, with its first entry at (row, column).
  void add_block(double factor, const DenseMatrix &block, unsigned int row = 0,
                 unsigned int column = 0);
  /// A copy of the given numbers of rows and columns, from (row, column) on.
  DenseMatrix block(unsigned int row, unsigned int column, unsigned int n_rows,
                    unsigned int n_columns) const;
  /// A copy of the given rows and the same columns.
  DenseMatrix submatrix(const std::vector<unsigned int> &indices) const;
  DenseMatrix transposed() const;
  /// Copies the entries below the diagonal to those above it.
  void mirror_lower_triangle();

  void write(Message &message) const;

private:
  unsigned int rows = 0;
  unsigned int columns = 0;
  std::vector<double> entries;
};

/// A B.
DenseMatrix operator*(const DenseMatrix &a, const DenseMatrix &b);

/// Aᵀ B.
DenseMatrix transposed_product(const DenseMatrix &a, const DenseMatrix &b);

/// The eigenvectors of B A v = μ v with μ > `bound`, for symmetric A and positive definite B.
DenseMatrix eigenvectors_above(DenseMatrix a, DenseMatrix b, double bound);

/// The eigenvalues of a symmetric tridiagonal matrix, rising.
std::vector<double> tridiagonal_eigenvalues(std::vector<double> diagonal,
                                            std::vector<double> off_diagonal);

/// Solves a square system in which the entries of each row include the diagonal.
std::vector<double> solve_banded(const BandedRows &matrix, std::vector<double> right_hand_side);
} // namespace dealieti::internal
