#include "tables.h"

#include "app/console.h"
#include "app/first_mesh.h"
#include "app/parameter_file.h"
#include "base/communication.h"
#include "cells.h"

#include <algorithm>
#include <iomanip>

namespace dealieti::internal
{
namespace
{
namespace fs = std::filesystem;

fs::path find_paper_directory()
{
  std::error_code error;
  const fs::path beside = fs::read_symlink("/proc/self/exe", error).parent_path();
  const fs::path installed = (beside / DEAL_IETI_INSTALLED_PARAMETERS).lexically_normal();
  for (const fs::path &parameters : {beside / "parameters", installed, fs::path("parameters")})
    if (exists(parameters / "paper" / "tables.csv", error))
      return parameters / "paper";
  refuse("the paper's parameter files are not in ", installed.string(),
         "; install them, or run ieti in the directory that holds \"parameters\"");
}

bool is_selected(const PaperCell &cell, const PaperSelection &selection)
{
  const auto has = [](const std::vector<unsigned int> &numbers, const unsigned int number) {
    return std::count(numbers.begin(), numbers.end(), number) > 0;
  };
  return has(selection.tables, cell.table) && has(selection.degrees, cell.degree) &&
         (selection.n_rows == 0 || cell.row <= selection.n_rows) &&
         cell.is_out_of_memory() == selection.out_of_memory;
}

/// The cells that one solver can serve: the rows of an adaptive column, or one system
/// with several preconditioners.
std::vector<std::vector<PaperCell>> group_cells(const std::vector<PaperCell> &cells,
                                                const PaperSelection &selection)
{
  std::vector<std::vector<PaperCell>> groups;
  for (const PaperCell &cell : cells) {
    if (!is_selected(cell, selection))
      continue;
    const auto group = std::find_if(groups.begin(), groups.end(), [&cell](const auto &others) {
      return others[0].degree == cell.degree && others[0].case_name == cell.case_name &&
             (cell.is_adaptive() ? others[0].table == cell.table : others[0].row == cell.row);
    });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(cell);
  }
  return groups;
}

class Rerun
{
public:
  Rerun(const std::vector<std::string> &overrides, Console &console, MPI_Comm communicator)
      : overrides(overrides), console(console), communicator(communicator)
  {
    collectively(communicator, [this] {
      directory = find_paper_directory();
      cells = read_paper_cells(directory / "tables.csv");
    });
  }

  void run(const PaperSelection &selection)
  {
    const auto groups = group_cells(cells, selection);
    if (groups.empty())
      refuse("the paper has no such cell; choose other tables, rows or degrees");
    console.print(
        "| Table | p | Row | Patches | Functions | Iterations | κ | Seconds "
        "| Paper: row | patches | iterations | κ | Agrees |\n"
        "| --: | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: | --: | --- |");
    for (const std::vector<PaperCell> &group : groups)
      run_group(group);
    print_summary();
  }

private:
  Settings settings_for(const PaperCell &cell) const
  {
    std::vector<std::string> entries = overrides;
    entries.push_back(concatenate("Discretization/Degree=", cell.degree));
    entries.push_back(concatenate(
        cell.is_adaptive() ? "Adaptivity/Cycles=" : "Problem/Constants=row=", cell.row));
    entries.emplace_back("Output/Formats=none");
    return read_parameters(directory / concatenate("table_", cell.table, ".prm"), entries);
  }

  void run_group(const std::vector<PaperCell> &group)
  {
    std::optional<Job<2>> job;
    collectively(communicator, [&] { job.emplace(settings_for(group.back())); });
    job->solver.progress = console.progress_callback();
    if (!group[0].is_adaptive())
      job->solver.memory_budget = 1; // Counting iterations needs no factors.
    PatchMesh<2> mesh = make_first_mesh(*job, communicator);
    AdaptiveSolver<2> solver(mesh, job->physics.equation, job->solver);
    if (group[0].is_adaptive())
      solver.run([&](const CycleResult &result) { print_cell(group.at(result.cycle), result); });
    else
      for (const PaperCell &cell : group) {
        solver.options().solver = linear_solver_options(settings_for(cell));
        print_cell(cell, solver.count_iterations());
      }
  }

  void print_cell(const PaperCell &cell, const CycleResult &result)
  {
    const Comparison comparison = compare_with_paper(result, cell, cells);
    comparisons[cell.table].push_back(comparison);
    std::string theirs = cell.is_out_of_memory()
                             ? concatenate(cell.row, " | ", cell.n_patches, " | OoM | OoM |")
                             : "| | | | no similar mesh";
    if (const PaperCell *paper = comparison.cell)
      theirs = concatenate(paper->row, " | ", paper->n_patches, " | ", paper->iterations, " | ",
                           paper->condition, " | ", comparison.agrees ? "yes" : "no");
    console.print("| ", cell.table, " | ", cell.degree, " | ", cell.row, " | ", result.n_patches,
                  " | ", result.n_dofs, " | ", result.iterations, " | ", std::setprecision(4),
                  result.condition.value_or(1), " | ", std::fixed, std::setprecision(2),
                  result.seconds, " | ", theirs, " |");
  }

  void print_summary()
  {
    console.print("\n| Table | Cells run | Compared | Agree | Largest difference in iterations "
                  "| Largest deviation of κ |\n| --: | --: | --: | --: | --: | --: |");
    for (const auto &[table, list] : comparisons) {
      unsigned int n_compared = 0;
      unsigned int n_agreeing = 0;
      double difference = 0;
      double deviation = 0;
      for (const Comparison &comparison : list) {
        n_compared += comparison.cell != nullptr ? 1 : 0;
        n_agreeing += comparison.agrees ? 1 : 0;
        difference = std::max(difference, std::abs(comparison.iteration_difference));
        deviation = std::max(deviation, std::abs(comparison.condition_deviation));
      }
      console.print("| ", table, " | ", list.size(), " | ", n_compared, " | ", n_agreeing, " | ",
                    n_compared == 0 ? "|"
                                    : concatenate(difference, " | ", std::fixed,
                                                  std::setprecision(2), 100 * deviation, "%"),
                    " |");
    }
  }

  const std::vector<std::string> &overrides;
  Console &console;
  MPI_Comm communicator;
  fs::path directory;
  std::vector<PaperCell> cells;
  std::map<unsigned int, std::vector<Comparison>> comparisons;
};
} // namespace

void print_paper_tables(const PaperSelection &selection, const std::vector<std::string> &overrides,
                        Console &console, MPI_Comm communicator)
{
  Rerun(overrides, console, communicator).run(selection);
}
} // namespace dealieti::internal
