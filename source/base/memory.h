#pragma once

#include <deal.IETI/base/config.h>

#include <mpi.h>

namespace dealieti::internal
{
/// The bytes that each rank may still take: what the machine, its cgroup and the address space
/// limit leave, shared among the ranks on that machine. The least over all ranks. Collective.
double available_memory(MPI_Comm communicator);

/// The most bytes that this process has had in memory.
double peak_memory();
} // namespace dealieti::internal
