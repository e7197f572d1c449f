#pragma once

#include "command_line.h"

#include <mpi.h>

namespace dealieti::internal
{
/// Does what the command line asks. Rank 0 prints. Collective.
void execute(const CommandLine &command, MPI_Comm communicator);
} // namespace dealieti::internal
