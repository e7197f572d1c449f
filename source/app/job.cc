#include "job.h"

#include "sweep_entries.h"

namespace dealieti::internal
{
namespace
{
AdaptiveOptions solver_options(const Settings &settings, const bool has_report)
{
  const auto &adaptivity = settings.adaptivity;
  AdaptiveOptions options;
  options.solver = linear_solver_options(settings);
  options.tolerance = settings.solver.tolerance;
  options.max_iterations = settings.solver.max_iterations;
  options.nonlinear_tolerance = settings.solver.nonlinear_tolerance;
  options.max_nonlinear_steps = settings.solver.max_nonlinear_steps;
  options.memory_budget = settings.solver.memory_budget * gigabyte;
  options.assembler = settings.discretization.assembler == "fe values"
                          ? Assembler::fe_values
                          : Assembler::sum_factorization;
  options.estimator = adaptivity.estimator == "plain" ? Estimator::plain : Estimator::weighted;
  options.estimate_single_cycle = adaptivity.estimate_single_cycle == "auto"
                                      ? has_report
                                      : adaptivity.estimate_single_cycle == "true";
  options.max_cycles = adaptivity.cycles;
  options.marking_fraction = adaptivity.marking_fraction;
  options.relative_estimate = adaptivity.relative_estimate;
  options.energy_tolerance = adaptivity.energy_tolerance;
  options.max_dofs = adaptivity.max_functions;
  return options;
}

Settings settings_of_step(Settings settings, const Constants &constants)
{
  settings.problem.constants.text = constants_text(constants);
  settings.warnings.clear();
  return settings;
}
} // namespace

SolverIETIDP::AdditionalData linear_solver_options(const Settings &settings)
{
  using Preconditioner = SolverIETIDP::Preconditioner;
  const std::map<std::string, Preconditioner> preconditioners = {
      {"deluxe", Preconditioner::deluxe},
      {"selection", Preconditioner::selection},
      {"edge", Preconditioner::edge}};
  using PrimalSolver = SolverIETIDP::PrimalSolver;
  const std::map<std::string, PrimalSolver> primal_solvers = {{"auto", PrimalSolver::automatic},
                                                              {"serial", PrimalSolver::serial},
                                                              {"parallel", PrimalSolver::parallel}};
  SolverIETIDP::AdditionalData options;
  options.preconditioner = preconditioners.at(settings.solver.preconditioner);
  options.condition_bound = settings.solver.condition_bound;
  options.automatic_modes =
      settings.solver.automatic_modes && options.preconditioner == Preconditioner::deluxe;
  options.primal_solver = primal_solvers.at(settings.solver.primal_solver);
  return options;
}

template <int dim>
Job<dim>::Job(Settings given)
    : settings(std::move(given)),
      constants(in_context(settings.problem.constants.origin,
                           [this] { return read_constants(settings.problem.constants.text); })),
      geometry(make_geometry<dim>(settings, constants)), output(settings),
      solver(solver_options(settings, output.html))
{
  complete();
}

template <int dim>
Job<dim>::Job(const Job &first, Constants changed)
    : settings(settings_of_step(first.settings, changed)), constants(std::move(changed)),
      geometry(changes_geometry(settings, first.constants, constants)
                   ? make_geometry<dim>(settings, constants)
                   : first.geometry),
      output(settings), solver(solver_options(settings, output.html))
{
  complete();
}

template <int dim>
void Job<dim>::complete()
{
  mesh.degree = settings.discretization.degree;
  mesh.splits = settings.geometry.splits;
  mesh.cut_only_if_cheap = settings.geometry.automatic_cuts;
  if (!mesh.cut_only_if_cheap)
    mesh.aspect_ratio_limit = settings.geometry.aspect_ratio_limit;
  mesh.admissibility_margin = settings.adaptivity.admissibility_margin;
  mesh.consistency_splitting = settings.adaptivity.consistency_splitting;
  define_problem(*this);
}

template struct Job<2>;
template struct Job<3>;
} // namespace dealieti::internal
