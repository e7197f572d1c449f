#pragma once

#include "console.h"
#include "job.h"
#include "quantity_errors.h"
#include "report/report.h"

namespace dealieti::internal
{
/// Runs `work` on rank 0. If it throws, all ranks do.
void on_first_rank(MPI_Comm communicator, const std::function<void()> &work);

/// Writes a table as CSV, whole or not at all.
void write_csv_table(const std::filesystem::path &path, const ReportText::Table &table);

/// The output directory of a run. All functions are collective.
template <int dim>
class ResultFiles
{
public:
  /// Refuses a directory that cannot be written.
  ResultFiles(std::filesystem::path output, const Job<dim> &job, Console &console,
              MPI_Comm communicator);

  /// Removes the files of an earlier run and starts an empty results.csv, unless that is done. It
  /// waits for the first result or failure, so that refused input costs nobody their results.
  void replace_earlier_run();

  /// Brings the fields and all CSV files up to this cycle, results.csv last.
  void add_cycle(const CycleResult &result, const AdaptiveSolver<dim> &solver);

  /// Writes the files that show only the last cycle, and prints its figures and warnings. A sweep
  /// adds its plots and its table to the report.
  void finish(const std::string &outcome, const AdaptiveSolver<dim> &solver,
              std::vector<LinePlot> plots = {}, std::vector<ReportText::Table> tables = {});

  const std::vector<Quantity> &last_quantities() const { return quantities; }

  unsigned int n_cycles() const { return cycles.size(); }

private:
  void remove_earlier_files() const;
  void write_samples(const std::string &name, const std::vector<Point<dim>> &points,
                     const TextEntry &entry, const AdaptiveSolver<dim> &solver) const;
  ReportText::Table quantity_table(int digits) const;

  std::filesystem::path directory;
  const Job<dim> &job;
  Console &console;
  MPI_Comm communicator;
  bool has_replaced = false;
  std::vector<CycleResult> cycles;
  /// Of the last cycle.
  std::vector<Quantity> quantities;
  QuantityErrors errors;
  std::vector<std::filesystem::path> steps;
};
} // namespace dealieti::internal
