#include "solver/ghost_exchange.h"

#include "base/communication.h"

#include <deal.II/base/partitioner.h>

#include <algorithm>

namespace dealieti::internal
{
struct GhostExchange::Pattern
{
  ArrayView<double> owned(std::vector<double> &buffer) const
  {
    return {buffer.data(), partitioner.locally_owned_size()};
  }

  ArrayView<double> ghosts(std::vector<double> &buffer) const
  {
    return {buffer.data() + partitioner.locally_owned_size(), partitioner.n_ghost_indices()};
  }

  Utilities::MPI::Partitioner partitioner;
  std::vector<double> in_transit;
  std::vector<MPI_Request> requests;
  double n_numbers_sent = 0;
};

GhostExchange::GhostExchange(const unsigned int n_owned, std::vector<unsigned int> used,
                             MPI_Comm communicator)
{
  const unsigned int first = sum_over_lower_ranks(n_owned, communicator);
  IndexSet owned(static_cast<unsigned int>(sum_over_ranks(n_owned, communicator)));
  IndexSet ghosts(owned.size());
  owned.add_range(first, first + n_owned);
  used.erase(
      std::remove_if(used.begin(), used.end(),
                     [&](const unsigned int i) { return i >= first && i < first + n_owned; }),
      used.end());
  std::sort(used.begin(), used.end());
  ghosts.add_indices(used.begin(), std::unique(used.begin(), used.end()));
  pattern = std::make_shared<Pattern>();
  // For an empty vector, deal.II's search for the owners would divide by zero.
  if (owned.size() > 0)
    pattern->partitioner = Utilities::MPI::Partitioner(owned, ghosts, communicator);
  pattern->in_transit.resize(pattern->partitioner.n_import_indices());
}

unsigned int GhostExchange::n_owned() const
{
  return pattern->partitioner.locally_owned_size();
}

unsigned int GhostExchange::buffer_size() const
{
  return n_owned() + pattern->partitioner.n_ghost_indices();
}

unsigned int GhostExchange::slot(const unsigned int index) const
{
  return pattern->partitioner.global_to_local(index);
}

unsigned int GhostExchange::index(const unsigned int slot) const
{
  return pattern->partitioner.local_to_global(slot);
}

void GhostExchange::update_ghosts(std::vector<double> &buffer) const
{
  Pattern &p = *pattern;
  p.partitioner.export_to_ghosted_array_start<double, MemorySpace::Host>(
      0, p.owned(buffer), make_array_view(p.in_transit), p.ghosts(buffer), p.requests);
  p.partitioner.export_to_ghosted_array_finish<double, MemorySpace::Host>(p.ghosts(buffer),
                                                                          p.requests);
  p.n_numbers_sent += p.partitioner.n_import_indices();
}

void GhostExchange::add_to_owners(std::vector<double> &buffer) const
{
  Pattern &p = *pattern;
  p.partitioner.import_from_ghosted_array_start<double, MemorySpace::Host>(
      VectorOperation::add, 0, p.ghosts(buffer), make_array_view(p.in_transit), p.requests);
  p.partitioner.import_from_ghosted_array_finish<double, MemorySpace::Host>(
      VectorOperation::add, make_array_view(p.in_transit), p.owned(buffer), p.ghosts(buffer),
      p.requests);
  p.n_numbers_sent += p.partitioner.n_ghost_indices();
}

double GhostExchange::bytes_sent() const
{
  return sizeof(double) * pattern->n_numbers_sent;
}
} // namespace dealieti::internal
