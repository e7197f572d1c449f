#pragma once

#include <deal.IETI/base/coupling.h>

#include <deal.II/base/index_set.h>
#include <deal.II/base/types.h>

#include <vector>

namespace dealieti
{
/// The Coupling of subdomains whose finite elements match where they meet.
///
/// `global_dofs[k][i]` is a number that all subdomains use for the function that subdomain k calls
/// i. A rank fills in the lists of its own subdomains and leaves the others empty. `fixed_dofs`
/// holds the global numbers with Dirichlet values, at least those in this rank's lists.
///
/// A function that three or more subdomains share is primal. Collective.
Coupling
make_conforming_coupling(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
                         const IndexSet &fixed_dofs, MPI_Comm communicator);
} // namespace dealieti
