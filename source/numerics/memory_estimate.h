#pragma once

#include <deal.IETI/grid/patch_mesh.h>

#include <array>
#include <optional>
#include <vector>

namespace dealieti::internal
{
/// Factors of more bytes than this that do not fit in the budget are recomputed half at a time.
constexpr double most_bytes_at_a_time = 1.5e9;

/// The bytes that solving on a mesh takes, even if no factors are kept.
struct MemoryEstimate
{
  /// Adds `count` patches with the given numbers of B-splines in each direction.
  template <int dim>
  void add(double count, const std::array<double, dim> &size, double degree, double n_components);

  /// For a rank that has `share` of the patches and runs `n_threads` threads.
  double bytes_per_rank(double share, unsigned int n_threads) const;

  double n_patches = 0;
  double n_dofs = 0;
  /// Skeleton matrices and vectors, which stay on their owner.
  double resident = 0;
  /// The matrix, factors and fronts of the largest patch, which a thread needs while it works.
  double transient = 0;
};

template <int dim>
MemoryEstimate estimate_memory(const std::vector<Patch<dim>> &patches,
                               unsigned int n_components = 1);

/// For the mesh that these arguments would give, without making it.
template <int dim>
MemoryEstimate estimate_memory(const Geometry<dim> &geometry,
                               const typename PatchMesh<dim>::AdditionalData &data,
                               unsigned int n_components = 1);

/// The starting mesh of all patches.
struct MeshSize
{
  unsigned int splits;
  unsigned int knot_spans;
};

/// A mesh that takes no more than `budget` bytes, in the sense of bytes_per_rank(). It has cells as
/// small as those of `data` on smaller patches if that fits, and otherwise the smallest that do.
template <int dim>
std::optional<MeshSize> find_fitting_mesh(const Geometry<dim> &geometry,
                                          const typename PatchMesh<dim>::AdditionalData &data,
                                          double budget, double share, unsigned int n_threads,
                                          unsigned int n_components = 1);
} // namespace dealieti::internal
