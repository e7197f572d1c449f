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
  std::size_t j = 0;
  for (; j + 4 <= n; j += 4, column += 4 * (n - j) + 6) {
    const double *const a[] = {column, column + (n - j - 1), column + 2 * (n - j) - 3,
                               column + 3 * (n - j) - 6};
    // The processor's own foresight ends with each page.
    for (std::size_t i = 0; i < 4 * (n - j) && j + 16 <= n; i += 8)
      __builtin_prefetch(a[0] + j + 8 * (n - j) + i, 0, 2);
    const double weights[] = {factor * x[j], factor * x[j + 1], factor * x[j + 2],
                              factor * x[j + 3]};
    double sum_0 = 0;
    double sum_1 = 0;
    double sum_2 = 0;
    double sum_3 = 0;
#pragma omp simd reduction(+ : sum_0, sum_1, sum_2, sum_3)
    for (std::size_t i = j + 4; i < n; ++i) {
      sum_0 += a[0][i] * x[i];
      sum_1 += a[1][i] * x[i];
      sum_2 += a[2][i] * x[i];
      sum_3 += a[3][i] * x[i];
      y[i] +=
          weights[0] * a[0][i] + weights[1] * a[1][i] + weights[2] * a[2][i] + weights[3] * a[3][i];
    }
    const double sums[] = {sum_0, sum_1, sum_2, sum_3};
    for (std::size_t c = 0; c < 4; ++c) {
      double sum = factor * sums[c];
      for (std::size_t b = 0; b < 4; ++b)
        sum += weights[b] * a[std::min(b, c)][j + std::max(b, c)];
      y[j + c] += sum;
    }
  }
  for (; j < n; column += n - ++j) {
    y[j] += factor * column[j] * x[j];
    for (std::size_t i = j + 1; i < n; ++i) {
      y[j] += factor * column[i] * x[i];
      y[i] += factor * column[i] * x[j];
    }
  }
}
} // namespace

SymmetricMatrix::SymmetricMatrix(DenseMatrix matrix) : size(matrix.n_rows())
{
  AssertDimension(matrix.n_columns(), size);
  if (is_packed())
    *this = SymmetricMatrix(size, matrix.column(0), size);
  else
    entries = std::move(matrix);
}

SymmetricMatrix::SymmetricMatrix(const unsigned int size, const double *columns,
                                 const std::size_t height)
    // n (n + 1) / 2 entries, as two factors that each fit an unsigned int.
    : size(size), entries(is_packed() ? size | 1U : size, is_packed() ? (size + 1) / 2 : size)
{
  double *next = entries.column(0);
  for (unsigned int j = 0; j < size; ++j)
    next = std::copy_n(columns + j * height + j, size - j, next + (is_packed() ? 0 : j));
  if (!is_packed())
    entries.mirror_lower_triangle();
}

void SymmetricMatrix::add_product(const double factor, const double *x, double *y,
                                  const unsigned int first) const
{
  if (is_packed())
    add_packed_product(column(first) + first, size - first, factor, x + first, y + first);
  else
    entries.add_product(factor, x, y);
}

DenseMatrix SymmetricMatrix::operator*(const DenseMatrix &b) const
{
  if (!is_packed())
    return entries * b;
  DenseMatrix product(size, b.n_columns());
  constexpr unsigned int few_columns = 4;
  if (b.n_columns() <= few_columns) {
    for (unsigned int j = 0; j < b.n_columns(); ++j)
      add_product(1, b.column(j), product.column(j));
    return product;
  }
  // A strip of columns, from its diagonal block down, counts as it is and transposed.
  constexpr unsigned int strip_width = 24;
  const unsigned int m = b.n_columns();
  const DenseMatrix b_rows = b.transposed();
  DenseMatrix product_rows(m, size);
  DenseMatrix strip(size, strip_width);
  for (unsigned int first = 0; first < size; first += strip_width) {
    const unsigned int width = std::min(strip_width, size - first);
    const unsigned int end = first + width;
    for (unsigned int j = first; j < end; ++j) {
      for (unsigned int i = first; i < j; ++i)
        strip(i, j - first) = column(i)[j];
      std::copy(column(j) + j, column(j) + size, strip.column(j - first) + j);
    }
    small_product(m, size - first, width, {b.column(0) + first, size, 1},
                  {strip.column(0) + first, size}, Store::add, {product.column(0) + first, size});
    small_product(width, m, size - end, {strip.column(0) + end, size, 1}, {b_rows.column(end), m},
                  Store::assign, {product_rows.column(first), m});
  }
  product.add_block(1, product_rows.transposed());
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
  DenseMatrix square = lower_triangle(0);
  square.mirror_lower_triangle();
  return square;
}

DenseMatrix SymmetricMatrix::lower_triangle(const unsigned int first) const
{
  DenseMatrix square(size - first, size - first);
  for (unsigned int j = first; j < size; ++j)
    std::copy_n((is_packed() ? column(j) : entries.column(j)) + j, size - j,
                square.column(j - first) + (j - first));
  return square;
}

void SymmetricMatrix::write(Message &message) const
{
  message.write(size);
  entries.write(message);
}
} // namespace dealieti::internal
