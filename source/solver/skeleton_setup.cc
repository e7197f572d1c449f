#include "base/communication.h"
#include "solver/skeleton.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// Adds a direction to an orthonormal basis, by Gram-Schmidt done twice.
void extend_basis(DenseMatrix &basis, std::vector<double> direction)
{
  const auto norm = [&] {
    return std::sqrt(std::inner_product(direction.begin(), direction.end(), direction.begin(), 0.));
  };
  const double given_norm = norm();
  for (unsigned int pass = 0; pass < 2 && basis.n_columns() > 0; ++pass) {
    std::vector<double> shares(basis.n_columns());
    basis.add_transposed_product(1, direction.data(), shares.data());
    basis.add_product(-1, shares.data(), direction.data());
  }
  const double length = norm();
  if (!(length > 1e-10 * given_norm))
    return;
  DenseMatrix extended(direction.size(), basis.n_columns() + 1);
  extended.add_block(1, basis);
  for (unsigned int i = 0; i < direction.size(); ++i)
    extended(i, basis.n_columns()) = direction[i] / length;
  basis = std::move(extended);
}
} // namespace

Skeleton::Skeleton(const InterfaceConstraints &constraints,
                   const ListView<std::shared_ptr<const Condensation>> &condensations)
    : communicator(constraints.communicator), owners(constraints.owners),
      owned(OwnedIndices::of_rank(this_rank(communicator), owners))
{
  const unsigned int rank = this_rank(communicator);
  subdomains.reserve(owned.n_owned());
  for (unsigned int k = 0; k < owners.size(); ++k)
    if (owners[k] == rank) {
      Subdomain &subdomain = subdomains.emplace_back();
      subdomain.number = k;
      subdomain.index = subdomains.size() - 1;
      subdomain.offset = size;
      subdomain.condensation = condensations[k];
      size += subdomain.size();
    }
  work_list = WorkList(count_to(subdomains.size()), [&](const unsigned int i) {
    return 100. + 1. * subdomains[i].size() * subdomains[i].size();
  });
  for_each_checked([&](const Subdomain &subdomain) {
    subdomains[subdomain.index].constrain(constraints.subdomains[subdomain.number]);
  });
  add_followers(constraints, add_masters(constraints));
  find_redundancy();
}

unsigned int Skeleton::add_masters(const InterfaceConstraints &constraints)
{
  unsigned int n_owned = 0;
  followers.reserve(constraints.interfaces.size());
  collectively(communicator, [&] {
    for (const InterfaceConstraints::Interface &given : constraints.interfaces) {
      const unsigned int first_follower = followers.size();
      const unsigned int first_multiplier = n_owned;
      for (const auto &[subdomain, dofs, transfer, ends] : given.followers) {
        followers.push_back({subdomain, n_owned, transfer, ends.has_value(), {}});
        n_owned += dofs.size();
      }
      Subdomain &master = subdomains[owned.place(given.master)];
      std::vector<unsigned int> rows = master.rows_of(given.dofs);
      if (n_owned > first_multiplier)
        master.interfaces.push_back({std::move(rows), given.n_own, given.stage,
                                     given.holds_primal_values, n_interfaces++, first_follower,
                                     static_cast<unsigned int>(followers.size()), first_multiplier,
                                     n_owned - first_multiplier});
      n_stages = std::max(n_stages, given.stage + 1);
    }
  });
  n_stages = Utilities::MPI::max(n_stages, communicator);
  return n_owned;
}

void Skeleton::add_followers(const InterfaceConstraints &constraints, const unsigned int n_owned)
{
  const unsigned int first_owned = sum_over_lower_ranks(n_owned, communicator);
  Messages outgoing;
  unsigned int number = 0;
  for (const InterfaceConstraints::Interface &interface : constraints.interfaces)
    for (const auto &[subdomain, dofs, transfer, ends] : interface.followers) {
      Message &message = outgoing[owners[subdomain]];
      message.write(subdomain);
      message.write_range(dofs);
      for (const unsigned int entry : {first_owned + followers[number].first_multiplier, number,
                                       interface.stage, ends ? 1U : 0U})
        message.write(entry);
      for (unsigned int end = 0; end < 2 && ends; ++end)
        message.write((*ends)[end]);
      ++number;
    }
  Messages incoming = exchange(std::move(outgoing), communicator);

  const unsigned int rank = this_rank(communicator);
  std::vector<unsigned int> used;
  collectively(communicator, [&] {
    std::vector<unsigned int> ends;
    for (auto &[sender, message] : incoming)
      while (!message.at_end()) {
        Subdomain &subdomain = subdomains[owned.place(message.read())];
        auto &follower = subdomain.followers.emplace_back(Subdomain::FollowerRows{
            subdomain.rows_of(message.read_range<std::vector<unsigned int>>()), message.read(),
            sender, message.read(), message.read(), std::nullopt});
        if (message.read<bool>()) {
          ends = {message.read(), message.read()};
          ends = subdomain.rows_of(std::move(ends));
          follower.ends = {ends[0], ends[1]};
        }
        for (unsigned int i = 0; sender != rank && i < follower.rows.size(); ++i)
          used.push_back(follower.first_slot + i);
      }
  });
  multipliers = GhostExchange(n_owned, std::move(used), communicator);
  for (Subdomain &subdomain : subdomains)
    for (Subdomain::FollowerRows &follower : subdomain.followers)
      follower.first_slot = follower.rows.empty() ? 0 : multipliers.slot(follower.first_slot);
  buffer.resize(multipliers.buffer_size());
}

/// If a follower and its master share a primal constraint c, then cᵀ (w_f - E w_m) = 0 already.
void Skeleton::find_redundancy()
{
  std::vector<std::vector<std::pair<unsigned int, unsigned int>>> candidates(subdomains.size());
  for_each_checked(
      [&](const Subdomain &subdomain) { candidates[subdomain.index] = subdomain.check_roles(); });
  Messages outgoing;
  for (const Subdomain &subdomain : subdomains)
    for (const auto &[constraint, place] : candidates[subdomain.index]) {
      const Subdomain::FollowerRows &follower = subdomain.followers[place];
      Message &message = outgoing[follower.master_owner];
      message.write(follower.follower);
      message.write(subdomain.primal_unknowns[constraint]);
      message.write(follower.rows.size());
      for (const unsigned int row : follower.rows)
        message.write(subdomain.constraints(constraint, row));
    }

  std::vector<const Subdomain *> masters(followers.size());
  for (const Subdomain &subdomain : subdomains)
    for (const Interface &interface : subdomain.interfaces)
      std::fill(masters.begin() + interface.first_follower,
                masters.begin() + interface.end_follower, &subdomain);
  for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
    while (!message.at_end()) {
      const unsigned int follower = message.read();
      const unsigned int unknown = message.read();
      std::vector<double> direction = message.read_range();
      const std::vector<unsigned int> &shared = masters[follower]->primal_unknowns;
      if (std::find(shared.begin(), shared.end(), unknown) != shared.end()) {
        extend_basis(followers[follower].redundant, std::move(direction));
        has_redundancy = true;
      }
    }
}
} // namespace dealieti::internal
