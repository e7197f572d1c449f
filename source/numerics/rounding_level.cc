#include "numerics/rounding_level.h"

#include "numerics/patch_measures.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealieti::internal
{
template <int dim>
RoundingLevel::RoundingLevel(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                             const VectorsView &solution,
                             const OwnedList<PatchIntegrals> &integrals, const bool weighted)
{
  const PatchLayout<dim> &layout = space.layout();
  OwnedList<double> shares(space.owned_indices());
  const Vector<double> sizes = gather_by_patch(space, [&](const unsigned int k) {
    // Coefficients are off by some ε |u|, and a second derivative multiplies that by (p / h)².
    const double diameter = side_lengths(layout, whole_patch<dim>(k)).norm();
    const double n_cells = diameter / cell_width(layout, k);
    shares[k] = std::min(1e-9, 200 * std::numeric_limits<double>::epsilon() *
                                   std::pow(space.patch(k).degree(), 2) * n_cells);
    return std::pow(typical_stiffness(layout, form, k, solution[k]), weighted ? 0.5 : 1) *
           solution[k].linfty_norm() * std::sqrt(integrals[k].area) / diameter;
  });
  scale = root_of_squares(sizes);
  by_patch = gather_by_patch(
      space, [&](const unsigned int k) { return shares[k] * sizes[k] + 1e-13 * scale; });
}

bool RoundingLevel::explains(const Vector<double> &indicators, const double factor) const
{
  return std::equal(indicators.begin(), indicators.end(), by_patch.begin(), by_patch.end(),
                    [&](const double eta, const double level) { return eta <= factor * level; });
}

bool RoundingLevel::may_explain(const Vector<double> &indicators, const double tolerance) const
{
  return explains(indicators) || root_of_squares(indicators) <= 30 * tolerance * scale;
}

template RoundingLevel::RoundingLevel(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                      const VectorsView &, const OwnedList<PatchIntegrals> &, bool);
template RoundingLevel::RoundingLevel(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                      const VectorsView &, const OwnedList<PatchIntegrals> &, bool);
} // namespace dealieti::internal
