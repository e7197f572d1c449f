#pragma once

#include "io/patch_file.h"

#include <array>
#include <map>
#include <unordered_map>

namespace dealieti::internal
{
/// The nodes and elements of a mesh file, checked one by one on their way to deal.II's GridIn.
///
/// GridIn trusts the counts and node numbers in a file, drops names, and refuses cells of mixed
/// orientation, lines inside the domain and elements in several groups. So it gets a clean copy.
class QuadMesh
{
public:
  /// The numbers of the groups that an element belongs to.
  using Groups = std::vector<std::size_t>;

  void add_node(std::size_t tag, const Point<3> &point);
  /// The nodes go round the cell, either way. A repeated cell only joins further groups.
  void add_cell(const std::array<std::size_t, 4> &tags, const Groups &groups);
  /// Two coinciding sides that both have a line with `marks_boundary` form a slit.
  void add_line(const std::array<std::size_t, 2> &tags, const Groups &groups, bool marks_boundary);

  /// One patch for each cell, in their order.
  PatchFile to_patches() const;

  /// The names of groups, by their dimension and number.
  std::map<std::pair<std::size_t, std::size_t>, std::string> group_names;

private:
  using Edge = std::pair<unsigned int, unsigned int>;

  struct Line
  {
    Groups groups;
    bool marks_boundary = false;
  };

  unsigned int vertex_of(std::size_t tag);
  std::string clean_copy() const;
  std::vector<std::string> names_of(std::size_t dimension, const Groups &groups) const;

  std::unordered_map<std::size_t, Point<3>> nodes;
  /// The nodes that cells use.
  std::vector<Point<3>> vertices;
  std::unordered_map<std::size_t, unsigned int> vertex_numbers;
  /// Anticlockwise.
  std::vector<std::array<unsigned int, 4>> cells;
  std::vector<Groups> cell_groups;
  /// The cell on the left of each directed edge.
  std::map<Edge, unsigned int> left_cells;
  /// By the tags of their nodes, the lower first.
  std::map<std::pair<std::size_t, std::size_t>, Line> lines;
  std::vector<std::size_t> vertex_tags;
};

/// Refuses triangles or any other kind of element, with the way to get quadrilaterals.
[[noreturn]] void refuse_elements(const std::string &kind);
} // namespace dealieti::internal
