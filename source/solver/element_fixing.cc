#include "base/communication.h"
#include "solver/element_surface.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>

#include <algorithm>
#include <set>
#include <utility>

namespace dealieti::internal
{
namespace
{
template <int dim>
class FunctionFixer
{
public:
  FunctionFixer(ElementSurfaces<dim> &surfaces, InterfaceConstraints &constraints)
      : surfaces(surfaces), constraints(constraints), communicator(constraints.communicator)
  {
  }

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

private:
  using Node = typename ElementSurface<dim>::Node;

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

  ElementSurfaces<dim> &surfaces;
  InterfaceConstraints &constraints;
  MPI_Comm communicator;
};
} // namespace

template <int dim>
void fix_functions(ElementSurfaces<dim> &surfaces, const FixedFunctions &fixed,
                   InterfaceConstraints &constraints)
{
  FunctionFixer<dim>(surfaces, constraints).fix(fixed);
}

template void fix_functions(ElementSurfaces<2> &, const FixedFunctions &, InterfaceConstraints &);
template void fix_functions(ElementSurfaces<3> &, const FixedFunctions &, InterfaceConstraints &);
} // namespace dealieti::internal
