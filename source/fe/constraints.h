#pragma once

#include "fe/fixed_entities.h"

#include <deal.IETI/base/interface_constraints.h>

namespace dealieti::internal
{
/// The constraints that make the functions of a layout continuous. Collective.
template <int dim>
InterfaceConstraints make_constraints(const PatchLayout<dim> &layout, const FixedEntities &fixed);

/// By entity and component, in the order of the whole mesh's entities. Those that are fixed or not
/// primal get an invalid number. Sets `n_primal` to how many all ranks have. Collective.
template <int dim>
std::vector<unsigned int> number_primal_unknowns(const PatchLayout<dim> &layout,
                                                 const FixedEntities &fixed,
                                                 unsigned int &n_primal);

/// InterfaceConstraints::primal_motions for patch k. Components that are as many as the directions
/// count as a displacement, and each entity as its middle.
template <int dim>
std::vector<double> primal_motions(const PatchLayout<dim> &layout, const FixedEntities &fixed,
                                   unsigned int k);

/// The same constraints as curves, for one component in the plane.
Coupling make_coupling(const PatchLayout<2> &layout, const InterfaceConstraints &constraints);

/// For each entity whose master is on this rank and larger than a vertex, the parts that follow
/// it, by patch: pairs of the master's and the follower's place in Topology::parts.
///
/// In the plane, T-junctions are left to the primal constraints.
template <int dim>
std::vector<std::pair<unsigned int, unsigned int>> list_followers(const PatchLayout<dim> &layout);
} // namespace dealieti::internal
