#include "io/cell_mesh.h"
#include "io/line_reader.h"

#include <algorithm>

namespace dealieti::internal
{
bool is_ucd(const std::string &text)
{
  // Five counts, and then a node.
  LineReader lines(text);
  return lines.next("") == 5 && lines.is_numeric() && !lines.at_end() && lines.next("") == 4 &&
         parse_number(lines.word(0));
}

PatchFile read_ucd(const std::string &text, const unsigned int dimension)
{
  const std::array<std::string, 4> types = {"pt", "line", "quad", "hex"};
  LineReader lines(text);
  CellMesh mesh(dimension, "line");
  std::map<std::size_t, unsigned int> group_of_material;
  std::vector<CellMesh::Group> groups;
  lines.with_line_numbers([&] {
    lines.next("the numbers of nodes and cells");
    const std::size_t n_nodes = lines.count(0);
    const std::size_t n_cells = lines.count(1);
    for (std::size_t i = 0; i < n_nodes; ++i) {
      const std::vector<double> numbers = lines.next_numbers(4, "a node");
      mesh.add_node(lines.count(0), {numbers[1], numbers[2], numbers[3]});
    }
    for (std::size_t i = 0; i < n_cells; ++i) {
      lines.next("a cell");
      const std::string type = to_lower(std::string(lines.word(2)));
      const unsigned int n_directions = std::find(types.begin(), types.end(), type) - types.begin();
      if (n_directions == types.size())
        refuse_elements(type == "tri" ? "triangles" : "elements of type " + quote(type));
      if (n_directions == 0)
        continue;
      std::array<std::size_t, 8> tags{};
      for (unsigned int node = 0; node < 1U << n_directions; ++node)
        tags[node] = lines.count(3 + node);
      const auto [group, is_new] = group_of_material.emplace(lines.count(1), groups.size());
      if (is_new)
        groups.push_back(numbered_group(group->first));
      mesh.add_element(n_directions, tags, group->second, lines.line_number());
    }
  });
  return mesh.to_patches(groups);
}
} // namespace dealieti::internal
