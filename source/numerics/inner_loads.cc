#include "numerics/inner_loads.h"

#include "base/communication.h"
#include "fe/corner_parts.h"
#include "fe/fixed_entities.h"
#include "fe/part_functions.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace dealieti::internal
{
template <int dim>
std::optional<Facet<dim>> as_inner_side(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                        const Facet<dim> &facet)
{
  const Patch<dim> &patch = layout.patches[facet.patch];
  const unsigned int d = facet.side / 2;
  for (unsigned int i = 0; i < form.inner_sides.size() && facet.is_interface(); ++i)
    if (const SideInterval &side = form.inner_sides[i];
        side.patch == patch.geometry_patch && side.side == facet.side &&
        std::abs(patch.to_geometry(facet.lower)[d] - facet.side % 2) < 1e-3 * patch.extent[d]) {
      Facet<dim> inner = facet;
      inner.partner = layout.geometry->boundary().size() + i;
      return inner;
    }
  return std::nullopt;
}

template <int dim>
std::vector<Facet<dim>> loaded_facets(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                      const unsigned int k)
{
  std::vector<Facet<dim>> facets;
  for (unsigned int i = layout.facets_of(k).begin; i < layout.facets_of(k).end; ++i)
    if (layout.facets[i].kind == Facet<dim>::Kind::boundary)
      facets.push_back(layout.facets[i]);
    else if (const auto inner = as_inner_side(layout, form, layout.facets[i]))
      facets.push_back(*inner);
  return facets;
}

template <int dim>
std::vector<CornerLoad<dim>> corner_loads(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                          const unsigned int k)
{
  const Patch<dim> &patch = layout.patches[k];
  std::vector<CornerLoad<dim>> loads;
  for (const auto &[corner, value] : form.point_loads) {
    if (corner.patch != patch.geometry_patch)
      continue;
    const std::optional<unsigned int> vertex = part_at_corner(layout, corner);
    if (!vertex)
      continue;
    if (const Part<dim> &part = layout.topology.parts[*vertex]; part.patch == k)
      loads.push_back({layout.point(k, part.lower), corner.component,
                       corner.component * patch.n_dofs() + PartFunctions<dim>(patch, part).dof({}),
                       value});
  }
  return loads;
}

template <int dim>
void set_point_values(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                      OwnedVectors &values)
{
  const Topology<dim> &topology = space.layout().topology;
  for (const auto &[corner, value] : form.point_values) {
    const std::optional<unsigned int> vertex = part_at_corner(space.layout(), corner);
    if (value == 0 || !vertex)
      continue;
    const Part<dim> &given = topology.parts[*vertex];
    if (topology.entities[given.entity].vanishes ||
        space.fixed_entities().source(given.entity, corner.component).boundary_id !=
            FixedEntities::pinned)
      continue;
    for (const Part<dim> &part : topology.parts) {
      if (part.entity != given.entity || !space.layout().is_owned(part.patch))
        continue;
      const Patch<dim> &patch = space.patch(part.patch);
      const PartFunctions<dim> functions(patch, part);
      for (const auto &position : functions.closure())
        values[part.patch][corner.component * patch.n_dofs() + functions.dof(position)] =
            given.sign * part.sign * value;
    }
  }
}

template <int dim>
void discount_point_loads(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                          Vector<double> &indicators)
{
  if (form.point_loads.empty())
    return;
  std::set<unsigned int> entities;
  for (const auto &[corner, value] : form.point_loads)
    if (const std::optional<unsigned int> vertex = part_at_corner(layout, corner))
      entities.insert(layout.topology.parts[*vertex].entity);
  Point<dim> middle;
  for (unsigned int d = 0; d < dim; ++d)
    middle[d] = 0.5;

  // Each load, and its images on periodic sides, with the distance within which it is discounted.
  struct Reach
  {
    Point<dim> point;
    double distance;
  };

  std::vector<Reach> reaches;
  for (const Part<dim> &part : layout.topology.parts)
    if (entities.count(part.entity) > 0 && layout.is_owned(part.patch)) {
      const Point<dim> point = layout.point(part.patch, part.lower);
      reaches.push_back({point, point.distance(layout.map_of(part.patch).value(middle))});
    }
  reaches = gather_objects(gather_on_all_ranks, reaches, layout.communicator);
  for (unsigned int k = 0; k < layout.patches.size(); ++k) {
    const Point<dim> centre = layout.point(k, middle);
    double weight = 1;
    for (const auto &[point, reach] : reaches)
      weight = std::min(weight, centre.distance(point) / reach);
    indicators[k] *= weight;
  }
}

template std::optional<Facet<2>> as_inner_side(const PatchLayout<2> &, const WeakForm<2> &,
                                               const Facet<2> &);
template std::vector<Facet<2>> loaded_facets(const PatchLayout<2> &, const WeakForm<2> &,
                                             unsigned int);
template std::vector<CornerLoad<2>> corner_loads(const PatchLayout<2> &, const WeakForm<2> &,
                                                 unsigned int);
template void set_point_values(const MultiPatchSpace<2> &, const WeakForm<2> &, OwnedVectors &);
template void discount_point_loads(const PatchLayout<2> &, const WeakForm<2> &, Vector<double> &);
template std::optional<Facet<3>> as_inner_side(const PatchLayout<3> &, const WeakForm<3> &,
                                               const Facet<3> &);
template std::vector<Facet<3>> loaded_facets(const PatchLayout<3> &, const WeakForm<3> &,
                                             unsigned int);
template std::vector<CornerLoad<3>> corner_loads(const PatchLayout<3> &, const WeakForm<3> &,
                                                 unsigned int);
template void set_point_values(const MultiPatchSpace<3> &, const WeakForm<3> &, OwnedVectors &);
template void discount_point_loads(const PatchLayout<3> &, const WeakForm<3> &, Vector<double> &);
} // namespace dealieti::internal
