#include "numerics/estimator.h"

#include "base/communication.h"
#include "numerics/boundary_samples.h"
#include "numerics/inner_loads.h"
#include "numerics/norms.h"
#include "numerics/patch_estimator.h"
#include "numerics/patch_measures.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

namespace dealieti::internal
{
namespace
{
/// Gives each rank the fluxes on the other side of its interfaces. Both ranks have the facets
/// between them in the same order.
template <int dim>
void share_fluxes(const PatchLayout<dim> &layout, std::vector<Fluxes> &by_facet)
{
  Messages outgoing;
  for (unsigned int i = 0; i < by_facet.size(); ++i)
    if (const Facet<dim> &facet = layout.facets[i]; facet.is_interface())
      if (const unsigned int other = layout.facets[facet.partner].patch; !layout.is_owned(other))
        outgoing[layout.owners[other]].write_range(by_facet[i]);
  Messages incoming = exchange(std::move(outgoing), layout.communicator);
  for (unsigned int i = 0; i < by_facet.size(); ++i)
    if (const Facet<dim> &facet = layout.facets[i];
        facet.is_interface() && !layout.is_owned(facet.patch))
      by_facet[i] = incoming.at(layout.owners[facet.patch]).read_range();
}
} // namespace

template <int dim>
OwnedList<ResidualTerms> residual_terms(const MultiPatchSpace<dim> &space,
                                        const WeakForm<dim> &form, const VectorsView &solution,
                                        const ResidualRule &rule)
{
  const PatchLayout<dim> &layout = space.layout();
  std::vector<Fluxes> fluxes(layout.facets.size());
  layout.for_owned_patches([&](const unsigned int k) {
    PatchEstimator<dim> estimator(layout, k, form, solution[k], rule);
    for (unsigned int i = layout.facets_of(k).begin; i < layout.facets_of(k).end; ++i)
      if (layout.facets[i].is_interface())
        fluxes[i] = estimator.interface_fluxes(layout.facets[i]);
  });
  share_fluxes(layout, fluxes);
  const RingFields rings(space.rings(), solution);

  OwnedList<ResidualTerms> terms(space.owned_indices());
  layout.for_owned_patches([&](const unsigned int k) {
    PatchEstimator<dim> estimator(layout, k, form, solution[k], rule);
    double jumps = 0;
    for (unsigned int d = 0; d < dim; ++d)
      jumps = std::hypot(jumps, estimator.kink_jumps(d));
    for (unsigned int i = layout.facets_of(k).begin; i < layout.facets_of(k).end; ++i)
      if (const Facet<dim> &facet = layout.facets[i]; facet.is_periodic())
        jumps = std::hypot(
            jumps,
            std::sqrt(0.5) * estimator.periodic_jump(fluxes[i], fluxes[facet.partner], facet.sign));
      else if (facet.is_interface())
        jumps =
            std::hypot(jumps, std::sqrt(0.5) * estimator.jump(fluxes[i], fluxes[facet.partner]));
      else if (facet.kind == Facet<dim>::Kind::boundary)
        jumps = std::hypot(jumps, estimator.boundary_residual(facet, rings.at_facet(i)));
    const double h = mesh_size(layout, k);
    terms[k] = {h * estimator.interior_residual(), std::sqrt(h) * jumps};
  });
  return terms;
}

template <int dim>
Vector<double> estimate_errors(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                               const VectorsView &solution, const bool weighted,
                               const unsigned int extra_points)
{
  const OwnedList<ResidualTerms> terms =
      residual_terms(space, form, solution, {weighted, extra_points, false});
  Vector<double> indicators = gather_by_patch(
      space, [&](const unsigned int k) { return std::hypot(terms[k].interior, terms[k].jumps); });
  discount_point_loads(space.layout(), form, indicators);
  return indicators;
}

template <int dim>
Vector<double> estimate_boundary_errors(const MultiPatchSpace<dim> &space,
                                        const WeakForm<dim> &form, const VectorsView &solution,
                                        const bool weighted)
{
  const PatchLayout<dim> &layout = space.layout();
  return gather_by_patch(space, [&](const unsigned int k) {
    double distance = 0;
    for_boundary_facets(layout, k, [&](const Facet<dim> &facet) {
      const auto grid = grid_on_facet(layout, facet, layout.patches[k].degree() + 2);
      GridField<dim> u(grid, solution[k].begin(), 0, form.traits.n_components);
      u.update();
      std::vector<double> weights(grid.size());
      for (unsigned int q = 0; q < grid.size(); ++q)
        weights[q] = grid.surface_measure(facet.side / 2, q);
      for (const unsigned int c : components_where(form, facet.partner, true)) {
        std::vector<double> errors(grid.size());
        form.fixed_values(facet.partner, grid.patch().geometry_patch, c, grid.points(), errors);
        std::transform(errors.begin(), errors.end(), u.values(c), errors.begin(), std::minus<>());
        distance = std::hypot(distance, weighted_norm(errors.data(), weights.data(), grid.size()));
      }
    });
    return distance == 0
               ? 0
               : distance / std::sqrt(mesh_size(layout, k)) *
                     std::pow(typical_stiffness(layout, form, k, solution[k]), weighted ? 0.5 : 1);
  });
}

template OwnedList<ResidualTerms> residual_terms(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                                 const VectorsView &, const ResidualRule &);
template OwnedList<ResidualTerms> residual_terms(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                                 const VectorsView &, const ResidualRule &);
template Vector<double> estimate_errors(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                        const VectorsView &, bool, unsigned int);
template Vector<double> estimate_errors(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                        const VectorsView &, bool, unsigned int);
template Vector<double> estimate_boundary_errors(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                                 const VectorsView &, bool);
template Vector<double> estimate_boundary_errors(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                                 const VectorsView &, bool);
} // namespace dealieti::internal
