#include "base/communication.h"
#include "base/memory.h"
#include "numerics/balance_of_loads.h"
#include "numerics/form_checks.h"
#include "numerics/form_comparison.h"
#include "numerics/form_solver.h"
#include "numerics/form_space.h"
#include "numerics/linear_solve.h"
#include "numerics/mesh_limits.h"
#include "numerics/newton.h"
#include "numerics/predicted_refinement.h"
#include "numerics/progress.h"
#include "numerics/solved_cycle.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <optional>
#include <tuple>

namespace dealieti
{
using namespace internal;

namespace
{
/// The mean over the ranks, so that all have the same results.
double seconds_since(const double start, MPI_Comm communicator)
{
  return sum_over_ranks(MPI_Wtime() - start, communicator) / n_ranks(communicator);
}

template <int dim>
void check_problem(const typename AdaptiveSolver<dim>::Problem &equation)
{
  if (!equation.form || equation.form->traits.n_components == 0)
    refuse_option("form", "the problem has no weak form with at least one component");
  const auto &traits = equation.form->traits;
  for (const auto &[function, option, name] :
       {std::tuple(equation.exact_solution.get(), "exact_solution", "the exact solution"),
        std::tuple(equation.initial_guess.get(), "initial_guess", "the initial guess")})
    if (function != nullptr && function->n_components != traits.n_components)
      refuse_option(option, name, " has ", function->n_components,
                    " components, but the equation has ", traits.n_components);
}
} // namespace

/// The steps of a cycle, and what is kept from one cycle to the next.
template <int dim>
class AdaptiveSolver<dim>::State
{
public:
  using Solved = SolvedCycle<dim>;

  explicit State(AdaptiveSolver &solver)
      : mesh(solver.mesh), problem(solver.equation), form(*problem.form), data(solver.data),
        communicator(mesh.layout()->communicator), limits{data, form.traits.n_components,
                                                          available_memory(communicator)},
        calibration(dim, mesh.patch(0).degree()), measures(problem, data)
  {
  }

  /// Goes on from the state of another problem.
  void take_over(State &other)
  {
    limits.free_at_start = other.limits.free_at_start;
    calibration = other.calibration;
    systems.take_over(other.systems, other.form, form);
    last = std::move(other.last);
  }

  const Solved &solved() const
  {
    if (!last)
      refuse("the solver has no result before solve() or run()");
    return *last;
  }

  /// Without `expand` it stops after the iteration, and keeps no result.
  CycleResult solve(const bool expand, const bool is_last_cycle)
  {
    const double start = MPI_Wtime();
    Progress progress(data.progress, communicator);
    auto next = std::make_unique<Solved>();
    if (n_solves == 0)
      check_linearity(*mesh.layout(), form);
    next->space = make_space(mesh, form);
    if (!survey && (expand || !next->space->free_motions().empty()))
      survey = survey_data(*mesh.layout(), form, problem.functions);
    if (!is_balanced && !next->space->free_motions().empty())
      is_balanced = check_balance(*next->space, form, *survey);
    OwnedVectors transferred;
    const std::function<const OwnedVectors &()> earlier = [&]() -> const OwnedVectors & {
      if (transferred.empty())
        transferred = transfer(*last->space, last->solution, *next->space);
      return transferred;
    };
    solve_form(*next, progress, expand, is_last_cycle, earlier);
    if (expand) {
      progress.begin("Measuring the solution");
      measures.measure(*next, *survey, is_last_cycle);
      measures.estimate_energy_error(*next, calibration,
                                     n_solves > 0 && last->result.energy_error ? earlier : nullptr);
      progress.report(1);
      next->result.cycle = n_solves++;
    }
    next->result.seconds = seconds_since(start, communicator);
    CycleResult result = next->result;
    if (expand)
      last = std::move(next);
    return result;
  }

  /// Why not to go on after the last solve, if there is a reason.
  std::optional<Outcome> reason_to_stop(const unsigned int n_cycles)
  {
    const CycleResult &result = last->result;
    const bool goes_on = n_cycles < data.max_cycles;
    const bool is_accurate = data.relative_estimate > 0 && result.estimate &&
                             *result.estimate <= data.relative_estimate * result.energy_norm;
    const bool meets_tolerance = data.energy_tolerance > 0 && !last->missed &&
                                 result.energy_error &&
                                 *result.energy_error < data.energy_tolerance;
    if (result.energy_norm == 0 && !last->missed && !survey->blanks.empty() &&
        (goes_on || is_accurate || meets_tolerance))
      return Outcome{StopReason::refinement_limit,
                     concatenate("refinement has nothing to go by, since ",
                                 name_of(survey->blanks.front().role),
                                 " varies at no point tried")};
    if (is_accurate)
      return Outcome{StopReason::estimate,
                     concatenate("the estimate is at most ", data.relative_estimate,
                                 " times the energy norm")};
    if (meets_tolerance)
      return Outcome{
          StopReason::estimate,
          concatenate("the estimated error of the energy is below ", data.energy_tolerance)};
    if (!goes_on)
      return Outcome{StopReason::cycles,
                     concatenate("the number of cycles, ", n_cycles, ", is reached")};
    if (is_exact())
      return Outcome{StopReason::estimate,
                     "the estimate is zero, apart from rounding and the solver's tolerance"};
    return std::nullopt;
  }

  /// Splits the marked patches, unless there is a reason not to.
  std::optional<Outcome> refine()
  {
    PatchMesh<dim> refined = mesh;
    std::optional<PredictedRefinement<dim>> prediction;
    if (data.energy_tolerance > 0 && data.marking_fraction < 1 && !last->missed &&
        last->result.energy_error)
      prediction.emplace(*last->space, last->indicators,
                         data.energy_tolerance / *last->result.energy_error);
    try {
      refined.refine(prediction
                         ? prediction->first_flags()
                         : mark_patches(*last->space, last->indicators, data.marking_fraction));
    } catch (const ExcRefinementLimit &limit) {
      return Outcome{StopReason::refinement_limit,
                     concatenate("refinement cannot go on after cycle ", last->result.cycle, ": ",
                                 limit.what())};
    }
    if (auto outcome = limits.exceeded_by(refined))
      return outcome;
    mesh = std::move(refined);
    if (prediction)
      prediction->split_again(mesh, form, last->solution, limits);
    if (last->missed) {
      const double allowed = limits.size_of(mesh).n_dofs + 1e5;
      last->missed->resolve(mesh, limits, allowed);
    }
    return std::nullopt;
  }

private:
  void solve_form(Solved &next, Progress &progress, const bool expand, const bool is_last_cycle,
                  const std::function<const OwnedVectors &()> &earlier)
  {
    const MultiPatchSpace<dim> &space = *next.space;
    FormSolver<dim> solver(next.space, form, systems, data, limits.factor_budget(mesh), progress);
    if (form.traits.linear) {
      next.solution = fixed_values_of(space, form);
      solver.solve_linear(next.solution, expand, is_last_cycle && !data.keep_last_factors);
    } else {
      // From any other start, the relative error of a zero solution would never fall.
      const bool goes_on = last && (n_solves > 0 || !is_solved_by_zero(space, form));
      next.solution = goes_on ? earlier() : first_guess(space, form, problem.initial_guess.get());
      const NewtonOutcome outcome = solve_by_newton(solver, problem.initial_guess.get(),
                                                    data.nonlinear_tolerance, next.solution);
      next.result.nonlinear_steps = outcome.n_steps;
      if (!outcome.is_stable)
        next.result.warnings.emplace_back(
            "the derivative at the solution is indefinite, or nearly so; "
            "this equilibrium may be unstable, as that of a column that would buckle");
    }
    solver.count(next.statistics, next.result);
    next.result.n_patches = space.n_patches();
    next.result.n_dofs = space.n_dofs();
    next.result.area = space.geometry().area();
  }

  /// Whether the last solution has no error but that of rounding and of the iteration.
  bool is_exact()
  {
    if (!last->result.estimate)
      return false;
    if (last->missed || last->rounding.explains(last->indicators))
      return !last->missed;
    if (has_true_error || !measures.may_be_noise(*last))
      return false;
    // What remains after iterating to the end is an error of the mesh.
    has_true_error = true;
    ReductionControl control(3 * last->result.iterations + 20, 0, 1e-14, false, false);
    SolverIETIDP solver(control, data.solver);
    OwnedVectors solution = fixed_values_of(*last->space, form);
    try {
      if (form.traits.linear) {
        initialize_solver(*last->space, systems, solver);
        solve_systems(*last->space, form, systems, solver, solution, true);
      } else {
        const Progress::Callback silence;
        Progress progress(silence, communicator);
        FormSolver<dim> steps(last->space, form, systems, data, limits.factor_budget(mesh),
                              progress);
        solution = last->solution;
        solve_by_newton(steps, problem.initial_guess.get(), 1e-14, solution);
      }
    } catch (const ExcComputationFailed &) {
      return false;
    } catch (const SolverControl::NoConvergence &) {
      return false;
    }
    has_true_error =
        !last->rounding.explains(measures.second_look(*last->space, solution, true), 3);
    return !has_true_error;
  }

  PatchMesh<dim> &mesh;
  const Problem &problem;
  const WeakForm<dim> &form;
  const AdditionalData &data;
  MPI_Comm communicator;
  MeshLimits<dim> limits;
  ErrorCalibration calibration;
  CycleMeasures<dim> measures;
  unsigned int n_solves = 0;
  bool is_balanced = false;
  bool has_true_error = false;
  std::optional<DataSurvey<dim>> survey;
  PatchSystems<dim> systems;
  std::unique_ptr<Solved> last;
};

template <int dim>
AdaptiveSolver<dim>::AdaptiveSolver(PatchMesh<dim> &mesh, Problem problem, AdditionalData data)
    : mesh(mesh), equation(std::move(problem)), data(std::move(data))
{
  check_problem<dim>(equation);
  state = std::make_unique<State>(*this);
}

template <int dim>
AdaptiveSolver<dim>::~AdaptiveSolver() = default;

template <int dim>
void AdaptiveSolver<dim>::set_problem(Problem problem)
{
  check_problem<dim>(problem);
  if (problem.form->traits.n_components != equation.form->traits.n_components)
    refuse_option("form", "the next problem must have as many components as the last");
  const Problem last = std::exchange(equation, std::move(problem));
  const std::unique_ptr<State> last_state = std::exchange(state, std::make_unique<State>(*this));
  state->take_over(*last_state);
}

template <int dim>
CycleResult AdaptiveSolver<dim>::solve()
{
  return state->solve(true, true);
}

template <int dim>
CycleResult AdaptiveSolver<dim>::count_iterations()
{
  return state->solve(false, true);
}

template <int dim>
auto AdaptiveSolver<dim>::run(const std::function<void(const CycleResult &)> &after_solve)
    -> Outcome
{
  MPI_Comm communicator = mesh.layout()->communicator;
  double refinement_seconds = 0;
  for (unsigned int n_cycles = 1;; ++n_cycles) {
    CycleResult result = state->solve(true, n_cycles >= data.max_cycles);
    result.seconds += refinement_seconds;
    call_back_collectively(communicator, [&] {
      if (after_solve)
        after_solve(result);
    });
    const double start = MPI_Wtime();
    std::optional<Outcome> outcome = state->reason_to_stop(n_cycles);
    if (!outcome)
      outcome = state->refine();
    if (outcome && data.energy_tolerance > 0 && result.energy_error >= data.energy_tolerance)
      outcome->message +=
          concatenate("; the energy tolerance is not met, since the estimated error is ",
                      std::setprecision(2), *result.energy_error);
    if (outcome)
      return *outcome;
    refinement_seconds = seconds_since(start, communicator);
  }
}

template <int dim>
const MultiPatchSpace<dim> &AdaptiveSolver<dim>::space() const
{
  return *state->solved().space;
}

template <int dim>
const OwnedVectors &AdaptiveSolver<dim>::solution() const
{
  return state->solved().solution;
}

template <int dim>
const Vector<double> &AdaptiveSolver<dim>::indicators() const
{
  return state->solved().indicators;
}

template <int dim>
auto AdaptiveSolver<dim>::integrals() const -> const std::vector<Integrals> &
{
  return state->solved().integrals;
}

template <int dim>
const SolverIETIDP::Statistics &AdaptiveSolver<dim>::statistics() const
{
  return state->solved().statistics;
}

template class AdaptiveSolver<2>;
template class AdaptiveSolver<3>;
} // namespace dealieti
