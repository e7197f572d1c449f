#include "lac/cholesky.h"

#include "base/vector_kernels.h"
#include "lac/lapack.h"
#include "lac/symmetric_update.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// From this size on, LAPACK's inverse repays the cost of calling it.
constexpr unsigned int large_inverse = 400;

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
  SymmetricUpdate{panel.n_rows - middle,
                  end - middle,
                  middle - first,
                  {panel.column(first) + middle, panel.n_rows},
                  {panel.column(middle) + middle, panel.n_rows},
                  true}
      .apply();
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
  if (n >= large_inverse) {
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
