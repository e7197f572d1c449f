#include "io/cell_mesh.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
void refuse_elements(const std::string &kind)
{
  refuse("the mesh has ", kind,
         ", but only planar quadrilaterals with 4 nodes or hexahedra with 8 can be patches; in "
         "Gmsh, set Mesh.ElementOrder = 1, and in 2D Mesh.RecombineAll = 1 and "
         "Mesh.SubdivisionAlgorithm = 1, or in 3D Mesh.SubdivisionAlgorithm = 2");
}

CellMesh::Group numbered_group(const std::size_t number)
{
  const std::string digits = std::to_string(number);
  return {{"region_" + digits}, {digits, "boundary_" + digits}, true};
}

void CellMesh::add_node(const std::size_t tag, const Point<3> &point)
{
  if (!node_numbers.emplace(tag, nodes.size()).second)
    refuse("node ", tag, " is listed twice");
  nodes.push_back(point);
}

void CellMesh::add_element(const unsigned int dimension, const std::array<std::size_t, 8> &tags,
                           const unsigned int group, const std::size_t place)
{
  AssertIndexRange(dimension, elements.size());
  if (dimension == 3 && wanted_dimension == 2)
    refuse("the mesh has volume elements, but a planar domain is needed; mesh it in 2D");
  constexpr std::array<unsigned int, 8> corner_of_node = {0, 1, 3, 2, 4, 5, 7, 6};
  Element element{{}, group, place};
  for (unsigned int i = 0; i < 1U << dimension; ++i) {
    const auto node = node_numbers.find(tags[i]);
    if (node == node_numbers.end())
      refuse("this element uses node ", tags[i], ", which is not among the nodes before it");
    if (dimension > 1 && std::count(tags.begin(), tags.begin() + i, tags[i]) > 0)
      refuse_elements(concatenate(dimension == 2 ? "triangles" : "wedges or pyramids",
                                  " (cells with a repeated node)"));
    element.corners[corner_of_node[i]] = node->second;
  }
  elements[dimension].push_back(element);
}

/// Makes the patches and the names of a mesh whose cells have `dim` dimensions.
template <int dim>
class CellConverter
{
public:
  CellConverter(const CellMesh &mesh, const std::vector<CellMesh::Group> &groups)
      : mesh(mesh), groups(groups), file(dim)
  {
  }

  PatchFile run()
  {
    for (const CellMesh::Element &element : mesh.elements[dim])
      for (const unsigned int node : corners_of(element))
        file.include(mesh.nodes[node]);
    file.check_planar();
    std::map<Cell, unsigned int> known;
    for (const CellMesh::Element &element : mesh.elements[dim]) {
      const auto [entry, is_new] = known.emplace(sorted(corners_of(element)), cells.size());
      if (is_new)
        add_cell(element);
      for (const std::string &name : groups[element.group].as_region)
        file.regions[name].push_back(entry->second);
    }
    if constexpr (dim == 2)
      align_quadrilaterals(cells);
    make_patches();
    name_sides();
    file.is_mesh = true;
    return std::move(file);
  }

private:
  using Cell = std::array<unsigned int, (1U << dim)>;
  using Face = std::array<unsigned int, (1U << dim) / 2>;

  template <typename Corners>
  static Corners sorted(Corners corners)
  {
    std::sort(corners.begin(), corners.end());
    return corners;
  }

  template <typename Corners = Cell>
  static Corners corners_of(const CellMesh::Element &element)
  {
    Corners corners{};
    std::copy_n(element.corners.begin(), corners.size(), corners.begin());
    return corners;
  }

  /// Bit d of a corner's number is its coordinate t_d.
  static Face face_of(const Cell &cell, const unsigned int side)
  {
    Face face{};
    for (unsigned int corner = 0, n = 0; corner < cell.size(); ++corner)
      if ((corner >> side / 2 & 1U) == side % 2)
        face[n++] = cell[corner];
    return face;
  }

  /// A multiple of the Jacobian determinant in the middle.
  double handedness(const Cell &cell) const
  {
    Tensor<2, dim> jacobian;
    for (unsigned int corner = 0; corner < cell.size(); ++corner)
      for (unsigned int a = 0; a < dim; ++a)
        for (unsigned int i = 0; i < dim && (corner >> a & 1U) == 1; ++i)
          jacobian[i][a] += mesh.nodes[cell[corner]][i] - mesh.nodes[cell[corner ^ 1U << a]][i];
    return determinant(jacobian);
  }

  /// Whether the outward normal of a right-handed cell's side agrees with a sense that depends on
  /// the side's nodes alone: from the lowest towards the lower of its neighbours.
  static bool faces_forwards(const Face &face, const unsigned int side)
  {
    const unsigned int lowest = std::min_element(face.begin(), face.end()) - face.begin();
    unsigned int n_turns = side % 2 + side / 2 + lowest % 2 + lowest / 2;
    if constexpr (dim == 3)
      n_turns += face[lowest ^ 1U] < face[lowest ^ 2U] ? 0 : 1;
    return n_turns % 2 == 0;
  }

  void add_cell(const CellMesh::Element &element)
  {
    Cell cell = corners_of(element);
    const double sign = handedness(cell);
    if (sign == 0 || !std::isfinite(sign))
      refuse(mesh.place_noun, " ", element.place, ": this cell has no finite ",
             dim == 2 ? "area in the x-y plane" : "volume", "; list its corners in order round it");
    for (unsigned int first = 0; first < cell.size() && sign < 0; first += 4)
      std::swap(cell[first + 1], cell[first + 2]);
    for (unsigned int side = 0; side < 2 * dim; ++side) {
      const Face face = face_of(cell, side);
      unsigned int &owner = owners[sorted(face)].cells[faces_forwards(face, side) ? 1 : 0];
      if (owner != numbers::invalid_unsigned_int)
        refuse(mesh.place_noun, " ", element.place, ": patches ", owner, " and ", cells.size(),
               " overlap: this cell and an earlier one lie on the same side of a common ",
               dim == 2 ? "edge" : "face");
      owner = cells.size();
    }
    cells.push_back(cell);
  }

  void make_patches()
  {
    std::array<KnotVector, dim> linear;
    linear.fill(KnotVector(1, 1));
    for (const Cell &cell : cells) {
      std::vector<Point<dim>> points(cell.size());
      for (unsigned int corner = 0; corner < cell.size(); ++corner)
        for (unsigned int d = 0; d < dim; ++d)
          points[corner][d] = mesh.nodes[cell[corner]][d];
      in_context("patch " + std::to_string(file.n_patches()),
                 [&] { std::get<dim - 2>(file.patches).emplace_back(linear, points); });
    }
  }

  void name_sides()
  {
    for (const CellMesh::Element &element : mesh.elements[dim - 1]) {
      const CellMesh::Group &group = groups[element.group];
      const Face face = sorted(corners_of<Face>(element));
      const auto found = owners.find(face);
      if (found == owners.end()) {
        Point<3> centre;
        for (const unsigned int node : face)
          centre += mesh.nodes[node] / static_cast<double>(face.size());
        for (const std::string &name : group.as_boundary)
          file.loose_elements[name].push_back(centre);
        continue;
      }
      const auto [k, other] = std::minmax(found->second.cells[0], found->second.cells[1]);
      unsigned int side = 0;
      while (sorted(face_of(cells[k], side)) != face)
        ++side;
      if (group.marks_boundary && other == numbers::invalid_unsigned_int)
        file.boundary_sides.emplace_back(k, side);
      for (const std::string &name : group.as_boundary)
        file.boundaries[name].emplace_back(k, side);
    }
  }

  /// The cells behind and before a face.
  struct Owners
  {
    std::array<unsigned int, 2> cells = {numbers::invalid_unsigned_int,
                                         numbers::invalid_unsigned_int};
  };

  const CellMesh &mesh;
  const std::vector<CellMesh::Group> &groups;
  PatchFile file;
  /// Right-handed.
  std::vector<Cell> cells;
  /// By the rising nodes of a face.
  std::map<Face, Owners> owners;
};

PatchFile CellMesh::to_patches(const std::vector<Group> &groups) const
{
  if (!elements[3].empty())
    return CellConverter<3>(*this, groups).run();
  if (wanted_dimension == 3)
    refuse("the mesh holds no hexahedron, but a volume is needed; mesh it in 3D, and if it has "
           "physical groups, put the volumes in one too");
  if (elements[2].empty())
    refuse("the mesh holds no quadrilateral or hexahedron; mesh it in 2D or 3D, and if it has "
           "physical groups, put the surfaces or volumes in one too");
  return CellConverter<2>(*this, groups).run();
}
} // namespace dealieti::internal
