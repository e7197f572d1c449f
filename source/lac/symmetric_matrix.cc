#include "lac/symmetric_matrix.h"

#include "base/vector_kernels.h"

#include <deal.II/base/exceptions.h>

#include <utility>

namespace dealieti::internal
{
namespace
{
/// y += factor A x, where each entry below the diagonal counts for its column and for its row.
DEAL_IETI_VECTORIZED void add_packed_product(const double *column, const std::size_t n,
                                             const double factor, const double *x, double *y)
{
  for (std::size_t j = 0; j < n; column += n - ++j) {
    const double weight = factor * x[j];
    const std::size_t whole = n - (n - j - 1) / 8 * 8;
    double sum = column[j] * x[j];
    for (std::size_t i = j + 1; i < whole; ++i) {
      sum += column[i] * x[i];
      y[i] += weight * column[i];
    }
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = whole; i < n; ++i) {
      sum += column[i] * x[i];
      y[i] += weight * column[i];
    }
    y[j] += factor * sum;
  }
}
} // namespace

SymmetricMatrix::SymmetricMatrix(DenseMatrix matrix) : size(matrix.n_rows())
{
  AssertDimension(matrix.n_columns(), size);
  if (!is_packed()) {
    entries = std::move(matrix);
    return;
  }
  // n (n + 1) / 2 entries, as two factors that each fit an unsigned int.
  entries = DenseMatrix(size | 1U, (size + 1) / 2);
  double *next = entries.column(0);
  for (unsigned int j = 0; j < size; ++j)
    next = std::copy_n(matrix.column(j) + j, size - j, next);
}

void SymmetricMatrix::add_product(const double factor, const double *x, double *y) const
{
  if (is_packed())
    add_packed_product(column(0), size, factor, x, y);
  else
    entries.add_product(factor, x, y);
}

DenseMatrix SymmetricMatrix::operator*(const DenseMatrix &b) const
{
  if (!is_packed())
    return entries * b;
  constexpr unsigned int few_columns = 8;
  if (b.n_columns() > few_columns)
    return to_square() * b;
  DenseMatrix product(size, b.n_columns());
  for (unsigned int j = 0; j < b.n_columns(); ++j)
    add_product(1, b.column(j), product.column(j));
  return product;
}

DenseMatrix SymmetricMatrix::submatrix(const std::vector<unsigned int> &indices) const
{
  if (!is_packed())
    return entries.submatrix(indices);
  DenseMatrix result(indices.size(), indices.size());
  for (unsigned int j = 0; j < indices.size(); ++j)
    for (unsigned int i = j; i < indices.size(); ++i)
      result(i, j) = (*this)(indices[i], indices[j]);
  result.mirror_lower_triangle();
  return result;
}

DenseMatrix SymmetricMatrix::to_square() const
{
  if (!is_packed())
    return entries;
  DenseMatrix square(size, size);
  for (unsigned int j = 0; j < size; ++j)
    std::copy_n(column(j) + j, size - j, square.column(j) + j);
  square.mirror_lower_triangle();
  return square;
}

void SymmetricMatrix::write(Message &message) const
{
  message.write(size);
  entries.write(message);
}
} // namespace dealieti::internal
