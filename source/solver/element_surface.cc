#include "solver/element_surface.h"

#include "base/disjoint_sets.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <algorithm>
#include <set>

namespace dealieti::internal
{
namespace
{
template <int dim>
void check_elements(const DoFHandler<dim> &dof_handler)
{
  if (!dof_handler.has_active_dofs())
    refuse("its DoFHandler has no functions; call distribute_dofs() first");
  if (Utilities::MPI::n_mpi_processes(dof_handler.get_communicator()) > 1)
    refuse("its triangulation is shared among ranks; give each subdomain a serial one");
  if (dof_handler.get_fe_collection().size() > 1)
    refuse("it has an hp::FECollection; only one element for all cells is supported");
  const FiniteElement<dim> &fe = dof_handler.get_fe();
  for (unsigned int c = 0; c < fe.n_components(); ++c)
    if (const std::string name = (fe.is_primitive() ? fe.get_sub_fe(c, 1) : fe).get_name();
        name.rfind("FE_Q<", 0) != 0 && name.rfind("FE_SimplexP<", 0) != 0)
      refuse("the element ", name,
             " is not supported; use FE_Q, FE_SimplexP or an FESystem of these");
}

/// The piece of each active cell.
template <int dim>
std::vector<unsigned int> pieces_of_cells(const Triangulation<dim> &triangulation)
{
  DisjointSets sets(triangulation.n_active_cells());
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (!cell->at_boundary(f) && cell->neighbor(f)->is_active())
        sets.join(cell->active_cell_index(), cell->neighbor(f)->active_cell_index());
  return sets.classes();
}

/// Gives the nodes their components and pieces.
template <int dim>
void label_nodes(ElementSurface<dim> &surface, const std::vector<unsigned int> &node_of_dof)
{
  const FiniteElement<dim> &fe = surface.dof_handler->get_fe();
  const std::vector<unsigned int> cell_pieces =
      pieces_of_cells(surface.dof_handler->get_triangulation());
  std::vector<std::set<unsigned int>> node_pieces(surface.nodes.size());
  std::vector<types::global_dof_index> dofs(fe.n_dofs_per_cell());
  for (const auto &cell : surface.dof_handler->active_cell_iterators()) {
    cell->get_dof_indices(dofs);
    for (unsigned int i = 0; i < dofs.size(); ++i)
      if (const unsigned int node = node_of_dof[dofs[i]]; node < surface.nodes.size()) {
        surface.nodes[node].component = fe.system_to_component_index(i).first;
        node_pieces[node].insert(cell_pieces[cell->active_cell_index()]);
      }
  }
  std::map<std::set<unsigned int>, unsigned int> labels;
  for (unsigned int node = 0; node < surface.nodes.size(); ++node)
    surface.nodes[node].pieces = labels.try_emplace(node_pieces[node], labels.size()).first->second;
}
} // namespace

template <int dim>
auto ElementSurface<dim>::Node::twin_in(const unsigned int subdomain) const -> const Twin *
{
  const auto found = std::find_if(twins.begin(), twins.end(),
                                  [&](const Twin &twin) { return twin.subdomain == subdomain; });
  return found == twins.end() ? nullptr : &*found;
}

template <int dim>
ElementSurface<dim>::ElementSurface(const DoFHandler<dim> &dof_handler) : dof_handler(&dof_handler)
{
  check_elements(dof_handler);
  const Triangulation<dim> &triangulation = dof_handler.get_triangulation();
  std::vector<Point<dim>> points(dof_handler.n_dofs());
  DoFTools::map_dofs_to_support_points(get_default_linear_mapping(triangulation), dof_handler,
                                       points);
  AffineConstraints<double> hanging;
  if (triangulation.has_hanging_nodes())
    DoFTools::make_hanging_node_constraints(dof_handler, hanging);

  std::vector<unsigned int> node_of_dof(dof_handler.n_dofs(), numbers::invalid_unsigned_int);
  std::vector<types::global_dof_index> dofs;
  for (const auto &cell : dof_handler.active_cell_iterators())
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f)) {
        const double tolerance = 1e-5 * cell->minimum_vertex_distance();
        Face &face = faces.emplace_back(Face{cell, f, static_cast<unsigned int>(nodes.size()), {}});
        nodes.push_back({cell->face(f)->center(), tolerance, Node::face_centre, 0});
        dofs.resize(dof_handler.get_fe().n_dofs_per_face(f));
        cell->face(f)->get_dof_indices(dofs);
        for (const types::global_dof_index dof : dofs) {
          if (node_of_dof[dof] == numbers::invalid_unsigned_int) {
            node_of_dof[dof] = nodes.size();
            nodes.push_back({points[dof], tolerance, 0, static_cast<unsigned int>(dof)});
            nodes.back().hangs = hanging.is_constrained(dof);
          }
          face.functions.push_back(node_of_dof[dof]);
        }
      }
  label_nodes(*this, node_of_dof);

  auto &[low, high] = box;
  low = high = nodes.front().point;
  for (const Node &node : nodes)
    for (unsigned int d = 0; d < dim; ++d) {
      low[d] = std::min(low[d], node.point[d] - node.tolerance);
      high[d] = std::max(high[d], node.point[d] + node.tolerance);
    }
}

template struct ElementSurface<2>;
template struct ElementSurface<3>;
} // namespace dealieti::internal
