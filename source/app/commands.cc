#include "commands.h"

#include "base/communication.h"
#include "console.h"
#include "first_mesh.h"
#include "grid/cut_budget.h"
#include "grid/patch_layout.h"
#include "io/atomic_file.h"
#include "job_drawing.h"
#include "lists.h"
#include "origins.h"
#include "paper/tables.h"
#include "parameter_file.h"
#include "report/html_page.h"
#include "report/report.h"
#include "result_files.h"
#include "sweep.h"

#include <deal.II/base/multithread_info.h>

#include <iomanip>
#include <optional>

namespace dealieti::internal
{
namespace
{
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

template <int dim>
void check(const Job<dim> &job, const CommandLine &command, Console &console, MPI_Comm communicator)
{
  const Geometry<dim> &geometry = job.geometry;
  const std::filesystem::path page = command.output / "check.html";
  on_first_rank(communicator, [&] {
    check_writable(command.output);
    write_geometry_check(page, geometry, command.file.filename().string(),
                         sketch_dxf_drawing(job.settings));
  });
  console.print("Patches: ", geometry.n_patches(),
                dim == 2 ? ", with an area of " : ", with a volume of ", geometry.area());
  const std::string side = dim == 2 ? "side" : "face";
  console.print("Boundary ", side, "s: ", geometry.boundary().size());
  for (const auto &[name, patches] : geometry.regions)
    console.print("Region ", name, ": patches ", ranges(patches));
  for (const auto &[name, sides] : geometry.boundaries)
    console.print("Boundary ", name, ": ", counted(sides.size(), side));
  for (const std::string &name : geometry.inner_boundaries())
    console.print("Inner boundary ", name, ": joined, unless Problem/Dirichlet names it");
  console.print("Drawing: ", page.string());
  MemoryEstimate size = check_memory(job, communicator);
  // Only the mesh knows which cuts are cheap.
  if (job.mesh.cut_only_if_cheap && size.n_dofs <= most_functions_after_cuts(size.n_dofs))
    size = estimate_memory(make_first_mesh(job, communicator).layout()->patches,
                           job.physics.equation.form->traits.n_components);
  console.print("First solve: about ", std::fixed, std::setprecision(0), size.n_dofs,
                " functions on ", size.n_patches, size.n_patches == 1 ? " patch" : " patches");
}

template <int dim>
void solve(Job<dim> &job, const CommandLine &command, Console &console, MPI_Comm communicator)
{
  ResultFiles<dim> files(command.output, job, console, communicator);
  PatchMesh<dim> mesh = make_first_mesh(job, communicator);
  console.print(command.file.string(), ": degree ", job.mesh.degree, ", ",
                job.settings.solver.preconditioner, " preconditioner, ",
                counted(n_ranks(communicator), "rank"), " with ",
                counted(MultithreadInfo::n_threads(), "thread"));

  job.solver.progress = console.progress_callback();
  job.solver.keep_last_factors = false;
  AdaptiveSolver<dim> solver(mesh, job.physics.equation, job.solver);
  try {
    const auto outcome = solver.run([&](const CycleResult &result) {
      files.add_cycle(result, solver);
      solver.options().energy_tolerance = tolerance_for(job, files.last_quantities());
      console.print_cycle(
          result, job.solver.solver.condition_bound > 0 || job.solver.solver.automatic_modes,
          job.solver.energy_tolerance > 0);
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

/// Shows a drawing that gave no patches, so that its fault can be found.
[[noreturn]] void refuse_with_sketch(const ExcInvalidInput &error, const Settings &settings,
                                     const CommandLine &command, MPI_Comm communicator)
{
  const std::string sketch = sketch_dxf_drawing(settings);
  if (sketch.empty())
    refuse(error.what());
  const std::filesystem::path page = command.output / "check.html";
  on_first_rank(communicator, [&] {
    check_writable(command.output);
    write_page(page, command.file.filename().string(), error.what(), sketch);
  });
  refuse(error.what(), ". See the drawing in ", page.string());
}

template <int dim>
void run_job(Settings settings, const CommandLine &command, Console &console, MPI_Comm communicator)
{
  std::unique_ptr<Job<dim>> job;
  std::optional<Sweep> sweep;
  std::optional<Settings> of_drawing;
  if (command.action == CommandLine::Action::check && has_dxf_drawing(settings))
    of_drawing = settings;
  try {
    collectively(communicator, [&] {
      sweep = start_sweep(settings);
      job = std::make_unique<Job<dim>>(std::move(settings));
    });
  } catch (const ExcInvalidInput &error) {
    if (of_drawing)
      refuse_with_sketch(error, *of_drawing, command, communicator);
    throw;
  }
  if (has_dxf_drawing(job->settings))
    console.print(describe_dxf_drawing(job->settings));
  for (const std::string &warning : job->settings.warnings)
    console.warn(warning);
  if (command.action == CommandLine::Action::check)
    check(*job, command, console, communicator);
  else if (sweep)
    run_sweep(*job, *sweep, command, console, communicator);
  else
    solve(*job, command, console, communicator);
}

void run_parameter_file(const CommandLine &command, Console &console, MPI_Comm communicator)
{
  Settings settings;
  unsigned int dimension = 2;
  collectively(communicator, [&] {
    settings = read_parameters(command.file, command.overrides);
    dimension = problem_dimension(settings);
  });
  if (dimension == 2)
    run_job<2>(std::move(settings), command, console, communicator);
  else
    run_job<3>(std::move(settings), command, console, communicator);
}
} // namespace

void execute(const CommandLine &command, MPI_Comm communicator)
{
  Console console(this_rank(communicator) == 0);
  switch (command.action) {
  case CommandLine::Action::solve:
  case CommandLine::Action::check:
    return run_parameter_file(command, console, communicator);
  case CommandLine::Action::paper:
    return print_paper_tables(command.paper, command.overrides, console, communicator);
  case CommandLine::Action::print:
    return console.print(command.text);
  case CommandLine::Action::refuse:
    refuse(command.text);
  }
}
} // namespace dealieti::internal
