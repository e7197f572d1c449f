#pragma once

#include <cstddef>

// What the dense kernels share. They keep a matrix in *slivers*: strips of as many rows as a vector
// has entries, each stored column after column. A product then reads both operands in order.
//
//     sliver 0:  0  4  8 12
//                1  5  9 13
//                2  6 10 14
//                3  7 11 15
//     sliver 1: 16 20 24 28 ...

namespace dealieti::internal
{
/// Whether the processor has AVX2.
inline bool has_wide_vectors()
{
#ifdef __x86_64__
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}

/// Whether it has AVX-512.
inline bool has_widest_vectors()
{
#ifdef __x86_64__
  return __builtin_cpu_supports("avx512vl");
#else
  return false;
#endif
}

constexpr unsigned int most_sliver_rows = 8;

/// The rows of a sliver on this processor.
inline unsigned int sliver_rows()
{
  return has_widest_vectors() ? most_sliver_rows : 4;
}

/// `n` rows, filled up to whole slivers.
inline std::size_t padded(const std::size_t n)
{
  return (n + sliver_rows() - 1) & ~std::size_t{sliver_rows() - 1};
}

template <unsigned int rows>
struct Sliver
{
  // NOLINTNEXTLINE(modernize-use-using): compilers agree on these attributes only in a typedef.
  typedef double Column __attribute__((vector_size(8 * rows), aligned(8), may_alias));

  /// The column at any address. Use it at once, since `auto` would assume a vector's alignment.
  static Column *at(double *numbers) { return reinterpret_cast<Column *>(numbers); }

  static const Column *at(const double *numbers)
  {
    return reinterpret_cast<const Column *>(numbers);
  }
};

/// `height` slivers by `rows` columns, which fit in the registers.
template <unsigned int rows, unsigned int height>
struct Tile
{
  /// Subtracts A Bᵀ, for the columns from `begin` to `end` - 1 of the slivers `a` and of one sliver
  /// `b`.
  [[gnu::always_inline]] void subtract_product(const double *const (&a)[height], const double *b,
                                               const std::size_t begin, const std::size_t end)
  {
    for (std::size_t l = begin * rows; l < end * rows; l += rows)
#pragma GCC unroll 24
      for (unsigned int k = 0; k < rows * height; ++k)
        columns[k / height][k % height] -= b[l + k / height] * *Sliver<rows>::at(a[k % height] + l);
  }

  typename Sliver<rows>::Column columns[rows][height];
};

#ifdef __x86_64__
template <typename Kernel, typename... Arguments>
[[gnu::target("avx512f,avx512vl,fma")]] auto run_with_avx512(const Arguments... arguments)
{
  return Kernel::template run<most_sliver_rows>(arguments...);
}

template <typename Kernel, typename... Arguments>
[[gnu::target("avx2,fma")]] auto run_with_avx2(const Arguments... arguments)
{
  return Kernel::template run<4>(arguments...);
}
#endif

/// Calls `Kernel::run<sliver_rows()>()`, compiled for this processor. That function and all that it
/// calls with vectors must be `always_inline`.
template <typename Kernel, typename... Arguments>
auto run_on_slivers(const Arguments... arguments)
{
#ifdef __x86_64__
  if (has_widest_vectors())
    return run_with_avx512<Kernel>(arguments...);
  if (has_wide_vectors())
    return run_with_avx2<Kernel>(arguments...);
#endif
  return Kernel::template run<4>(arguments...);
}
} // namespace dealieti::internal
