#include "solver/jump_sharing.h"

#include <algorithm>
#include <functional>

namespace dealieti::internal
{
namespace
{
void leave_values(const Skeleton::Subdomain & /*subdomain*/, double * /*own*/) {}

void multiply_by_schur(const Skeleton::Subdomain &subdomain, double *own)
{
  if (!subdomain.has_multipliers())
    return;
  const SideValues given(own, own + subdomain.size());
  std::fill_n(own, subdomain.size(), 0.);
  subdomain.schur().add_product(1, given.data(), own, subdomain.n_leading_fixed);
}
} // namespace

JumpSharing::JumpSharing(const Skeleton &skeleton, std::vector<DenseMatrix> shares)
    : skeleton(skeleton), shares(std::move(shares)), scratch(skeleton.size)
{
}

void JumpSharing::precondition(double *result, const double *lambda) const
{
  extend(lambda, result, multiply_by_schur);
  weigh(result);
}

void JumpSharing::share_load(std::vector<double> &g) const
{
  std::vector<double> lambda(skeleton.n_owned_multipliers());
  scratch = g;
  weigh(lambda.data());
  skeleton.spread(scratch, lambda.data(), [&](const Skeleton::Subdomain &subdomain, double *own) {
    skeleton.subtract_on_masters(subdomain, own, lambda.data());
  });
  std::transform(g.begin(), g.end(), scratch.begin(), g.begin(), std::minus<>());
}

void JumpSharing::remove_jump(std::vector<double> &w, const std::vector<double> &jump) const
{
  std::vector<double> workspace(jump.size());
  extend(jump.data(), workspace.data(), leave_values);
  std::transform(w.begin(), w.end(), scratch.begin(), w.begin(), std::minus<>());
}

void JumpSharing::extend(const double *lambda, double *workspace,
                         const Skeleton::Work &finish) const
{
  for (unsigned int stage = 0; stage < skeleton.n_stages; ++stage) {
    skeleton.for_each([&](const Skeleton::Subdomain &master) {
      if (stage == 0)
        std::fill_n(scratch.data() + master.offset, master.size(), 0.);
      for (const Skeleton::Interface &interface : master.interfaces)
        if (interface.stage == stage)
          share_jump(interface, lambda + interface.first_multiplier,
                     workspace + interface.first_multiplier, scratch.data() + master.offset);
    });
    skeleton.spread(scratch, workspace, stage + 1 < skeleton.n_stages ? leave_values : finish,
                    stage);
  }
}

void JumpSharing::weigh(double *result) const
{
  for (unsigned int stage = skeleton.n_stages; stage-- > 0;) {
    skeleton.collect(result, scratch, leave_values, stage);
    skeleton.for_each([&](const Skeleton::Subdomain &master) {
      for (const Skeleton::Interface &interface : master.interfaces)
        if (interface.stage == stage)
          weigh_forces(interface, scratch.data() + master.offset,
                       result + interface.first_multiplier);
    });
  }
}

void JumpSharing::share_jump(const Skeleton::Interface &interface, const double *jump,
                             double *on_followers, double *on_master) const
{
  std::copy_n(jump, interface.n_multipliers, on_followers);
  if (skeleton.has_redundancy)
    skeleton.remove_redundant(interface, on_followers);
  SideValues values(interface.rows.size(), 0.);
  if (interface.stage > 0) {
    for (unsigned int i = interface.n_own; i < values.size(); ++i)
      values[i] = on_master[interface.rows[i]];
    skeleton.add_transfer(interface, 1, values.data(), on_followers);
    std::fill(values.begin(), values.end(), 0.);
  }
  if (shares.empty())
    return;
  shares[interface.index].add_product(-1, on_followers, values.data());
  skeleton.add_transfer(interface, 1, values.data(), on_followers);
  for (unsigned int i = 0; i < interface.n_own; ++i)
    on_master[interface.rows[i]] = values[i];
}

/// The transpose of share_jump(): y_f -= Dᵀ (Pᵀ y_f + y_m), and then y_m += Eᵀ y_f on the rim.
void JumpSharing::weigh_forces(const Skeleton::Interface &interface, double *on_master,
                               double *on_followers) const
{
  SideValues values(interface.rows.size(), 0.);
  if (!shares.empty()) {
    for (unsigned int i = 0; i < interface.n_own; ++i)
      values[i] = on_master[interface.rows[i]];
    skeleton.add_transposed_transfer(interface, 1, on_followers, values.data());
    shares[interface.index].add_transposed_product(-1, values.data(), on_followers);
  }
  if (interface.stage > 0) {
    std::fill(values.begin(), values.end(), 0.);
    skeleton.add_transposed_transfer(interface, 1, on_followers, values.data());
    for (unsigned int i = interface.n_own; i < values.size(); ++i)
      on_master[interface.rows[i]] += values[i];
  }
  if (skeleton.has_redundancy)
    skeleton.remove_redundant(interface, on_followers);
}
} // namespace dealieti::internal
