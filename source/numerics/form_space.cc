#include "numerics/form_space.h"

#include "base/communication.h"
#include "fe/ring_arcs.h"
#include "numerics/boundary_samples.h"
#include "numerics/inner_loads.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// The rows of the boundary reaction at some points of a facet. One that is zero at all of them may
/// not be so elsewhere or for another u, and counts as holding every component.
template <int dim>
void add_restraints(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                    const Facet<dim> &facet,
                    std::vector<typename MultiPatchSpace<dim>::Restraint> &restraints)
{
  const unsigned int n = form.traits.n_components;
  const auto grid = grid_on_facet(layout, facet, 2);
  BoundaryOutput output =
      n > 1 ? boundary_values_of(form, facet, grid) : BoundaryOutput(grid.size(), n);
  const double *first = output.reaction();
  const bool is_known = std::any_of(first, first + std::size_t{n} * n * grid.size(),
                                    [](const double entry) { return entry != 0; });
  for (unsigned int q = 0; q < grid.size(); ++q)
    for (unsigned int c = 0; c < n; ++c) {
      std::vector<double> weights(n);
      for (unsigned int e = 0; e < n; ++e)
        weights[e] = is_known ? output.reaction(c, e)[q] : static_cast<double>(c == e);
      restraints.push_back({facet.patch, grid.points()[q], std::move(weights)});
    }
}

/// For one component. A patch holds its piece of the domain unless its reaction is zero at all
/// Gauss points, which is known only of a linear one.
template <int dim>
void add_reaction_restraints(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                             std::vector<typename MultiPatchSpace<dim>::Restraint> &restraints)
{
  OwnedList<double> holds(layout.owned_indices);
  layout.for_owned_patches([&](const unsigned int k) {
    const Patch<dim> &patch = layout.patches[k];
    holds[k] = form.is_linear_on(patch.geometry_patch) ? 0 : 1;
    auto grid = PatchGrid<dim>::on_cells(layout.map_of(k), patch, patch.degree() + 1, 1);
    FormRequest request;
    request.reaction = true;
    FormOutput<dim> output;
    while (holds[k] == 0 && grid.next_block()) {
      form.compute({patch.geometry_patch, grid.points()}, request, output);
      holds[k] = grid.size() - std::count(output.reaction(), output.reaction() + grid.size(), 0.);
    }
  });
  for (const unsigned int k : layout.owned_patches)
    if (holds[k] > 0)
      restraints.push_back({k, layout.point(k, {}), {1.}});
}
} // namespace

template <int dim>
bool ignores_rotations(const PatchLayout<dim> &layout, const WeakForm<dim> &form)
{
  if (form.traits.n_components != dim || form.traits.isotropic)
    return false;
  FormRequest request;
  request.derivative = true;
  FormOutput<dim> output;
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] = 0.43;
  for (unsigned int k = 0; k < layout.patches.size(); ++k) {
    if (layout.patches[k].lower != Point<dim>())
      continue;
    const std::vector<Point<dim>> points = {layout.point(k, parameter)};
    form.compute({layout.patches[k].geometry_patch, points}, request, output);
    for (unsigned int a = 0; a < dim * dim; ++a)
      for (unsigned int b = 0; b < dim * dim; ++b) {
        const double entry = *output.derivative(a / dim, a % dim, b / dim, b % dim);
        const double mirrored = *output.derivative(a / dim, a % dim, b % dim, b / dim);
        if (!(std::abs(entry - mirrored) <= 1e-10 * *output.derivative(0, 0, 0, 0)))
          return false;
      }
  }
  return true;
}

template <int dim>
std::shared_ptr<const MultiPatchSpace<dim>> make_space(const PatchMesh<dim> &mesh,
                                                       const WeakForm<dim> &form)
{
  const PatchLayout<dim> &layout = *mesh.layout();
  typename MultiPatchSpace<dim>::AdditionalData data;
  data.n_components = form.traits.n_components;
  data.pin_floating_pieces =
      form.traits.constants_in_kernel && (!form.traits.has_reaction || data.n_components == 1);
  for (unsigned int id = 0; id < mesh.geometry().boundary().size(); ++id)
    for (const unsigned int c : components_where(form, id, false))
      data.natural_components.emplace_back(id, c);
  for (const auto &[corner, value] : form.point_values)
    data.fixed_corners.push_back(corner);
  if (data.pin_floating_pieces) {
    collectively(layout.communicator, [&] {
      for (const unsigned int k : layout.owned_patches)
        for (const Facet<dim> &facet : loaded_facets(layout, form, k))
          if (form.has_boundary_reaction(facet.partner) &&
              (facet.is_interface() || !components_where(form, facet.partner, false).empty()))
            add_restraints(layout, form, facet, data.restraints);
    });
    if (form.traits.has_reaction)
      add_reaction_restraints(layout, form, data.restraints);
    data.rotations_in_kernel = ignores_rotations(layout, form);
  }
  data.constants_in_kernel =
      data.pin_floating_pieces &&
      sum_over_ranks(data.restraints.empty() ? 0 : 1, layout.communicator) == 0;
  if (form.traits.revolved && !form.rings.empty())
    refuse_ring(form.rings.front(),
                "needs a planar problem with one component, and not a body of revolution");
  return std::make_shared<const MultiPatchSpace<dim>>(mesh.layout(), data, form.rings);
}

template bool ignores_rotations(const PatchLayout<2> &, const WeakForm<2> &);
template bool ignores_rotations(const PatchLayout<3> &, const WeakForm<3> &);
template std::shared_ptr<const MultiPatchSpace<2>> make_space(const PatchMesh<2> &,
                                                              const WeakForm<2> &);
template std::shared_ptr<const MultiPatchSpace<3>> make_space(const PatchMesh<3> &,
                                                              const WeakForm<3> &);
} // namespace dealieti::internal
