#include "numerics/form_solver.h"

#include "base/communication.h"
#include "grid/patch_layout.h"
#include "numerics/defect_correction.h"
#include "numerics/form_checks.h"
#include "numerics/linear_solve.h"
#include "numerics/patch_kernels.h"
#include "numerics/ring_systems.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <iomanip>

namespace dealieti::internal
{
namespace
{
constexpr const char *beyond_precision =
    "the body is too slender, or its stiffness varies too much, for double precision";
}

template <int dim>
FormSolver<dim>::FormSolver(std::shared_ptr<const MultiPatchSpace<dim>> space,
                            const WeakForm<dim> &form, PatchSystems<dim> &systems,
                            const AdaptiveOptions &options, const double factor_budget,
                            Progress &progress)
    : space(std::move(space)), form(form), options(options), progress(progress), systems(systems),
      factor_budget(factor_budget), control(options.max_iterations, options.tolerance, progress)
{
}

template <int dim>
void FormSolver<dim>::solve_linear(OwnedVectors &solution, const bool expand, const bool is_final)
{
  explaining_failure([&] {
    try {
      progress.begin("Condensing patches");
      // Several components take further solves, to correct for rounding.
      condense(is_final && form.traits.n_components == 1);
      progress.begin("Solving");
      factor();
    } catch (const ExcComputationFailed &error) {
      if (form.traits.n_components == 1)
        throw;
      fail(error.what(), "; it may be that ", beyond_precision);
    }
    solve_systems(*space, form, systems, *solver, solution, expand);
    progress.report(1);
    note_iterations();
    if (expand && form.traits.n_components > 1)
      correct_rounding(solution);
  });
  solver.reset();
}

template <int dim>
void FormSolver<dim>::correct_rounding(OwnedVectors &solution)
{
  const auto solve = [&](OwnedVectors loads, const double relative, const double absolute) {
    progress.begin("Checking the solution");
    space->layout().for_owned_patches(
        [&](const unsigned int k) { systems[k].condensation->reduce(loads[k].data()); });
    control.set_reduction(relative);
    control.set_tolerance(absolute);
    OwnedVectors step = space->make_owned_vectors();
    solver->solve_correction(step, loads);
    counts.iterations += control.last_step();
    progress.report(1);
    return step;
  };
  const double goal = std::max(10 * options.tolerance, 1e-7);
  const double error =
      DefectCorrection<dim>{*space, form, solve, counts.n_recomputed > 0}.apply(solution, goal);
  last_statistics = solver->statistics();
  if (error <= std::max(10 * goal, 1e-4))
    return;
  const std::string message = concatenate("rounding leaves a relative error of about ",
                                          std::setprecision(1), error, "; ", beyond_precision);
  if (!(error <= std::max(10 * goal, 1e-2)))
    fail(message);
  counts.warnings.push_back(message);
}

template <int dim>
void FormSolver<dim>::linearise(const OwnedVectors &new_state, const std::string &phase)
{
  solver.reset();
  state = std::make_shared<const OwnedVectors>(new_state);
  explaining_failure([&] {
    progress.begin(last_phase = phase);
    condense();
    factor();
  });
}

template <int dim>
void FormSolver<dim>::solve_correction(OwnedVectors residuals, const double tolerance,
                                       OwnedVectors &step)
{
  Assert(solver, ExcMessage("Call linearise() first."));
  explaining_failure([&] {
    progress.begin(last_phase + ", solving");
    systems.set_loads(*space, std::move(residuals));
    control.set_reduction(tolerance);
    OwnedVectors loads = balanced_loads(*space, systems);
    const VectorsWithRings extended(space->rings(), step, loads);
    solver->solve_correction(step, loads);
    progress.report(1);
  });
  note_iterations();
}

template <int dim>
void FormSolver<dim>::condense(const bool for_one_use)
{
  if (options.check_derivatives)
    check_derivatives(*space, form, state.get());
  std::vector<double> numbers(2);
  numbers[0] = systems.update(space, form,
                              {options.assembler, factor_budget,
                               [&](const double done) { progress.report_alone(done); }, state,
                               for_one_use && options.assembler == Assembler::sum_factorization});
  progress.report(1);
  for (const unsigned int k : space->owned_patches())
    numbers[1] += systems[k].condensation->has_factors() ? 0 : 1;
  sum_over_ranks(numbers, space->communicator());
  counts.n_condensed = std::max(counts.n_condensed, static_cast<unsigned int>(numbers[0]));
  counts.n_recomputed = static_cast<unsigned int>(numbers[1]);
}

template <int dim>
void FormSolver<dim>::factor()
{
  declare_kernels(*space, form, systems);
  solver.emplace(control, options.solver);
  initialize_solver(*space, systems, *solver);
  // The patches' factors show that they are definite, but not that the whole is.
  if ((!form.traits.isotropic || form.traits.has_reaction) &&
      find_indefinite_point(*space, form, state.get(), Search::quick))
    solver->require_definite();
}

template <int dim>
void FormSolver<dim>::note_iterations()
{
  last_statistics = solver->statistics();
  if (control.last_step() > 0 && control.last_step() >= counts.iterations) {
    counts.iterations = control.last_step();
    counts.condition = last_statistics.condition_number;
  }
}

template <int dim>
void FormSolver<dim>::explaining_failure(const std::function<void()> &work)
{
  const auto explain = [&] {
    progress.rethrow_if_callback_failed();
    if (const auto cause = find_indefinite_point(*space, form, state.get(), Search::thorough))
      fail("the weak form is not positive definite, or too narrowly so for a solver that tears the "
           "patches apart: ",
           *cause);
  };
  try {
    work();
  } catch (const ExcComputationFailed &) {
    explain();
    throw;
  } catch (const SolverControl::NoConvergence &error) {
    if (error.last_step < options.max_iterations)
      explain();
    else
      progress.rethrow_if_callback_failed();
    throw;
  } catch (...) {
    progress.rethrow_if_callback_failed();
    throw;
  }
}

template <int dim>
void FormSolver<dim>::count(SolverIETIDP::Statistics &statistics, CycleResult &result) const
{
  statistics = last_statistics;
  result.n_multipliers = statistics.n_multipliers;
  result.n_primal = statistics.n_primal;
  result.n_modes = statistics.n_modes;
  result.n_condensed = counts.n_condensed;
  result.n_recomputed = counts.n_recomputed;
  result.iterations = counts.iterations;
  result.condition = counts.condition;
  result.warnings.insert(result.warnings.end(), counts.warnings.begin(), counts.warnings.end());
}

template class FormSolver<2>;
template class FormSolver<3>;
} // namespace dealieti::internal
