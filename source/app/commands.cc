#include "commands.h"

#include "base/communication.h"
#include "console.h"
#include "grid/cut_budget.h"
#include "grid/patch_layout.h"
#include "io/atomic_file.h"
#include "job.h"
#include "lists.h"
#include "numerics/memory_estimate.h"
#include "origins.h"
#include "parameter_file.h"
#include "report/report.h"
#include "result_files.h"

#include <deal.II/base/multithread_info.h>

#include <iomanip>

namespace dealieti::internal
{
namespace
{
Job load_job(const CommandLine &command, Console &console, MPI_Comm communicator)
{
  std::optional<Job> job;
  collectively(communicator,
               [&] { job.emplace(read_parameters(command.file, command.overrides)); });
  for (const std::string &warning : job->settings.warnings)
    console.warn(warning);
  return std::move(*job);
}

/// As in `0, 2, 5-7`, the way that a parameter file takes it.
std::string ranges(std::vector<unsigned int> numbers)
{
  std::sort(numbers.begin(), numbers.end());
  std::vector<std::string> parts;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1)
      ++last;
    parts.push_back(first == last ? concatenate(numbers[first])
                                  : concatenate(numbers[first], "-", numbers[last]));
  }
  return join(parts, ", ");
}

void check(const CommandLine &command, Console &console, MPI_Comm communicator)
{
  const Job job = load_job(command, console, communicator);
  const Geometry<2> &geometry = job.geometry;
  const std::filesystem::path page = command.output / "check.html";
  on_first_rank(communicator, [&] {
    check_writable(command.output);
    write_geometry_check(page, geometry, command.file.filename().string());
  });
  console.print("Patches: ", geometry.n_patches(), ", with an area of ", geometry.area());
  console.print("Boundary sides: ", geometry.boundary().size());
  for (const auto &[name, patches] : geometry.regions)
    console.print("Region ", name, ": patches ", ranges(patches));
  for (const auto &[name, sides] : geometry.boundaries)
    console.print("Boundary ", name, ": ", counted(sides.size(), "side"));
  console.print("Drawing: ", page.string());
  MemoryEstimate size = job.check_memory(communicator);
  // Only the mesh knows which cuts are cheap.
  if (job.mesh.cut_only_if_cheap && size.n_dofs <= most_functions_after_cuts(size.n_dofs))
    size = estimate_memory(job.make_mesh(communicator).layout()->patches);
  console.print("First solve: about ", std::fixed, std::setprecision(0), size.n_dofs,
                " functions on ", size.n_patches, size.n_patches == 1 ? " patch" : " patches");
}

void solve(const CommandLine &command, Console &console, MPI_Comm communicator)
{
  Job job = load_job(command, console, communicator);
  job.check_memory(communicator);
  ResultFiles files(command.output, job, console, communicator);
  PatchMesh<2> mesh = job.make_mesh(communicator);
  console.print(command.file.string(), ": degree ", job.mesh.degree, ", ",
                job.settings.solver.preconditioner, " preconditioner, ",
                counted(n_ranks(communicator), "rank"), " with ",
                counted(MultithreadInfo::n_threads(), "thread"));

  job.solver.progress = console.progress_callback();
  DiffusionSolver<2> solver(mesh, job.problem, job.solver);
  try {
    const auto outcome = solver.run([&](const CycleResult &result) {
      files.add_cycle(result, solver);
      console.print_cycle(result, job.solver.solver.condition_bound > 0 ||
                                      job.solver.solver.automatic_modes);
    });
    console.print("Stopped: ", outcome.message);
    files.finish(outcome.message, solver);
  } catch (const ExcInvalidInput &error) {
    refuse_with_origin(error, job.settings);
  } catch (const ExcComputationFailed &) {
    files.replace_earlier_run();
    throw;
  } catch (const SolverControl::NoConvergence &error) {
    files.replace_earlier_run();
    fail(command.file.string(), ": no convergence in cycle ", files.n_cycles(), " after ",
         counted(error.last_step, "iteration"),
         "; raise Solver/Maximum iterations or Solver/Tolerance, or use the deluxe preconditioner "
         "with a Solver/Condition bound");
  }
}
} // namespace

void execute(const CommandLine &command, MPI_Comm communicator)
{
  Console console(this_rank(communicator) == 0);
  switch (command.action) {
  case CommandLine::Action::solve:
    return solve(command, console, communicator);
  case CommandLine::Action::check:
    return check(command, console, communicator);
  case CommandLine::Action::paper:
    return print_paper_tables(command.paper, command.overrides, console, communicator);
  case CommandLine::Action::print:
    return console.print(command.text);
  case CommandLine::Action::refuse:
    refuse(command.text);
  }
}
} // namespace dealieti::internal
