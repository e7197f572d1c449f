#pragma once

#include "fe/fixed_entities.h"

#include <deal.IETI/base/interface_constraints.h>

namespace dealieti::internal
{
/// The constraints that make the functions of a layout continuous. Collective.
template <int dim>
InterfaceConstraints make_constraints(const PatchLayout<dim> &layout, const FixedEntities &fixed);

/// By entity and component, from `n_primal` on, which it raises. Those that are fixed or not primal
/// get an invalid number.
template <int dim>
std::vector<unsigned int> number_primal_unknowns(const Topology<dim> &topology,
                                                 const FixedEntities &fixed,
                                                 unsigned int &n_primal);

/// The same constraints as curves, for one component in the plane.
Coupling make_coupling(const PatchLayout<2> &layout, const InterfaceConstraints &constraints);

/// For each entity whose master is on this rank and larger than a vertex, the parts that follow
/// it, by patch: pairs of the master's and the follower's place in Topology::parts.
///
/// In the plane, T-junctions are left to the primal constraints.
template <int dim>
std::vector<std::pair<unsigned int, unsigned int>> list_followers(const PatchLayout<dim> &layout);
} // namespace dealieti::internal
