#pragma once

#include "app/command_line.h"

#include <mpi.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
class Console;

/// Runs the files in parameters/paper, and prints a Markdown table that grows as the cells finish,
/// and then a summary of the deviations from the paper. Collective.
void print_paper_tables(const PaperSelection &selection, const std::vector<std::string> &overrides,
                        Console &console, MPI_Comm communicator);
} // namespace dealieti::internal
