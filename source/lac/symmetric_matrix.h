#pragma once

#include "lac/dense_matrix.h"

#include <algorithm>
#include <vector>

namespace dealieti::internal
{
/// A symmetric matrix that is kept and applied many times. A large one holds only its lower
/// triangle, column after column, since such matrices fill the memory and products wait for it.
class SymmetricMatrix
{
public:
  SymmetricMatrix() = default;

  explicit SymmetricMatrix(DenseMatrix matrix);

  /// From the lower triangle of columns that start `height` apart.
  SymmetricMatrix(unsigned int size, const double *columns, std::size_t height);

  /// Reads what write() wrote.
  explicit SymmetricMatrix(Message &message) : size(message.read()), entries(message) {}

  unsigned int n_rows() const { return size; }

  double operator()(const unsigned int i, const unsigned int j) const
  {
    return is_packed() ? column(std::min(i, j))[std::max(i, j)] : entries(i, j);
  }

  /// y += factor A x. If x is zero before entry `first`, it may leave y as it is there.
  void add_product(double factor, const double *x, double *y, unsigned int first = 0) const;

  /// A B.
  DenseMatrix operator*(const DenseMatrix &b) const;

  /// A copy of the given rows and the same columns.
  DenseMatrix submatrix(const std::vector<unsigned int> &indices) const;

  /// A copy with both triangles.
  DenseMatrix to_square() const;

  /// A copy of the rows and columns from `first` on. Entries above the diagonal may be missing.
  DenseMatrix lower_triangle(unsigned int first) const;

  void write(Message &message) const;

private:
  /// Below this size the whole square is in the cache, and quicker to multiply.
  static constexpr unsigned int least_packed_size = 100;

  bool is_packed() const { return size >= least_packed_size; }

  /// Of a packed matrix. Only the entries from j on exist.
  const double *column(const std::size_t j) const
  {
    return entries.column(0) + j * (2 * std::size_t{size} - j - 1) / 2;
  }

  unsigned int size = 0;
  DenseMatrix entries;
};
} // namespace dealieti::internal
