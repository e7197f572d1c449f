#include "io/cell_mesh.h"
#include "io/gmsh_groups.h"
#include "io/gmsh_input.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// The dimension of one of Gmsh's types of element, which then has 2^dimension nodes, or a refusal.
unsigned int dimension_of_type(const std::size_t type)
{
  constexpr std::array<std::size_t, 4> point_to_hexahedron = {15, 1, 3, 5};
  for (unsigned int dimension = 0; dimension < point_to_hexahedron.size(); ++dimension)
    if (type == point_to_hexahedron[dimension])
      return dimension;
  if (type == 2 || type == 9 || type == 20 || type == 21)
    refuse_elements("triangles");
  if (type == 4 || type == 6 || type == 7 || type == 11)
    refuse_elements("volume elements that are tetrahedra, prisms or pyramids");
  refuse_elements(concatenate("elements of higher order (type ", type, ")"));
}

/// Reads versions 1, 2 and 4 of the format that the chapter "File formats" of Gmsh's manual gives.
class GmshReader
{
public:
  GmshReader(GmshInput &in, const unsigned int dimension)
      : in(in), place_noun(in.is_binary() ? "byte" : "line"), mesh(dimension, place_noun)
  {
  }

  PatchFile read()
  {
    try {
      while (!in.at_end())
        read_section();
    } catch (const ExcInvalidInput &error) {
      refuse(place_noun, " ", in.place(), ": ", error.what());
    }
    PatchFile file = mesh.to_patches(groups.groups());
    groups.add_remarks(file);
    if (has_volumes && file.dimension == 2)
      file.warnings.emplace_back("the model has volumes, but the mesh holds only a planar surface; "
                                 "mesh it in 3D, and put the volumes in a physical group");
    return file;
  }

private:
  void read_section()
  {
    const std::string heading = in.line("a section");
    const std::string section = to_lower(heading);
    if (section.empty() || section[0] != '$')
      refuse("expected a section such as $Nodes, but found ", quote(heading));
    const std::string end = "$end" + section.substr(1);
    if (section == "$nod" || section == "$noe" || section == "$elm") {
      version = 1;
      groups.is_version_1 = true;
    }
    if (section == "$meshformat")
      read_format();
    else if (section == "$physicalnames")
      for (std::size_t n_left = count_line("the number of names"); n_left > 0; --n_left)
        groups.add_name(in.line("a physical name"));
    else if (section == "$entities")
      read_entities();
    else if (section == "$nodes" || section == "$nod" || section == "$noe" ||
             section == "$parametricnodes")
      version < 4 ? read_node_list(section == "$parametricnodes") : read_node_blocks();
    else if (section == "$elements" || section == "$elm")
      version < 4 ? read_element_list() : read_element_blocks();
    else if (section == "$partitionedentities")
      refuse("the mesh is partitioned; save it whole");
    else {
      in.skip_to(end);
      return;
    }
    if (const std::string line = in.line("the end of a section"); to_lower(line) != end)
      refuse("expected the end of ", heading, ", but found ", quote(line), "; check the counts");
  }

  void read_format()
  {
    const std::string line = in.line("the version");
    const std::vector<std::string_view> words = split_words(line);
    if (words.size() < 2)
      refuse(quote(line), " is too short for the version and the encoding");
    version = to_number(words[0]);
    if (version < 1 || (version >= 3 && version != 4 && version != 4.1))
      refuse("version ", version, " of Gmsh's format is not supported; save it as 4.1 or 2.2");
    // Version 1 has no such section. The 1.4 that some files state is laid out as 2.
    version = std::max(version, 2.);
    const std::size_t data_size = in.is_binary() && words.size() > 2 ? to_count(words[2]) : 8;
    if (version < 4 && data_size != 8)
      refuse("the binary file has coordinates of ", data_size, " bytes, but they must have 8");
    in.start(to_count(words[1]) != 0, data_size);
  }

  /// A count that is text in a binary file too.
  std::size_t count_line(const char *what)
  {
    const std::string line = in.line(what);
    const std::vector<std::string_view> words = split_words(line);
    return to_count(words.empty() ? std::string_view(line) : words[0]);
  }

  /// The tag of a node or an element.
  std::size_t read_tag() { return version > 4 ? in.size() : in.integer(); }

  void skip_reals(const std::size_t n)
  {
    for (std::size_t i = 0; i < n; ++i)
      in.real();
  }

  void read_entities()
  {
    in.record("the numbers of entities");
    const std::array<std::size_t, 4> sizes = {in.size(), in.size(), in.size(), in.size()};
    has_volumes = sizes[3] > 0;
    for (std::size_t dimension = 0; dimension < sizes.size(); ++dimension)
      for (std::size_t i = 0; i < sizes[dimension]; ++i) {
        in.record("an entity");
        // The tag, a point or a bounding box, the physical groups, and the entities around it.
        const std::size_t entity = in.integer();
        skip_reals(dimension == 0 && version > 4 ? 3 : 6);
        for (std::size_t n_left = in.size(); n_left > 0; --n_left)
          groups.add_member(dimension, entity, in.integer());
        if (dimension > 0 && in.is_binary())
          for (std::size_t n_left = in.size(); n_left > 0; --n_left)
            in.integer();
      }
  }

  void read_point(const std::size_t tag)
  {
    Point<3> point;
    for (unsigned int d = 0; d < 3; ++d)
      if (point[d] = in.real(); !std::isfinite(point[d]))
        refuse("node ", tag, " has a coordinate that is not finite");
    mesh.add_node(tag, point);
  }

  void read_node_list(const bool has_parameters)
  {
    for (std::size_t n_left = count_line("the number of nodes"); n_left > 0; --n_left) {
      in.record("the coordinates of a node");
      read_point(read_tag());
      if (has_parameters && in.is_binary()) {
        const std::size_t dimension = in.integer();
        in.integer();
        skip_reals(dimension < 3 ? dimension : 0);
      }
    }
  }

  /// The number of blocks, before the number of items and the range of their tags.
  std::size_t read_block_count(const char *what)
  {
    in.record(what);
    const std::size_t n_blocks = in.size();
    for (unsigned int i = 0; i < (version > 4 ? 3U : 1U) && in.is_binary(); ++i)
      in.size();
    return n_blocks;
  }

  /// The dimension and the tag of the entity that starts a block.
  std::pair<std::size_t, std::size_t> read_block_entity(const char *what)
  {
    in.record(what);
    const std::size_t first = in.integer();
    const std::size_t second = in.integer();
    return version > 4 ? std::pair(first, second) : std::pair(second, first);
  }

  void read_node_blocks()
  {
    for (std::size_t n_left = read_block_count("the number of node blocks"); n_left > 0; --n_left) {
      const std::size_t dimension = read_block_entity("the number of nodes").first;
      const bool has_parameters = in.integer() != 0;
      const std::size_t n_nodes = in.size();
      std::vector<std::size_t> tags;
      while (version > 4 && tags.size() < n_nodes) {
        in.record_or_rest("the tag of a node");
        tags.push_back(read_tag());
      }
      for (std::size_t i = 0; i < n_nodes; ++i) {
        in.record("the coordinates of a node");
        read_point(version > 4 ? tags[i] : read_tag());
        skip_reals(has_parameters && in.is_binary() ? dimension : 0);
      }
    }
  }

  void read_element_nodes(const unsigned int dimension, const unsigned int group)
  {
    std::array<std::size_t, 8> tags{};
    for (unsigned int i = 0; i < 1U << dimension; ++i)
      tags[i] = read_tag();
    if (dimension > 0)
      mesh.add_element(dimension, tags, group, in.place());
  }

  /// The physical group, the entity, other labels, and the nodes.
  void read_labelled_element(const std::size_t type, const std::size_t n_labels)
  {
    const unsigned int dimension = dimension_of_type(type);
    std::array<std::size_t, 2> labels{};
    for (std::size_t i = 0; i < n_labels; ++i)
      if (const std::size_t label = in.integer(); i < labels.size())
        labels[i] = label;
    read_element_nodes(dimension, groups.index_of(dimension, labels[1], labels[0]));
  }

  void read_element_list()
  {
    for (std::size_t n_left = count_line("the number of elements"); n_left > 0;) {
      in.record("an element");
      if (!in.is_binary()) {
        read_tag();
        const std::size_t type = in.integer();
        // In version 1 the third label is the number of nodes.
        read_labelled_element(type, version == 1 ? 3 : in.integer());
        --n_left;
        continue;
      }
      const std::size_t type = in.integer();
      const std::size_t n_alike = in.integer();
      const std::size_t n_labels = in.integer();
      if (n_alike > n_left)
        refuse("a block has more elements than the section; check the counts");
      for (std::size_t i = 0; i < n_alike; ++i, --n_left) {
        read_tag();
        read_labelled_element(type, n_labels);
      }
    }
  }

  void read_element_blocks()
  {
    for (std::size_t n_left = read_block_count("the number of elements"); n_left > 0; --n_left) {
      const std::size_t entity = read_block_entity("a block of elements").second;
      const std::size_t type = in.integer();
      for (std::size_t n_in_block = in.size(); n_in_block > 0; --n_in_block) {
        const unsigned int dimension = dimension_of_type(type);
        in.record("an element");
        read_tag();
        read_element_nodes(dimension, groups.index_of(dimension, entity, 0));
      }
    }
  }

  GmshInput &in;
  std::string place_noun;
  CellMesh mesh;
  GmshGroups groups;
  double version = 2.2;
  bool has_volumes = false;
};
} // namespace

bool is_gmsh(const std::string &text)
{
  LineReader lines(text);
  if (lines.at_end() || lines.peek()[0] != '$')
    return false;
  // Other formats start their comments with a dollar sign.
  while (!lines.at_end()) {
    lines.next("");
    const std::string heading = to_lower(std::string(lines.line()));
    if (heading == "$meshformat" || heading == "$nodes" || heading == "$nod" || heading == "$noe")
      return true;
  }
  return false;
}

bool is_binary_gmsh(const std::string &bytes)
{
  const std::string_view heading = "$MeshFormat";
  const std::size_t start = bytes.empty() || bytes[0] != '$' ? bytes.size() : bytes.find(heading);
  if (start >= bytes.size())
    return false;
  const std::vector<std::string_view> words =
      split_words(std::string_view(bytes).substr(start + heading.size(), 32));
  return words.size() > 1 && words[1] == "1";
}

PatchFile read_gmsh(const std::string &text, const unsigned int dimension)
{
  GmshText in(text);
  return GmshReader(in, dimension).read();
}

PatchFile read_binary_gmsh(const std::string &bytes, const unsigned int dimension)
{
  GmshBytes in(bytes);
  return GmshReader(in, dimension).read();
}
} // namespace dealieti::internal
