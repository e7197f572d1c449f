#include "lapack.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/base/vector_kernels.h>
#include <deal.IETI/lac/cholesky.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// Panels with more pivots than this no longer stay in the cache, and go to BLAS.
constexpr unsigned int most_small_pivots = 256;

/// Subtracts from columns `first` to `end` - 1 what columns `from` to `first` - 1 contribute.
void update_columns(const Panel<double> panel, const unsigned int from, const unsigned int first,
                    const unsigned int end)
{
  const double *source = panel.column(from) + first;
  small_product(end - first, panel.n_rows - first, first - from, {source, 1, panel.n_rows},
                {source, panel.n_rows}, Store::subtract,
                {panel.column(first) + first, panel.n_rows});
}

DEAL_IETI_VECTORIZED bool factor_few_columns(const Panel<double> panel, const unsigned int first,
                                             const unsigned int end)
{
  const std::size_t n = panel.n_rows;
  for (unsigned int j = first; j < end; ++j) {
    double *column = panel.column(j);
    for (unsigned int l = first; l < j; ++l) {
      const double *earlier = panel.column(l);
      const double factor = earlier[j];
#pragma omp simd
      for (std::size_t i = j; i < n; ++i)
        column[i] -= factor * earlier[i];
    }
    if (!(column[j] > 0))
      return false;
    const double scale = 1 / std::sqrt(column[j]);
#pragma omp simd
    for (std::size_t i = j; i < n; ++i)
      column[i] *= scale;
  }
  return true;
}

/// Halves the columns until few are left, which puts nearly all work into matrix products.
bool factor_columns(const Panel<double> panel, const unsigned int first, const unsigned int end)
{
  if (end - first <= 4)
    return factor_few_columns(panel, first, end);
  const unsigned int middle = first + (end - first + 7) / 8 * 4;
  if (!factor_columns(panel, first, middle))
    return false;
  update_columns(panel, first, middle, end);
  return factor_columns(panel, middle, end);
}

DEAL_IETI_VECTORIZED void forward_loop(const Panel<const double> factor, double *x)
{
  const std::size_t n = factor.n_rows;
  for (unsigned int j = 0; j < factor.n_pivots; ++j) {
    const double *column = factor.column(j);
    const double solved = x[j] /= column[j];
#pragma omp simd
    for (std::size_t i = j + 1; i < n; ++i)
      x[i] -= solved * column[i];
  }
}

DEAL_IETI_VECTORIZED void backward_loop(const Panel<const double> factor, double *x)
{
  const std::size_t n = factor.n_rows;
  for (unsigned int j = factor.n_pivots; j-- > 0;) {
    const double *column = factor.column(j);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = j + 1; i < n; ++i)
      sum += column[i] * x[i];
    x[j] = (x[j] - sum) / column[j];
  }
}
} // namespace

bool factor_panel(const Panel<double> panel)
{
  if (panel.n_pivots <= most_small_pivots)
    return factor_columns(panel, 0, panel.n_pivots);
  const int n = static_cast<int>(panel.n_rows);
  const int k = static_cast<int>(panel.n_pivots);
  const int rest = n - k;
  const double one = 1;
  int info = 0;
  dpotrf_("L", &k, panel.data, &n, &info, 1);
  if (info == 0 && rest > 0)
    dtrsm_("R", "L", "T", "N", &rest, &k, &one, panel.data, &n, panel.data + k, &n, 1, 1, 1, 1);
  return info == 0;
}

void form_update(const Panel<const double> factor, double *update)
{
  const unsigned int rest = factor.n_rows - factor.n_pivots;
  const double *lower = factor.data + factor.n_pivots;
  if (factor.n_pivots > most_small_pivots && rest > 0) {
    const int n = static_cast<int>(rest);
    const int k = static_cast<int>(factor.n_pivots);
    const int step = static_cast<int>(factor.n_rows);
    const double minus_one = -1;
    const double zero = 0;
    dsyrk_("L", "N", &n, &k, &minus_one, lower, &step, &zero, update, &n, 1, 1);
    return;
  }
  constexpr unsigned int strip = 16;
  for (unsigned int j = 0; j < rest; j += strip)
    small_product(std::min(strip, rest - j), rest - j, factor.n_pivots,
                  {lower + j, 1, factor.n_rows}, {lower + j, factor.n_rows}, Store::assign_negative,
                  {update + std::size_t{j} * rest + j, rest});
}

void substitute_forward(const Panel<const double> factor, double *x)
{
  forward_loop(factor, x);
}

void substitute_backward(const Panel<const double> factor, double *x)
{
  backward_loop(factor, x);
}

DenseMatrix definite_inverse(DenseMatrix matrix)
{
  const unsigned int n = matrix.n_rows();
  if (n > most_small_pivots) {
    const int size = static_cast<int>(n);
    int info = 0;
    dpotrf_("L", &size, matrix.column(0), &size, &info, 1);
    if (info == 0)
      dpotri_("L", &size, matrix.column(0), &size, &info, 1);
    if (info != 0)
      fail("the matrix is not positive definite");
    matrix.mirror_lower_triangle();
    return matrix;
  }

  // Eliminating A from [A I; I 0] leaves -A⁻¹.
  DenseMatrix bordered(2 * n, n);
  bordered.add_block(1, matrix);
  for (unsigned int i = 0; i < n; ++i)
    bordered(n + i, i) = 1;
  if (!factor_panel({bordered.column(0), 2 * n, n}))
    fail("the matrix is not positive definite");
  form_update({bordered.column(0), 2 * n, n}, matrix.column(0));
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = j; i < n; ++i)
      matrix(j, i) = matrix(i, j) = -matrix(i, j);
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
  const DenseMatrix responses = inverse * c_transposed;
  try {
    basis = responses * definite_inverse(c * responses);
  } catch (const ExcComputationFailed &) {
    fail("the primal constraints are not independent");
  }
  inverse.add_block(-1, basis * responses.transposed());
}
} // namespace dealieti::internal
