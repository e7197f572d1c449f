#pragma once

#include "base/threads.h"
#include "solver/ghost_exchange.h"
#include "solver/subdomain.h"

#include <deal.IETI/base/exceptions.h>

#include <boost/container/small_vector.hpp>

#include <functional>
#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Runs `work`, and names the patch in an ExcComputationFailed from it.
template <typename Work>
void on_patch(const unsigned int number, const Work &work)
{
  try {
    work();
  } catch (const ExcComputationFailed &error) {
    fail("patch ", number, ": ", error.what());
  }
}

/// Scratch values on a side or a skeleton. Those of small patches need no allocation.
using SideValues = boost::container::small_vector<double, 256>;

/// A linear map on this rank's multipliers: result, then argument.
using MultiplierMap = std::function<void(double *, const double *)>;

/// The skeletons of this rank's subdomains, and the jump operator B between them.
///
/// A skeleton vector holds the rows of each S_k, one subdomain after the other. The multipliers of
/// an interface live with its master. The row of B for one is a unit vector on a follower less a
/// row of E, so only the values of followers ever travel.
class Skeleton
{
public:
  using Subdomain = SkeletonSubdomain;
  using Interface = Subdomain::Interface;
  using Work = std::function<void(const Subdomain &, double *)>;

  /// Stands for the interfaces of every stage.
  static constexpr unsigned int all_stages = numbers::invalid_unsigned_int;

  /// A follower as its master sees it.
  struct Follower
  {
    unsigned int n_multipliers() const { return transfer->n_rows(); }

    unsigned int subdomain;
    /// Among this rank's multipliers.
    unsigned int first_multiplier;
    std::shared_ptr<const InterfaceConstraints::Transfer> transfer;
    bool has_ends;
    /// An orthonormal basis of the combinations of its multipliers that do nothing, because a
    /// primal constraint already holds them.
    DenseMatrix redundant;
  };

  Skeleton(const InterfaceConstraints &constraints,
           const ListView<std::shared_ptr<const Condensation>> &condensations);

  unsigned int n_owned_multipliers() const { return multipliers.n_owned(); }

  const Subdomain &find(const unsigned int number) const { return subdomains[owned.place(number)]; }

  /// Runs `work` on each subdomain, in threads.
  void for_each(const std::function<void(const Subdomain &)> &work) const;

  /// The same for work that may fail, which it then does on all ranks.
  void for_each_checked(const std::function<void(const Subdomain &)> &work) const;

  /// Sets `w` to the multipliers on the followers, then runs `finish` on each subdomain with its
  /// part of `w`. For all stages the rest of `w` becomes zero, and for one it stays.
  void spread(std::vector<double> &w, const double *lambda, const Work &finish,
              unsigned int stage = all_stages) const;

  /// Runs `prepare` on each subdomain, then sets the multipliers of a stage in `lambda` to the
  /// values of `w` on the followers.
  void collect(double *lambda, std::vector<double> &w, const Work &prepare,
               unsigned int stage = all_stages) const;

  /// w -= Eᵀ λ on the masters of one subdomain, which after spread() completes Bᵀ λ.
  void subtract_on_masters(const Subdomain &subdomain, double *w, const double *lambda) const;

  /// λ = B w, after `prepare` has run on each subdomain.
  void jump(double *lambda, std::vector<double> &w, const Work &prepare) const;

  /// λ += factor E c for the interface's multipliers, where `c` has a value for each of its rows.
  void add_transfer(const Interface &interface, double factor, const double *c,
                    double *lambda) const;

  /// c += factor Eᵀ λ.
  void add_transposed_transfer(const Interface &interface, double factor, const double *lambda,
                               double *c) const;

  /// Projects the redundant combinations out of the interface's multipliers.
  void remove_redundant(const Interface &interface, double *lambda) const;

  MPI_Comm communicator;
  std::vector<unsigned int> owners;
  OwnedIndices owned;
  std::vector<Subdomain> subdomains;
  std::vector<Follower> followers;
  unsigned int n_interfaces = 0;
  /// The same on all ranks.
  unsigned int n_stages = 1;
  /// Whether a follower on this rank has redundant multipliers.
  bool has_redundancy = false;
  /// The length of a skeleton vector.
  std::size_t size = 0;
  GhostExchange multipliers;

private:
  unsigned int add_masters(const InterfaceConstraints &constraints);
  void add_followers(const InterfaceConstraints &constraints, unsigned int n_owned);
  void find_redundancy();

  WorkList work_list;
  mutable std::vector<double> buffer;
};
} // namespace dealieti::internal
