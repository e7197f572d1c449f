#pragma once

#include "numerics/patch_systems.h"
#include "numerics/progress.h"

#include <deal.IETI/numerics/cycle_result.h>

#include <memory>
#include <optional>
#include <string>

namespace dealieti::internal
{
/// The linear solves of a WeakForm on one space. All members that compute are collective. Where a
/// solve fails because the form is not positive definite, the exception says so.
template <int dim>
class FormSolver
{
public:
  /// All arguments must outlive this object. `factor_budget` is in bytes.
  FormSolver(std::shared_ptr<const MultiPatchSpace<dim>> space, const WeakForm<dim> &form,
             PatchSystems<dim> &systems, const AdaptiveOptions &options, double factor_budget,
             Progress &progress);

  /// For a linear form. `solution` arrives with the fixed values, and without `expand` it is of no
  /// use afterwards. `is_final` says that nothing later needs the factors.
  void solve_linear(OwnedVectors &solution, bool expand, bool is_final);

  /// Factors the form's derivative at a state. `phase` is what progress is reported as.
  void linearise(const OwnedVectors &state, const std::string &phase);

  /// The continuous function δ that has the fixed values of `step`, and for which the last
  /// derivative balances `residuals` to a relative `tolerance`.
  void solve_correction(OwnedVectors residuals, double tolerance, OwnedVectors &step);

  /// Fills in the figures of the solves so far.
  void count(SolverIETIDP::Statistics &statistics, CycleResult &result) const;

  const std::shared_ptr<const MultiPatchSpace<dim>> space;
  const WeakForm<dim> &form;
  const AdaptiveOptions &options;
  Progress &progress;

private:
  void condense(bool for_one_use = false);
  void factor();
  void note_iterations();
  /// Adds the steps that this takes to the iterations.
  void correct_rounding(OwnedVectors &solution);

  /// Runs `work`, and adds the cause to its failure if the form is indefinite somewhere.
  void explaining_failure(const std::function<void()> &work);

  PatchSystems<dim> &systems;
  double factor_budget;
  std::shared_ptr<const OwnedVectors> state;
  std::string last_phase;
  WatchedControl control;
  std::optional<SolverIETIDP> solver;
  CycleResult counts;
  SolverIETIDP::Statistics last_statistics;
};
} // namespace dealieti::internal
