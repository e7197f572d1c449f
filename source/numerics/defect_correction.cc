#include "numerics/defect_correction.h"

#include "base/communication.h"
#include "numerics/floating_pieces.h"
#include "numerics/patch_measures.h"
#include "numerics/patch_systems.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
namespace
{
/// The residual of a linear form, and the algebra of this rank's vectors.
template <int dim>
class ExactOperator
{
public:
  ExactOperator(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form)
      : space(space), form(form), excess(space.make_owned_vectors()), load(residual(excess))
  {
    if (!space.free_motions().empty())
      balance();
  }

  OwnedVectors residual(const OwnedVectors &u) const
  {
    return sum(assemble_residuals(space, form, u), -1, excess);
  }

  /// A u, from the residual of u.
  OwnedVectors image(const OwnedVectors &residual_of_u) const
  {
    return sum(load, -1, residual_of_u);
  }

  OwnedVectors sum(OwnedVectors a, const double factor, const OwnedVectors &b) const
  {
    for (const unsigned int k : space.owned_patches())
      a[k].add(factor, b[k]);
    return a;
  }

  double dot(const OwnedVectors &a, const OwnedVectors &b) const
  {
    double product = 0;
    for (const unsigned int k : space.owned_patches())
      product = std::inner_product(a[k].begin(), a[k].end(), b[k].begin(), product);
    return sum_over_ranks(product, space.communicator());
  }

  OwnedVectors without_fixed_values(OwnedVectors u) const
  {
    for (const unsigned int k : space.owned_patches())
      for (const unsigned int dof : space.interface_constraints().subdomains[k].fixed_dofs)
        u[k][dof] = 0;
    return u;
  }

private:
  void balance()
  {
    OwnedList<std::optional<PatchMotions>> motions(space.owned_indices());
    space.layout().for_owned_patches(
        [&](const unsigned int k) { motions[k].emplace(space, form, k); });
    const auto amounts = solve_by_piece(
        space, [&](const unsigned int k) -> const DenseMatrix & { return motions[k]->products; },
        [&](const unsigned int k) { return products_with(motions[k]->coefficients, load[k]); });
    for (const unsigned int k : space.owned_patches())
      for (unsigned int j = 0; j < motions[k]->loads.size(); ++j)
        excess[k].add(amounts[space.free_motions().piece_of_patch(k)][j], motions[k]->loads[j]);
    load = sum(load, -1, excess);
  }

  const MultiPatchSpace<dim> &space;
  const WeakForm<dim> &form;
  /// What quadrature leaves unbalanced on floating pieces, and the solve has left out.
  OwnedVectors excess;
  OwnedVectors load;
};

/// A direction d of the search, with A d and d · A d.
struct SearchDirection
{
  OwnedVectors vector;
  OwnedVectors image;
  double energy = 0;
};
} // namespace

template <int dim>
double DefectCorrection<dim>::apply(OwnedVectors &u, const double goal) const
{
  constexpr unsigned int most_steps = 40;
  const ExactOperator<dim> a(space, form);
  OwnedVectors residual = a.residual(u);
  double energy = a.dot(a.image(residual), u);
  if (!std::isnormal(energy) || energy < 0 ||
      (solve_is_costly && std::abs(a.dot(residual, a.without_fixed_values(u))) < goal * energy))
    return 0;

  std::vector<SearchDirection> directions;
  double error = 1;
  // How many times too stiff the rounded matrix has been in any direction. Its solves understate
  // what is left of the error by up to that factor, or by its root in the energy norm.
  double excess_stiffness = 1;
  for (double accuracy = 1e-2;;) {
    const OwnedVectors step = solve(residual, accuracy, goal * std::sqrt(energy));
    const double previous =
        std::exchange(error, std::sqrt(std::abs(a.dot(residual, step)) / energy));
    // A body that only moves rigidly has no energy to compare with.
    const double share = std::sqrt(a.dot(step, step) / a.dot(u, u));
    if (excess_stiffness * share < 1e-12)
      return 0;
    if (error <= goal || (error < 1e-6 && error > previous / 2) || directions.size() == most_steps)
      return std::min(std::sqrt(excess_stiffness) * error, 1e4 * excess_stiffness * share);

    // The step is scaled to the size of u, so that the load does not swamp its image.
    const double scale = 1 / std::max(error, share);
    SearchDirection next{a.sum(space.make_owned_vectors(), scale, step), {}};
    next.image = a.image(a.residual(next.vector));
    for (const SearchDirection &earlier : directions) {
      const double overlap = a.dot(next.vector, earlier.image) / earlier.energy;
      next.vector = a.sum(std::move(next.vector), -overlap, earlier.vector);
      next.image = a.sum(std::move(next.image), -overlap, earlier.image);
    }
    next.energy = a.dot(next.vector, next.image);
    if (!(next.energy > 0))
      return std::sqrt(excess_stiffness) * error;
    const double length = a.dot(residual, next.vector) / next.energy;
    excess_stiffness = std::max(excess_stiffness, std::abs(length) * scale);
    u = a.sum(std::move(u), length, next.vector);
    residual = a.residual(u);
    if (const double new_energy = a.dot(a.image(residual), u); new_energy > 0)
      energy = new_energy;
    directions.push_back(std::move(next));
    // A solve need be no more accurate than the rounded matrix is, or than the goal asks.
    accuracy = std::clamp(std::max(error / previous, goal / error), 1e-2, 0.1);
  }
}

template struct DefectCorrection<2>;
template struct DefectCorrection<3>;
} // namespace dealieti::internal
