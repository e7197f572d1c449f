#pragma once

#include <deal.IETI/base/config.h>

#include <mpi.h>

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Moves the entries of a distributed vector between their owners and the ranks that use them. A
/// *buffer* has this rank's own entries, and then its *ghosts*: those it uses and does not own.
class GhostExchange
{
public:
  GhostExchange() = default;

  /// Each rank owns the next `n_owned` entries. `used` may hold own entries, and repeats.
  GhostExchange(unsigned int n_owned, std::vector<unsigned int> used, MPI_Comm communicator);

  unsigned int n_owned() const;
  unsigned int buffer_size() const;
  /// Where an owned or used entry is in a buffer.
  unsigned int slot(unsigned int index) const;
  /// The entry at a place in a buffer.
  unsigned int index(unsigned int slot) const;

  /// Copies the owners' values to the ghosts.
  void update_ghosts(std::vector<double> &buffer) const;
  /// Adds the ghosts to the owners' values.
  void add_to_owners(std::vector<double> &buffer) const;

  double bytes_sent() const;

private:
  struct Pattern;
  std::shared_ptr<Pattern> pattern;
};
} // namespace dealieti::internal
