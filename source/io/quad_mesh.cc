#include "io/quad_mesh.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/grid/grid_in.h>
#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Far above real use, and low enough that the lists of names stay in proportion to the file.
constexpr std::size_t max_groups = 100;

void join_groups(QuadMesh::Groups &groups, const QuadMesh::Groups &further)
{
  if (groups.size() + further.size() > max_groups)
    refuse("an element belongs to more than ", max_groups, " groups");
  groups.insert(groups.end(), further.begin(), further.end());
}

[[noreturn]] void refuse_node(const std::size_t tag)
{
  refuse("this element uses node ", tag, ", which is not among the nodes before it");
}
} // namespace

void refuse_elements(const std::string &kind)
{
  refuse("the mesh has ", kind,
         ", but only planar quadrilaterals with 4 nodes can be patches; in Gmsh, mesh in 2D with "
         "Mesh.RecombineAll = 1, Mesh.SubdivisionAlgorithm = 1 and Mesh.ElementOrder = 1");
}

void QuadMesh::add_node(const std::size_t tag, const Point<3> &point)
{
  if (!nodes.emplace(tag, point).second)
    refuse("node ", tag, " is listed twice");
}

unsigned int QuadMesh::vertex_of(const std::size_t tag)
{
  if (nodes.count(tag) == 0)
    refuse_node(tag);
  const auto [entry, is_new] = vertex_numbers.emplace(tag, vertices.size());
  if (is_new) {
    vertices.push_back(nodes[tag]);
    vertex_tags.push_back(tag);
  }
  return entry->second;
}

void QuadMesh::add_cell(const std::array<std::size_t, 4> &tags, const Groups &groups)
{
  std::array<unsigned int, 4> cell{};
  for (unsigned int i = 0; i < 4; ++i) {
    if (std::count(tags.begin(), tags.end(), tags[i]) > 1)
      refuse_elements("triangles (cells with a repeated node)");
    cell[i] = vertex_of(tags[i]);
  }
  const Tensor<1, 3> normal = cross_product_3d(vertices[cell[2]] - vertices[cell[0]],
                                               vertices[cell[3]] - vertices[cell[1]]);
  if (normal[2] == 0 || !std::isfinite(normal[2]))
    refuse("this cell has no finite area in the x-y plane; list its corners in order round it");
  if (normal[2] < 0)
    std::swap(cell[1], cell[3]);

  if (const auto earlier = left_cells.find({cell[0], cell[1]});
      earlier != left_cells.end() &&
      std::is_permutation(cell.begin(), cell.end(), cells[earlier->second].begin())) {
    join_groups(cell_groups[earlier->second], groups);
    return;
  }
  for (unsigned int i = 0; i < 4; ++i)
    if (const auto [entry, is_new] =
            left_cells.emplace(Edge(cell[i], cell[(i + 1) % 4]), cells.size());
        !is_new) {
      check_planar(vertices);
      refuse("patches ", entry->second, " and ", cells.size(),
             " overlap: this cell and an earlier one lie on the same side of a common edge");
    }
  cells.push_back(cell);
  join_groups(cell_groups.emplace_back(), groups);
}

void QuadMesh::add_line(const std::array<std::size_t, 2> &tags, const Groups &groups,
                        const bool marks_boundary)
{
  for (const std::size_t tag : tags)
    if (nodes.count(tag) == 0)
      refuse_node(tag);
  Line &line = lines[std::minmax(tags[0], tags[1])];
  join_groups(line.groups, groups);
  line.marks_boundary = line.marks_boundary || marks_boundary;
}

std::string QuadMesh::clean_copy() const
{
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(17);
  text << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << vertices.size() << '\n';
  // Far from the origin, GridIn's areas of cells would lose their signs to rounding.
  for (std::size_t v = 0; v < vertices.size(); ++v)
    text << v + 1 << ' ' << vertices[v][0] - vertices[0][0] << ' '
         << vertices[v][1] - vertices[0][1] << " 0\n";
  text << "$EndNodes\n$Elements\n" << cells.size() << '\n';
  for (std::size_t k = 0; k < cells.size(); ++k) {
    text << k + 1 << " 3 2 0 0";
    for (const unsigned int v : cells[k])
      text << ' ' << v + 1;
    text << '\n';
  }
  text << "$EndElements\n";
  return text.str();
}

std::vector<std::string> QuadMesh::names_of(const std::size_t dimension, const Groups &groups) const
{
  std::vector<std::string> names;
  for (const std::size_t group : groups) {
    names.push_back((dimension == 2 ? "region_" : "boundary_") + std::to_string(group));
    if (dimension == 1)
      names.push_back(std::to_string(group));
    if (const auto named = group_names.find({dimension, group}); named != group_names.end())
      names.push_back(named->second);
  }
  return names;
}

PatchFile QuadMesh::to_patches() const
{
  if (cells.empty())
    refuse("the mesh holds no quadrilateral; mesh it in 2D, and if it has physical groups, put "
           "the surfaces in one too");
  check_planar(vertices);
  Triangulation<2> triangulation;
  try {
    std::istringstream text(clean_copy());
    text.imbue(std::locale::classic());
    GridIn<2>(triangulation).read_msh(text);
  } catch (const ExceptionBase &error) {
    refuse("deal.II cannot use this mesh: ", describe(error));
  }

  PatchFile file;
  const KnotVector linear(1, 1);
  for (const auto &cell : triangulation.active_cell_iterators()) {
    const unsigned int k = cell->active_cell_index();
    std::vector<Point<2>> corners;
    for (const unsigned int v : cell->vertex_indices())
      corners.emplace_back(vertices[cell->vertex_index(v)][0], vertices[cell->vertex_index(v)][1]);
    file.patches.push_back(in_context("patch " + std::to_string(k), [&] {
      return NURBSPatch<2>({linear, linear}, corners);
    }));
    for (const std::string &name : names_of(2, cell_groups[k]))
      file.regions[name].push_back(k);

    for (const unsigned int side : cell->face_indices()) {
      const auto face = cell->face(side);
      const auto line = lines.find(
          std::minmax(vertex_tags[face->vertex_index(0)], vertex_tags[face->vertex_index(1)]));
      if (line == lines.end() || !face->at_boundary())
        continue;
      if (line->second.marks_boundary)
        file.boundary_sides.emplace_back(k, side);
      for (const std::string &name : names_of(1, line->second.groups))
        file.boundaries[name].emplace_back(k, side);
    }
  }
  return file;
}
} // namespace dealieti::internal
