#include "numerics/bubble_residual.h"

#include "fe/part_functions.h"
#include "numerics/form_assembly.h"
#include "numerics/patch_measures.h"
#include "splines/knot_insertion.h"
#include "splines/tensor_grid.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace dealieti::internal
{
namespace
{
KnotVector with_halved_spans(const KnotVector &knots)
{
  std::vector<double> finer = knots.knots();
  for (unsigned int i = 0; i < knots.n_spans(); ++i)
    if (const double *ends = &knots.breakpoints()[i]; ends[1] - ends[0] > 1e-3)
      finer.push_back((ends[0] + ends[1]) / 2);
  std::sort(finer.begin(), finer.end());
  return {knots.degree(), std::move(finer)};
}
} // namespace

template <int dim>
double bubble_residual(const PatchLayout<dim> &layout, const unsigned int k,
                       const WeakForm<dim> &form, const Vector<double> &solution, PlanCache &plans)
{
  const Patch<dim> &patch = layout.patches[k];
  Patch<dim> finer = patch;
  std::array<BandedRows, dim> rows;
  for (unsigned int d = 0; d < dim; ++d) {
    finer.knots[d] = with_halved_spans(patch.knots[d]);
    rows[d] = insertion_matrix(patch.knots[d].knots(), finer.knots[d], 0, 1);
  }
  Vector<double> state(form.traits.n_components * finer.n_dofs());
  std::vector<unsigned int> rim;
  for (unsigned int c = 0; c < form.traits.n_components; ++c) {
    const std::vector<double> values = apply_tensor_product<dim>(
        rows, solution.begin() + std::size_t{c} * patch.n_dofs(), patch.size());
    std::copy(values.begin(), values.end(), state.begin() + c * values.size());
    PartFunctions<dim>(finer, whole_patch<dim>(k)).append_rim(rim, c * finer.n_dofs());
  }

  const FormSystem system = assemble_by_sum_factorization(layout.map_of(k), finer, form, &state);
  std::vector<double> step(system.load.begin(), system.load.end());
  try {
    const Condensation factors(system.matrix, rim, plans);
    factors.reduce(step.data());
    for (const unsigned int dof : rim)
      step[dof] = 0;
    factors.expand(step.data());
  } catch (const ExcComputationFailed &) {
    return std::numeric_limits<double>::infinity();
  }
  return std::sqrt(std::abs(std::inner_product(step.begin(), step.end(), system.load.begin(), 0.)));
}

template double bubble_residual(const PatchLayout<2> &, unsigned int, const WeakForm<2> &,
                                const Vector<double> &, PlanCache &);
template double bubble_residual(const PatchLayout<3> &, unsigned int, const WeakForm<3> &,
                                const Vector<double> &, PlanCache &);
} // namespace dealieti::internal
