#include "solver/preconditioners.h"

#include "solver/interface_problem.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// One matrix from the problem of each interface.
template <typename Choice>
std::vector<DenseMatrix> from_each_interface(const Skeleton &skeleton, const Choice &choose)
{
  const std::vector<DenseMatrix> stiffness = follower_stiffness(skeleton);
  std::vector<DenseMatrix> matrices(skeleton.n_interfaces);
  skeleton.for_each_checked([&](const Skeleton::Subdomain &master) {
    for (const Skeleton::Interface &interface : master.interfaces)
      matrices[interface.index] = choose(InterfaceProblem(skeleton, master, interface, stiffness));
  });
  return matrices;
}

/// B_D S B_Dᵀ. B_Dᵀ builds a function with the jump λ stage by stage. On each interface,
///
///     w_f = λ + E w_m,    c = -D w_f,    w_m += c,    w_f += P c,
///
/// where w_m at first holds only what earlier stages have put on the rim. Then B B_Dᵀ = I.
class ScaledDirichlet
{
public:
  /// `shares` holds D for each interface, or nothing for D = 0.
  ScaledDirichlet(const Skeleton &skeleton, std::vector<DenseMatrix> shares)
      : skeleton(skeleton), shares(std::move(shares)), w(skeleton.size)
  {
  }

  void operator()(double *result, const double *lambda)
  {
    for (unsigned int stage = 0; stage < skeleton.n_stages; ++stage) {
      skeleton.for_each([&](const Skeleton::Subdomain &master) {
        if (stage == 0)
          std::fill_n(w.data() + master.offset, master.size(), 0.);
        for (const Skeleton::Interface &interface : master.interfaces)
          if (interface.stage == stage)
            share_jump(interface, lambda + interface.first_multiplier,
                       result + interface.first_multiplier, w.data() + master.offset);
      });
      skeleton.spread(w, result, stage + 1 < skeleton.n_stages ? leave : multiply_by_schur, stage);
    }
    for (unsigned int stage = skeleton.n_stages; stage-- > 0;) {
      skeleton.collect(result, w, leave, stage);
      skeleton.for_each([&](const Skeleton::Subdomain &master) {
        for (const Skeleton::Interface &interface : master.interfaces)
          if (interface.stage == stage)
            weigh_forces(interface, w.data() + master.offset, result + interface.first_multiplier);
      });
    }
  }

private:
  static void leave(const Skeleton::Subdomain & /*subdomain*/, double * /*own*/) {}

  static void multiply_by_schur(const Skeleton::Subdomain &subdomain, double *own)
  {
    const SideValues given(own, own + subdomain.size());
    std::fill_n(own, subdomain.size(), 0.);
    subdomain.schur().add_product(1, given.data(), own);
  }

  void share_jump(const Skeleton::Interface &interface, const double *jump, double *on_followers,
                  double *on_master) const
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
  void weigh_forces(const Skeleton::Interface &interface, double *on_master,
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

  const Skeleton &skeleton;
  std::vector<DenseMatrix> shares;
  std::vector<double> w;
};
} // namespace

MultiplierMap make_selection_preconditioner(const Skeleton &skeleton)
{
  return ScaledDirichlet(skeleton, {});
}

MultiplierMap make_edge_preconditioner(const Skeleton &skeleton)
{
  const auto energy = [](const InterfaceProblem &problem) { return problem.energy(); };
  return [&skeleton, blocks = from_each_interface(skeleton, energy)](double *result,
                                                                     const double *lambda) {
    skeleton.for_each([&](const Skeleton::Subdomain &master) {
      for (const Skeleton::Interface &interface : master.interfaces) {
        const double *first = lambda + interface.first_multiplier;
        SideValues jump(first, first + interface.n_multipliers);
        skeleton.remove_redundant(interface, jump.data());
        double *force = result + interface.first_multiplier;
        std::fill_n(force, interface.n_multipliers, 0.);
        blocks[interface.index].add_product(1, jump.data(), force);
        skeleton.remove_redundant(interface, force);
      }
    });
  };
}

MultiplierMap make_deluxe_preconditioner(const Skeleton &skeleton)
{
  const auto share = [](InterfaceProblem problem) { return problem.take_master_share(); };
  return ScaledDirichlet(skeleton, from_each_interface(skeleton, share));
}
} // namespace dealieti::internal
