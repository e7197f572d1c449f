#pragma once

#include "console.h"
#include "job.h"

#include <deal.IETI/io/report.h>

namespace dealieti::internal
{
/// Runs `work` on rank 0. If it throws, all ranks do.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

/// The output directory of a run. All functions but remove_table() are collective.
class ResultFiles
{
public:
  /// Refuses a directory that cannot be written, removes the files of an earlier run from it, and
  /// starts an empty results.csv.
  ResultFiles(std::filesystem::path directory, const Job &job, Console &console,
              MPI_Comm communicator);

  /// Removes results.csv if it is there.
  static void remove_table(const std::filesystem::path &directory);

  /// Brings the fields and all CSV files up to this cycle, results.csv last.
  void add_cycle(const CycleResult &result, const DiffusionSolver<2> &solver);

  /// Writes the files that show only the last cycle, and prints its figures.
  void finish(const std::string &outcome, const DiffusionSolver<2> &solver);

  unsigned int n_cycles() const { return cycles.size(); }

private:
  void remove_earlier_files() const;
  void write_samples(const std::string &name, const std::vector<Point<2>> &points,
                     const TextEntry &entry, const DiffusionSolver<2> &solver) const;
  ReportText::Table magnetic_table(const DiffusionSolver<2> &solver, int digits) const;

  std::filesystem::path directory;
  const Job &job;
  Console &console;
  MPI_Comm communicator;
  std::vector<CycleResult> cycles;
  std::vector<std::filesystem::path> steps;
};
} // namespace dealieti::internal
