#include "numerics/mesh_limits.h"

#include "base/communication.h"
#include "grid/patch_layout.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/multithread_info.h>

#include <algorithm>
#include <iomanip>

namespace dealieti::internal
{
namespace
{
template <int dim>
double budget_of(const MeshLimits<dim> &limits)
{
  return limits.options.memory_budget > 0 ? limits.options.memory_budget
                                          : 0.8 * limits.free_at_start;
}

double bytes_without_factors(const MemoryEstimate &size, MPI_Comm communicator)
{
  return size.bytes_per_rank(1. / n_ranks(communicator), MultithreadInfo::n_threads());
}
} // namespace

template <int dim>
MemoryEstimate MeshLimits<dim>::size_of(const PatchMesh<dim> &mesh) const
{
  return estimate_memory(mesh.layout()->patches, n_components);
}

template <int dim>
double MeshLimits<dim>::factor_budget(const PatchMesh<dim> &mesh) const
{
  return budget_of(*this) - bytes_without_factors(size_of(mesh), mesh.layout()->communicator);
}

template <int dim>
std::optional<AdaptiveOutcome> MeshLimits<dim>::exceeded_by(const PatchMesh<dim> &mesh) const
{
  const MemoryEstimate size = size_of(mesh);
  const auto n_dofs = static_cast<std::size_t>(size.n_dofs);
  if (options.max_dofs > 0 && n_dofs > options.max_dofs)
    return AdaptiveOutcome{AdaptiveStop::dofs,
                           concatenate("the next mesh would have ", n_dofs,
                                       " functions, more than the maximum of ", options.max_dofs)};
  // Ranks may differ in their threads and their budgets.
  const double bytes = bytes_without_factors(size, mesh.layout()->communicator);
  if (sum_over_ranks(bytes > budget_of(*this) ? 1 : 0, mesh.layout()->communicator) > 0)
    return AdaptiveOutcome{AdaptiveStop::memory,
                           concatenate(std::setprecision(3), "the next mesh would need about ",
                                       bytes / 1e9,
                                       " GB of memory on each rank, more than the budget of ",
                                       budget_of(*this) / 1e9, " GB")};
  return std::nullopt;
}

template <int dim>
void MeshLimits<dim>::split_repeatedly(PatchMesh<dim> &mesh, const double most_dofs,
                                       const std::function<std::vector<bool>()> &choose) const
{
  while (true) {
    const std::vector<bool> flags = choose();
    if (std::find(flags.begin(), flags.end(), true) == flags.end())
      return;
    PatchMesh<dim> refined = mesh;
    try {
      refined.refine(flags);
    } catch (const ExcRefinementLimit &) {
      return;
    }
    if (size_of(refined).n_dofs > most_dofs || exceeded_by(refined))
      return;
    mesh = std::move(refined);
  }
}

template struct MeshLimits<2>;
template struct MeshLimits<3>;
} // namespace dealieti::internal
