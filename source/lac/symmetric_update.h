#pragma once

#include "base/vector_kernels.h"

namespace dealieti::internal
{
/// The lower part of the first `n_columns` columns of -L Lᵀ, where L is `n_rows` by `depth`.
/// Entries above the diagonal of the target may be overwritten.
struct SymmetricUpdate
{
  unsigned int n_rows;
  unsigned int n_columns;
  unsigned int depth;
  /// The columns of L and of the target.
  MatrixRows<const double> source;
  MatrixRows<double> target;
  /// Whether to add it to the target, or to replace that.
  bool adds;

  /// Calls the fastest of the three below.
  void apply() const;
  /// For an L that fits in the cache.
  void apply_directly() const;
  void apply_with_blas() const;
  /// For sizes between the two, and for AVX-512, which an OpenBLAS that is older than the processor
  /// does not use. Processors without AVX2 get apply_directly().
  void apply_in_packed_blocks() const;
};
} // namespace dealieti::internal
