#pragma once

#include "numerics/memory_estimate.h"

#include <deal.IETI/grid/patch_mesh.h>
#include <deal.IETI/numerics/adaptive_options.h>

#include <functional>
#include <optional>
#include <vector>

namespace dealieti::internal
{
/// How large the meshes of an adaptive run may get.
template <int dim>
struct MeshLimits
{
  MemoryEstimate size_of(const PatchMesh<dim> &mesh) const;

  /// The bytes that this rank has left for factors.
  double factor_budget(const PatchMesh<dim> &mesh) const;

  /// The limit that a mesh exceeds, if there is one. Collective.
  std::optional<AdaptiveOutcome> exceeded_by(const PatchMesh<dim> &mesh) const;

  /// Splits the patches that `choose` flags, again and again, until it flags none or the next mesh
  /// would exceed a limit or have more than `most_dofs` functions. Collective.
  void split_repeatedly(PatchMesh<dim> &mesh, double most_dofs,
                        const std::function<std::vector<bool>()> &choose) const;

  const AdaptiveOptions &options;
  unsigned int n_components;
  /// The bytes that were free before the first solve.
  double free_at_start;
};
} // namespace dealieti::internal
