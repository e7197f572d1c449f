#pragma once

#include <deal.IETI/base/config.h>

#include <mpi.h>

#include <functional>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The rank that mpirun or a batch system gave this process, or -1 if none started it.
int launcher_rank();

/// Without a launcher, tells Open MPI not to look for networks and daemons, which takes longer than
/// most solves. Settings that the user made stay. Call it before MPI starts.
void prepare_lone_process();

/// Throws ExcInvalidInput if a launcher started several processes that MPI has not joined. Each
/// would solve the whole problem, and write over the files of the others.
void check_ranks_are_joined(MPI_Comm communicator);

/// The threads for one of `n_neighbours` ranks on a machine. `rivals` has, for each core that it
/// may use, the number of ranks that may use that core. `quota` is the cores' worth of time that
/// all of them may take.
unsigned int fair_threads(const std::vector<int> &rivals, double quota, unsigned int n_neighbours);

/// This rank's share of the cores that its machine, its cgroups and its binding allow. Collective.
unsigned int share_of_cores(MPI_Comm communicator);

/// Prints the message of an exception once, and returns its exit status: 2 for refused input and
/// otherwise 1.
int report_error(const std::exception &error, bool prints);

/// Runs `work` and returns the exit status. An exception on all ranks is reported by rank 0. One on
/// only some is reported by the first of them, which then aborts all. Collective.
int run_guarded(MPI_Comm communicator, const std::function<void()> &work);
} // namespace dealieti::internal
