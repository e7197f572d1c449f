#include "solver/skeleton.h"

#include "base/communication.h"

#include <algorithm>

namespace dealieti::internal
{
void Skeleton::for_each(const std::function<void(const Subdomain &)> &work) const
{
  work_list.run([&](const unsigned int i) { work(subdomains[i]); });
}

void Skeleton::for_each_checked(const std::function<void(const Subdomain &)> &work) const
{
  collectively(communicator, [&] {
    for_each(
        [&](const Subdomain &subdomain) { on_patch(subdomain.number, [&] { work(subdomain); }); });
  });
}

void Skeleton::spread(std::vector<double> &w, const double *lambda, const Work &finish,
                      const unsigned int stage) const
{
  if (n_ranks(communicator) > 1) {
    std::copy_n(lambda, n_owned_multipliers(), buffer.begin());
    multipliers.update_ghosts(buffer);
    lambda = buffer.data();
  }
  for_each([&](const Subdomain &subdomain) {
    double *own = w.data() + subdomain.offset;
    if (stage == all_stages)
      std::fill_n(own, subdomain.size(), 0.);
    for (const Subdomain::FollowerRows &follower : subdomain.followers)
      if (stage == all_stages || follower.stage == stage)
        for (unsigned int i = 0; i < follower.rows.size(); ++i)
          own[follower.rows[i]] = lambda[follower.first_slot + i];
    finish(subdomain, own);
  });
}

void Skeleton::collect(double *lambda, std::vector<double> &w, const Work &prepare,
                       const unsigned int stage) const
{
  const bool is_shared = n_ranks(communicator) > 1;
  double *target = is_shared ? buffer.data() : lambda;
  if (is_shared)
    std::fill(buffer.begin(), buffer.end(), 0.);
  for_each([&](const Subdomain &subdomain) {
    double *own = w.data() + subdomain.offset;
    prepare(subdomain, own);
    for (const Subdomain::FollowerRows &follower : subdomain.followers)
      if (stage == all_stages || follower.stage == stage)
        for (unsigned int i = 0; i < follower.rows.size(); ++i)
          target[follower.first_slot + i] = own[follower.rows[i]];
  });
  if (!is_shared)
    return;
  multipliers.add_to_owners(buffer);
  for (const Subdomain &subdomain : subdomains)
    for (const Interface &interface : subdomain.interfaces)
      if (stage == all_stages || interface.stage == stage)
        std::copy_n(&buffer[interface.first_multiplier], interface.n_multipliers,
                    lambda + interface.first_multiplier);
}

void Skeleton::add_transfer(const Interface &interface, const double factor, const double *c,
                            double *lambda) const
{
  for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f) {
    const InterfaceConstraints::Transfer &e = *followers[f].transfer;
    for (unsigned int i = 0; i < e.n_rows(); ++i) {
      double sum = 0;
      for (unsigned int j = e.row_starts[i]; j < e.row_starts[i + 1]; ++j)
        sum += e.entries[j].second * c[e.entries[j].first];
      *lambda++ += factor * sum;
    }
  }
}

void Skeleton::add_transposed_transfer(const Interface &interface, const double factor,
                                       const double *lambda, double *c) const
{
  for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f) {
    const InterfaceConstraints::Transfer &e = *followers[f].transfer;
    for (unsigned int i = 0; i < e.n_rows(); ++i, ++lambda)
      for (unsigned int j = e.row_starts[i]; j < e.row_starts[i + 1]; ++j)
        c[e.entries[j].first] += factor * e.entries[j].second * *lambda;
  }
}

void Skeleton::remove_redundant(const Interface &interface, double *lambda) const
{
  for (unsigned int f = interface.first_follower; f < interface.end_follower; ++f) {
    const DenseMatrix &basis = followers[f].redundant;
    // Where nothing is left, the projection would leave rounding errors to iterate on.
    if (basis.n_columns() == basis.n_rows())
      std::fill_n(lambda, basis.n_rows(), 0.);
    else {
      SideValues shares(basis.n_columns(), 0.);
      basis.add_transposed_product(1, lambda, shares.data());
      basis.add_product(-1, shares.data(), lambda);
    }
    lambda += followers[f].n_multipliers();
  }
}

void Skeleton::subtract_on_masters(const Subdomain &subdomain, double *w,
                                   const double *lambda) const
{
  for (const Interface &interface : subdomain.interfaces) {
    SideValues values(interface.rows.size(), 0.);
    add_transposed_transfer(interface, 1, lambda + interface.first_multiplier, values.data());
    for (unsigned int i = 0; i < values.size(); ++i)
      w[interface.rows[i]] -= values[i];
  }
}

void Skeleton::jump(double *lambda, std::vector<double> &w, const Work &prepare) const
{
  collect(lambda, w, prepare);
  for_each([&](const Subdomain &subdomain) {
    for (const Interface &interface : subdomain.interfaces) {
      SideValues values(interface.rows.size());
      for (unsigned int i = 0; i < values.size(); ++i)
        values[i] = w[subdomain.offset + interface.rows[i]];
      add_transfer(interface, -1, values.data(), lambda + interface.first_multiplier);
      if (has_redundancy)
        remove_redundant(interface, lambda + interface.first_multiplier);
    }
  });
}
} // namespace dealieti::internal
