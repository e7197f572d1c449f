#include "base/memory.h"
#include "grid/patch_layout.h"
#include "numerics/estimator.h"
#include "numerics/floating_pieces.h"
#include "numerics/memory_estimate.h"
#include "numerics/patch_systems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/diffusion_solver.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <deal.II/base/multithread_info.h>

#include <cmath>
#include <iomanip>

namespace dealieti
{
using namespace internal;

namespace
{
std::shared_ptr<const MultiPatchSpace<2>> make_space(const PatchMesh<2> &mesh,
                                                     const DiffusionProblem<2> &problem)
{
  MultiPatchSpace<2>::AdditionalData data;
  data.pin_floating_pieces = true;
  for (unsigned int id = 0; id < mesh.geometry().boundary().size(); ++id)
    if (problem.neumann.find(id) != nullptr)
      data.natural_boundaries.push_back(id);
  return std::make_shared<const MultiPatchSpace<2>>(mesh, data);
}

/// The reduced loads. On floating pieces a constant takes away what quadrature leaves unbalanced.
PatchVectors balanced_loads(const MultiPatchSpace<2> &space, const PatchSystems &systems)
{
  PatchVectors loads(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) { loads[k] = systems[k].load; });
  if (!space.floating_pieces().empty()) {
    const std::vector<double> excess = ratios_by_piece(
        space, [&](const unsigned int k) { return systems[k].load_sum; },
        [&](const unsigned int k) { return systems[k].area; });
    for (const unsigned int k : space.owned_patches())
      if (excess[k] != 0)
        loads[k].add(-excess[k], systems[k].unit_load);
  }
  return loads;
}

/// Reports the residual on its way down as progress.
class WatchedControl : public ReductionControl
{
public:
  WatchedControl(const unsigned int max_steps, const double reduction,
                 std::function<void(double)> progress)
      : ReductionControl(max_steps, 0, reduction), progress(std::move(progress))
  {
  }

  State check(const unsigned int step, const double residual) override
  {
    const State result = ReductionControl::check(step, residual);
    if (result == iterate && step > 0)
      progress(
          std::clamp(std::log(residual / initial_value()) / std::log(reduction()), 0.01, 0.99));
    return result;
  }

private:
  std::function<void(double)> progress;
};

/// The mean over the ranks, so that all have the same results.
double seconds_since(const double start, const PatchMesh<2> &mesh)
{
  return sum_over_ranks(MPI_Wtime() - start, mesh.layout()->communicator) /
         n_ranks(mesh.layout()->communicator);
}

double bytes_without_factors(const PatchLayout<2> &layout)
{
  return estimate_memory(layout.patches)
      .bytes_per_rank(1. / n_ranks(layout.communicator), MultithreadInfo::n_threads());
}
} // namespace

template <int dim>
struct DiffusionSolver<dim>::State
{
  /// What one solve leaves.
  struct Solved
  {
    std::shared_ptr<const MultiPatchSpace<dim>> space;
    PatchVectors solution;
    Vector<double> indicators;
    std::vector<Integrals> integrals;
    SolverIETIDP::Statistics statistics;
  };

  const Solved &solved() const
  {
    if (!last.space)
      refuse("DiffusionSolver has no result before solve() or run()");
    return last;
  }

  double budget(const AdditionalData &data) const
  {
    return data.memory_budget > 0 ? data.memory_budget : 0.8 * free_at_start;
  }

  static std::function<void(double)> begin_phase(const AdditionalData &data,
                                                 const std::string &name)
  {
    const auto report = [&data, name](const double done) {
      if (data.progress)
        data.progress(name, done);
    };
    report(0);
    return report;
  }

  CycleResult solve(const PatchMesh<dim> &mesh, const DiffusionProblem<dim> &problem,
                    const AdditionalData &data, const bool expand, Solved &next)
  {
    next.space = make_space(mesh, problem);
    const MultiPatchSpace<dim> &space = *next.space;
    if (n_solves == 0 && !space.floating_pieces().empty())
      check_balance(space, problem);
    next.solution = space.make_vectors();
    interpolate_boundary_values(space, problem.dirichlet, next.solution);

    auto progress = begin_phase(data, "Condensing patches");
    const unsigned int n_condensed =
        systems.update(next.space, problem,
                       {data.assembler == Assembler::fe_values,
                        budget(data) - bytes_without_factors(space.layout()), progress});
    progress(1);
    std::vector<std::shared_ptr<const Condensation>> condensations(space.n_patches());
    unsigned int n_recomputed = 0;
    for (const unsigned int k : space.owned_patches()) {
      condensations[k] = systems[k].condensation;
      n_recomputed += condensations[k]->has_factors() ? 0 : 1;
    }

    progress = begin_phase(data, "Solving");
    WatchedControl control(data.max_iterations, data.tolerance, progress);
    SolverIETIDP solver(control, data.solver);
    solver.initialize(space.coupling(), condensations);
    solver.solve_reduced(next.solution, balanced_loads(space, systems), expand);
    progress(1);

    next.statistics = solver.statistics();
    CycleResult result;
    result.n_patches = space.n_patches();
    result.n_dofs = space.n_dofs();
    result.area = space.geometry().area();
    result.n_multipliers = next.statistics.n_multipliers;
    result.n_primal = next.statistics.n_primal;
    result.n_modes = next.statistics.n_modes;
    result.n_condensed =
        static_cast<unsigned int>(sum_over_ranks(n_condensed, space.communicator()));
    result.n_recomputed =
        static_cast<unsigned int>(sum_over_ranks(n_recomputed, space.communicator()));
    result.iterations = control.last_step();
    if (result.iterations > 0)
      result.condition = next.statistics.condition_number;
    return result;
  }

  static void measure(const DiffusionProblem<dim> &problem, const AdditionalData &data,
                      Solved &next, CycleResult &result)
  {
    const auto progress = begin_phase(data, "Measuring the solution");
    const MultiPatchSpace<dim> &space = *next.space;
    std::vector<PatchIntegrals> by_patch =
        integrate_solution(space, problem.coefficient, next.solution);
    if (!space.floating_pieces().empty())
      remove_means(space, next.solution, by_patch);
    const unsigned int n = space.geometry().n_patches();
    std::vector<double> sums(2 * std::size_t{n});
    for (const unsigned int k : space.owned_patches()) {
      sums[space.patch(k).geometry_patch] += by_patch[k].energy;
      sums[space.patch(k).geometry_patch + n] += by_patch[k].value;
    }
    sum_over_ranks(sums, space.communicator());
    for (unsigned int g = 0; g < n; ++g)
      next.integrals.push_back({sums[g], sums[g + n]});
    result.energy_norm = std::sqrt(std::accumulate(sums.begin(), sums.begin() + n, 0.));

    if (data.max_cycles > 1 || data.estimate_single_cycle) {
      next.indicators =
          estimate_errors(space, problem, next.solution, data.estimator == Estimator::weighted);
      result.estimate = next.indicators.l2_norm();
    }
    if (problem.exact_solution)
      std::tie(result.l2_error, result.h1_error) =
          measure_errors(space, *problem.exact_solution, next.solution);
    if (!std::isfinite(result.energy_norm + result.estimate.value_or(0)))
      fail("the energy or the error estimate overflows; scale the data of the problem");
    progress(1);
  }

  double free_at_start = 0;
  unsigned int n_solves = 0;
  PatchSystems systems;
  Solved last;
};

template <int dim>
DiffusionSolver<dim>::DiffusionSolver(PatchMesh<dim> &mesh, DiffusionProblem<dim> problem,
                                      AdditionalData data)
    : mesh(mesh), equation(std::move(problem)), data(std::move(data)),
      state(std::make_unique<State>())
{
  state->free_at_start = available_memory(mesh.layout()->communicator);
}

template <int dim>
DiffusionSolver<dim>::~DiffusionSolver() = default;

template <int dim>
CycleResult DiffusionSolver<dim>::solve()
{
  const double start = MPI_Wtime();
  typename State::Solved next;
  CycleResult result = state->solve(mesh, equation, data, true, next);
  State::measure(equation, data, next, result);
  state->last = std::move(next);
  result.cycle = state->n_solves++;
  result.seconds = seconds_since(start, mesh);
  return result;
}

template <int dim>
CycleResult DiffusionSolver<dim>::count_iterations()
{
  const double start = MPI_Wtime();
  typename State::Solved unused;
  CycleResult result = state->solve(mesh, equation, data, false, unused);
  result.seconds = seconds_since(start, mesh);
  return result;
}

template <int dim>
auto DiffusionSolver<dim>::refine_or_stop(const CycleResult &result) -> std::optional<Outcome>
{
  PatchMesh<dim> refined = mesh;
  try {
    refined.refine(mark_patches(space(), indicators(), data.marking_fraction));
  } catch (const ExcRefinementLimit &limit) {
    return Outcome{StopReason::refinement_limit, concatenate("refinement cannot go on after cycle ",
                                                             result.cycle, ": ", limit.what())};
  }
  const auto n_dofs = static_cast<std::size_t>(estimate_memory(refined.layout()->patches).n_dofs);
  if (data.max_dofs > 0 && n_dofs > data.max_dofs)
    return Outcome{StopReason::dofs,
                   concatenate("the next mesh would have ", n_dofs,
                               " functions, more than the maximum of ", data.max_dofs)};
  if (const double bytes = bytes_without_factors(*refined.layout()); bytes > state->budget(data))
    return Outcome{StopReason::memory,
                   concatenate(std::setprecision(3), "the next mesh would need about ", bytes / 1e9,
                               " GB of memory on each rank, more than the budget of ",
                               state->budget(data) / 1e9, " GB")};
  mesh = std::move(refined);
  return std::nullopt;
}

template <int dim>
auto DiffusionSolver<dim>::run(const std::function<void(const CycleResult &)> &after_solve)
    -> Outcome
{
  double refinement_seconds = 0;
  for (unsigned int n_cycles = 1;; ++n_cycles) {
    CycleResult result = solve();
    result.seconds += refinement_seconds;
    if (after_solve)
      after_solve(result);
    if (data.relative_estimate > 0 && result.estimate &&
        *result.estimate <= data.relative_estimate * result.energy_norm)
      return {StopReason::estimate, concatenate("the estimate is at most ", data.relative_estimate,
                                                " times the energy norm")};
    if (n_cycles >= data.max_cycles)
      return {StopReason::cycles, concatenate("the number of cycles, ", n_cycles, ", is reached")};
    const double start = MPI_Wtime();
    if (const auto outcome = refine_or_stop(result))
      return *outcome;
    refinement_seconds = seconds_since(start, mesh);
  }
}

template <int dim>
const MultiPatchSpace<dim> &DiffusionSolver<dim>::space() const
{
  return *state->solved().space;
}

template <int dim>
const PatchVectors &DiffusionSolver<dim>::solution() const
{
  return state->solved().solution;
}

template <int dim>
const Vector<double> &DiffusionSolver<dim>::indicators() const
{
  return state->solved().indicators;
}

template <int dim>
auto DiffusionSolver<dim>::integrals() const -> const std::vector<Integrals> &
{
  return state->solved().integrals;
}

template <int dim>
const SolverIETIDP::Statistics &DiffusionSolver<dim>::statistics() const
{
  return state->solved().statistics;
}

template class DiffusionSolver<2>;
} // namespace dealieti
