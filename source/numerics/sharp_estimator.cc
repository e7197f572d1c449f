#include "numerics/sharp_estimator.h"

#include "fe/part_functions.h"
#include "lac/condensation.h"
#include "numerics/estimator.h"
#include "numerics/form_assembly.h"
#include "numerics/inner_loads.h"
#include "numerics/norms.h"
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

/// The energy norm of the Newton step that the solution on patch k would take if its spans were
/// halved and its rim were held. That is a lower bound of the error there, however thin the patch
/// and however steep its material. It is infinite if the derivative is not definite.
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

/// The least share of its interior term that a patch keeps. Bubbles do not see the error along a
/// thin strip, so a linear patch keeps all, unless it is part of a triangle, whose tip may be a
/// cusp.
template <int dim>
double least_share(const PatchLayout<dim> &layout, const WeakForm<dim> &form, const unsigned int k)
{
  const Patch<dim> &patch = layout.patches[k];
  if (dim != 2 || patch.n_dofs() > 200)
    return 1;
  if (!form.is_linear_on(patch.geometry_patch))
    return 0;
  return lies_in_wedge(layout, k) ? 3 * cell_width(layout, k) / mesh_size(layout, k) : 1;
}
} // namespace

template <int dim>
Vector<double> estimate_errors_sharply(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                                       const VectorsView &solution)
{
  // About what h ‖s + div F‖ is in units of the bubbles' norm, on square cells of a linear form.
  constexpr double bubble_factor = 10;
  const OwnedList<ResidualTerms> terms = residual_terms(space, form, solution, {true, 0, true});
  const double typical_jumps = root_of_squares(gather_by_patch(
                                   space, [&](const unsigned int k) { return terms[k].jumps; })) /
                               std::sqrt(space.n_patches());
  PlanCache plans;
  Vector<double> indicators = gather_by_patch(space, [&](const unsigned int k) {
    auto [interior, jumps] = terms[k];
    if (interior > std::max(jumps, typical_jumps))
      if (const double share = least_share(space.layout(), form, k); share < 1)
        interior =
            std::clamp(bubble_factor * bubble_residual(space.layout(), k, form, solution[k], plans),
                       share * interior, interior);
    return std::hypot(interior, jumps);
  });
  discount_point_loads(space.layout(), form, indicators);
  return indicators;
}

template Vector<double> estimate_errors_sharply(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                                const VectorsView &);
template Vector<double> estimate_errors_sharply(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                                const VectorsView &);
} // namespace dealieti::internal
