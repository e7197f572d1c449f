#pragma once

#include <deal.IETI/base/config.h>

#include <cstddef>

/// Compiles a function once per x86-64 vector width. The loader picks what the processor has.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define DEAL_IETI_VECTORIZED                                                                       \
  __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define DEAL_IETI_VECTORIZED
#endif

namespace dealieti::internal
{
/// A matrix whose entry (i, j) is `data[i * row_step + j * column_step]`.
struct StridedMatrix
{
  const double *data;
  std::size_t row_step;
  std::size_t column_step;
};

/// A matrix whose entry (i, j) is `data[i * row_step + j]`.
template <typename Number>
struct MatrixRows
{
  Number *data;
  std::size_t row_step;
};

/// What happens to a matrix that receives a product.
enum class Store
{
  assign,
  assign_negative,
  add,
  subtract
};

/// Stores the product of `a` (m by k) and `b` (k by n) in `c`, vectorised along the rows.
///
/// For operands that fit in the cache. There BLAS spends most of its time on copies and locks.
void small_product(unsigned int m, unsigned int n, unsigned int k, StridedMatrix a,
                   MatrixRows<const double> b, Store store, MatrixRows<double> c);
} // namespace dealieti::internal
