#include "solver/fixed_copies.h"

#include "base/communication.h"

#include <algorithm>

namespace dealieti::internal
{
FixedCopies::FixedCopies(const Skeleton &skeleton, const InterfaceConstraints &constraints)
    : communicator(skeleton.communicator),
      has_any(sum_over_ranks(1. * constraints.fixed_copies.size(), communicator) > 0)
{
  if (!has_any)
    return;
  const auto place_of = [&](const unsigned int k, const unsigned int dof) {
    const Skeleton::Subdomain &subdomain = skeleton.find(k);
    const unsigned int row = subdomain.rows_of({dof})[0];
    if (std::count(subdomain.fixed_rows.begin(), subdomain.fixed_rows.end(), row) == 0)
      refuse("function ", dof, " of patch ", k, " gives or takes a fixed value, but is not fixed");
    return subdomain.offset + row;
  };
  const std::vector<unsigned int> &owners = skeleton.owners;
  Messages outgoing;
  collectively(communicator, [&] {
    for (const auto &[from, dof, to, to_dof, factor] : constraints.fixed_copies) {
      if (std::max(from, to) >= owners.size() || owners[from] != this_rank(communicator))
        refuse("a fixed copy must join two subdomains, and be given on the rank of the first");
      sent[owners[to]].emplace_back(place_of(from, dof), factor);
      outgoing[owners[to]].write(to);
      outgoing[owners[to]].write(to_dof);
    }
  });
  Messages incoming = exchange(std::move(outgoing), communicator);
  collectively(communicator, [&] {
    for (auto &[sender, message] : incoming)
      while (!message.at_end()) {
        const unsigned int k = message.read();
        received[sender].push_back(place_of(k, message.read()));
      }
  });
}

void FixedCopies::apply(std::vector<double> &w) const
{
  if (!has_any)
    return;
  Messages outgoing;
  for (const auto &[rank, places] : sent)
    for (const auto &[place, factor] : places)
      outgoing[rank].write(factor * w[place]);
  for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
    for (const std::size_t place : received.at(sender))
      w[place] = message.read<double>();
}
} // namespace dealieti::internal
