#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/solver/conforming_coupling.h>

#include <algorithm>
#include <map>
#include <tuple>

namespace dealieti
{
using namespace internal;

namespace
{
/// One subdomain's view of a global function.
struct Copy
{
  types::global_dof_index global;
  unsigned int subdomain;
  unsigned int local;
  bool is_fixed;

  void write(Message &message) const
  {
    for (const double number : {1. * global, 1. * subdomain, 1. * local, is_fixed ? 1. : 0.})
      message.write(number);
  }
};

/// The copies of one function.
using Copies = std::vector<Copy>;

void read_copies(Message &message, std::map<types::global_dof_index, Copies> &functions)
{
  while (!message.at_end()) {
    const Copy copy{message.read<types::global_dof_index>(), message.read(), message.read(),
                    message.read<bool>()};
    functions[copy.global].push_back(copy);
  }
}

std::vector<unsigned int>
find_owners(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
            MPI_Comm communicator)
{
  const std::size_t n = global_dofs.size();
  std::vector<double> sums(2 * n);
  for (unsigned int k = 0; k < n; ++k)
    if (!global_dofs[k].empty()) {
      sums[k] = this_rank(communicator);
      sums[n + k] = 1;
    }
  sum_over_ranks(sums, communicator);
  for (unsigned int k = 0; k < n; ++k)
    if (sums[n + k] != 1)
      refuse("subdomain ", k, " has functions on ", sums[n + k], " ranks instead of one");
  return {sums.begin(), sums.begin() + n};
}

/// The functions that are shared or fixed, on all ranks. Each is sorted out by one rank first.
std::map<types::global_dof_index, Copies>
find_skeleton(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
              const IndexSet &fixed_dofs, MPI_Comm communicator)
{
  const unsigned int n_sorters = n_ranks(communicator);
  Messages outgoing;
  for (unsigned int k = 0; k < global_dofs.size(); ++k)
    for (unsigned int i = 0; i < global_dofs[k].size(); ++i) {
      const types::global_dof_index global = global_dofs[k][i];
      Copy{global, k, i, global < fixed_dofs.size() && fixed_dofs.is_element(global)}.write(
          outgoing[global % n_sorters]);
    }
  std::map<types::global_dof_index, Copies> functions;
  for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
    read_copies(message, functions);

  Message skeleton;
  for (auto &[global, copies] : functions)
    if (copies.size() > 1 || copies[0].is_fixed) {
      std::sort(copies.begin(), copies.end(),
                [](const Copy &a, const Copy &b) { return a.subdomain < b.subdomain; });
      for (const Copy &copy : copies)
        copy.write(skeleton);
    }
  skeleton = gather_on_all_ranks(std::move(skeleton), communicator);
  functions.clear();
  read_copies(skeleton, functions);
  return functions;
}

/// What two subdomains share, as pairs of their own numbers.
struct Shared
{
  std::vector<std::pair<unsigned int, unsigned int>> ends;
  std::vector<std::pair<unsigned int, unsigned int>> inner;
};

Coupling::Edge make_edge(const unsigned int first, const unsigned int second, const Shared &shared)
{
  std::vector<std::pair<unsigned int, unsigned int>> pairs = shared.inner;
  pairs.insert(pairs.begin(), shared.ends.front());
  pairs.push_back(shared.ends.back());
  // The order along the curve is unknown, so the ends count alike for all inner functions.
  std::vector<double> positions(pairs.size(), 0.5);
  positions.front() = 0;
  positions.back() = 1;
  Coupling::Edge edge{{first, {}},
                      {{{second, {}},
                        std::make_shared<Coupling::Interpolation>(Coupling::Interpolation{
                            BandedRows::identity(pairs.size()), positions})}}};
  for (const auto &[coarse, fine] : pairs) {
    edge.coarse.dofs.push_back(coarse);
    edge.fine[0].dofs.push_back(fine);
  }
  return edge;
}
} // namespace

Coupling
make_conforming_coupling(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
                         const IndexSet &fixed_dofs, MPI_Comm communicator)
{
  Coupling coupling;
  coupling.communicator = communicator;
  coupling.owners = find_owners(global_dofs, communicator);
  coupling.subdomains.resize(global_dofs.size());
  const auto add_primal = [&](const unsigned int subdomain, const unsigned int local) {
    coupling.subdomains[subdomain].primal_constraints.push_back({coupling.n_primal, {{local, 1.}}});
  };

  std::map<std::pair<unsigned int, unsigned int>, Shared> neighbours;
  for (const auto &[global, copies] : find_skeleton(global_dofs, fixed_dofs, communicator)) {
    const bool is_fixed = std::any_of(copies.begin(), copies.end(), std::mem_fn(&Copy::is_fixed));
    const bool is_primal = !is_fixed && copies.size() > 2;
    for (auto copy = copies.begin(); copy != copies.end(); ++copy) {
      coupling.subdomains[copy->subdomain].skeleton_dofs.push_back(copy->local);
      if (is_fixed)
        coupling.subdomains[copy->subdomain].fixed_dofs.push_back(copy->local);
      if (is_primal)
        add_primal(copy->subdomain, copy->local);
      for (auto other = copy + 1; other != copies.end(); ++other) {
        Shared &shared = neighbours[{copy->subdomain, other->subdomain}];
        (is_fixed || is_primal ? shared.ends : shared.inner)
            .emplace_back(copy->local, other->local);
      }
    }
    coupling.n_primal += is_primal ? 1 : 0;
  }

  for (auto &[subdomains, shared] : neighbours) {
    // An edge needs two ends. Where it meets a natural boundary, an inner function stands in.
    while (shared.ends.size() < 2 && !shared.inner.empty()) {
      const auto end = shared.ends.empty() ? shared.inner.begin() : shared.inner.end() - 1;
      add_primal(subdomains.first, end->first);
      add_primal(subdomains.second, end->second);
      ++coupling.n_primal;
      shared.ends.push_back(*end);
      shared.inner.erase(end);
    }
    if (!shared.inner.empty() && coupling.owners[subdomains.first] == this_rank(communicator))
      coupling.edges.push_back(make_edge(subdomains.first, subdomains.second, shared));
  }
  return coupling;
}
} // namespace dealieti
