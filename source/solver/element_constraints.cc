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
#include <set>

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

  /// Lists the fixed functions and the skeletons.
  void fix(const FixedFunctions &fixed)
  {
    std::map<unsigned int, std::set<unsigned int>> fixed_dofs;
    std::set<types::boundary_id> ids;
    collectively(communicator, [&] {
      if (!fixed.dofs.empty() && fixed.dofs.size() != constraints.owners.size())
        refuse_option("dofs", "there are ", fixed.dofs.size(), " sets of fixed functions for ",
                      constraints.owners.size(), " subdomains");
      for (auto &[k, surface] : surfaces)
        fixed_dofs[k] = fix_own(k, surface, fixed, ids);
    });
    check_ids(fixed, ids);
    tell_twins_of_fixed_nodes();

    for (auto &[k, surface] : surfaces) {
      std::set<unsigned int> skeleton = fixed_dofs[k];
      for (Node &node : surface.nodes)
        if (node.component != Node::face_centre && !node.twins.empty()) {
          skeleton.insert(node.dof);
          share_fixed_value(k, node);
          if (node.is_fixed)
            fixed_dofs[k].insert(node.dof);
        }
      constraints.subdomains[k].skeleton_dofs.assign(skeleton.begin(), skeleton.end());
      constraints.subdomains[k].fixed_dofs.assign(fixed_dofs[k].begin(), fixed_dofs[k].end());
    }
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
    std::vector<PointValue<dim>> means;
  };

  /// Marks the nodes that a subdomain fixes itself, and notes the ids of its outer faces.
  static std::set<unsigned int> fix_own(const unsigned int k, ElementSurface<dim> &surface,
                                        const FixedFunctions &fixed,
                                        std::set<types::boundary_id> &ids)
  {
    const unsigned int n_components = surface.dof_handler->get_fe().n_components();
    for (const auto &[id, mask] : fixed.boundaries)
      if (!mask.represents_n_components(n_components))
        refuse_option("boundaries", "the mask of boundary ", id, " has ", mask.size(),
                      " components, but the element has ", n_components);
    std::set<unsigned int> dofs;
    if (!fixed.dofs.empty())
      dofs.insert(fixed.dofs[k].begin(), fixed.dofs[k].end());
    if (!dofs.empty() && *dofs.rbegin() >= surface.dof_handler->n_dofs())
      refuse_option("dofs", "function ", *dofs.rbegin(), " is to be fixed, but subdomain ", k,
                    " has only ", surface.dof_handler->n_dofs(), "; use its own numbers");
    for (const auto &face : surface.faces)
      if (const auto entry = fixed.boundaries.find(face.cell->face(face.number)->boundary_id());
          entry != fixed.boundaries.end() && surface.nodes[face.centre].twins.empty()) {
        ids.insert(entry->first);
        for (const unsigned int i : face.functions)
          if (entry->second[surface.nodes[i].component])
            dofs.insert(surface.nodes[i].dof);
      }
    for (Node &node : surface.nodes)
      node.is_fixed = node.component != Node::face_centre && dofs.count(node.dof) > 0;
    return dofs;
  }

  void check_ids(const FixedFunctions &fixed, const std::set<types::boundary_id> &own_ids) const
  {
    const std::set<types::boundary_id> ids =
        Utilities::MPI::compute_set_union(own_ids, communicator);
    collectively(communicator, [&] {
      for (const types::boundary_id id : ids)
        if (fixed.boundaries.count(id) == 0)
          refuse_option("boundaries", "boundary ", id, " is fixed on some ranks, but not on all");
      for (const auto &[id, mask] : fixed.boundaries)
        if (ids.count(id) == 0)
          refuse_option("boundaries", "boundary ", id,
                        " is to be fixed, but no face on the outer boundary has that id");
    });
  }

  void tell_twins_of_fixed_nodes()
  {
    Messages outgoing;
    for (const auto &[k, surface] : surfaces)
      for (const Node &node : surface.nodes)
        if (node.is_fixed)
          for (const auto &twin : node.twins)
            for (const unsigned int number : {twin.subdomain, twin.node, k})
              outgoing[constraints.owners[twin.subdomain]].write(number);
    for (auto &[sender, message] : exchange(std::move(outgoing), communicator))
      while (!message.at_end()) {
        ElementSurface<dim> &surface = surfaces.at(message.read());
        Node &node = surface.nodes[message.read()];
        const unsigned int from = message.read();
        for (auto &twin : node.twins)
          twin.is_fixed = twin.is_fixed || twin.subdomain == from;
      }
  }

  /// The lowest subdomain that fixes a node gives its value to those that do not.
  void share_fixed_value(const unsigned int k, Node &node)
  {
    const auto first = std::find_if(node.twins.begin(), node.twins.end(),
                                    [](const auto &twin) { return twin.is_fixed; });
    if (node.is_fixed && (first == node.twins.end() || first->subdomain > k))
      for (const auto &twin : node.twins)
        if (!twin.is_fixed)
          constraints.fixed_copies.push_back({k, node.dof, twin.subdomain, twin.dof});
    node.is_fixed = node.is_fixed || first != node.twins.end();
  }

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

  std::vector<PointValue<dim>> values_of(const unsigned int k, const Entity &entity) const
  {
    std::vector<PointValue<dim>> values;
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
    std::vector<PointValue<dim>> held;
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
  constraints.subdomains.resize(dof_handlers.size());
  ElementSurfaces<dim> surfaces;
  collectively(communicator, [&] {
    for (unsigned int k = 0; k < dof_handlers.size(); ++k)
      if (dof_handlers[k] != nullptr)
        in_context(concatenate("subdomain ", k),
                   [&] { surfaces.try_emplace(k, *dof_handlers[k]); });
  });
  match_surfaces(surfaces, constraints.owners, communicator);

  ElementJoiner<dim> joiner(surfaces, constraints);
  joiner.fix(fixed);
  joiner.find_entities();
  joiner.join_entities();
  return constraints;
}

template InterfaceConstraints make_interface_constraints(const std::vector<const DoFHandler<2> *> &,
                                                         const FixedFunctions &, MPI_Comm);
template InterfaceConstraints make_interface_constraints(const std::vector<const DoFHandler<3> *> &,
                                                         const FixedFunctions &, MPI_Comm);
} // namespace dealieti
