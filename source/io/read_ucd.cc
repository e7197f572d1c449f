#include "io/line_reader.h"
#include "io/quad_mesh.h"

namespace dealieti::internal
{
PatchFile read_ucd(const std::string &text)
{
  LineReader lines(text);
  QuadMesh mesh;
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
      if (type == "line")
        mesh.add_line({lines.count(3), lines.count(4)}, {lines.count(1)}, true);
      else if (type == "quad")
        mesh.add_cell({lines.count(3), lines.count(4), lines.count(5), lines.count(6)},
                      {lines.count(1)});
      else if (type != "pt")
        refuse_elements(type == "tri" ? "triangles" : "elements of type " + quote(type));
    }
  });
  return mesh.to_patches();
}
} // namespace dealieti::internal
