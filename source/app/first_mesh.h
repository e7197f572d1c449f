#pragma once

#include "job.h"
#include "numerics/memory_estimate.h"

namespace dealieti::internal
{
/// Refuses a first mesh that cannot fit in memory, without making it, and names one that would.
/// The estimate leaves out the automatic cuts. Collective.
template <int dim>
MemoryEstimate check_memory(const Job<dim> &job, MPI_Comm communicator);

/// The mesh of the first solve, or a refusal if it cannot be made or cannot fit. Collective.
template <int dim>
PatchMesh<dim> make_first_mesh(const Job<dim> &job, MPI_Comm communicator);
} // namespace dealieti::internal
