#include "numerics/solved_cycle.h"

#include "base/communication.h"
#include "numerics/balance_of_loads.h"
#include "numerics/estimator.h"
#include "numerics/floating_pieces.h"
#include "numerics/ring_systems.h"
#include "numerics/sharp_estimator.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace dealieti::internal
{
namespace
{
void add_in_squares(Vector<double> &indicators, const Vector<double> &others)
{
  for (unsigned int k = 0; k < indicators.size(); ++k)
    indicators[k] = std::hypot(indicators[k], others[k]);
}

template <int dim>
auto sum_by_geometry_patch(const MultiPatchSpace<dim> &space,
                           const OwnedList<PatchIntegrals> &by_patch)
{
  const std::size_t n = 1 + space.n_components();
  std::vector<double> sums(n * space.geometry().n_patches());
  for (const unsigned int k : space.owned_patches()) {
    double *own = &sums[n * space.patch(k).geometry_patch];
    own[0] += std::pow(by_patch[k].energy_norm, 2);
    std::transform(own + 1, own + n, by_patch[k].values.begin(), own + 1, std::plus<>());
  }
  sum_over_ranks(sums, space.communicator());
  std::vector<typename AdaptiveSolver<dim>::Integrals> integrals;
  for (const double *own = sums.data(); own != sums.data() + sums.size(); own += n)
    integrals.push_back({own[0], {own + 1, own + n}});
  return integrals;
}

} // namespace

template <int dim>
Vector<double> CycleMeasures<dim>::residuals(const SolvedCycle<dim> &solved,
                                             const bool weighted) const
{
  if (weighted && (data.energy_tolerance > 0 || !form.traits.linear))
    return estimate_errors_sharply(*solved.space, form, solved.solution);
  return estimate_errors(*solved.space, form, solved.solution, weighted);
}

template <int dim>
void CycleMeasures<dim>::measure(SolvedCycle<dim> &next, const DataSurvey<dim> &survey,
                                 const bool is_last_cycle) const
{
  const MultiPatchSpace<dim> &space = *next.space;
  CycleResult &result = next.result;
  remove_motions(space, form, next.solution);
  for (const std::string &warning : warn_of_removed_motions(space))
    result.warnings.push_back(warning);
  const OwnedList<PatchIntegrals> by_patch = integrate_solution(space, form, next.solution);
  next.integrals = sum_by_geometry_patch(space, by_patch);
  result.energy_norm = root_of_squares(
      gather_by_patch(space, [&](const unsigned int k) { return by_patch[k].energy_norm; }));
  result.energy_norm = std::hypot(result.energy_norm, norm_in_rings(space.rings(), next.solution));

  const MissedData<dim> missed(space, form, next.solution, survey, by_patch, is_weighted());
  if (data.max_cycles > 1 || data.estimate_single_cycle || data.energy_tolerance > 0) {
    next.rounding = RoundingLevel(space, form, next.solution, by_patch, is_weighted());
    estimate(next, missed);
  }
  if ((next.missed && missed.error() > 1e-3 * result.energy_norm) ||
      (is_last_cycle && missed.gross_error() > 0.03 * result.energy_norm))
    result.warnings.push_back(missed.warning());
  for (const std::string &warning : warn_of_blanks(survey, result.energy_norm == 0))
    result.warnings.push_back(warning);
  if (problem.exact_solution)
    std::tie(result.l2_error, result.h1_error) =
        measure_errors(space, *problem.exact_solution, next.solution, form.traits.revolved);
  if (!std::isfinite(std::pow(result.energy_norm, 2) + result.estimate.value_or(0)))
    fail("the energy or the error estimate overflows; scale the data of the problem");
}

template <int dim>
void CycleMeasures<dim>::estimate_energy_error(
    SolvedCycle<dim> &next, ErrorCalibration &calibration,
    const std::function<const OwnedVectors &()> &earlier) const
{
  CycleResult &result = next.result;
  if (!result.estimate || (!is_weighted() && data.energy_tolerance == 0))
    return;
  const MultiPatchSpace<dim> &space = *next.space;
  std::optional<double> distance;
  // At a point load, each mesh is as far from the last as the one before.
  if (earlier && form.point_loads.empty())
    distance = energy_distance(space, form, next.solution, earlier());
  const double error = calibration.next_error(
      is_weighted() ? *result.estimate : root_of_squares(residuals(next, true)), distance);
  const double norm = problem.energy ? std::sqrt(std::abs(problem.energy(space, next.solution)))
                                     : result.energy_norm;
  result.energy_error = error > 0 ? std::pow(error / std::max(norm, error), 2) : 0;
}

template <int dim>
Vector<double> CycleMeasures<dim>::second_look(const MultiPatchSpace<dim> &space,
                                               const VectorsView &solution,
                                               const bool with_residuals) const
{
  Vector<double> indicators = estimate_boundary_errors(space, form, solution, is_weighted());
  if (with_residuals)
    add_in_squares(indicators, estimate_errors(space, form, solution, is_weighted(), 1));
  return indicators;
}

template <int dim>
void CycleMeasures<dim>::estimate(SolvedCycle<dim> &next, const MissedData<dim> &missed) const
{
  Vector<double> &indicators = next.indicators;
  indicators = residuals(next, is_weighted());
  const auto outweighs = [&](const Vector<double> &others, const double factor) {
    return root_of_squares(others) > factor * root_of_squares(indicators) &&
           !next.rounding.explains(others, factor);
  };
  if (outweighs(missed.indicators(), 1)) {
    add_in_squares(indicators, missed.indicators());
    next.missed.emplace(missed);
  } else if (may_be_noise(next))
    if (const Vector<double> others =
            second_look(*next.space, next.solution, next.rounding.explains(indicators));
        outweighs(others, 30))
      add_in_squares(indicators, others);
  next.result.estimate = root_of_squares(indicators);
}

template <int dim>
bool CycleMeasures<dim>::may_be_noise(const SolvedCycle<dim> &solved) const
{
  const double tolerance = !form.traits.linear            ? 1e-8
                           : solved.result.iterations > 0 ? std::min(data.tolerance, 1e-8)
                                                          : 0;
  return solved.rounding.may_explain(solved.indicators, tolerance);
}

template class CycleMeasures<2>;
template class CycleMeasures<3>;
} // namespace dealieti::internal
