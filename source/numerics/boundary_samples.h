#pragma once

#include "fe/grid_field.h"
#include "grid/patch_layout.h"
#include "grid/topology.h"
#include "numerics/form_assembly.h"

#include <vector>

namespace dealieti::internal
{
/// Calls `work` with each facet of patch k that lies on the boundary.
template <int dim, typename Work>
void for_boundary_facets(const PatchLayout<dim> &layout, const unsigned int k, const Work &work)
{
  for (unsigned int i = layout.facets_of(k).begin; i < layout.facets_of(k).end; ++i)
    if (layout.facets[i].kind == Facet<dim>::Kind::boundary)
      work(layout.facets[i]);
}

/// The components that are fixed on a boundary, or those that are not.
template <int dim>
std::vector<unsigned int> components_where(const WeakForm<dim> &form,
                                           const unsigned int boundary_id, const bool fixed)
{
  std::vector<unsigned int> components;
  for (unsigned int c = 0; c < form.traits.n_components; ++c)
    if (form.is_fixed(boundary_id, c) == fixed)
      components.push_back(c);
  return components;
}

template <int dim>
SideBox<dim> side_box(const Facet<dim> &facet)
{
  return {facet.side, facet.lower, facet.upper};
}

/// The Gauss points of the spans within a facet.
template <int dim>
PatchGrid<dim> grid_on_facet(const PatchLayout<dim> &layout, const Facet<dim> &facet,
                             const unsigned int n_per_span)
{
  return PatchGrid<dim>::on_box(layout.map_of(facet.patch), layout.patches[facet.patch],
                                side_box(facet), n_per_span);
}

/// What the form gives on a grid in a boundary facet. Without a `field` the state is zero.
template <int dim>
BoundaryOutput boundary_values_of(const WeakForm<dim> &form, const Facet<dim> &facet,
                                  const PatchGrid<dim> &grid, const GridField<dim> *field = nullptr)
{
  std::vector<Tensor<1, dim>> normals(grid.size());
  for (unsigned int q = 0; q < grid.size(); ++q)
    normals[q] = grid.normal(facet.side, q);
  BoundaryOutput output(grid.size(), form.traits.n_components);
  form.evaluate_boundary({form_input(grid, field), facet.partner, normals}, output);
  return output;
}
} // namespace dealieti::internal
