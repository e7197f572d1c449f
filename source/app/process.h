#pragma once

#include <deal.IETI/base/config.h>

#include <mpi.h>

#include <functional>
#include <string>

namespace dealieti::internal
{
/// The rank that mpirun or a batch system gave this process, or -1 if none started it.
int launcher_rank();

/// Without a launcher, tells Open MPI not to look for networks and daemons, which takes longer than
/// most solves. Settings that the user made stay. Call it before MPI starts.
void prepare_lone_process();

/// This rank's share of the cores of its machine. Collective.
unsigned int share_of_cores(MPI_Comm communicator);

/// Prints the message of an exception once, and returns its exit status: 2 for refused input and
/// otherwise 1.
int report_error(const std::exception &error, bool prints);

/// Runs `work` and returns the exit status. An exception on all ranks is reported by rank 0. One on
/// only some is reported by the first of them, which then aborts all. Collective.
int run_guarded(MPI_Comm communicator, const std::function<void()> &work);
} // namespace dealieti::internal
