#include "io/line_reader.h"
#include "io/quad_mesh.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
class GmshReader
{
public:
  explicit GmshReader(const std::string &text) : lines(text) {}

  PatchFile read()
  {
    lines.with_line_numbers([&] {
      while (!lines.at_end())
        read_section();
    });
    return mesh.to_patches();
  }

private:
  void read_section()
  {
    lines.next("a section");
    const std::string heading(lines.line());
    const std::string section = to_lower(heading);
    if (section[0] != '$')
      refuse("expected a section such as $Nodes, but found ", quote(heading));
    const auto is_closed = [&] {
      lines.next("the end of a section");
      return to_lower(std::string(lines.line())) == "$end" + section.substr(1);
    };
    if (section == "$meshformat")
      read_format();
    else if (section == "$physicalnames")
      read_names();
    else if (section == "$entities")
      read_entities();
    else if (section == "$nodes" || section == "$parametricnodes")
      read_nodes();
    else if (section == "$elements")
      read_elements();
    else if (section == "$partitionedentities")
      refuse("the mesh is partitioned; save it whole");
    else {
      while (!is_closed()) {
      }
      return;
    }
    if (!is_closed())
      refuse("expected the end of ", heading, ", but found ", quote(lines.line()),
             "; check the counts");
  }

  void read_format()
  {
    lines.next("the version");
    version = lines.number(0);
    if (std::floor(version) != 2 && version != 4 && version != 4.1)
      refuse("version ", version, " of Gmsh's format is not supported; save it as 4.1 or 2.2");
    if (lines.count(1) != 0)
      refuse("the mesh is binary; save it as ASCII, with Mesh.Binary = 0");
  }

  std::size_t read_count(const char *what)
  {
    lines.next(what);
    return lines.count(0);
  }

  /// The sign of a tag gives an orientation.
  std::size_t tag(const std::size_t i) const
  {
    const std::string_view word = lines.word(i);
    return to_count(word.substr(word[0] == '-' ? 1 : 0));
  }

  void read_names()
  {
    for (std::size_t n_left = read_count("the number of names"); n_left > 0; --n_left) {
      lines.next("a physical name");
      const std::string_view line = lines.line();
      std::string_view name = line.substr(lines.word(2).data() - line.data());
      if (name.size() >= 2 && name.front() == '"' && name.back() == '"')
        name = trim(name.substr(1, name.size() - 2));
      if (name.size() > max_name_length)
        refuse("the name ", quote(name), " is longer than ", max_name_length, " characters");
      if (!name.empty())
        mesh.group_names[{lines.count(0), tag(1)}] = name;
    }
  }

  void read_entities()
  {
    lines.next("the numbers of entities");
    const std::array<std::size_t, 4> sizes = {lines.count(0), lines.count(1), lines.count(2),
                                              lines.count(3)};
    for (std::size_t dimension = 0; dimension < sizes.size(); ++dimension)
      for (std::size_t i = 0; i < sizes[dimension]; ++i) {
        lines.next("an entity");
        // After the tag come a bounding box, or a point's coordinates, and the physical groups.
        const std::size_t first = dimension == 0 && version > 4 ? 4 : 7;
        QuadMesh::Groups &groups = entity_groups[{dimension, tag(0)}];
        for (std::size_t g = 1; g <= lines.count(first); ++g)
          groups.push_back(tag(first + g));
        has_groups = has_groups || !groups.empty();
      }
  }

  Point<3> point_from(const std::size_t i) const
  {
    return {lines.number(i), lines.number(i + 1), lines.number(i + 2)};
  }

  void read_nodes()
  {
    const std::size_t n_blocks = version < 4 ? 1 : read_count("the number of node blocks");
    for (std::size_t block = 0; block < n_blocks; ++block) {
      lines.next("the number of nodes");
      const std::size_t n_nodes = lines.count(version < 4 ? 0 : 3);
      std::vector<std::size_t> tags;
      while (version > 4 && tags.size() < n_nodes)
        tags.push_back(read_count("the tag of a node"));
      for (std::size_t i = 0; i < n_nodes; ++i) {
        lines.next("the coordinates of a node");
        const Point<3> point = point_from(version > 4 ? 0 : 1);
        mesh.add_node(version > 4 ? tags[i] : lines.count(0), point);
      }
    }
  }

  void read_elements()
  {
    const std::size_t n_parts = read_count("the number of elements");
    for (std::size_t part = 0; part < n_parts; ++part) {
      lines.next("an element");
      if (version < 4) {
        const std::size_t n_tags = lines.count(2);
        QuadMesh::Groups groups;
        if (n_tags > 0 && tag(3) != 0)
          groups.push_back(tag(3));
        has_groups = has_groups || !groups.empty();
        add_element(lines.count(1), 3 + n_tags, groups, n_tags > 1 ? tag(4) : 0);
        continue;
      }
      const std::size_t entity = tag(version > 4 ? 1 : 0);
      const QuadMesh::Groups &groups = entity_groups[{lines.count(version > 4 ? 0 : 1), entity}];
      const std::size_t type = lines.count(2);
      for (std::size_t n_left = lines.count(3); n_left > 0; --n_left) {
        lines.next("an element");
        add_element(type, 1, groups, entity);
      }
    }
  }

  /// In a file without physical groups, the numbers of curves and surfaces stand in for them.
  void add_element(const std::size_t type, const std::size_t first, QuadMesh::Groups groups,
                   const std::size_t entity)
  {
    const bool is_physical = !groups.empty();
    if (!has_groups && entity != 0)
      groups = {entity};
    const auto node = [&](const std::size_t i) { return lines.count(first + i); };
    const auto is_among = [&](const std::initializer_list<std::size_t> types) {
      return std::count(types.begin(), types.end(), type) > 0;
    };
    if (type == 1)
      mesh.add_line({node(0), node(1)}, groups, is_physical);
    else if (type == 3)
      mesh.add_cell({node(0), node(1), node(2), node(3)}, groups);
    else if (is_among({2, 9, 20, 21}))
      refuse_elements("triangles");
    else if (is_among({4, 5, 6, 7, 11, 12, 17}))
      refuse_elements("volume elements");
    else if (type != 15)
      refuse_elements(concatenate("elements of higher order (type ", type, ")"));
  }

  static constexpr std::size_t max_name_length = 256;

  LineReader lines;
  QuadMesh mesh;
  double version = 2.2;
  bool has_groups = false;
  /// By the dimension and the tag of an entity.
  std::map<std::pair<std::size_t, std::size_t>, QuadMesh::Groups> entity_groups;
};
} // namespace

PatchFile read_gmsh(const std::string &text)
{
  return GmshReader(text).read();
}
} // namespace dealieti::internal
