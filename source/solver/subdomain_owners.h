#pragma once

#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <vector>

namespace dealieti::internal
{
/// The rank of each subdomain, from the ones that each rank has. Collective.
inline std::vector<unsigned int> find_subdomain_owners(const std::vector<bool> &is_here,
                                                       MPI_Comm communicator)
{
  const unsigned int n = is_here.size();
  if (Utilities::MPI::min(n, communicator) != Utilities::MPI::max(n, communicator))
    refuse("the ranks list different numbers of subdomains; each needs an entry for every "
           "subdomain, also for those of other ranks");
  std::vector<double> sums(2 * n);
  for (unsigned int k = 0; k < n; ++k)
    if (is_here[k]) {
      sums[k] = this_rank(communicator);
      sums[n + k] = 1;
    }
  sum_over_ranks(sums, communicator);
  for (unsigned int k = 0; k < n; ++k)
    if (sums[n + k] != 1)
      refuse("subdomain ", k, " has functions on ", sums[n + k], " ranks instead of one");
  return {sums.begin(), sums.begin() + n};
}
} // namespace dealieti::internal
