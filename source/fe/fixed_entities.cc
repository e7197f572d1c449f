#include "fe/fixed_entities.h"

#include "base/disjoint_sets.h"

#include <deal.IETI/base/exceptions.h>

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

/// Marks the pieces in which antiperiodic sides leave no constant but zero.
template <int dim>
void hold_antiperiodic_pieces(const PatchLayout<dim> &layout,
                              const std::vector<unsigned int> &piece_of, std::vector<bool> &is_held)
{
  SignedSets constants(layout.patches.size());
  for (const Facet<dim> &facet : layout.facets)
    if (facet.kind == Facet<dim>::Kind::fine)
      constants.join(facet.patch, layout.facets[facet.partner].patch, facet.sign);
  const std::vector<int> signs = constants.signs();
  for (unsigned int k = 0; k < signs.size(); ++k)
    if (signs[k] == 0)
      is_held[piece_of[k]] = true;
    else if (signs[k] < 0 && !is_held[piece_of[k]])
      refuse("nothing fixes the solution on patch ", layout.patches[k].geometry_patch,
             ": antiperiodic sides only join its part of the domain to another that is as free; "
             "prescribe the value on a side");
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

template <int dim>
std::vector<unsigned int> FixedEntities::pin_floating_pieces(const PatchLayout<dim> &layout)
{
  const Topology<dim> &topology = layout.topology;
  DisjointSets sets(layout.patches.size());
  for (const Facet<dim> &facet : layout.facets)
    if (facet.kind == Facet<dim>::Kind::fine)
      sets.join(facet.patch, layout.facets[facet.partner].patch);
  std::vector<unsigned int> piece_of = sets.classes();

  std::vector<bool> is_held(layout.patches.size(), false);
  for (const Part<dim> &part : topology.parts)
    for (unsigned int c = 0; c < components; ++c)
      if (is_fixed(part.entity, c))
        is_held[piece_of[part.patch]] = true;

  if (!layout.geometry->seams().empty())
    hold_antiperiodic_pieces(layout, piece_of, is_held);

  // The value at a hanging vertex is a sum of functions, and so cannot be fixed.
  std::vector<unsigned int> floating_number(layout.patches.size(), numbers::invalid_unsigned_int);
  unsigned int n_floating = 0;
  for (unsigned int i = 0; i < topology.parts.size(); ++i)
    if (const Part<dim> &part = topology.parts[i];
        !is_held[piece_of[part.patch]] && part.dimension() == 0 && !topology.hangs(part.entity)) {
      is_held[piece_of[part.patch]] = true;
      floating_number[piece_of[part.patch]] = n_floating++;
      std::fill_n(&sources[std::size_t{part.entity} * components], components, Source{pinned, i});
    }
  if (n_floating == 0)
    return {};
  for (unsigned int &piece : piece_of)
    piece = floating_number[piece];
  return piece_of;
}

template FixedEntities::FixedEntities(const PatchLayout<2> &, const std::vector<bool> &,
                                      unsigned int);
template FixedEntities::FixedEntities(const PatchLayout<3> &, const std::vector<bool> &,
                                      unsigned int);
template std::vector<unsigned int> FixedEntities::pin_floating_pieces(const PatchLayout<2> &);
template std::vector<unsigned int> FixedEntities::pin_floating_pieces(const PatchLayout<3> &);
} // namespace dealieti::internal
