#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/adaptive_options.h>
#include <deal.IETI/numerics/cycle_result.h>
#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/numerics/weak_form.h>

#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace dealieti
{
/// Solves a WeakForm adaptively: solve, estimate, mark and split, in turn.
///
///     PatchMesh<2> mesh(geometry, MPI_COMM_WORLD);
///     AdaptiveSolver<2> solver(mesh, {std::make_shared<MyForm>()});
///     solver.options().max_cycles = 10;
///     solver.run([](const CycleResult &result) { std::cout << *result.estimate << '\n'; });
///
/// With the flux F, the source s, the boundary flux g and the stiffness ν of the form, the error
/// indicator of patch k is
///
///     η_k² = h_k² ‖s + div F‖² / ν + Σ_interfaces (h_k / 2) ‖[F n]‖² / ν + h_k ‖g - F n‖² / ν.
///
/// A form that is not linear is solved by Newton's method with a line search, on each mesh from the
/// solution on the last. A linear patch that did not change keeps its factors. All functions that
/// compute are collective, and throw on all ranks if they do on one: ExcInvalidInput for unusable
/// data, and ExcComputationFailed or SolverControl::NoConvergence otherwise. A rank on which a
/// callback throws gets its own exception back.
template <int dim>
class AdaptiveSolver
{
public:
  /// What to solve. If the boundary conditions leave a connected piece of the domain free to move,
  /// by a constant or as a rigid body, its loads must balance. The solution is then the one that is
  /// orthogonal to those motions.
  struct Problem
  {
    /// The equation with its boundary conditions. It must not change between solves.
    std::shared_ptr<const WeakForm<dim>> form;
    /// Optional, with the form's components: the errors are measured against it.
    std::shared_ptr<const Function<dim>> exact_solution = nullptr;
    /// The functions to search for features that are too narrow for the first mesh. If there are
    /// none, the form's source is searched.
    std::vector<ProblemFunction<dim>> functions = {};
    /// Where Newton's method starts, with the form's components. It must be continuous. By default
    /// each component starts as the mean of its fixed values.
    std::shared_ptr<const Function<dim>> initial_guess = nullptr;
    /// What CycleResult::energy_error is relative to, in the units of the squared energy norm,
    /// which is the default. It is called on all ranks, and may communicate.
    std::function<double(const MultiPatchSpace<dim> &, const VectorsView &)> energy = nullptr;
  };

  /// The options. By default the linear solver chooses its coarse space and its primal solver.
  struct AdditionalData : AdaptiveOptions
  {
    /// The defaults.
    AdditionalData()
    {
      solver.automatic_modes = true;
      solver.primal_solver = SolverIETIDP::PrimalSolver::automatic;
    }

    /// Exactly the given options.
    explicit AdditionalData(AdaptiveOptions options) : AdaptiveOptions(std::move(options)) {}
  };

  /// Why run() ended.
  using StopReason = AdaptiveStop;
  /// How run() ended.
  using Outcome = AdaptiveOutcome;

  /// Integrals of the solution over one patch of the geometry.
  struct Integrals
  {
    double energy = 0;          ///< The squared energy norm.
    std::vector<double> values; ///< ∫ u_c.
  };

  /// The mesh must outlive the solver.
  AdaptiveSolver(PatchMesh<dim> &mesh, Problem problem, AdditionalData data = {});
  ~AdaptiveSolver();

  /// Solves on the mesh as it is now.
  CycleResult solve();

  /// @cond internal
  /// Stops after the iteration: there is no solution, and so no factor is computed twice.
  CycleResult count_iterations();
  /// @endcond
  /// Solves and refines until a rule says stop or the solution is exact, and calls `after_solve`
  /// for each result. However it ends, space() and solution() are those of the last result.
  ///
  /// `after_solve` may be given on some ranks only. If all have it, it may call collective
  /// functions.
  Outcome run(const std::function<void(const CycleResult &)> &after_solve = {});

  /// The options. They may be changed between solves.
  AdditionalData &options() { return data; }

  /// The problem.
  const Problem &problem() const { return equation; }

  /// Goes on with another problem that has as many components, as in a sweep. The mesh stays,
  /// Newton's method starts from the last solution, and the cycles count from 0 again. A linear
  /// patch keeps its factors if its matrix is the same as before, which the next solve finds out.
  void set_problem(Problem problem);

  /// The space of the last solve.
  const MultiPatchSpace<dim> &space() const;
  /// The last solution. On a patch with m B-splines, component c of B-spline i is entry c m + i.
  const OwnedVectors &solution() const;
  /// η_k for the patches of all ranks. Empty if the error was not estimated.
  const Vector<double> &indicators() const;
  /// One entry for each patch of the geometry, summed over the ranks.
  const std::vector<Integrals> &integrals() const;
  /// Of the last solve.
  const SolverIETIDP::Statistics &statistics() const;

private:
  class State;

  PatchMesh<dim> &mesh;
  Problem equation;
  AdditionalData data;
  std::unique_ptr<State> state;
};
} // namespace dealieti
