#include "sweep_solver.h"

#include "base/communication.h"
#include "first_mesh.h"
#include "quantity_errors.h"
#include "sweep_entries.h"

#include <algorithm>
#include <utility>

namespace dealieti::internal
{
template <int dim>
auto SweepSolver<dim>::solve(std::shared_ptr<const Job<dim>> next) -> Step
{
  const double start = MPI_Wtime();
  const bool keeps_mesh = job && can_keep_mesh(*next);
  // The solver still refers to the last problem.
  const auto last = std::exchange(job, std::move(next));
  Step step;
  if (!keeps_mesh || !go_on(step))
    start_afresh(step);
  step.result.seconds = sum_over_ranks(MPI_Wtime() - start, communicator) / n_ranks(communicator);
  return step;
}

template <int dim>
bool SweepSolver<dim>::can_keep_mesh(const Job<dim> &next) const
{
  const bool mesh_follows_coefficients =
      next.mesh.consistency_splitting ||
      next.solver.solver.preconditioner == SolverIETIDP::Preconditioner::selection;
  return !changes_geometry(next.settings, job->constants, next.constants) &&
         next.mesh.knot_spans == job->mesh.knot_spans &&
         (!mesh_follows_coefficients || next.mesh.coefficients == job->mesh.coefficients);
}

/// Returns whether the step got to its end on the mesh of the last.
template <int dim>
bool SweepSolver<dim>::go_on(Step &step)
{
  // A mesh is never made coarser, so what a moving source leaves behind would pile up.
  constexpr std::size_t most_growth = 3;
  // Without a goal, each step would use all its cycles on the mesh of the last.
  constexpr double slack = 1.5;
  auto &options = adaptive->options();
  options = job->solver;
  const bool is_capped = options.max_dofs == 0 || most_growth * fresh_dofs < options.max_dofs;
  if (is_capped)
    options.max_dofs = most_growth * fresh_dofs;
  options.relative_estimate = std::max(options.relative_estimate, slack * fresh_relative_estimate);

  // Newton's method may fail from the last solution, and yet succeed from its usual start.
  const auto rethrow_if_linear = [this] {
    if (job->physics.equation.form->traits.linear)
      throw;
  };
  try {
    adaptive->set_problem(job->physics.equation);
    run(step);
    return !is_capped || step.outcome.reason != AdaptiveStop::dofs;
  } catch (const ExcInvalidInput &) {
    rethrow_if_linear();
  } catch (const ExcComputationFailed &) {
    rethrow_if_linear();
  } catch (const SolverControl::NoConvergence &) {
    rethrow_if_linear();
  }
  return false;
}

template <int dim>
void SweepSolver<dim>::start_afresh(Step &step)
{
  adaptive.reset();
  mesh = std::make_unique<PatchMesh<dim>>(make_first_mesh(*job, communicator));
  adaptive = std::make_unique<AdaptiveSolver<dim>>(*mesh, job->physics.equation, job->solver);
  step.is_afresh = true;
  run(step);
  const CycleResult &result = step.result;
  fresh_dofs = result.n_dofs;
  fresh_relative_estimate = step.outcome.reason != AdaptiveStop::estimate && result.energy_norm > 0
                                ? result.estimate.value_or(0) / result.energy_norm
                                : 0;
}

template <int dim>
void SweepSolver<dim>::run(Step &step)
{
  step.outcome = adaptive->run([&](const CycleResult &result) {
    if (job->settings.adaptivity.tightens_tolerance && job->physics.quantities)
      adaptive->options().energy_tolerance =
          tolerance_for(*job, job->physics.quantities(*adaptive));
    const unsigned int earlier_steps = step.result.nonlinear_steps;
    step.result = result;
    step.result.nonlinear_steps += earlier_steps;
    ++step.n_cycles;
  });
}

template class SweepSolver<2>;
template class SweepSolver<3>;
} // namespace dealieti::internal
