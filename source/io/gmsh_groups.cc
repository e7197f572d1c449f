#include "io/gmsh_groups.h"

#include "io/line_reader.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Far above real use, and low enough that the lists of names stay in proportion to the file.
constexpr std::size_t max_groups = 100;
constexpr std::size_t max_name_length = 256;
} // namespace

void GmshGroups::add_name(const std::string &line)
{
  const std::vector<std::string_view> words = split_words(line);
  // Version 2.0 gives no dimension, and its names hold in all.
  const bool has_dimension = words.size() > 2 && parse_number(words[1]);
  const std::size_t n_numbers = has_dimension ? 2 : 1;
  if (words.size() <= n_numbers)
    refuse(quote(line), " is too short for a physical name; check the counts");
  // Gmsh writes -1 for a name that belongs to no group.
  if (has_dimension && to_number(words[0]) < 0)
    return;
  const std::string_view tag = words[n_numbers - 1];
  const std::size_t number = to_count(tag.substr(tag[0] == '-' ? 1 : 0));
  std::string_view name = std::string_view(line).substr(words[n_numbers].data() - line.data());
  if (const std::size_t close = name.rfind('"'); name.front() == '"' && close > 0)
    name = trim(name.substr(1, close - 1));
  if (name.size() > max_name_length)
    refuse("the name ", quote(name), " is longer than ", max_name_length, " characters");
  for (std::size_t dimension = 1; dimension <= 3 && !name.empty(); ++dimension)
    if (!has_dimension || dimension == to_count(words[0])) {
      names[{dimension, number}] = name;
      given_names.emplace(dimension, name);
    }
}

void GmshGroups::add_member(const std::size_t dimension, const std::size_t entity,
                            const std::size_t physical)
{
  std::vector<std::size_t> &numbers = physical_groups[{dimension, entity}];
  if (numbers.size() == max_groups)
    refuse("an element belongs to more than ", max_groups, " groups");
  numbers.push_back(physical);
  has_physical_groups = true;
}

unsigned int GmshGroups::index_of(const std::size_t dimension, const std::size_t entity,
                                  const std::size_t physical)
{
  has_physical_groups = has_physical_groups || physical != 0;
  return indices.try_emplace({dimension, entity, physical}, indices.size()).first->second;
}

void GmshGroups::add_physical(const Tag &tag, CellMesh::Group &group) const
{
  // A name such as "3" belongs to the group that was given it, and not to group 3 as well.
  const auto append = [&](const std::vector<std::string> &automatic, std::vector<std::string> &to) {
    for (const std::string &name : automatic)
      if (given_names.count({tag.first, name}) == 0)
        to.push_back(name);
    if (const auto named = names.find(tag); named != names.end())
      to.push_back(named->second);
  };
  const CellMesh::Group numbered = numbered_group(tag.second);
  append(numbered.as_region, group.as_region);
  append(numbered.as_boundary, group.as_boundary);
  group.marks_boundary = true;
}

std::vector<CellMesh::Group> GmshGroups::groups() const
{
  const std::array<std::string, 4> kinds = {"point_", "curve_", "surface_", "volume_"};
  std::vector<CellMesh::Group> all(indices.size());
  for (const auto &[key, index] : indices) {
    const auto [dimension, entity, physical] = key;
    CellMesh::Group &group = all[index];
    if (physical != 0)
      add_physical({dimension, physical}, group);
    else if (const auto found = physical_groups.find({dimension, entity});
             found != physical_groups.end())
      for (const std::size_t number : found->second)
        add_physical({dimension, number}, group);
    else if (has_lost_names())
      // A bare number would be taken for that of a physical group.
      group.as_region = group.as_boundary = {kinds.at(dimension) + std::to_string(entity)};
    else if (has_physical_groups)
      // deal.II writes its material id as the physical group, and that is often 0.
      group.as_region.assign(is_version_1 ? 1 : 0, "region_0");
    else if (entity != 0) {
      group = numbered_group(entity);
      group.marks_boundary = false;
    }
  }
  return all;
}

void GmshGroups::add_remarks(PatchFile &file) const
{
  if (has_lost_names())
    file.loss_of_names =
        "the mesh has physical names, but no element is in a physical group, as happens with "
        "Mesh.SaveAll = 1 in version 2; save it with Mesh.SaveAll = 0, or as version 4.1";
  for (const auto &[tag, name] : names) {
    const auto [dimension, number] = tag;
    if (name.find_first_not_of("0123456789") != std::string::npos)
      continue;
    if (dimension == file.dimension && file.regions.count(name) > 0)
      file.warnings.push_back(concatenate("a region is named ", quote(name), ", but a bare ", name,
                                          " in a list by patch is patch ", name, "; write ",
                                          quote(name), " with its quotes, or region_", number));
    else if (dimension + 1 == file.dimension && name != std::to_string(number) &&
             file.boundaries.count("boundary_" + name) > 0)
      file.warnings.push_back(concatenate("the boundary ", name, " is the physical group ", number,
                                          ", which has that name; write boundary_", name,
                                          " for the group with that number"));
  }
}
} // namespace dealieti::internal
