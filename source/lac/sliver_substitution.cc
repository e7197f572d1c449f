#include "lac/sliver_factor.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Substitutions wait for the memory, and the processor's own foresight ends with each page.
constexpr std::ptrdiff_t foresight = 256;

struct ForwardSubstitution
{
  /// Subtracts from `y` the first `depth` columns of a sliver times x.
  template <unsigned int rows>
  [[gnu::always_inline]] static void subtract_product(const double *sliver, const double *x,
                                                      const std::size_t depth, double *y)
  {
    typename Sliver<rows>::Column sums[4] = {};
    std::size_t l = 0;
    for (; l + 4 <= depth; l += 4)
#pragma GCC unroll 4
      for (unsigned int c = 0; c < 4; ++c) {
        if (c * rows % 8 == 0)
          __builtin_prefetch(sliver + (l + c) * rows + foresight);
        sums[c] += x[l + c] * *Sliver<rows>::at(sliver + (l + c) * rows);
      }
    for (; l < depth; ++l)
      sums[0] += x[l] * *Sliver<rows>::at(sliver + l * rows);
    *Sliver<rows>::at(y) -= (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  template <unsigned int rows>
  [[gnu::always_inline]] static void run(const SliverFactor factor, double *x)
  {
    const std::size_t n = factor.n_pivots;
    for (std::size_t j = 0; j < n; j += rows) {
      const double *const sliver = factor.triangle_sliver(j, rows);
      subtract_product<rows>(sliver, x, j, x + j);
#pragma GCC unroll 8
      for (unsigned int c = 0; c < rows; ++c) {
        if (j + c == n)
          break;
        double rest = x[j + c];
#pragma GCC unroll 8
        for (unsigned int b = 0; b < c; ++b)
          rest -= sliver[(j + b) * rows + c] * x[j + b];
        x[j + c] = rest * sliver[(j + c) * rows + c];
      }
    }
    const double *const below = factor.below();
    double *const x_2 = x + padded(n);
    for (std::size_t i = 0; i < factor.n_below; i += rows)
      subtract_product<rows>(below + i * n, x, n, x_2 + i);
  }
};

/// It reads the factor from its end to its start. The sum for each column stays a vector until that
/// column's turn has come.
struct BackwardSubstitution
{
  template <unsigned int rows>
  [[gnu::always_inline]] static void add_products(const double *sliver, const double *x,
                                                  const std::size_t depth, double *sums)
  {
    const typename Sliver<rows>::Column weights = *Sliver<rows>::at(x);
#pragma GCC unroll 4
    for (std::size_t l = depth * rows; l > 0; l -= rows) {
      __builtin_prefetch(sliver + l - foresight);
      *Sliver<rows>::at(sums + l - rows) += weights * *Sliver<rows>::at(sliver + l - rows);
    }
  }

  template <unsigned int rows>
  [[gnu::always_inline]] static void run(const SliverFactor factor, double *x, double *sums)
  {
    const std::size_t n = factor.n_pivots;
    std::fill_n(sums, n * rows, 0.);
    const double *const below = factor.below();
    const double *const x_2 = x + padded(n);
    for (std::size_t end = padded(factor.n_below); end > 0; end -= rows)
      add_products<rows>(below + (end - rows) * n, x_2 + end - rows, n, sums);
    for (std::size_t end = padded(n); end > 0; end -= rows) {
      const std::size_t j = end - rows;
      const double *const sliver = factor.triangle_sliver(j, rows);
#pragma GCC unroll 8
      for (unsigned int k = 1; k <= rows; ++k)
        if (const unsigned int c = rows - k; j + c < n) {
          double rest = x[j + c];
#pragma GCC unroll 8
          for (unsigned int r = 0; r < rows; ++r)
            rest -= sums[(j + c) * rows + r];
#pragma GCC unroll 8
          for (unsigned int r = rows - 1; r > c; --r)
            rest -= sliver[(j + c) * rows + r] * x[j + r];
          x[j + c] = rest * sliver[(j + c) * rows + c];
        }
      add_products<rows>(sliver, x + j, j, sums);
    }
  }
};
} // namespace

void SliverFactor::substitute_forward(double *x) const
{
  run_on_slivers<ForwardSubstitution>(*this, x);
}

void SliverFactor::substitute_backward(double *x, double *scratch) const
{
  run_on_slivers<BackwardSubstitution>(*this, x, scratch);
}
} // namespace dealieti::internal
