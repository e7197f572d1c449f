#include "base/communication.h"
#include "base/point_text.h"
#include "solver/element_surface.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe.h>
#include <deal.II/fe/mapping.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
template <int dim>
class SurfaceMatcher
{
public:
  SurfaceMatcher(ElementSurfaces<dim> &surfaces, const std::vector<unsigned int> &owners,
                 MPI_Comm communicator)
      : surfaces(surfaces), owners(owners), communicator(communicator), subdomain_boxes(all_boxes())
  {
  }

  void find_twins()
  {
    Messages outgoing;
    for (const auto &[k, surface] : surfaces)
      for (unsigned int i = 0; i < surface.nodes.size(); ++i) {
        const Node &node = surface.nodes[i];
        for (const unsigned int other : subdomain_boxes.touching({node.point, node.point}))
          if (other != k) {
            Message &message = send(outgoing, k, other, node.point);
            for (const double number :
                 {node.tolerance, 1. * node.component, 1. * i, 1. * node.dof, 1. * node.pieces})
              message.write(number);
          }
      }
    const auto node_boxes = [](const ElementSurface<dim> &surface) {
      std::vector<Box<dim>> boxes;
      for (const Node &node : surface.nodes)
        boxes.push_back(around(node.point, node.tolerance));
      return boxes;
    };
    receive(std::move(outgoing), node_boxes, [&](const Visit &visit, Message &message) {
      const auto tolerance = message.read<double>();
      const unsigned int component = message.read();
      const Twin twin{visit.from, message.read(), message.read(), message.read()};
      for (const unsigned int i : visit.candidates)
        if (Node &node = surfaces.at(visit.to).nodes[i];
            node.component == component &&
            node.point.distance(visit.point) <= std::min(tolerance, node.tolerance))
          node.twins.push_back(twin);
    });
    for (auto &[k, surface] : surfaces)
      for (Node &node : surface.nodes)
        std::sort(node.twins.begin(), node.twins.end(),
                  [](const Twin &a, const Twin &b) { return a.subdomain < b.subdomain; });
  }

  /// No subdomain may hold a point within another's cells, or just outside a face without a twin.
  void check_contacts()
  {
    Messages outgoing;
    for (const auto &[k, surface] : surfaces)
      for (const Face &face : surface.faces)
        send_probes(outgoing, k, surface, face);
    std::map<const void *, std::vector<typename DoFHandler<dim>::active_cell_iterator>> cells;
    const auto cell_boxes = [&](const ElementSurface<dim> &surface) {
      std::vector<Box<dim>> boxes;
      for (const auto &cell : surface.dof_handler->active_cell_iterators()) {
        boxes.push_back(cell->bounding_box().get_boundary_points());
        cells[&surface].push_back(cell);
      }
      return boxes;
    };
    receive(std::move(outgoing), cell_boxes, [&](const Visit &visit, Message &) {
      for (const unsigned int i : visit.candidates) {
        const auto &cell = cells.at(&surfaces.at(visit.to))[i];
        Point<dim> unit;
        get_default_linear_mapping(cell->get_triangulation())
            .transform_points_real_to_unit_cell(cell, ArrayView<const Point<dim>>(&visit.point, 1),
                                                ArrayView<Point<dim>>(&unit, 1));
        if (cell->reference_cell().contains_point(unit, 1e-8))
          refuse("subdomains ", std::min(visit.from, visit.to), " and ",
                 std::max(visit.from, visit.to), " overlap or do not match near ",
                 point_text(visit.point), "; they must meet in whole faces of their cells");
      }
    });
  }

  void check_twins() const
  {
    for (const auto &[k, surface] : surfaces)
      for (const Node &node : surface.nodes)
        if (node.hangs && !node.twins.empty())
          refuse("subdomain ", k, " has a hanging node at ", point_text(node.point),
                 ", where it meets subdomain ", node.twins[0].subdomain,
                 "; hanging nodes must stay off the interfaces");
    for (const auto &[k, surface] : surfaces) {
      for (const Face &face : surface.faces)
        for (const Twin &twin : surface.nodes[face.centre].twins)
          for (const unsigned int i : face.functions)
            if (surface.nodes[i].twin_in(twin.subdomain) == nullptr)
              refuse("subdomain ", twin.subdomain, " does not match the node at ",
                     point_text(surface.nodes[i].point), " of subdomain ", k, ", whose element is ",
                     surface.dof_handler->get_fe().get_name(),
                     "; both need the same element, and the same faces where they meet");
    }
  }

  void check_doubled_nodes() const
  {
    for (const auto &[k, surface] : surfaces)
      for (const Node &node : surface.nodes)
        for (unsigned int i = 1; i < node.twins.size(); ++i)
          if (node.twins[i].subdomain == node.twins[i - 1].subdomain)
            refuse("subdomain ", node.twins[i].subdomain, " has two nodes at ",
                   point_text(node.point), ", where it meets subdomain ", k,
                   "; merge its coinciding vertices, or keep slits inside the subdomains");
  }

private:
  using Node = typename ElementSurface<dim>::Node;
  using Twin = typename ElementSurface<dim>::Twin;
  using Face = typename ElementSurface<dim>::Face;

  /// A point that one subdomain has sent to another, with the boxes of the latter that hold it.
  struct Visit
  {
    unsigned int from;
    unsigned int to;
    Point<dim> point;
    std::vector<unsigned int> candidates;
  };

  static Box<dim> around(const Point<dim> &point, const double distance)
  {
    Tensor<1, dim> diagonal;
    for (unsigned int d = 0; d < dim; ++d)
      diagonal[d] = distance;
    return {point - diagonal, point + diagonal};
  }

  std::vector<Box<dim>> all_boxes() const
  {
    std::vector<double> corners(2 * dim * owners.size());
    for (const auto &[k, surface] : surfaces)
      for (unsigned int d = 0; d < dim; ++d) {
        corners[2 * (dim * k + d)] = surface.box.first[d];
        corners[2 * (dim * k + d) + 1] = surface.box.second[d];
      }
    sum_over_ranks(corners, communicator);
    std::vector<Box<dim>> boxes(owners.size());
    for (unsigned int i = 0; i < dim * boxes.size(); ++i) {
      boxes[i / dim].first[i % dim] = corners[2 * i];
      boxes[i / dim].second[i % dim] = corners[2 * i + 1];
    }
    return boxes;
  }

  Message &send(Messages &outgoing, const unsigned int from, const unsigned int to,
                const Point<dim> &point) const
  {
    Message &message = outgoing[owners[to]];
    message.write(from);
    message.write(to);
    for (unsigned int d = 0; d < dim; ++d)
      message.write(point[d]);
    return message;
  }

  /// Looks each point up among the `boxes_of` its receiver, and lets `work` read what follows it.
  template <typename BoxesOf, typename Work>
  void receive(Messages outgoing, const BoxesOf &boxes_of, const Work &work) const
  {
    Messages incoming = exchange(std::move(outgoing), communicator);
    collectively(communicator, [&] {
      std::map<unsigned int, BoxSearch<dim>> searches;
      for (auto &[sender, message] : incoming)
        while (!message.at_end()) {
          Visit visit{message.read(), message.read(), {}, {}};
          for (unsigned int d = 0; d < dim; ++d)
            visit.point[d] = message.template read<double>();
          if (searches.count(visit.to) == 0)
            searches.emplace(visit.to, boxes_of(surfaces.at(visit.to)));
          visit.candidates = searches.at(visit.to).touching({visit.point, visit.point});
          work(visit, message);
        }
    });
  }

  static Tensor<1, dim> outward_normal(const Face &face)
  {
    const auto side = face.cell->face(face.number);
    Tensor<1, dim> normal;
    if constexpr (dim == 2)
      normal = cross_product_2d(side->vertex(1) - side->vertex(0));
    else
      normal = cross_product_3d(side->vertex(side->n_vertices() - 1) - side->vertex(0),
                                side->vertex(2) - side->vertex(1));
    return normal / std::copysign(normal.norm(), normal * (side->center() - face.cell->center()));
  }

  void send_probes(Messages &outgoing, const unsigned int k, const ElementSurface<dim> &surface,
                   const Face &face) const
  {
    const auto send_to_all = [&](const Point<dim> &point) {
      for (const unsigned int other : subdomain_boxes.touching({point, point}))
        if (other != k)
          send(outgoing, k, other, point);
    };
    send_to_all(face.cell->center());
    const Node &centre = surface.nodes[face.centre];
    if (!centre.twins.empty())
      return;
    const Tensor<1, dim> normal = outward_normal(face);
    send_to_all(centre.point + 100 * centre.tolerance * normal);

    // If only the neighbour has refined a curved face, there is a gap between the two. It is at
    // most that between a quarter of a circle and its chord.
    const auto side = face.cell->face(face.number);
    const auto vertices_end =
        face.functions.begin() + side->n_vertices() * face.cell->get_fe().n_dofs_per_vertex();
    for (const Twin &twin : surface.nodes[face.functions[0]].twins)
      if (std::all_of(face.functions.begin(), vertices_end, [&](const unsigned int i) {
            return surface.nodes[i].twin_in(twin.subdomain) != nullptr;
          }))
        for (const double gap : {0.01, 0.03, 0.08, 0.22})
          send(outgoing, k, twin.subdomain,
               centre.point + gap * side->diameter() / std::sqrt(dim - 1.) * normal);
  }

  ElementSurfaces<dim> &surfaces;
  const std::vector<unsigned int> &owners;
  MPI_Comm communicator;
  const BoxSearch<dim> subdomain_boxes;
};
} // namespace

template <int dim>
void match_surfaces(ElementSurfaces<dim> &surfaces, const std::vector<unsigned int> &owners,
                    MPI_Comm communicator)
{
  SurfaceMatcher<dim> matcher(surfaces, owners, communicator);
  matcher.find_twins();
  matcher.check_contacts();
  collectively(communicator, [&] { matcher.check_twins(); });
  collectively(communicator, [&] { matcher.check_doubled_nodes(); });
}

template void match_surfaces(ElementSurfaces<2> &, const std::vector<unsigned int> &, MPI_Comm);
template void match_surfaces(ElementSurfaces<3> &, const std::vector<unsigned int> &, MPI_Comm);
} // namespace dealieti::internal
