#include "lac/dense_matrix.h"

#include "base/vector_kernels.h"
#include "lac/lapack.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// From about this many multiplications on, a call to BLAS repays its overhead.
constexpr double blas_threshold = 1e7;

/// Both products take four columns at a time, since one sum alone would wait for its own additions.
DEAL_IETI_VECTORIZED void add_dot_products(const DenseMatrix &matrix, const double factor,
                                           const double *x, double *y)
{
  const std::size_t n = matrix.n_rows();
  for (unsigned int j = 0; j < matrix.n_columns(); j += 4) {
    const unsigned int last = std::min(3U, matrix.n_columns() - 1 - j);
    const double *const a[] = {matrix.column(j), matrix.column(j + std::min(1U, last)),
                               matrix.column(j + std::min(2U, last)), matrix.column(j + last)};
    double sum_0 = 0;
    double sum_1 = 0;
    double sum_2 = 0;
    double sum_3 = 0;
#pragma omp simd reduction(+ : sum_0, sum_1, sum_2, sum_3)
    for (std::size_t i = 0; i < n; ++i) {
      sum_0 += a[0][i] * x[i];
      sum_1 += a[1][i] * x[i];
      sum_2 += a[2][i] * x[i];
      sum_3 += a[3][i] * x[i];
    }
    const double sums[] = {sum_0, sum_1, sum_2, sum_3};
    for (unsigned int c = 0; c <= last; ++c)
      y[j + c] += factor * sums[c];
  }
}

DEAL_IETI_VECTORIZED void add_columns(const DenseMatrix &matrix, const double factor,
                                      const double *x, double *y)
{
  const std::size_t n = matrix.n_rows();
  unsigned int j = 0;
  for (; j + 4 <= matrix.n_columns(); j += 4) {
    const double *const a = matrix.column(j);
    const double weights[] = {factor * x[j], factor * x[j + 1], factor * x[j + 2],
                              factor * x[j + 3]};
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i)
      y[i] += weights[0] * a[i] + weights[1] * a[n + i] + weights[2] * a[2 * n + i] +
              weights[3] * a[3 * n + i];
  }
  for (; j < matrix.n_columns(); ++j) {
    const double *column = matrix.column(j);
    const double weight = factor * x[j];
#pragma omp simd
    for (std::size_t i = 0; i < n; ++i)
      y[i] += weight * column[i];
  }
}
} // namespace

DenseMatrix DenseMatrix::identity(const unsigned int n)
{
  DenseMatrix matrix(n, n);
  for (unsigned int i = 0; i < n; ++i)
    matrix(i, i) = 1;
  return matrix;
}

void DenseMatrix::add_product(const double factor, const double *x, double *y) const
{
  // Short columns are summed in registers. Long ones are read in the order of the memory.
  if (rows <= 64 && std::abs(factor) == 1)
    small_product(1, rows, columns, {x, 0, 1}, {column(0), rows},
                  factor > 0 ? Store::add : Store::subtract, {y, 0});
  else
    add_columns(*this, factor, x, y);
}

void DenseMatrix::add_transposed_product(const double factor, const double *x, double *y) const
{
  add_dot_products(*this, factor, x, y);
}

void DenseMatrix::add_block(const double factor, const DenseMatrix &block, const unsigned int row,
                            const unsigned int column)
{
  for (unsigned int j = 0; j < block.columns; ++j)
    for (unsigned int i = 0; i < block.rows; ++i)
      (*this)(row + i, column + j) += factor * block(i, j);
}

DenseMatrix DenseMatrix::block(const unsigned int row, const unsigned int column,
                               const unsigned int n_rows, const unsigned int n_columns) const
{
  DenseMatrix result(n_rows, n_columns);
  for (unsigned int j = 0; j < n_columns; ++j)
    std::copy_n(this->column(column + j) + row, n_rows, result.column(j));
  return result;
}

DenseMatrix DenseMatrix::submatrix(const std::vector<unsigned int> &indices) const
{
  DenseMatrix result(indices.size(), indices.size());
  for (unsigned int j = 0; j < indices.size(); ++j)
    for (unsigned int i = 0; i < indices.size(); ++i)
      result(i, j) = (*this)(indices[i], indices[j]);
  return result;
}

DenseMatrix DenseMatrix::transposed() const
{
  DenseMatrix result(columns, rows);
  for (unsigned int j = 0; j < columns; ++j)
    for (unsigned int i = 0; i < rows; ++i)
      result(j, i) = (*this)(i, j);
  return result;
}

void DenseMatrix::mirror_lower_triangle()
{
  // Eight columns at a time are written in order, each from the same cache lines.
  for (unsigned int first = 0; first < rows; first += 8)
    for (unsigned int j = 0, end = std::min(first + 8, rows); j < end; ++j)
      for (unsigned int i = std::max(first, j + 1); i < end; ++i)
        (*this)(j, i) = (*this)(i, j);
}

void DenseMatrix::write(Message &message) const
{
  message.write(rows);
  message.write(columns);
  message.write_range(entries);
}

DenseMatrix operator*(const DenseMatrix &a, const DenseMatrix &b)
{
  DenseMatrix c(a.n_rows(), b.n_columns());
  const int m = static_cast<int>(a.n_rows());
  const int n = static_cast<int>(b.n_columns());
  const int k = static_cast<int>(a.n_columns());
  const double one = 1;
  if (one * m * n * k > blas_threshold && !blas_lacks_widest_vectors()) {
    dgemm_("N", "N", &m, &n, &k, &one, a.column(0), &m, b.column(0), &k, &one, c.column(0), &m, 1,
           1);
    return c;
  }
  // Blocks of B stay in the first-level cache while the columns of A pass by once.
  constexpr unsigned int depth = 32;
  constexpr unsigned int width = 128;
  for (unsigned int j = 0; j < b.n_columns(); j += width)
    for (unsigned int l = 0; l < a.n_columns(); l += depth)
      small_product(std::min(width, b.n_columns() - j), m, std::min(depth, a.n_columns() - l),
                    {b.column(j) + l, b.n_rows(), 1}, {a.column(l), a.n_rows()}, Store::add,
                    {c.column(j), c.n_rows()});
  return c;
}

DenseMatrix transposed_product(const DenseMatrix &a, const DenseMatrix &b)
{
  return a.transposed() * b;
}

DenseMatrix eigenvectors_above(DenseMatrix a, DenseMatrix b, const double bound)
{
  const int n = static_cast<int>(a.n_rows());
  if (n == 0)
    return {};
  const int b_times_a = 3;
  const int n_work = 34 * n;
  std::vector<double> eigenvalues(n);
  std::vector<double> work(n_work);
  int info = 0;
  dsygv_(&b_times_a, "V", "L", &n, a.column(0), &n, b.column(0), &n, eigenvalues.data(),
         work.data(), &n_work, &info, 1, 1);
  if (info != 0)
    fail("LAPACK's dsygv failed with code ", info);
  const unsigned int first =
      std::upper_bound(eigenvalues.begin(), eigenvalues.end(), bound) - eigenvalues.begin();
  return a.block(0, first, n, n - first);
}

std::vector<double> tridiagonal_eigenvalues(std::vector<double> diagonal,
                                            std::vector<double> off_diagonal)
{
  const int n = static_cast<int>(diagonal.size());
  int info = 0;
  dsterf_(&n, diagonal.data(), off_diagonal.data(), &info);
  if (info != 0)
    fail("LAPACK's dsterf failed with code ", info);
  return diagonal;
}

std::vector<double> solve_banded(const BandedRows &matrix, std::vector<double> right_hand_side)
{
  const int n = static_cast<int>(matrix.n_rows());
  const int reach = static_cast<int>(matrix.width) - 1;
  const int height = 3 * reach + 1;
  DenseMatrix band(height, n);
  for (unsigned int i = 0; i < matrix.n_rows(); ++i)
    for (unsigned int j = 0; j < matrix.width; ++j)
      band(2 * reach + i - matrix.first_column[i] - j, matrix.first_column[i] + j) =
          matrix.row(i)[j];
  std::vector<int> pivots(n);
  const int one = 1;
  int info = 0;
  dgbsv_(&n, &reach, &reach, &one, band.column(0), &height, pivots.data(), right_hand_side.data(),
         &n, &info);
  if (info != 0)
    fail("LAPACK's dgbsv failed with code ", info);
  return right_hand_side;
}
} // namespace dealieti::internal
