#pragma once

#include "io/patch_file.h"

#include <array>
#include <map>
#include <unordered_map>

namespace dealieti::internal
{
/// The nodes and elements of a mesh file. Its hexahedra, or else its quadrilaterals, are the cells
/// that become patches, and the elements of one dimension less name their sides.
class CellMesh
{
public:
  /// What the elements of a group are called.
  struct Group
  {
    std::vector<std::string> as_region, as_boundary;
    /// Two coinciding sides with nodes of their own form a slit if both are in such a group.
    bool marks_boundary = false;
  };

  /// `dimension` is the one that is asked for, or 0. `place_noun` is what messages count in.
  CellMesh(const unsigned int dimension, std::string place_noun)
      : wanted_dimension(dimension), place_noun(std::move(place_noun))
  {
  }

  void add_node(std::size_t tag, const Point<3> &point);

  /// A line, quadrilateral or hexahedron by the tags of its 2^dimension nodes. These go round a
  /// face, either way, and then round the opposite one. A repeated element joins a further group.
  void add_element(unsigned int dimension, const std::array<std::size_t, 8> &tags,
                   unsigned int group, std::size_t place);

  /// One patch for each cell, in their order.
  PatchFile to_patches(const std::vector<Group> &groups) const;

private:
  struct Element
  {
    /// Numbers of nodes, with the first direction fastest.
    std::array<unsigned int, 8> corners;
    unsigned int group;
    std::size_t place;
  };

  template <int dim>
  friend class CellConverter;

  unsigned int wanted_dimension;
  std::string place_noun;
  std::vector<Point<3>> nodes;
  std::unordered_map<std::size_t, unsigned int> node_numbers;
  /// By dimension.
  std::array<std::vector<Element>, 4> elements;
};

/// The group that has nothing but a number: `region_N`, or `N` and `boundary_N`.
CellMesh::Group numbered_group(std::size_t number);

/// Refuses triangles or any other kind of element, with the way to get those that are read.
[[noreturn]] void refuse_elements(const std::string &kind);

/// Turns anticlockwise quadrilaterals, with the first direction fastest, so that neighbours run
/// along their common side in the same sense.
void align_quadrilaterals(std::vector<std::array<unsigned int, 4>> &cells);
} // namespace dealieti::internal
