#pragma once

#include <mpi.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
class Console;

/// Which cells of the paper's tables to run.
struct PaperSelection
{
  std::vector<unsigned int> tables, degrees;
  /// 0 for all.
  unsigned int n_rows = 0;
  /// Only those where its authors ran out of memory.
  bool out_of_memory = false;
};

/// Runs the files in parameters/paper, and prints a Markdown table that grows as the cells finish,
/// and then a summary of the deviations from the paper. Collective.
void print_paper_tables(const PaperSelection &selection, const std::vector<std::string> &overrides,
                        Console &console, MPI_Comm communicator);
} // namespace dealieti::internal
