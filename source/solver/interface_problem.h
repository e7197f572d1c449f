#pragma once

#include "base/communication.h"
#include "solver/skeleton.h"

#include <mutex>
#include <vector>

namespace dealieti::internal
{
/// Computes `describe(subdomain, follower rows)` where each follower lives, and returns the results
/// on the ranks of the masters, by follower. `Item` can be written to a Message and read from one.
template <typename Item, typename Describe>
std::vector<Item> bring_to_masters(const Skeleton &skeleton, const Describe &describe)
{
  const unsigned int rank = this_rank(skeleton.communicator);
  std::vector<Item> items(skeleton.followers.size());
  Messages outgoing;
  std::mutex outgoing_mutex;
  skeleton.for_each_checked([&](const Skeleton::Subdomain &subdomain) {
    for (const Skeleton::Subdomain::FollowerRows &follower : subdomain.followers) {
      Item item = describe(subdomain, follower);
      if (follower.master_owner == rank)
        items[follower.follower] = std::move(item);
      else {
        const std::lock_guard lock(outgoing_mutex);
        outgoing[follower.master_owner].write(follower.follower);
        item.write(outgoing[follower.master_owner]);
      }
    }
  });
  for (auto &[sender, message] : exchange(std::move(outgoing), skeleton.communicator))
    while (!message.at_end()) {
      const unsigned int follower = message.read();
      items[follower] = Item(message);
    }
  return items;
}

/// By follower, the block of its subdomain's S_k. Collective.
std::vector<DenseMatrix> follower_stiffness(const Skeleton &skeleton);

/// How to share a jump λ on an interface between its sides with the least energy: w_m = -D λ on the
/// master's own functions, and w_f = λ + P w_m on the followers. P is E's columns for those.
class InterfaceProblem
{
public:
  /// `stiffness` is as from follower_stiffness().
  InterfaceProblem(const Skeleton &skeleton, const Skeleton::Subdomain &master,
                   const Skeleton::Interface &interface, const std::vector<DenseMatrix> &stiffness);

  /// D = (S_m + Pᵀ S_f P)⁻¹ Pᵀ S_f.
  DenseMatrix take_master_share() { return std::move(share); }

  /// M_e = (S_f⁻¹ + P S_m⁻¹ Pᵀ)⁻¹: the energy of the shared jump.
  DenseMatrix energy() const;

private:
  const Skeleton &skeleton;
  const Skeleton::Interface &interface;
  const std::vector<DenseMatrix> &stiffness;
  DenseMatrix master_stiffness;
  DenseMatrix share;
};
} // namespace dealieti::internal
