#pragma once

#include "command_line.h"
#include "console.h"
#include "job.h"
#include "sweep_entries.h"

namespace dealieti::internal
{
/// Solves for each value, and brings all files up to date after each. `job` is that of the first
/// value, and ends as that of the last that was solved. It stops at the first failure. Collective.
template <int dim>
void run_sweep(Job<dim> &job, const Sweep &sweep, const CommandLine &command, Console &console,
               MPI_Comm communicator);
} // namespace dealieti::internal
