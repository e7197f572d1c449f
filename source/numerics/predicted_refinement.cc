#include "numerics/predicted_refinement.h"

#include "grid/patch_layout.h"
#include "numerics/estimator.h"
#include "numerics/form_space.h"
#include "numerics/norms.h"

#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// What halving leaves of η² at a singularity like r^0.6 about a corner, or along an edge.
constexpr double singular_rate = 0.43;
/// What the parts of a split patch keep together, in units of the threshold.
constexpr double remainder = 0.9;
/// With more than this share in one half, the residual leans to that side.
constexpr double leaning_share = 0.7;
} // namespace

template <int dim>
PredictedRefinement<dim>::PredictedRefinement(const MultiPatchSpace<dim> &space,
                                              const Vector<double> &indicators,
                                              const double wanted_factor)
    : space(space), layout(space.layout())
{
  // It aims below what is wanted, since a near miss costs a whole cycle.
  const double factor = std::clamp(0.5 * wanted_factor, dim == 2 ? 0.01 : 0.1, 0.6);
  const double norm = root_of_squares(indicators);
  for (const double indicator : indicators)
    squares.push_back(norm > 0 ? std::pow(indicator / norm, 2) : 0);
  std::vector<double> sorted = squares;
  std::sort(sorted.begin(), sorted.end());
  double kept = 0;
  for (std::size_t i = 0; i < sorted.size(); kept += sorted[i++])
    if (threshold = (factor - kept) / (remainder * static_cast<double>(sorted.size() - i));
        threshold < sorted[i])
      break;
  // With ties marked too, neither symmetry nor the number of ranks decides.
  threshold = std::min(threshold, sorted.back());
  threshold =
      std::min(threshold, *std::lower_bound(sorted.begin(), sorted.end(), threshold) * (1 - 1e-6));
}

template <int dim>
std::vector<bool> PredictedRefinement<dim>::first_flags() const
{
  std::vector<bool> flags(squares.size());
  std::transform(squares.begin(), squares.end(), flags.begin(),
                 [&](const double square) { return square >= threshold; });
  return flags;
}

template <int dim>
void PredictedRefinement<dim>::locate(const PatchLayout<dim> &refined,
                                      const Vector<double> &indicators)
{
  const std::vector<unsigned int> ancestors = find_ancestors(layout, refined);
  const double norm = root_of_squares(indicators);
  std::vector<double> sums(squares.size());
  upper_shares.assign(squares.size(), {});
  for (unsigned int k = 0; k < ancestors.size() && norm > 0; ++k) {
    const Patch<dim> &ancestor = layout.patches[ancestors[k]];
    const double square = std::pow(indicators[k] / norm, 2);
    sums[ancestors[k]] += square;
    for (unsigned int d = 0; d < dim; ++d)
      if (refined.patches[k].lower[d] > ancestor.lower[d] + 0.49 * ancestor.extent[d])
        upper_shares[ancestors[k]][d] += square;
  }
  for (unsigned int k = 0; k < sums.size(); ++k)
    for (unsigned int d = 0; d < dim; ++d)
      upper_shares[k][d] =
          sums[k] > 0 && squares[k] >= threshold ? upper_shares[k][d] / sums[k] : 0.5;
}

template <int dim>
double PredictedRefinement<dim>::predicted_square(const unsigned int ancestor,
                                                  const Patch<dim> &patch) const
{
  const Patch<dim> &whole = layout.patches[ancestor];
  const double levels = std::round(std::log2(whole.extent[0] / patch.extent[0]));
  unsigned int n_leaning = 0;
  bool touches = true;
  for (unsigned int d = 0; d < dim; ++d)
    if (const double share = upper_shares[ancestor][d];
        std::max(share, 1 - share) > leaning_share) {
      ++n_leaning;
      const double below = patch.lower[d] - whole.lower[d];
      touches = touches && (share < 0.5 ? below : whole.extent[d] - patch.extent[d] - below) <
                               patch.extent[d] / 2;
    }
  const double rate =
      touches && n_leaning >= 2   ? std::ldexp(singular_rate, static_cast<int>(n_leaning) - dim)
      : touches && n_leaning == 1 ? std::ldexp(0.25, 1 - dim)
                                  : std::ldexp(std::pow(0.35, patch.degree()), -dim);
  return squares[ancestor] * std::pow(rate, levels);
}

template <int dim>
void PredictedRefinement<dim>::split_again(PatchMesh<dim> &mesh, const WeakForm<dim> &form,
                                           const VectorsView &solution,
                                           const MeshLimits<dim> &limits)
{
  if (*std::max_element(squares.begin(), squares.end()) * singular_rate <= threshold)
    return;
  const auto halved = make_space(mesh, form);
  locate(*mesh.layout(), estimate_errors(*halved, form, transfer(space, solution, *halved), true));
  const double most_dofs = 10 * static_cast<double>(space.n_dofs()) + 2e4;
  limits.split_repeatedly(mesh, most_dofs, [&] {
    const std::vector<unsigned int> ancestors = find_ancestors(layout, *mesh.layout());
    std::vector<bool> flags(ancestors.size());
    for (unsigned int k = 0; k < flags.size(); ++k)
      flags[k] = predicted_square(ancestors[k], mesh.patch(k)) > threshold;
    return flags;
  });
}

template class PredictedRefinement<2>;
template class PredictedRefinement<3>;
} // namespace dealieti::internal
