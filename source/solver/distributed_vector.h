#pragma once

#include "base/communication.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/la_parallel_vector.h>

namespace dealieti::internal
{
/// It belongs to neither of Trilinos' stacks, and reaches a DistributedMatrix as a pointer.
using DistributedVector = LinearAlgebra::distributed::Vector<double>;

/// The numbers of this rank, if each has the next `n_owned`. Collective.
inline IndexSet consecutive_share(const unsigned int n_owned, MPI_Comm communicator)
{
  const unsigned int first = sum_over_lower_ranks(n_owned, communicator);
  IndexSet owned(static_cast<unsigned int>(sum_over_ranks(n_owned, communicator)));
  owned.add_range(first, first + n_owned);
  return owned;
}
} // namespace dealieti::internal
