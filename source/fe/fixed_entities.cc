#include "fe/fixed_entities.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Whether the directions of a part say where each point of its master lies in the part's patch.
template <int dim>
bool spans_its_master(const Topology<dim> &topology, const Part<dim> &part)
{
  return part.kind != Part<dim>::Kind::contact &&
         part.dimension() >= topology.master_of(part).dimension();
}
} // namespace

template <int dim>
FixedEntities::FixedEntities(const PatchLayout<dim> &layout, const std::vector<bool> &is_dirichlet,
                             const unsigned int n_components)
    : components(n_components), sources(layout.topology.entities.size() * n_components, {unset, 0})
{
  const Topology<dim> &topology = layout.topology;
  for (const Facet<dim> &facet : layout.facets) {
    if (facet.kind != Facet<dim>::Kind::boundary)
      continue;
    const auto [begin, end] = topology.parts_of(facet.patch);
    for (unsigned int i = begin; i < end; ++i)
      for (unsigned int c = 0; c < components && facet.holds(topology.parts[i]) &&
                               spans_its_master(topology, topology.parts[i]);
           ++c) {
        Source &known =
            sources[std::size_t{topology.master_of(topology.parts[i]).entity} * components + c];
        if (is_dirichlet[facet.partner * components + c] && facet.partner < known.boundary_id)
          known = {facet.partner, i};
      }
  }
  for (std::size_t e = 0; e < topology.entities.size(); ++e)
    if (topology.entities[e].vanishes)
      std::fill_n(&sources[e * components], components,
                  Source{pinned, topology.entities[e].master});
  for (std::size_t e = 0; e < topology.entities.size(); ++e)
    for (unsigned int c = 0; c < components; ++c)
      sources[e * components + c] = source(topology.parts[topology.entities[e].master].entity, c);
}

template FixedEntities::FixedEntities(const PatchLayout<2> &, const std::vector<bool> &,
                                      unsigned int);
template FixedEntities::FixedEntities(const PatchLayout<3> &, const std::vector<bool> &,
                                      unsigned int);
} // namespace dealieti::internal
