#include "fe/ring_functions.h"

#include "base/communication.h"
#include "base/point_text.h"
#include "fe/constraints.h"
#include "fe/corner_parts.h"
#include "fe/part_functions.h"

#include <deal.IETI/base/exceptions.h>

namespace dealieti::internal
{
RingFunctions::Use RingFunctions::add_vertex(const PatchLayout<2> &layout,
                                             const FixedEntities &fixed, const unsigned int patch,
                                             const Point<2> &parameter)
{
  const Topology<2> &topology = layout.topology;
  const Part<2> *part = &topology.parts[part_at_vertex(layout, patch, parameter).value()];
  if (topology.hangs(part->entity))
    refuse_option("rings", "a ring touches the inside of a patch's side at ",
                  point_text(layout.point(patch, parameter)), "; give that side a corner there");
  const auto [entry, is_new] = at_vertices.try_emplace(part->entity, size());
  if (is_new)
    functions.push_back({patch, PartFunctions<2>(layout.patches[patch], *part).dof({}), part->sign,
                         fixed.is_fixed(part->entity, 0)});
  return {entry->second, part->sign};
}

std::vector<RingFunctions::Use> RingFunctions::add_facet(const PatchLayout<2> &layout,
                                                         const FixedEntities &fixed,
                                                         const Facet<2> &facet)
{
  std::vector<unsigned int> dofs;
  PartFunctions<2>(layout.patches[facet.patch], facet).append_inner(dofs);
  std::vector<Use> uses = {add_vertex(layout, fixed, facet.patch, facet.lower)};
  for (const unsigned int dof : dofs) {
    uses.push_back({size(), 1});
    functions.push_back({facet.patch, dof, 1, false});
  }
  uses.push_back(add_vertex(layout, fixed, facet.patch, facet.upper));
  return uses;
}

void RingFunctions::make_primal(const PatchLayout<2> &layout, const FixedEntities &fixed,
                                InterfaceConstraints &constraints)
{
  unsigned int n_of_patches = 0;
  const std::vector<unsigned int> unknowns = number_primal_unknowns(layout, fixed, n_of_patches);
  for (const auto &[entity, function] : at_vertices)
    functions[function].unknown = unknowns[entity];
  const unsigned int rank = this_rank(layout.communicator);
  for (Function &function : functions) {
    if (function.is_fixed || function.unknown != numbers::invalid_unsigned_int)
      continue;
    function.unknown = constraints.n_primal++;
    if (layout.owners[function.patch] == rank) {
      InterfaceConstraints::Subdomain &subdomain = constraints.subdomains[function.patch];
      subdomain.skeleton_dofs.push_back(function.dof);
      subdomain.primal_constraints.push_back({function.unknown, {{function.dof, function.sign}}});
    }
  }
}

std::vector<double> RingFunctions::gather(const PatchLayout<2> &layout,
                                          const VectorsView &vectors) const
{
  const unsigned int rank = this_rank(layout.communicator);
  std::vector<double> values(size());
  for (unsigned int i = 0; i < size(); ++i)
    if (const Function &function = functions[i]; layout.owners[function.patch] == rank)
      values[i] = function.sign * vectors[function.patch][function.dof];
  sum_over_ranks(values, layout.communicator);
  return values;
}

void RingFunctions::scatter(const PatchLayout<2> &layout, const std::vector<double> &load,
                            OwnedVectors &vectors) const
{
  const unsigned int rank = this_rank(layout.communicator);
  for (unsigned int i = 0; i < size(); ++i)
    if (const Function &function = functions[i]; layout.owners[function.patch] == rank)
      vectors[function.patch][function.dof] += function.sign * load[i];
}
} // namespace dealieti::internal
