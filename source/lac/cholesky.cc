#include "lac/cholesky.h"

#include "lac/large_buffer.h"
#include "lac/sliver_factor.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <functional>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Copies the lower triangle to columns of the given height, which zeros fill up.
void copy_to_panel(const DenseMatrix &matrix, double *panel, const std::size_t height)
{
  std::fill_n(panel, height * matrix.n_columns(), 0.);
  for (unsigned int j = 0; j < matrix.n_columns(); ++j)
    std::copy(matrix.column(j) + j, matrix.column(j + 1), panel + j * height + j);
}
} // namespace

bool factor_columns(DenseMatrix &columns)
{
  const unsigned int n = columns.n_columns();
  const unsigned int n_below = columns.n_rows() - n;
  const std::size_t height = SliverFactor::panel_height(n, n_below);
  const std::size_t size = SliverFactor::size(n, n_below);
  const ScratchBuffer buffer(size + height * n);
  const SliverFactor factor{buffer.get(), n, n_below};
  copy_to_panel(columns, buffer.get() + size, height);
  if (!factor.factor(buffer.get() + size))
    return false;
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = 0; i < columns.n_rows(); ++i)
      columns(i, j) = factor(i, j);
  return true;
}

DenseMatrix definite_inverse(DenseMatrix matrix)
{
  // Eliminating A from [A I; I 0] leaves -A⁻¹. One square serves for all three in turn.
  const unsigned int n = matrix.n_rows();
  const std::size_t height = padded(n);
  const ScratchBuffer buffer(height * height + SliverFactor::size(n, n));
  double *const square = buffer.get();
  const SliverFactor factor{square + height * height, n, n, true};
  copy_to_panel(matrix, square, height);
  if (!factor.factor_triangle({square, height}))
    fail("the matrix is not positive definite");
  std::fill_n(square, height * n, 0.);
  for (unsigned int j = 0; j < n; ++j)
    square[j * height + j] = 1;
  factor.solve_rows({square, height});
  factor.form_update(square);
  for (unsigned int j = 0; j < n; ++j)
    std::transform(square + j * height + j, square + j * height + n, matrix.column(j) + j,
                   std::negate());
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
  constexpr unsigned int strip_width = 16;
  const unsigned int n = inverse.n_rows();
  for (unsigned int j = 0; j < n; j += strip_width)
    small_product(std::min(strip_width, n - j), n - j, c.n_rows(), {responses.column(0) + j, 1, n},
                  {basis.column(0) + j, n}, Store::subtract, {inverse.column(j) + j, n});
}
} // namespace dealieti::internal
