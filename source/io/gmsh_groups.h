#pragma once

#include "io/cell_mesh.h"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Works out what a Gmsh file's elements are called. An element lies on an *entity*, a curve,
/// surface or volume of the model. Up to version 2 it states its *physical group* itself, and
/// later the entity does.
class GmshGroups
{
public:
  /// A line of $PhysicalNames.
  void add_name(const std::string &line);
  /// Puts an entity into a physical group.
  void add_member(std::size_t dimension, std::size_t entity, std::size_t physical);

  /// The index, among groups(), for such an element. 0 stands for no entity or no physical group.
  unsigned int index_of(std::size_t dimension, std::size_t entity, std::size_t physical);

  /// The names for each index, once the whole file has been read.
  std::vector<CellMesh::Group> groups() const;

  /// Adds what the user has to know about the names.
  void add_remarks(PatchFile &file) const;

  bool is_version_1 = false;

private:
  /// A dimension and a number.
  using Tag = std::pair<std::size_t, std::size_t>;

  void add_physical(const Tag &tag, CellMesh::Group &group) const;

  bool has_lost_names() const { return !has_physical_groups && !names.empty(); }

  std::map<Tag, std::string> names;
  std::set<std::pair<std::size_t, std::string>> given_names;
  std::map<Tag, std::vector<std::size_t>> physical_groups;
  std::map<std::array<std::size_t, 3>, unsigned int> indices;
  bool has_physical_groups = false;
};
} // namespace dealieti::internal
