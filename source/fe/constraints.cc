#include "fe/constraints.h"

#include "base/communication.h"
#include "base/threads.h"
#include "fe/part_functions.h"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// For each function on a collapsed part, the one at the lower end of the collapsed directions.
template <int dim>
std::map<unsigned int, unsigned int> find_leaders(const PatchLayout<dim> &layout,
                                                  const unsigned int k)
{
  std::map<unsigned int, unsigned int> leaders;
  const auto [begin, end] = layout.topology.parts_of(k);
  for (unsigned int i = begin; i < end; ++i)
    for (unsigned int d = 0; d < dim; ++d)
      if (const Part<dim> &part = layout.topology.parts[i];
          part.kind == Part<dim>::Kind::tied && part.is_collapsed_along(d)) {
        const PartFunctions<dim> functions(layout.patches[k], part);
        for (auto position : functions.closure())
          if (const unsigned int dof = functions.dof(position); std::exchange(position[d], 0) > 0)
            leaders[dof] = functions.dof(position);
      }
  // A leader has a lower number, and so has been settled already.
  for (auto &[dof, leader] : leaders)
    if (const auto further = leaders.find(leader); further != leaders.end())
      leader = further->second;
  return leaders;
}

template <int dim>
InterfaceConstraints::Subdomain constrain_patch(const PatchLayout<dim> &layout,
                                                const unsigned int k, const FixedEntities &fixed,
                                                const std::vector<unsigned int> &unknowns)
{
  using Kind = typename Part<dim>::Kind;
  const Patch<dim> &patch = layout.patches[k];
  const std::map<unsigned int, unsigned int> leaders = find_leaders(layout, k);
  InterfaceConstraints::Subdomain subdomain;
  std::vector<unsigned int> &skeleton = subdomain.skeleton_dofs;
  skeleton.reserve(fixed.n_components() * 2 * dim * patch.n_dofs() / patch.size()[0]);
  const auto [begin, end] = layout.topology.parts_of(k);
  for (unsigned int c = 0, offset = 0; c < fixed.n_components(); ++c, offset += patch.n_dofs())
    for (unsigned int i = begin; i < end; ++i) {
      const Part<dim> &part = layout.topology.parts[i];
      const bool is_fixed = fixed.is_fixed(part.entity, c);
      const std::size_t first = skeleton.size();
      if (part.kind != Kind::contact &&
          (is_fixed || layout.topology.entities[part.entity].is_shared))
        PartFunctions<dim>(patch, part)
            .append_inner(is_fixed ? subdomain.fixed_dofs : skeleton, offset);
      for (std::size_t j = first; j < skeleton.size() && part.kind == Kind::tied; ++j)
        subdomain.ties.emplace_back(skeleton[j], offset + leaders.at(skeleton[j] - offset));

      const unsigned int unknown = unknowns[std::size_t{part.entity} * fixed.n_components() + c];
      if (unknown != numbers::invalid_unsigned_int && part.kind != Kind::tied) {
        subdomain.primal_constraints.push_back({unknown, primal_weights(patch, part)});
        for (auto &weight : subdomain.primal_constraints.back().weights)
          weight.first += offset;
      }
    }
  // The solver passes over fixed functions that come first.
  skeleton.insert(skeleton.begin(), subdomain.fixed_dofs.begin(), subdomain.fixed_dofs.end());
  return subdomain;
}

/// Makes the interfaces, and each matrix E once, since most of them are alike.
template <int dim>
class InterfaceMaker
{
public:
  using Parts = boost::container::small_vector<const Part<dim> *, 4>;

  InterfaceMaker(const PatchLayout<dim> &layout, const FixedEntities &fixed)
      : layout(layout), fixed(fixed)
  {
  }

  /// Starts the interface of a master, without followers.
  InterfaceConstraints::Interface begin(const Part<dim> &master)
  {
    components.clear();
    for (unsigned int c = 0; c < fixed.n_components(); ++c)
      if (!fixed.is_fixed(master.entity, c))
        components.push_back(c);
    InterfaceConstraints::Interface interface;
    interface.master = master.patch;
    interface.stage = master.dimension() - 1;
    interface.holds_primal_values = dim == 2;
    const Patch<dim> &patch = layout.patches[master.patch];
    const PartFunctions<dim> functions(patch, master);
    interface.dofs.reserve(components.size() * functions.closure().size());
    for (const unsigned int c : components)
      functions.append_inner(interface.dofs, c * patch.n_dofs());
    interface.n_own = interface.dofs.size();
    for (const unsigned int c : components)
      functions.append_rim(interface.dofs, c * patch.n_dofs());
    return interface;
  }

  /// For parts of one patch that follow the last master.
  InterfaceConstraints::Follower follower(const Parts &parts)
  {
    InterfaceConstraints::Follower result{parts[0]->patch, {}, cached_transfer(parts), {}};
    const Patch<dim> &patch = layout.patches[result.subdomain];
    result.dofs.reserve(result.transfer->n_rows());
    for (const unsigned int c : components)
      for (const Part<dim> *part : parts)
        PartFunctions<dim>(patch, *part).append_inner(result.dofs, c * patch.n_dofs());
    if (is_scalar_curve() && !changes_sign(result.subdomain) &&
        !changes_sign(layout.topology.master_of(*parts[0]).patch)) {
      const PartFunctions<dim> functions(patch, *parts[0]);
      result.ends = {functions.dof({}),
                     functions.dof(functions.closure().position(functions.closure().size() - 1))};
    }
    return result;
  }

private:
  using Signature = boost::container::small_vector<double, 64>;

  bool is_scalar_curve() const { return dim == 2 && fixed.n_components() == 1; }

  /// Follower::ends must equal their primal unknowns, and not the negatives.
  bool changes_sign(const unsigned int k) const
  {
    const auto [begin, end] = layout.topology.parts_of(k);
    const auto parts = layout.topology.parts.begin();
    return !layout.geometry->seams().empty() &&
           std::any_of(parts + begin, parts + end, [](const auto &part) { return part.sign < 0; });
  }

  void describe_box(const PatchBox<dim> &box, Signature &signature) const
  {
    for (unsigned int d = 0; d < dim; ++d) {
      const void *knots = layout.patches[box.patch].knots[d].identity();
      if (box.extends(d))
        signature.insert(signature.end(), {1. * d, 1. * reinterpret_cast<std::uintptr_t>(knots),
                                           box.lower[d], box.upper[d]});
    }
    signature.push_back(-1);
  }

  std::shared_ptr<const InterfaceConstraints::Transfer> cached_transfer(const Parts &parts)
  {
    Signature signature = {1. * components.size()};
    describe_box(layout.topology.master_of(*parts[0]), signature);
    for (const Part<dim> *part : parts) {
      describe_box(*part, signature);
      signature.push_back(part->sign);
      for (unsigned int d = 0; d < dim; ++d)
        signature.insert(signature.end(),
                         {part->image_lower[d], part->image_upper[d],
                          part->orientation.axis[d] + (part->orientation.reversed[d] ? 0.5 : 0)});
    }
    auto &known = cache[signature];
    if (!known)
      known = std::make_shared<const InterfaceConstraints::Transfer>(make_transfer(parts));
    return known;
  }

  /// Stacks the parts, once for each component, with the columns in the order of begin().
  InterfaceConstraints::Transfer make_transfer(const Parts &parts) const
  {
    const Part<dim> &master = layout.topology.master_of(*parts[0]);
    const PartFunctions<dim> functions(layout.patches[master.patch], master);
    // For each function of the closure: whether it is on the rim, and its place there or inside.
    std::vector<std::pair<unsigned int, unsigned int>> places;
    std::array<unsigned int, 2> counts{};
    for (const auto &position : functions.closure()) {
      const unsigned int on_rim = functions.is_inner(position) ? 0 : 1;
      places.emplace_back(on_rim, counts[on_rim]++);
    }

    InterfaceConstraints::Transfer stacked;
    for (unsigned int c = 0; c < components.size(); ++c)
      for (const Part<dim> *part : parts) {
        const InterfaceConstraints::Transfer one = transfer_from_master(layout, *part);
        const unsigned int n_before = stacked.entries.size();
        for (unsigned int i = 1; i < one.row_starts.size(); ++i)
          stacked.row_starts.push_back(n_before + one.row_starts[i]);
        for (const auto &[column, weight] : one.entries) {
          const auto [on_rim, place] = places[column];
          stacked.entries.emplace_back(
              on_rim * components.size() * counts[0] + c * counts[on_rim] + place, weight);
        }
      }
    if (is_scalar_curve()) {
      const std::vector<double> points =
          knots_of_box(layout, *parts[0], parts[0]->extends(0) ? 0 : 1).greville_points();
      stacked.positions.assign(points.begin() + 1, points.end() - 1);
    }
    return stacked;
  }

  const PatchLayout<dim> &layout;
  const FixedEntities &fixed;
  /// Those that are free on the last master.
  std::vector<unsigned int> components;
  std::map<Signature, std::shared_ptr<const InterfaceConstraints::Transfer>> cache;
};

/// Pairs of a master and a follower, as list_followers() gives them.
using FollowerPair = std::vector<std::pair<unsigned int, unsigned int>>::const_iterator;

template <int dim>
std::vector<InterfaceConstraints::Interface>
interfaces_of(const PatchLayout<dim> &layout, const FixedEntities &fixed, FollowerPair pair,
              const FollowerPair end)
{
  const std::vector<Part<dim>> &parts = layout.topology.parts;
  InterfaceMaker<dim> maker(layout, fixed);
  std::vector<InterfaceConstraints::Interface> interfaces;
  interfaces.reserve(end - pair);
  while (pair != end) {
    const unsigned int master = pair->first;
    InterfaceConstraints::Interface interface = maker.begin(parts[master]);
    while (pair != end && pair->first == master) {
      // Curves are followers one by one, since each has its own ends.
      typename InterfaceMaker<dim>::Parts of_patch = {&parts[pair++->second]};
      while (dim == 3 && pair != end && pair->first == master &&
             parts[pair->second].patch == of_patch[0]->patch)
        of_patch.push_back(&parts[pair++->second]);
      if (!interface.dofs.empty())
        interface.followers.push_back(maker.follower(of_patch));
    }
    if (!interface.dofs.empty())
      interfaces.push_back(std::move(interface));
  }
  return interfaces;
}

template <int dim>
std::vector<InterfaceConstraints::Interface> make_interfaces(const PatchLayout<dim> &layout,
                                                             const FixedEntities &fixed)
{
  // Each batch makes its own copies of the matrices E, so batches are long.
  constexpr std::size_t batch_size = 2048;
  const auto pairs = list_followers(layout);
  const auto start_of = [&](const std::size_t batch) {
    return batch * batch_size >= pairs.size()
               ? pairs.end()
               : std::lower_bound(pairs.begin(), pairs.end(),
                                  std::pair(pairs[batch * batch_size].first, 0U));
  };
  std::vector<std::vector<InterfaceConstraints::Interface>> batches(pairs.size() / batch_size + 1);
  WorkList(batches.size()).run([&](const unsigned int i) {
    batches[i] = interfaces_of(layout, fixed, start_of(i), start_of(i + 1));
  });
  std::vector<InterfaceConstraints::Interface> interfaces;
  interfaces.reserve(pairs.size());
  for (auto &batch : batches)
    for (InterfaceConstraints::Interface &interface : std::exchange(batch, {}))
      interfaces.push_back(std::move(interface));
  return interfaces;
}
} // namespace

template <int dim>
std::vector<unsigned int> number_primal_unknowns(const PatchLayout<dim> &layout,
                                                 const FixedEntities &fixed, unsigned int &n_primal)
{
  // Each value's number is its place among the primal ones, less the fixed ones before it.
  const Topology<dim> &topology = layout.topology;
  const unsigned int n = fixed.n_components();
  const auto place = [&](const unsigned int e, const unsigned int c) {
    return static_cast<double>(topology.entities[e].n_primal_before) * n + c;
  };
  double n_places = 0;
  Message message;
  for (unsigned int e = 0; e < topology.entities.size(); ++e)
    if (const Entity &entity = topology.entities[e];
        entity.is_primal && layout.is_owned(topology.parts[entity.master].patch))
      for (unsigned int c = 0; c < n; ++c, ++n_places)
        if (fixed.is_fixed(e, c))
          message.write(place(e, c));
  std::vector<double> skipped =
      gather_on_all_ranks(std::move(message), layout.communicator).release();
  std::sort(skipped.begin(), skipped.end());
  n_primal = static_cast<unsigned int>(sum_over_ranks(n_places, layout.communicator) -
                                       static_cast<double>(skipped.size()));

  std::vector<unsigned int> unknowns(topology.entities.size() * n, numbers::invalid_unsigned_int);
  unsigned int n_skipped = 0;
  for (unsigned int e = 0; e < topology.entities.size(); ++e)
    for (unsigned int c = 0; c < n && topology.entities[e].is_primal; ++c) {
      while (n_skipped < skipped.size() && skipped[n_skipped] < place(e, c))
        ++n_skipped;
      if (!fixed.is_fixed(e, c))
        unknowns[std::size_t{e} * n + c] = static_cast<unsigned int>(place(e, c)) - n_skipped;
    }
  return unknowns;
}

template <int dim>
std::vector<std::pair<unsigned int, unsigned int>> list_followers(const PatchLayout<dim> &layout)
{
  const Topology<dim> &topology = layout.topology;
  const unsigned int rank = this_rank(layout.communicator);
  std::vector<std::pair<unsigned int, unsigned int>> pairs;
  for (unsigned int i = 0; i < topology.parts.size(); ++i) {
    const Part<dim> &part = topology.parts[i];
    const unsigned int master = topology.entities[part.entity].master;
    if (part.kind == Part<dim>::Kind::own && master != i &&
        (dim == 2 ? part : topology.parts[master]).dimension() > 0 &&
        layout.owners[topology.parts[master].patch] == rank)
      pairs.emplace_back(master, i);
  }
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

template <int dim>
InterfaceConstraints make_constraints(const PatchLayout<dim> &layout, const FixedEntities &fixed)
{
  InterfaceConstraints constraints;
  constraints.communicator = layout.communicator;
  constraints.owners = layout.owners;
  const std::vector<unsigned int> unknowns =
      number_primal_unknowns(layout, fixed, constraints.n_primal);
  constraints.subdomains = OwnedList<InterfaceConstraints::Subdomain>(layout.owned_indices);
  layout.for_owned_patches([&](const unsigned int k) {
    constraints.subdomains[k] = constrain_patch(layout, k, fixed, unknowns);
  });
  collectively(layout.communicator,
               [&] { constraints.interfaces = make_interfaces(layout, fixed); });
  return constraints;
}

template std::vector<unsigned int> number_primal_unknowns(const PatchLayout<2> &,
                                                          const FixedEntities &, unsigned int &);
template std::vector<std::pair<unsigned int, unsigned int>> list_followers(const PatchLayout<2> &);
template InterfaceConstraints make_constraints(const PatchLayout<2> &, const FixedEntities &);
template InterfaceConstraints make_constraints(const PatchLayout<3> &, const FixedEntities &);
} // namespace dealieti::internal
