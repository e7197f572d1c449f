#include "lac/cholesky.h"

#include "base/vector_kernels.h"
#include "lac/lapack.h"
#include "lac/large_buffer.h"
#include "lac/symmetric_update.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Factors the `width` columns from `first` on: their triangle, and then all rows below in one
/// pass.
template <unsigned int width>
[[gnu::always_inline]] inline bool factor_fixed_columns(const Panel<double> panel,
                                                        const unsigned int first)
{
  const std::size_t step = panel.n_rows;
  double *const corner = panel.column(first) + first;
  // The triangle has the reciprocals on its diagonal.
  double triangle[width][width] = {};
  const auto solve_row = [&](const std::size_t i, const unsigned int n_solved) {
    double row[width] = {};
#pragma GCC unroll 8
    for (unsigned int j = 0; j < n_solved; ++j) {
      row[j] = corner[j * step + i];
#pragma GCC unroll 8
      for (unsigned int l = 0; l < j; ++l)
        row[j] -= triangle[j][l] * row[l];
      corner[j * step + i] = row[j] *= triangle[j][j];
    }
  };
#pragma GCC unroll 8
  for (unsigned int j = 0; j < width; ++j) {
    solve_row(j, j);
    double pivot = corner[j * step + j];
    for (unsigned int l = 0; l < j; ++l) {
      triangle[j][l] = corner[l * step + j];
      pivot -= triangle[j][l] * triangle[j][l];
    }
    if (!(pivot > 0))
      return false;
    corner[j * step + j] = std::sqrt(pivot);
    triangle[j][j] = 1 / corner[j * step + j];
  }
  const std::size_t n = panel.n_rows - first;
#pragma omp simd
  for (std::size_t i = width; i < n; ++i)
    solve_row(i, width);
  return true;
}

DEAL_IETI_VECTORIZED bool factor_few_columns(const Panel<double> panel, const unsigned int first,
                                             const unsigned int end)
{
  switch (end - first) {
  case 0:
    return true;
  case 1:
    return factor_fixed_columns<1>(panel, first);
  case 2:
    return factor_fixed_columns<2>(panel, first);
  case 3:
    return factor_fixed_columns<3>(panel, first);
  default:
    return factor_fixed_columns<4>(panel, first);
  }
}

/// Halves the columns until few are left, which puts nearly all work into matrix products.
bool factor_columns(const Panel<double> panel, const unsigned int first, const unsigned int end)
{
  if (end - first <= 4)
    return factor_few_columns(panel, first, end);
  const unsigned int middle = first + (end - first + 7) / 8 * 4;
  if (!factor_columns(panel, first, middle))
    return false;
  SymmetricUpdate{panel.n_rows - middle,
                  end - middle,
                  middle - first,
                  {panel.column(first) + middle, panel.n_rows},
                  {panel.column(middle) + middle, panel.n_rows},
                  true}
      .apply();
  return factor_columns(panel, middle, end);
}

DEAL_IETI_VECTORIZED void forward_loop(const FactoredPanel factor, double *x)
{
  const std::size_t n = factor.n_rows;
  unsigned int j = 0;
  for (; j + 4 <= factor.n_pivots; j += 4) {
    const double *const l[] = {factor.column(j), factor.column(j + 1), factor.column(j + 2),
                               factor.column(j + 3)};
    double solved[4];
    for (unsigned int c = 0; c < 4; ++c) {
      double rest = x[j + c];
      for (unsigned int b = 0; b < c; ++b)
        rest -= l[b][j + c] * solved[b];
      x[j + c] = solved[c] = rest / l[c][j + c];
    }
#pragma omp simd
    for (std::size_t i = j + 4; i < n; ++i)
      x[i] -= solved[0] * l[0][i] + solved[1] * l[1][i] + solved[2] * l[2][i] + solved[3] * l[3][i];
  }
  for (; j < factor.n_pivots; ++j) {
    const double *column = factor.column(j);
    const double solved = x[j] /= column[j];
#pragma omp simd
    for (std::size_t i = j + 1; i < n; ++i)
      x[i] -= solved * column[i];
  }
}

DEAL_IETI_VECTORIZED void backward_loop(const FactoredPanel factor, double *x)
{
  const std::size_t n = factor.n_rows;
  unsigned int end = factor.n_pivots;
  for (; end >= 4; end -= 4) {
    const unsigned int j = end - 4;
    const double *const l[] = {factor.column(j), factor.column(j + 1), factor.column(j + 2),
                               factor.column(j + 3)};
    double sum_0 = 0;
    double sum_1 = 0;
    double sum_2 = 0;
    double sum_3 = 0;
#pragma omp simd reduction(+ : sum_0, sum_1, sum_2, sum_3)
    for (std::size_t i = end; i < n; ++i) {
      sum_0 += l[0][i] * x[i];
      sum_1 += l[1][i] * x[i];
      sum_2 += l[2][i] * x[i];
      sum_3 += l[3][i] * x[i];
    }
    double sums[] = {sum_0, sum_1, sum_2, sum_3};
    for (unsigned int c = 4; c-- > 0;) {
      x[j + c] = (x[j + c] - sums[c]) / l[c][j + c];
      for (unsigned int b = 0; b < c; ++b)
        sums[b] += l[b][j + c] * x[j + c];
    }
  }
  for (unsigned int j = end; j-- > 0;) {
    const double *column = factor.column(j);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = j + 1; i < n; ++i)
      sum += column[i] * x[i];
    x[j] = (x[j] - sum) / column[j];
  }
}

/// Replaces the lower triangle of A by that of -A⁻¹, in n³ operations that are nearly all in
/// symmetric updates.
///
/// Eliminating A from [A I; I 0] leaves -A⁻¹. After k pivots only n rows of that matrix are in use,
/// the first k of I and the last n - k of A, so each row of I takes the place of its pivot.
void sweep_to_negative_inverse(DenseMatrix &matrix)
{
  const unsigned int n = matrix.n_rows();
  // Wider blocks pass less often over a matrix that is too large for the cache. They pay earlier
  // where they go to BLAS.
  const unsigned int block = std::min(n, n < (blas_lacks_widest_vectors() ? 700 : 420) ? 32U : 96U);
  const ScratchBuffer buffer(std::size_t{block + n} * block);
  for (unsigned int first = 0; first < n; first += block) {
    const unsigned int width = std::min(block, n - first);
    const unsigned int end = first + width;
    // The pivots' own triangle, and below it their columns in the n rows.
    const Panel<double> panel{buffer.get(), width + n, width};
    for (unsigned int i = 0; i < first; ++i)
      for (unsigned int j = 0; j < width; ++j)
        panel.column(j)[width + i] = std::exchange(matrix(first + j, i), 0.);
    for (unsigned int j = 0; j < width; ++j) {
      double *column = matrix.column(first + j);
      std::copy(column + first, column + end, panel.column(j));
      std::fill(column + first, column + end, 0.);
      std::copy(column + first, column + n, panel.column(j) + width + first);
      std::fill(column + end, column + n, 0.);
      panel.column(j)[width + first + j] = 1;
    }
    if (!factor_columns(panel, 0, width))
      fail("the matrix is not positive definite");
    SymmetricUpdate{n, n, width, {panel.data + width, panel.n_rows}, {matrix.column(0), n}, true}
        .apply();
  }
}

void negate_lower_triangle(DenseMatrix &matrix)
{
  for (unsigned int j = 0; j < matrix.n_columns(); ++j)
    std::transform(matrix.column(j) + j, matrix.column(j + 1), matrix.column(j) + j, std::negate());
}
} // namespace

void pack_panel(const Panel<double> panel, double *packed)
{
  for (unsigned int j = 0; j < panel.n_pivots; ++j)
    packed = std::copy(panel.column(j) + j, panel.column(j + 1), packed);
}

bool factor_panel(const Panel<double> panel)
{
  return factor_columns(panel, 0, panel.n_pivots);
}

// NOLINTNEXTLINE(readability-non-const-parameter): it misses the writes through an aggregate.
void form_update(const Panel<const double> factor, double *update)
{
  const unsigned int rest = factor.n_rows - factor.n_pivots;
  SymmetricUpdate{
      rest,           rest, factor.n_pivots, {factor.data + factor.n_pivots, factor.n_rows},
      {update, rest}, false}
      .apply();
}

void substitute_forward(const FactoredPanel &factor, double *x)
{
  forward_loop(factor, x);
}

void substitute_backward(const FactoredPanel &factor, double *x)
{
  backward_loop(factor, x);
}

DenseMatrix definite_inverse(DenseMatrix matrix)
{
  sweep_to_negative_inverse(matrix);
  negate_lower_triangle(matrix);
  matrix.mirror_lower_triangle();
  return matrix;
}

ConstrainedInverse::ConstrainedInverse(DenseMatrix a, const DenseMatrix &c)
{
  // A + Cᵀ ρ C is definite, and equals A where C x = 0. Each ρ has the scale of A near its row.
  const DenseMatrix c_transposed = c.transposed();
  std::vector<unsigned int> support;
  for (unsigned int row = 0; row < c.n_rows(); ++row) {
    const double *weights = c_transposed.column(row);
    support.clear();
    double penalty = 0;
    for (unsigned int i = 0; i < a.n_rows(); ++i)
      if (weights[i] != 0) {
        support.push_back(i);
        penalty = std::max(penalty, a(i, i));
      }
    for (const unsigned int j : support)
      for (const unsigned int i : support)
        a(i, j) += penalty * weights[i] * weights[j];
  }
  inverse = definite_inverse(std::move(a));
  DenseMatrix responses(inverse.n_rows(), c.n_rows());
  for (unsigned int row = 0; row < c.n_rows(); ++row)
    for (unsigned int j = 0; j < c.n_columns(); ++j)
      if (const double weight = c_transposed(j, row); weight != 0)
        for (unsigned int i = 0; i < inverse.n_rows(); ++i)
          responses(i, row) += weight * inverse(i, j);
  try {
    basis = responses * definite_inverse(c * responses);
  } catch (const ExcComputationFailed &) {
    fail("the primal constraints are not independent");
  }
  small_product(inverse.n_rows(), inverse.n_rows(), c.n_rows(),
                {responses.column(0), 1, responses.n_rows()}, {basis.column(0), basis.n_rows()},
                Store::subtract, {inverse.column(0), inverse.n_rows()});
}
} // namespace dealieti::internal
