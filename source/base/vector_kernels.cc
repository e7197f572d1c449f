#include "base/vector_kernels.h"

#include <algorithm>
#include <array>

namespace dealieti::internal
{
namespace
{
struct Product
{
  unsigned int m, n, k;
  StridedMatrix a;
  MatrixRows<const double> b;
  MatrixRows<double> c;
  double sign;
  bool accumulate;
};

/// Sixteen entries that turn from 0 to 1 in the middle: a window on them masks a vector.
constexpr std::array<double, 16> step = {0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1};

/// A block of `rows` by `vectors` registers, from row i and column j. A last vector that would
/// pass the end of the row moves back, and the columns that it repeats are masked.
template <unsigned int width, unsigned int rows, unsigned int vectors>
[[gnu::always_inline]] inline void multiply_tile(const Product &p, const unsigned int i,
                                                 const unsigned int j)
{
  // NOLINTNEXTLINE(modernize-use-using): GCC ignores a dependent vector size in an alias.
  typedef double Lanes __attribute__((vector_size(8 * width), aligned(8), may_alias));
  const unsigned int last = std::min((vectors - 1) * width + j, p.n - width);
  const auto column = [&](const unsigned int v) { return v + 1 == vectors ? last : j + v * width; };

  Lanes sums[rows][vectors] = {};
  const double *a = p.a.data + i * p.a.row_step;
  const double *b = p.b.data;
  for (unsigned int l = 0; l < p.k; ++l, a += p.a.column_step, b += p.b.row_step) {
    Lanes b_row[vectors];
#pragma GCC unroll 8
    for (unsigned int v = 0; v < vectors; ++v)
      b_row[v] = *reinterpret_cast<const Lanes *>(b + column(v));
#pragma GCC unroll 8
    for (unsigned int r = 0; r < rows; ++r)
#pragma GCC unroll 8
      for (unsigned int v = 0; v < vectors; ++v)
        sums[r][v] += a[r * p.a.row_step] * b_row[v];
  }

  const unsigned int n_repeated = j + (vectors - 1) * width - last;
  const Lanes signs = Lanes{} + p.sign;
  const Lanes last_signs = p.sign * *reinterpret_cast<const Lanes *>(step.data() + 8 - n_repeated);
  const bool accumulate = p.accumulate;
  const MatrixRows<double> c = p.c;
#pragma GCC unroll 8
  for (unsigned int v = 0; v < vectors; ++v)
#pragma GCC unroll 8
    for (unsigned int r = 0; r < rows; ++r) {
      Lanes *const target = reinterpret_cast<Lanes *>(c.data + (i + r) * c.row_step + column(v));
      if (accumulate)
        *target += (v + 1 == vectors ? last_signs : signs) * sums[r][v];
      else
        *target = signs * sums[r][v];
    }
}

template <unsigned int width, unsigned int vectors>
[[gnu::always_inline]] inline void multiply_columns(const Product &p, const unsigned int j)
{
  unsigned int i = 0;
  for (; i + 4 <= p.m; i += 4)
    multiply_tile<width, 4, vectors>(p, i, j);
  if (i + 2 <= p.m) {
    multiply_tile<width, 2, vectors>(p, i, j);
    i += 2;
  }
  if (i < p.m)
    multiply_tile<width, 1, vectors>(p, i, j);
}

template <unsigned int width, unsigned int most_vectors>
[[gnu::always_inline]] inline void multiply(const Product &p)
{
  if constexpr (width > 1)
    if (p.n < width)
      return multiply<width / 2, 2>(p);

  for (unsigned int j = 0; j < p.n; j += most_vectors * width) {
    const unsigned int n_vectors = (p.n - j + width - 1) / width;
    if (n_vectors >= most_vectors)
      multiply_columns<width, most_vectors>(p, j);
    else if (n_vectors == 1)
      multiply_columns<width, 1>(p, j);
    else if (n_vectors == 2)
      multiply_columns<width, 2>(p, j);
    else
      multiply_columns<width, std::min(most_vectors, 3U)>(p, j);
  }
}

// Each instruction set has a tile of its own, which is why these are not clones of one function.
#ifdef __x86_64__
[[gnu::target("avx512f,avx512vl,fma")]] void multiply_avx512(const Product p)
{
  multiply<8, 4>(p);
}

[[gnu::target("avx2,fma")]] void multiply_avx2(const Product p)
{
  multiply<4, 3>(p);
}
#endif
} // namespace

void small_product(const unsigned int m, const unsigned int n, const unsigned int k,
                   const StridedMatrix a, const MatrixRows<const double> b, const Store store,
                   const MatrixRows<double> c)
{
  const double sign = store == Store::assign || store == Store::add ? 1 : -1;
  const Product product{m, n, k, a, b, c, sign, store == Store::add || store == Store::subtract};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512vl"))
    return multiply_avx512(product);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return multiply_avx2(product);
#endif
  multiply<2, 2>(product);
}
} // namespace dealieti::internal
