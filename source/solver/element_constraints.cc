#include "base/communication.h"
#include "base/disjoint_sets.h"
#include "solver/element_surface.h"
#include "solver/primal_weights.h"
#include "solver/subdomain_owners.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/solver/conforming_coupling.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

namespace dealieti
{
using namespace internal;

namespace
{
template <int dim>
class ElementJoiner
{
public:
  ElementJoiner(ElementSurfaces<dim> &surfaces, InterfaceConstraints &constraints)
      : surfaces(surfaces), constraints(constraints), communicator(constraints.communicator)
  {
  }

  /// The lowest subdomain of each entity finds it, and tells the others.
  void find_entities()
  {
    Messages outgoing;
    for (const auto &[k, surface] : surfaces)
      for (const std::vector<unsigned int> &nodes : entities_led_by(k, surface))
        for (const auto &[subdomain, pieces] : sharers_of(k, surface.nodes[nodes[0]])) {
          std::vector<unsigned int> theirs = nodes;
          if (subdomain != k)
            for (unsigned int &node : theirs)
              node = surface.nodes[node].twin_in(subdomain)->node;
          outgoing[constraints.owners[subdomain]].write(subdomain);
          outgoing[constraints.owners[subdomain]].write_range(theirs);
        }
    for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
      while (!message.at_end()) {
        const unsigned int k = message.read();
        Entity &entity = entities[k].emplace_back();
        entity.nodes = message.template read_range<std::vector<unsigned int>>();
        entity.sharers = sharers_of(k, surfaces.at(k).nodes[entity.nodes[0]]);
        entity.means = component_means(values_of(k, entity));
      }
  }

  /// Gives the entities their primal constraints and their multipliers.
  void join_entities()
  {
    Messages outgoing;
    unsigned int n_led = 0;
    for (const auto &[k, own] : entities)
      for (const Entity &entity : own)
        if (entity.sharers[0].first == k) {
          const std::vector<std::vector<double>> chosen = primal_weights(k, entity);
          for (const auto &[subdomain, pieces] : entity.sharers)
            for (unsigned int j = 0; j < chosen.size(); ++j) {
              Message &message = outgoing[constraints.owners[subdomain]];
              message.write(subdomain);
              message.write(n_led + j);
              message.write_range(dofs_of(k, entity, subdomain));
              message.write_range(chosen[j]);
            }
          n_led += chosen.size();
          if (chosen.size() < entity.nodes.size())
            add_interface(k, entity);
        }

    std::vector<unsigned int> first_unknowns = Utilities::MPI::all_gather(communicator, n_led);
    for (unsigned int &first : first_unknowns)
      constraints.n_primal += std::exchange(first, constraints.n_primal);
    for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
      while (!message.at_end()) {
        auto &constraint = constraints.subdomains[message.read()].primal_constraints.emplace_back();
        constraint.unknown = first_unknowns[sender] + message.read();
        const auto dofs = message.template read_range<std::vector<unsigned int>>();
        const std::vector<double> weights = message.read_range();
        for (unsigned int i = 0; i < dofs.size(); ++i)
          if (weights[i] != 0)
            constraint.weights.emplace_back(dofs[i], weights[i]);
      }
  }

private:
  using Node = typename ElementSurface<dim>::Node;
  /// Pairs of a subdomain and its pieces, rising.
  using Sharers = std::vector<std::pair<unsigned int, unsigned int>>;

  /// A face, an edge or a vertex: connected free nodes with the same sharers.
  struct Entity
  {
    std::vector<unsigned int> nodes;
    Sharers sharers;
    std::vector<NodalValue<dim>> means;
  };

  static Sharers sharers_of(const unsigned int k, const Node &node)
  {
    Sharers sharers = {{k, node.pieces}};
    for (const auto &twin : node.twins)
      sharers.emplace_back(twin.subdomain, twin.pieces);
    std::sort(sharers.begin(), sharers.end());
    return sharers;
  }

  static std::vector<std::vector<unsigned int>> entities_led_by(const unsigned int k,
                                                                const ElementSurface<dim> &surface)
  {
    std::map<Sharers, unsigned int> kinds;
    std::map<unsigned int, unsigned int> kind_of_node;
    for (unsigned int i = 0; i < surface.nodes.size(); ++i)
      if (const Node &node = surface.nodes[i]; node.component != Node::face_centre &&
                                               !node.is_fixed && !node.twins.empty() &&
                                               node.twins[0].subdomain > k)
        kind_of_node[i] = kinds.try_emplace(sharers_of(k, node), kinds.size()).first->second;

    DisjointSets sets(surface.nodes.size());
    for (const auto &face : surface.faces) {
      std::map<unsigned int, unsigned int> first_of_kind;
      for (const unsigned int i : face.functions)
        if (const auto kind = kind_of_node.find(i); kind != kind_of_node.end())
          sets.join(i, first_of_kind.try_emplace(kind->second, i).first->second);
    }
    const std::vector<unsigned int> classes = sets.classes();
    std::vector<std::vector<unsigned int>> found(surface.nodes.size());
    for (const auto &[i, kind] : kind_of_node)
      found[classes[i]].push_back(i);
    found.erase(std::remove(found.begin(), found.end(), std::vector<unsigned int>()), found.end());
    return found;
  }

  std::vector<NodalValue<dim>> values_of(const unsigned int k, const Entity &entity) const
  {
    std::vector<NodalValue<dim>> values;
    for (const unsigned int i : entity.nodes)
      values.push_back({surfaces.at(k).nodes[i].point, surfaces.at(k).nodes[i].component});
    return values;
  }

  /// The functions of an entity of subdomain `k`, as one of its sharers numbers them.
  std::vector<unsigned int> dofs_of(const unsigned int k, const Entity &entity,
                                    const unsigned int sharer) const
  {
    const std::vector<Node> &nodes = surfaces.at(k).nodes;
    std::vector<unsigned int> dofs = entity.nodes;
    for (unsigned int &i : dofs)
      i = sharer == k ? nodes[i].dof : nodes[i].twin_in(sharer)->dof;
    return dofs;
  }

  /// An entity with further sharers is an edge or a vertex, and so its means hold this one too.
  std::vector<std::vector<double>> primal_weights(const unsigned int k, const Entity &entity) const
  {
    std::vector<NodalValue<dim>> held;
    for (const Entity &other : entities.at(k))
      if (other.sharers.size() > entity.sharers.size() &&
          std::includes(other.sharers.begin(), other.sharers.end(), entity.sharers.begin(),
                        entity.sharers.end()))
        held.insert(held.end(), other.means.begin(), other.means.end());
    const bool is_face = dim == 3 && entity.sharers.size() == 2;
    return choose_primal_weights(values_of(k, entity), held,
                                 surfaces.at(k).dof_handler->get_fe().n_components(), !is_face);
  }

  void add_interface(const unsigned int k, const Entity &entity)
  {
    const unsigned int n = entity.nodes.size();
    auto &identity = identities[n];
    if (!identity) {
      identity = std::make_shared<InterfaceConstraints::Transfer>();
      for (unsigned int i = 0; i < n; ++i) {
        identity->entries.emplace_back(i, 1.);
        identity->row_starts.push_back(i + 1);
      }
    }
    InterfaceConstraints::Interface &interface = constraints.interfaces.emplace_back();
    interface.master = k;
    interface.dofs = dofs_of(k, entity, k);
    interface.n_own = n;
    for (const auto &[subdomain, pieces] : entity.sharers)
      if (subdomain != k)
        interface.followers.push_back(
            {subdomain, dofs_of(k, entity, subdomain), identity, std::nullopt});
  }

  ElementSurfaces<dim> &surfaces;
  InterfaceConstraints &constraints;
  MPI_Comm communicator;
  /// By subdomain, those that it leads or follows.
  std::map<unsigned int, std::vector<Entity>> entities;
  std::map<unsigned int, std::shared_ptr<InterfaceConstraints::Transfer>> identities;
};
} // namespace

template <int dim>
InterfaceConstraints
make_interface_constraints(const std::vector<const DoFHandler<dim> *> &dof_handlers,
                           const FixedFunctions &fixed, MPI_Comm communicator)
{
  InterfaceConstraints constraints;
  constraints.communicator = communicator;
  constraints.owners = find_subdomain_owners(
      std::vector<bool>(dof_handlers.begin(), dof_handlers.end()), communicator);
  constraints.subdomains = OwnedList<InterfaceConstraints::Subdomain>(
      OwnedIndices::of_rank(this_rank(communicator), constraints.owners));
  ElementSurfaces<dim> surfaces;
  collectively(communicator, [&] {
    for (unsigned int k = 0; k < dof_handlers.size(); ++k)
      if (dof_handlers[k] != nullptr)
        in_context(concatenate("subdomain ", k),
                   [&] { surfaces.try_emplace(k, *dof_handlers[k]); });
  });
  match_surfaces(surfaces, constraints.owners, communicator);

  fix_functions(surfaces, fixed, constraints);
  ElementJoiner<dim> joiner(surfaces, constraints);
  joiner.find_entities();
  joiner.join_entities();
  return constraints;
}

template InterfaceConstraints make_interface_constraints(const std::vector<const DoFHandler<2> *> &,
                                                         const FixedFunctions &, MPI_Comm);
template InterfaceConstraints make_interface_constraints(const std::vector<const DoFHandler<3> *> &,
                                                         const FixedFunctions &, MPI_Comm);
} // namespace dealieti
