#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/cycle_result.h>
#include <deal.IETI/numerics/diffusion_problem.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <functional>
#include <memory>
#include <string>

namespace dealieti
{
/// How the matrices of the diffusion operator are computed. Both give the same to rounding.
enum class Assembler
{
  sum_factorization,
  fe_values
};

/// The residual error estimator: the one that measures the energy norm, or the unweighted one.
enum class Estimator
{
  weighted,
  plain
};

/// Solves a DiffusionProblem adaptively: solve, estimate, mark and split, in turn.
///
/// A patch that did not change between two solves keeps its factors. All functions that compute
/// are collective, and throw on all ranks if they do on one: ExcInvalidInput for unusable data,
/// and ExcComputationFailed or SolverControl::NoConvergence otherwise.
template <int dim>
class DiffusionSolver
{
public:
  /// The options.
  struct AdditionalData
  {
    /// For the linear solver.
    SolverIETIDP::AdditionalData solver;
    /// The factor by which the preconditioned residual must fall.
    double tolerance = 1e-8;
    /// More iterations than this count as no convergence.
    unsigned int max_iterations = 2000;
    /// How to compute the matrices.
    Assembler assembler = Assembler::sum_factorization;
    /// How to estimate the error.
    Estimator estimator = Estimator::weighted;
    /// Whether to estimate the error although there is only one cycle.
    bool estimate_single_cycle = true;
    /// The number of solves in run(), at most.
    unsigned int max_cycles = 1;
    /// The share of the squared estimate that the marked patches carry. 1 refines everywhere.
    double marking_fraction = 0.8;
    /// Stop when the estimate is at most this times the energy norm. 0 for never.
    double relative_estimate = 0;
    /// Stop rather than solve on a refined mesh with more functions than this. 0 for no limit.
    std::size_t max_dofs = 0;
    /// Bytes for each rank. Factors that do not fit are computed a second time instead of being
    /// kept. 0 for most of what the machine or its cgroup has free.
    double memory_budget = 0;
    /// Hears the name of a phase and the share of it that this rank has done, from one thread at
    /// a time. Each phase is reported at 0 and at 1.
    std::function<void(const std::string &phase, double done)> progress;
  };

  /// Why run() ended.
  enum class StopReason
  {
    cycles,
    estimate,
    dofs,
    refinement_limit,
    memory
  };

  /// How run() ended.
  struct Outcome
  {
    /// The kind of reason.
    StopReason reason;
    /// The reason in words.
    std::string message;
  };

  /// Integrals of the solution over one patch of the geometry.
  struct Integrals
  {
    double energy = 0; ///< ∫ ν |∇u|².
    double value = 0;  ///< ∫ u.
  };

  /// The mesh must outlive the solver.
  DiffusionSolver(PatchMesh<dim> &mesh, DiffusionProblem<dim> problem, AdditionalData data = {});
  ~DiffusionSolver();

  /// Solves on the mesh as it is now.
  CycleResult solve();

  /// @cond internal
  /// Stops after the iteration: there is no solution, and so no factor is computed twice.
  CycleResult count_iterations();
  /// @endcond
  /// Solves and refines until a rule says stop, and calls `after_solve` for each result. However it
  /// ends, space() and solution() are those of the last result.
  Outcome run(const std::function<void(const CycleResult &)> &after_solve = {});

  /// The options. They may be changed between solves.
  AdditionalData &options() { return data; }

  /// The problem.
  const DiffusionProblem<dim> &problem() const { return equation; }

  /// The space of the last solve.
  const MultiPatchSpace<dim> &space() const;
  /// The last solution.
  const PatchVectors &solution() const;
  /// η_k for the patches of all ranks. Empty if the error was not estimated.
  const Vector<double> &indicators() const;
  /// One entry for each patch of the geometry, summed over the ranks.
  const std::vector<Integrals> &integrals() const;
  /// Of the last solve.
  const SolverIETIDP::Statistics &statistics() const;

private:
  struct State;

  std::optional<Outcome> refine_or_stop(const CycleResult &result);

  PatchMesh<dim> &mesh;
  DiffusionProblem<dim> equation;
  AdditionalData data;
  std::unique_ptr<State> state;
};
} // namespace dealieti
