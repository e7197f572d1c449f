#include "sweep.h"

#include "base/communication.h"
#include "io/atomic_file.h"
#include "lists.h"
#include "origins.h"
#include "result_files.h"
#include "sample_table.h"
#include "sweep_solver.h"
#include "sweep_table.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>
#include <sstream>

namespace dealieti::internal
{
namespace
{
template <int dim>
class SweepRun
{
public:
  SweepRun(Job<dim> &job, const Sweep &sweep, const CommandLine &command, Console &console,
           MPI_Comm communicator)
      : job(job), sweep(sweep), directory(command.output), console(console),
        communicator(communicator), files(command.output, job, console, communicator),
        steps(communicator), table(sweep.constant),
        warnings(job.settings.warnings.begin(), job.settings.warnings.end())
  {
  }

  void run()
  {
    for (std::size_t i = 0; i < sweep.values.size(); ++i)
      try {
        solve_step(i);
      } catch (const ExcInvalidInput &error) {
        try {
          refuse_with_origin(error, job.settings);
        } catch (const ExcInvalidInput &located) {
          refuse_option(has_origin, note_failure(i, located.what()));
        }
      } catch (const ExcComputationFailed &error) {
        files.replace_earlier_run();
        fail(note_failure(i, error.what()));
      } catch (const SolverControl::NoConvergence &error) {
        files.replace_earlier_run();
        fail(note_failure(i, concatenate("no convergence after ",
                                         counted(error.last_step, "iteration"),
                                         "; raise Solver/Maximum iterations or Solver/Tolerance")));
      }
    const std::string last = sweep.label(sweep.values.size() - 1);
    console.print("The last step, with ", last, ", has:");
    files.finish("the sweep is complete; the pictures and the table of quantities are for " + last,
                 steps.solver(), table.plots(), {table.table(7)});
  }

private:
  void solve_step(const std::size_t i)
  {
    std::shared_ptr<Job<dim>> next;
    collectively(communicator,
                 [&] { next = std::make_shared<Job<dim>>(job, sweep.constants_at(i)); });
    for (const std::string &warning : next->settings.warnings)
      warn_once(warning, i);
    if (const auto show = console.progress_callback())
      next->solver.progress = [show, label = sweep.label(i)](const std::string &phase,
                                                             const double done) {
        show(label + ": " + phase, done);
      };
    auto step = steps.solve(next);
    job = *next;

    for (const std::string &warning : std::exchange(step.result.warnings, {}))
      warn_once(job.settings.path.string() + ": " + warning, i);
    if (const double tolerance = job.solver.energy_tolerance;
        tolerance > 0 && step.result.energy_error > tolerance)
      console.warn(concatenate("at ", sweep.label(i), ": the energy tolerance is not met, since ",
                               step.outcome.message));
    step.result.cycle = i;
    files.add_cycle(step.result, steps.solver());
    table.add_step(sweep.values[i], files.last_quantities(), step.result.energy_norm);
    append_samples("sweep-probes.csv", job.output.points, sweep.values[i], probes);
    append_samples("sweep-line.csv", job.output.line, sweep.values[i], lines);
    on_first_rank(communicator,
                  [this] { write_csv_table(directory / "sweep.csv", table.table(15)); });
    write_plots(concatenate(i + 1, " of ", counted(sweep.values.size(), "step"), " solved."));
    print_step(i, step);
  }

  void warn_once(const std::string &warning, const std::size_t i)
  {
    if (warnings.insert(warning).second)
      console.warn("at " + sweep.label(i) + ": " + warning);
  }

  /// The rows of probes.csv or line.csv of all steps, each after the value of the constant.
  void append_samples(const std::string &name, const std::vector<Point<dim>> &points,
                      const double value, std::string &text)
  {
    if (points.empty())
      return;
    std::istringstream rows(sample_solution(job.physics, steps.solver(), points).csv);
    std::string row;
    std::getline(rows, row);
    if (text.empty())
      text = sweep.constant + "," + row + "\n";
    const auto n_commas = std::count(text.begin(), text.begin() + text.find('\n'), ',');
    while (std::getline(rows, row)) {
      // A value that makes the problem plain or not changes the last columns.
      auto n_own = std::count(row.begin(), row.end(), ',') + 1;
      for (; n_own > n_commas; --n_own)
        row.erase(row.rfind(','));
      text += number_text(value) + "," + row + std::string(n_commas - n_own, ',') + "\n";
    }
    on_first_rank(communicator, [&] {
      write_whole_file(directory / name, [&](std::ostream &out) { out << text; });
    });
  }

  void write_plots(const std::string &outcome) const
  {
    if (job.output.html)
      on_first_rank(communicator, [&] {
        write_plot_page(directory / "sweep.html", {job.settings.path.filename().string(),
                                                   job.settings.listing,
                                                   outcome,
                                                   {},
                                                   {table.table(7)},
                                                   table.plots()});
      });
  }

  /// Returns the message for the failure of step i.
  std::string note_failure(const std::size_t i, const std::string &cause) const
  {
    std::string text = "at " + sweep.label(i) + ": " + cause;
    if (i == 0)
      return text;
    write_plots("The sweep failed " + text + ".");
    return concatenate(text, ". ", (directory / "sweep.csv").string(), " has the ",
                       counted(i, "step"), " before it");
  }

  void print_step(const std::size_t i, const typename SweepSolver<dim>::Step &step) const
  {
    const CycleResult &result = step.result;
    std::ostringstream line;
    line << "Step " << i + 1 << " of " << sweep.values.size() << ", " << sweep.label(i) << ": "
         << std::setprecision(7);
    const std::vector<Quantity> &quantities = files.last_quantities();
    const auto shown =
        std::find_if(quantities.rbegin(), quantities.rend(), [](const Quantity &quantity) {
          return quantity.is_printed && std::abs(quantity.value) > 0;
        });
    if (shown == quantities.rend())
      line << "energy norm = " << result.energy_norm;
    else
      line << shown->name << (shown->region.empty() ? "" : " (" + shown->region + ")") << " = "
           << shown->value << (shown->unit.empty() ? "" : " " + shown->unit);
    if (result.energy_error)
      line << ", energy error " << std::scientific << std::setprecision(1) << *result.energy_error;
    line << "; " << counted(result.n_dofs, "function") << ", " << counted(step.n_cycles, "cycle")
         << (step.is_afresh && i > 0 ? " afresh" : "");
    if (result.nonlinear_steps > 0)
      line << ", " << counted(result.nonlinear_steps, "Newton step");
    console.print(line.str(), ", ", std::fixed, std::setprecision(2), result.seconds, " s");
  }

  Job<dim> &job;
  const Sweep &sweep;
  std::filesystem::path directory;
  Console &console;
  MPI_Comm communicator;
  ResultFiles<dim> files;
  SweepSolver<dim> steps;
  SweepTable table;
  std::set<std::string> warnings;
  std::string probes, lines;
};
} // namespace

template <int dim>
void run_sweep(Job<dim> &job, const Sweep &sweep, const CommandLine &command, Console &console,
               MPI_Comm communicator)
{
  SweepRun<dim>(job, sweep, command, console, communicator).run();
}

template void run_sweep(Job<2> &, const Sweep &, const CommandLine &, Console &, MPI_Comm);
template void run_sweep(Job<3> &, const Sweep &, const CommandLine &, Console &, MPI_Comm);
} // namespace dealieti::internal
