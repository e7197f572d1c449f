#include "base/communication.h"
#include "fe/fixed_entities.h"
#include "fe/ring_field.h"
#include "numerics/boundary_samples.h"
#include "numerics/entity_interpolator.h"
#include "numerics/patch_systems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/solution_integrals.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace dealieti
{
namespace
{
using namespace internal;

/// ∫ (F n)_c v over a facet for each B-spline v, from the gradient of the solution. Where a
/// component is natural, the given flux and that of a `ring` take the place of F n.
template <int dim>
Vector<double> facet_forces(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                            const Facet<dim> &facet, const Vector<double> &solution,
                            const RingField *ring)
{
  const unsigned int n_components = space.n_components();
  const auto grid = grid_on_facet(space.layout(), facet, space.patch(facet.patch).degree() + 1);
  GridField<dim> u(grid, solution.begin(), 1, n_components);
  u.update();
  const std::vector<unsigned int> natural = facet.is_periodic()
                                                ? std::vector<unsigned int>()
                                                : components_where(form, facet.partner, false);
  BoundaryOutput fluxes = natural.empty() ? BoundaryOutput(grid.size(), n_components)
                                          : boundary_values_of(form, facet, grid, &u);
  if constexpr (dim == 2)
    if (ring != nullptr)
      ring->add_fluxes(&facet - space.layout().facets.data(), grid.points(), fluxes.flux(0));
  FormOutput<dim> output;
  if (natural.size() < n_components) {
    // The form is read just inside, since it may jump or be singular on this very surface.
    std::vector<Point<dim>> inside = grid.points();
    for (unsigned int q = 0; q < grid.size(); ++q)
      if (const double steepness = grid.parameter_gradient(facet.side / 2, q).norm(); steepness > 0)
        inside[q] -=
            std::max(1e-11 / steepness, 1e-15 * inside[q].norm()) * grid.normal(facet.side, q);
    FormRequest request;
    request.flux = true;
    form.compute({form_input(grid, &u), inside}, request, output);
  }
  GridIntegrator<dim> integrator(grid, 0, n_components);
  for (unsigned int c = 0; c < n_components; ++c) {
    const bool is_natural = std::binary_search(natural.begin(), natural.end(), c);
    for (unsigned int q = 0; q < grid.size(); ++q) {
      double flux = is_natural ? fluxes.flux(c)[q] : 0;
      const Tensor<1, dim> normal = grid.normal(facet.side, q);
      for (unsigned int i = 0; i < dim && !is_natural; ++i)
        flux += output.flux(c, i)[q] * normal[i];
      fluxes.flux(c)[q] = flux * grid.surface_measure(facet.side / 2, q);
    }
    integrator.add_values(fluxes.flux(c), c);
  }
  Vector<double> forces(solution.size());
  integrator.add_to(forces.begin());
  return forces;
}

/// The boundary ids whose fixed values of a component may reach a patch: its own, and those on the
/// patches of its masters, and of theirs.
template <int dim>
std::set<unsigned int> fixing_ids(const MultiPatchSpace<dim> &space, const unsigned int k,
                                  const unsigned int c)
{
  const Topology<dim> &topology = space.layout().topology;
  std::set<unsigned int> ids;
  std::set<const Part<dim> *> seen;
  std::vector<const Part<dim> *> pending;
  for (unsigned int i = topology.parts_of(k).begin; i < topology.parts_of(k).end; ++i)
    pending.push_back(&topology.parts[i]);
  while (!pending.empty()) {
    const Part<dim> &master = topology.master_of(*pending.back());
    pending.pop_back();
    if (!seen.insert(&master).second)
      continue;
    if (space.fixed_entities().is_fixed(master.entity, c))
      ids.insert(space.fixed_entities().source(master.entity, c).boundary_id);
    for (unsigned int i = topology.parts_of(master.patch).begin;
         i < topology.parts_of(master.patch).end && master.dimension() > 0; ++i)
      if (topology.parts[i].kind != Part<dim>::Kind::contact && master.holds(topology.parts[i]))
        pending.push_back(&topology.parts[i]);
  }
  ids.erase(FixedEntities::pinned);
  return ids;
}

/// Adds one patch's share of ∫ F n for each boundary id b and component, as pairs of an index and
/// a value. Let v_b be continuous, 1 on the entities that b fixes and 0 on all other masters. Then
///
///     ∫_b F n = ∫_b F_h n + [a(u_h, v_b) - l(v_b) - ∫_fixed F_h n v_b],
///
/// where the bracket corrects the flux F_h of the solution by the residual. The v_b sum to one on
/// the fixed boundary, so the F_h cancel in the total.
template <int dim>
std::vector<std::pair<std::size_t, double>>
patch_fluxes(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form, const unsigned int k,
             const Vector<double> &solution, const RingFields &rings)
{
  const PatchLayout<dim> &layout = space.layout();
  const std::size_t n_components = space.n_components();
  const std::size_t n = space.patch(k).n_dofs();
  std::vector<std::pair<std::size_t, double>> shares;
  Vector<double> defect(solution.size());
  for (unsigned int i = layout.facets_of(k).begin; i < layout.facets_of(k).end; ++i)
    if (const Facet<dim> &facet = layout.facets[i];
        facet.kind == Facet<dim>::Kind::boundary || facet.is_periodic()) {
      const unsigned int id = facet.is_periodic() ? facet.periodic_id : facet.partner;
      const Vector<double> forces = facet_forces(space, form, facet, solution, rings.at_facet(i));
      for (unsigned int c = 0; c < n_components; ++c) {
        const double *first = forces.begin() + c * n;
        shares.emplace_back(id * n_components + c, std::accumulate(first, first + n, 0.));
        if (space.is_dirichlet(id, c) || rings.at_facet(i) != nullptr)
          std::transform(first, first + n, &defect[c * n], &defect[c * n], std::plus<>());
      }
    }

  bool has_residual = false;
  std::vector<double> v(n);
  for (unsigned int c = 0; c < n_components; ++c)
    for (const unsigned int id : fixing_ids(space, k, c)) {
      if (!std::exchange(has_residual, true))
        defect += assemble_residual(space, k, form, solution);
      const auto indicator = [&](const Part<dim> &master, const std::vector<Point<dim>> &points) {
        const FixedEntities &fixed = space.fixed_entities();
        const auto [source_id, part] = fixed.source(master.entity, c);
        return std::vector<double>(fixed.is_fixed(master.entity, c) ? points.size() : 0,
                                   source_id == id ? layout.topology.parts[part].sign : 0);
      };
      EntityInterpolator<dim>(layout, indicator).fill_skeleton(k, v.data());
      shares.emplace_back(id * n_components + c,
                          -std::inner_product(v.begin(), v.end(), &defect[c * n], 0.));
    }
  return shares;
}
} // namespace

template <int dim>
std::vector<std::vector<double>> integrate(const MultiPatchSpace<dim> &space,
                                           const VectorsView &solution,
                                           const DerivedField<dim> &field)
{
  space.check_sizes(solution);
  const std::size_t n = field.n_components;
  std::vector<double> by_patch(n * space.owned_patches().size());
  const auto place = [&](const unsigned int k) { return n * space.owned_indices().place(k); };
  space.layout().for_owned_patches([&](const unsigned int k) {
    const Patch<dim> &patch = space.patch(k);
    auto grid = PatchGrid<dim>::on_cells(space.layout().map_of(k), patch, patch.degree() + 1, 1);
    GridField<dim> u(grid, solution[k].begin(), 1, space.n_components());
    std::vector<double> values;
    double *own = &by_patch[place(k)];
    while (grid.next_block()) {
      u.update();
      values.assign(n * grid.size(), 0.);
      field.evaluate(form_input(grid, &u), values.data());
      for (std::size_t q = 0; q < grid.size(); ++q)
        for (std::size_t c = 0; c < n; ++c)
          own[c] += values[q * n + c] * grid.measure()[q];
    }
  });
  std::vector<double> sums(n * space.geometry().n_patches());
  for (const unsigned int k : space.owned_patches())
    for (std::size_t c = 0; c < n; ++c)
      sums[space.patch(k).geometry_patch * n + c] += by_patch[place(k) + c];
  sum_over_ranks(sums, space.communicator());
  std::vector<std::vector<double>> integrals;
  for (std::size_t k = 0; k < space.geometry().n_patches(); ++k)
    integrals.emplace_back(sums.begin() + k * n, sums.begin() + (k + 1) * n);
  return integrals;
}

template <int dim>
std::map<std::string, std::vector<double>>
boundary_fluxes(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                const VectorsView &solution,
                const std::map<std::string, std::vector<unsigned int>> &boundaries)
{
  space.check_sizes(solution);
  const std::size_t n = space.n_components();
  const std::size_t n_ids = space.geometry().boundary().size();
  if (form.traits.n_components != n)
    refuse_option("form", "the weak form has ", form.traits.n_components,
                  " components, but the space has ", n);
  std::map<std::string, std::vector<double>> fluxes;
  if (boundaries.empty())
    return fluxes;

  const RingFields rings(space.rings(), solution);
  OwnedList<std::vector<std::pair<std::size_t, double>>> shares(space.owned_indices());
  space.layout().for_owned_patches(
      [&](const unsigned int k) { shares[k] = patch_fluxes(space, form, k, solution[k], rings); });
  std::vector<double> by_id(n_ids * n);
  for (const unsigned int k : space.owned_patches())
    for (const auto &[index, share] : shares[k])
      by_id[index] += share;
  sum_over_ranks(by_id, space.communicator());

  for (const auto &[name, ids] : boundaries) {
    std::vector<double> &sum = fluxes[name] = std::vector<double>(n);
    for (const unsigned int id : std::set<unsigned int>(ids.begin(), ids.end())) {
      if (id >= n_ids)
        refuse("there is no boundary id ", id, "; the geometry has ", n_ids);
      std::transform(sum.begin(), sum.end(), &by_id[id * n], sum.begin(), std::plus<>());
    }
  }
  return fluxes;
}

template std::vector<std::vector<double>> integrate(const MultiPatchSpace<2> &, const VectorsView &,
                                                    const DerivedField<2> &);
template std::map<std::string, std::vector<double>>
boundary_fluxes(const MultiPatchSpace<2> &, const WeakForm<2> &, const VectorsView &,
                const std::map<std::string, std::vector<unsigned int>> &);
template std::vector<std::vector<double>> integrate(const MultiPatchSpace<3> &, const VectorsView &,
                                                    const DerivedField<3> &);
template std::map<std::string, std::vector<double>>
boundary_fluxes(const MultiPatchSpace<3> &, const WeakForm<3> &, const VectorsView &,
                const std::map<std::string, std::vector<unsigned int>> &);
} // namespace dealieti
