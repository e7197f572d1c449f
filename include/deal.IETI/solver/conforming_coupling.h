#pragma once

#include <deal.IETI/base/interface_constraints.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/types.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/component_mask.h>

#include <map>
#include <vector>

namespace dealieti
{
/// The Coupling of subdomains whose finite elements match where they meet.
///
/// `global_dofs[k][i]` is a number that all subdomains use for the function that subdomain k calls
/// i. A rank fills in the lists of its own subdomains and leaves the others empty. `fixed_dofs`
/// holds the global numbers with Dirichlet values, at least those in this rank's lists.
///
/// A function that three or more subdomains share is primal, which suits one component in the
/// plane. For anything else call make_interface_constraints(). Collective.
Coupling
make_conforming_coupling(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
                         const IndexSet &fixed_dofs, MPI_Comm communicator);

/// The functions of ordinary finite elements that have Dirichlet values.
///
/// A function that one subdomain fixes is fixed in all that share it, and SolverIETIDP takes its
/// value from a subdomain that fixes it. So one that touches a Dirichlet boundary only along an
/// edge or in a point need not know of it.
struct FixedFunctions
{
  /// The components that are fixed on each boundary id. An empty mask stands for all. Faces between
  /// subdomains are not on the boundary, whatever their id. The same on all ranks.
  std::map<types::boundary_id, ComponentMask> boundaries;
  /// Any others, in each subdomain's own numbers. Empty, or with an entry for every subdomain.
  std::vector<IndexSet> dofs;
};

/// Joins subdomains that are ordinary deal.II problems, in 2D or 3D, each on a triangulation of its
/// own. The element is FE_Q or FE_SimplexP of any degree, or an FESystem of these.
///
/// `dof_handlers` has an entry for every subdomain, which is null except on the rank that owns it.
/// Nodes at the same place are joined, so the meshes must match where they meet, and a slit is
/// closed. A subdomain may have any shape, and be in several pieces.
///
///     FixedFunctions fixed;
///     fixed.boundaries[clamped] = ComponentMask();
///     fixed.boundaries[sliding] = fe.component_mask(FEValuesExtractors::Scalar(2));
///     solver.initialize(make_interface_constraints(dof_handlers, fixed, communicator), matrices);
///
/// Connected nodes that the same subdomains share form a face, an edge or a vertex. The values at
/// vertices and the means over edges are primal. Where these do not pin down the rigid motions of a
/// face or an edge, its means and moments are primal too.
///
/// A rank hears only of the nodes within the bounding boxes of its subdomains. Collective. Throws
/// ExcInvalidInput, with the place, for meshes that overlap or do not match, for hanging nodes
/// between subdomains, and for other elements.
template <int dim>
InterfaceConstraints
make_interface_constraints(const std::vector<const DoFHandler<dim> *> &dof_handlers,
                           const FixedFunctions &fixed, MPI_Comm communicator);
} // namespace dealieti
