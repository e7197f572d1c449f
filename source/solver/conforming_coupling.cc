#include "base/communication.h"
#include "solver/subdomain_owners.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/solver/conforming_coupling.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <utility>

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

  static Copy read(Message &message)
  {
    return {message.read<types::global_dof_index>(), message.read(), message.read(),
            message.read<bool>()};
  }
};

/// The copies of one function.
using Copies = std::vector<Copy>;

bool is_fixed_anywhere(const Copies &copies)
{
  return std::any_of(copies.begin(), copies.end(), std::mem_fn(&Copy::is_fixed));
}

/// All copies of the functions that this rank sorts out. Each rank takes a range of the numbers.
std::map<types::global_dof_index, Copies>
sort_out(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
         const IndexSet &fixed_dofs, MPI_Comm communicator)
{
  types::global_dof_index highest = 0;
  for (const auto &list : global_dofs)
    for (const types::global_dof_index global : list)
      highest = std::max(highest, global);
  const std::uint64_t range_length =
      std::uint64_t{Utilities::MPI::max(highest, communicator)} / n_ranks(communicator) + 1;

  Messages outgoing;
  for (unsigned int k = 0; k < global_dofs.size(); ++k)
    for (unsigned int i = 0; i < global_dofs[k].size(); ++i) {
      const types::global_dof_index global = global_dofs[k][i];
      Copy{global, k, i, global < fixed_dofs.size() && fixed_dofs.is_element(global)}.write(
          outgoing[global / range_length]);
    }
  std::map<types::global_dof_index, Copies> functions;
  for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
    while (!message.at_end()) {
      const Copy copy = Copy::read(message);
      functions[copy.global].push_back(copy);
    }
  return functions;
}

/// A function that is shared or fixed.
struct SkeletonFunction
{
  Copies copies;
  /// Its number, if it is primal.
  unsigned int unknown;
};

/// Those that a subdomain of this rank has, by rising number. Counts the primal ones of all ranks.
std::vector<SkeletonFunction> find_skeleton(std::map<types::global_dof_index, Copies> &&functions,
                                            Coupling &coupling)
{
  const auto is_primal = [](const Copies &copies) {
    return copies.size() > 2 && !is_fixed_anywhere(copies);
  };
  unsigned int n_sorted_primal = 0;
  for (const auto &[global, copies] : functions)
    n_sorted_primal += is_primal(copies) ? 1 : 0;
  unsigned int next_unknown = sum_over_lower_ranks(n_sorted_primal, coupling.communicator);
  coupling.n_primal = Utilities::MPI::sum(n_sorted_primal, coupling.communicator);

  Messages outgoing;
  for (auto &[global, copies] : functions)
    if (copies.size() > 1 || copies[0].is_fixed) {
      std::sort(copies.begin(), copies.end(),
                [](const Copy &a, const Copy &b) { return a.subdomain < b.subdomain; });
      const unsigned int unknown =
          is_primal(copies) ? next_unknown++ : numbers::invalid_unsigned_int;
      std::set<unsigned int> ranks;
      for (const Copy &copy : copies)
        ranks.insert(coupling.owners[copy.subdomain]);
      for (const unsigned int rank : ranks) {
        outgoing[rank].write(unknown);
        outgoing[rank].write(copies.size());
        for (const Copy &copy : copies)
          copy.write(outgoing[rank]);
      }
    }
  std::vector<SkeletonFunction> skeleton;
  for (auto &[sender, message] : exchange(std::move(outgoing), coupling.communicator))
    while (!message.at_end()) {
      SkeletonFunction &function = skeleton.emplace_back(SkeletonFunction{{}, message.read()});
      for (unsigned int n_left = message.read(); n_left > 0; --n_left)
        function.copies.push_back(Copy::read(message));
    }
  return skeleton;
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

/// By the pair of subdomains, the lower one first.
using SharedByPair = std::map<std::pair<unsigned int, unsigned int>, Shared>;

/// An edge needs two ends. Where it meets a natural boundary, an inner function stands in. The new
/// primal unknowns are numbered in the order of the pairs.
void complete_ends(SharedByPair &neighbours, Coupling &coupling)
{
  std::vector<double> next_unknowns(coupling.owners.size());
  for (const auto &[pair, shared] : neighbours)
    if (shared.ends.size() < 2)
      next_unknowns[pair.first] += std::min(2 - shared.ends.size(), shared.inner.size());
  sum_over_ranks(next_unknowns, coupling.communicator);
  for (double &next : next_unknowns)
    coupling.n_primal += static_cast<unsigned int>(std::exchange(next, coupling.n_primal));

  Messages outgoing;
  for (auto &[pair, shared] : neighbours)
    while (shared.ends.size() < 2 && !shared.inner.empty()) {
      const auto end = shared.ends.empty() ? shared.inner.begin() : shared.inner.end() - 1;
      for (const auto &[subdomain, local] :
           {std::pair(pair.first, end->first), std::pair(pair.second, end->second)})
        for (const double number : {1. * subdomain, next_unknowns[pair.first], 1. * local})
          outgoing[coupling.owners[subdomain]].write(number);
      ++next_unknowns[pair.first];
      shared.ends.push_back(*end);
      shared.inner.erase(end);
    }
  for (auto &[sender, message] : exchange(std::move(outgoing), coupling.communicator))
    while (!message.at_end()) {
      auto &constraints = coupling.subdomains[message.read()].primal_constraints;
      constraints.push_back({message.read(), {{message.read(), 1.}}});
    }
  for (Coupling::Subdomain &subdomain : coupling.subdomains)
    std::stable_sort(subdomain.primal_constraints.begin(), subdomain.primal_constraints.end(),
                     [](const auto &a, const auto &b) { return a.unknown < b.unknown; });
}
} // namespace

Coupling
make_conforming_coupling(const std::vector<std::vector<types::global_dof_index>> &global_dofs,
                         const IndexSet &fixed_dofs, MPI_Comm communicator)
{
  std::vector<bool> is_here(global_dofs.size());
  for (unsigned int k = 0; k < global_dofs.size(); ++k)
    is_here[k] = !global_dofs[k].empty();
  Coupling coupling;
  coupling.communicator = communicator;
  coupling.owners = find_subdomain_owners(is_here, communicator);
  coupling.subdomains.resize(global_dofs.size());

  // Only the pairs whose lower subdomain is on this rank.
  SharedByPair neighbours;
  for (const auto &[copies, unknown] :
       find_skeleton(sort_out(global_dofs, fixed_dofs, communicator), coupling)) {
    const bool is_fixed = is_fixed_anywhere(copies);
    const bool is_primal = unknown != numbers::invalid_unsigned_int;
    for (auto copy = copies.begin(); copy != copies.end(); ++copy) {
      if (!is_here[copy->subdomain])
        continue;
      Coupling::Subdomain &subdomain = coupling.subdomains[copy->subdomain];
      subdomain.skeleton_dofs.push_back(copy->local);
      if (is_fixed)
        subdomain.fixed_dofs.push_back(copy->local);
      if (is_primal)
        subdomain.primal_constraints.push_back({unknown, {{copy->local, 1.}}});
      for (auto other = copy + 1; other != copies.end(); ++other) {
        Shared &shared = neighbours[{copy->subdomain, other->subdomain}];
        (is_fixed || is_primal ? shared.ends : shared.inner)
            .emplace_back(copy->local, other->local);
      }
    }
  }

  complete_ends(neighbours, coupling);
  for (const auto &[pair, shared] : neighbours)
    if (!shared.inner.empty())
      coupling.edges.push_back(make_edge(pair.first, pair.second, shared));
  return coupling;
}
} // namespace dealieti
