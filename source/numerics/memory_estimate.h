#pragma once

#include <deal.IETI/grid/patch_mesh.h>

namespace dealieti::internal
{
/// Factors of more bytes than this that do not fit in the budget are recomputed half at a time.
constexpr double most_bytes_at_a_time = 1.5e9;

/// The bytes that solving on a mesh takes, even if no factors are kept.
struct MemoryEstimate
{
  /// Adds `count` patches with the given numbers of B-splines in each direction.
  void add(double count, double n_u, double n_v, double degree);

  /// For a rank that has `share` of the patches and runs `n_threads` threads.
  double bytes_per_rank(double share, unsigned int n_threads) const;

  double n_patches = 0;
  double n_dofs = 0;
  /// Skeleton matrices and vectors, which stay on their owner.
  double resident = 0;
  /// The matrix, factors and fronts of the largest patch, which a thread needs while it works.
  double transient = 0;
};

MemoryEstimate estimate_memory(const std::vector<Patch<2>> &patches);

/// For the mesh that these arguments would give, without making it.
MemoryEstimate estimate_memory(const Geometry<2> &geometry,
                               const PatchMesh<2>::AdditionalData &data);
} // namespace dealieti::internal
