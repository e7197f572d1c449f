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
} // namespace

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

JumpSharing make_deluxe_sharing(const Skeleton &skeleton)
{
  const auto share = [](InterfaceProblem problem) { return problem.take_master_share(); };
  return {skeleton, from_each_interface(skeleton, share)};
}
} // namespace dealieti::internal
