#include "first_mesh.h"

#include "base/communication.h"
#include "base/memory.h"
#include "grid/patch_layout.h"
#include "origins.h"

#include <deal.II/base/multithread_info.h>

#include <iomanip>

namespace dealieti::internal
{
namespace
{
template <int dim>
unsigned int n_components(const Job<dim> &job)
{
  return job.physics.equation.form->traits.n_components;
}

/// Automatic cuts are made only where the mesh stays small, so they never decide whether it fits.
template <int dim>
typename PatchMesh<dim>::AdditionalData without_automatic_cuts(const Job<dim> &job)
{
  typename PatchMesh<dim>::AdditionalData data = job.mesh;
  if (data.cut_only_if_cheap)
    data.aspect_ratio_limit = 0;
  return data;
}

template <int dim>
std::string smaller_mesh(const Job<dim> &job, const double available, const double share)
{
  // The margin is for what the estimate leaves out, and for other programs.
  const std::optional<MeshSize> size =
      find_fitting_mesh<dim>(job.geometry, without_automatic_cuts(job), 0.7 * available, share,
                             MultithreadInfo::n_threads(), n_components(job));
  if (!size)
    return "lower Discretization/Degree";
  return concatenate("set Geometry/Splits = ", size->splits,
                     " and Discretization/Knot spans = ", size->knot_spans, ", which would fit");
}

template <int dim>
MemoryEstimate refuse_unless_it_fits(const Job<dim> &job, MPI_Comm communicator,
                                     const std::function<MemoryEstimate()> &make_estimate)
{
  const double available = available_memory(communicator);
  const double share = 1. / n_ranks(communicator);
  MemoryEstimate estimate;
  collectively(communicator, [&] {
    try {
      estimate = make_estimate();
    } catch (const ExcInvalidInput &error) {
      refuse_with_origin(error, job.settings);
    }
    const double needed = estimate.bytes_per_rank(share, MultithreadInfo::n_threads());
    if (needed > available)
      refuse(job.settings.path.string(), ": ", std::setprecision(3), estimate.n_dofs,
             " functions on ", estimate.n_patches, estimate.n_patches == 1 ? " patch" : " patches",
             " need about ", needed / gigabyte, " GB of memory for each rank, but ",
             available / gigabyte, " GB are free; ", smaller_mesh(job, available, share),
             ", or use fewer --threads or more machines");
  });
  return estimate;
}

template <int dim>
PatchMesh<dim> mesh_or_refusal(const Job<dim> &job, MPI_Comm communicator)
{
  try {
    return {job.geometry, communicator, job.mesh};
  } catch (const ExcRefinementLimit &error) {
    refuse(job.settings.origins.at("Geometry/Splits"), ": ", error.what(), "; split less often");
  } catch (const ExcInvalidInput &error) {
    refuse_with_origin(error, job.settings);
  }
}
} // namespace

template <int dim>
MemoryEstimate check_memory(const Job<dim> &job, MPI_Comm communicator)
{
  return refuse_unless_it_fits(job, communicator, [&job] {
    return estimate_memory<dim>(job.geometry, without_automatic_cuts(job), n_components(job));
  });
}

template <int dim>
PatchMesh<dim> make_first_mesh(const Job<dim> &job, MPI_Comm communicator)
{
  check_memory(job, communicator);
  PatchMesh<dim> mesh = mesh_or_refusal(job, communicator);
  // The knots that patches take over from their neighbours are known only now.
  refuse_unless_it_fits(job, communicator,
                        [&] { return estimate_memory(mesh.layout()->patches, n_components(job)); });
  return mesh;
}

template MemoryEstimate check_memory(const Job<2> &, MPI_Comm);
template PatchMesh<2> make_first_mesh(const Job<2> &, MPI_Comm);
template MemoryEstimate check_memory(const Job<3> &, MPI_Comm);
template PatchMesh<3> make_first_mesh(const Job<3> &, MPI_Comm);
} // namespace dealieti::internal
