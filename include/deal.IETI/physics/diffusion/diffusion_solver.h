#pragma once

#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/diffusion/diffusion_problem.h>

#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <vector>

namespace dealieti
{
/// Solves a DiffusionProblem adaptively. It is an AdaptiveSolver for a DiffusionForm, and the rules
/// of that class hold.
///
///     DiffusionProblem<2> problem;
///     problem.source = 1.;
///     DiffusionSolver<2> solver(mesh, problem);
///     const double energy_norm = solver.solve().energy_norm;
template <int dim>
class DiffusionSolver
{
public:
  /// The options.
  using AdditionalData = AdaptiveOptions;
  /// Why run() ended.
  using StopReason = AdaptiveStop;
  /// How run() ended.
  using Outcome = AdaptiveOutcome;

  /// Integrals of the solution over one patch of the geometry.
  struct Integrals
  {
    double energy = 0; ///< ∫ ν ∇u · K ∇u + r u², and ∮ α u² over its Robin sides.
    double value = 0;  ///< ∫ u.
  };

  /// The mesh must outlive the solver.
  DiffusionSolver(PatchMesh<dim> &mesh, DiffusionProblem<dim> problem, AdditionalData data = {});

  /// Solves on the mesh as it is now.
  CycleResult solve();

  /// @cond internal
  CycleResult count_iterations() { return solver.count_iterations(); }

  /// @endcond
  /// Solves and refines until a rule says stop, as AdaptiveSolver::run() does.
  Outcome run(const std::function<void(const CycleResult &)> &after_solve = {});

  /// The options. They may be changed between solves.
  AdditionalData &options() { return solver.options(); }

  /// The problem.
  const DiffusionProblem<dim> &problem() const { return equation; }

  /// The space of the last solve.
  const MultiPatchSpace<dim> &space() const { return solver.space(); }

  /// The last solution, with an entry for every patch. That list is made at the first call.
  const PatchVectors &solution() const;

  /// The same without entries for the patches of other ranks.
  const OwnedVectors &owned_solution() const { return solver.solution(); }

  /// η_k for the patches of all ranks. Empty if the error was not estimated.
  const Vector<double> &indicators() const { return solver.indicators(); }

  /// One entry for each patch of the geometry, summed over the ranks.
  const std::vector<Integrals> &integrals() const;

  /// The inward_fluxes() of the last solution.
  std::map<std::string, double> fluxes() const;

  /// Of the last solve.
  const SolverIETIDP::Statistics &statistics() const { return solver.statistics(); }

private:
  void take_result();

  DiffusionProblem<dim> equation;
  AdaptiveSolver<dim> solver;
  std::vector<Integrals> scalar_integrals;
  mutable std::mutex listing;
  mutable PatchVectors listed_solution;
};

/// What an AdaptiveSolver needs to solve a DiffusionProblem on a geometry.
template <int dim>
typename AdaptiveSolver<dim>::Problem diffusion_equation(const Geometry<dim> &geometry,
                                                         const DiffusionProblem<dim> &problem);

/// For each named boundary of the geometry, ∫ ν K ∇u · n with the outward normal n. That is the
/// heat which enters there. Collective, and all ranks get all of it.
template <int dim>
std::map<std::string, double> inward_fluxes(const AdaptiveSolver<dim> &solver);
} // namespace dealieti
