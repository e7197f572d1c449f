#pragma once

#include "numerics/energy_error.h"
#include "numerics/missed_data.h"
#include "numerics/rounding_level.h"

#include <deal.IETI/numerics/adaptive_solver.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace dealieti::internal
{
/// What one solve of an AdaptiveSolver leaves.
template <int dim>
struct SolvedCycle
{
  std::shared_ptr<const MultiPatchSpace<dim>> space;
  OwnedVectors solution;
  Vector<double> indicators;
  std::vector<typename AdaptiveSolver<dim>::Integrals> integrals;
  SolverIETIDP::Statistics statistics;
  CycleResult result;
  RoundingLevel rounding;
  /// Only if they outweigh the residuals.
  std::optional<MissedData<dim>> missed;
};

/// Fills in the norms, errors and indicators of a cycle that has its solution. All members but
/// may_be_noise() are collective.
template <int dim>
class CycleMeasures
{
public:
  /// Both must outlive this object.
  CycleMeasures(const typename AdaptiveSolver<dim>::Problem &problem, const AdaptiveOptions &data)
      : problem(problem), form(*problem.form), data(data)
  {
  }

  /// All but the energy error. It first removes free motions from the solution.
  void measure(SolvedCycle<dim> &next, const DataSurvey<dim> &survey, bool is_last_cycle) const;

  /// `earlier` gives the solution of the last mesh on this one, and may be empty.
  void estimate_energy_error(SolvedCycle<dim> &next, ErrorCalibration &calibration,
                             const std::function<const OwnedVectors &()> &earlier) const;

  /// Residuals of zero may come from data that vanish just where the solve reads them. This looks
  /// at other points.
  Vector<double> second_look(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                             bool with_residuals) const;

  /// Whether rounding and the solver's tolerance might explain the indicators.
  bool may_be_noise(const SolvedCycle<dim> &solved) const;

private:
  bool is_weighted() const { return data.estimator == Estimator::weighted; }

  /// The indicators that refinement goes by.
  Vector<double> residuals(const SolvedCycle<dim> &solved, bool weighted) const;

  /// The residuals, and what they overlook if that is more than they see.
  void estimate(SolvedCycle<dim> &next, const MissedData<dim> &missed) const;

  const typename AdaptiveSolver<dim>::Problem &problem;
  const WeakForm<dim> &form;
  const AdaptiveOptions &data;
};
} // namespace dealieti::internal
