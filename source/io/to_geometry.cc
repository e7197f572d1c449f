#include "grid/box_search.h"
#include "io/patch_file.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
void sort_without_repeats(Geometry<2>::Names &names)
{
  for (auto &[name, numbers] : names) {
    std::sort(numbers.begin(), numbers.end());
    numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  }
}

/// The joints that the sides of a boundary's list stand for. A program that cannot match the sides
/// at a T-junction lists them all with the outer ones, and that names no curve inside the domain.
template <int dim>
class InnerSideSearch
{
public:
  InnerSideSearch(const Geometry<dim> &geometry, const PatchFile &file)
      : geometry(geometry), unmatched(file.unmatched_sides.begin(), file.unmatched_sides.end()),
        has_contacts(file.contacts.has_value())
  {
    for (const Joint &joint : geometry.all_joints()) {
      joints.emplace(PatchSide(joint.first.patch, joint.first.side), joint);
      joints.emplace(PatchSide(joint.second.patch, joint.second.side), joint);
    }
  }

  void add_joints(const std::string &name, const PatchSide &side, const bool is_listed_on_purpose,
                  std::map<std::string, InnerBoundary> &found) const
  {
    const bool is_inside = geometry.boundary_ids(side.first, side.second).empty();
    for (auto [entry, end] = joints.equal_range(side); entry != end && !has_contacts; ++entry) {
      const SidePair sides = sides_of(entry->second);
      const bool is_unmatched = unmatched.count(sides.first) + unmatched.count(sides.second) == 2;
      if (is_listed_on_purpose ||
          (is_inside && (!is_unmatched || geometry.boundaries.count(name) == 0)))
        found[name].joints.insert(sides);
    }
  }

  bool are_joined(const SidePair &sides) const
  {
    const auto [first, end] = joints.equal_range(sides.first);
    return std::any_of(first, end,
                       [&](const auto &entry) { return sides_of(entry.second) == sides; });
  }

private:
  const Geometry<dim> &geometry;
  std::set<PatchSide> unmatched;
  bool has_contacts;
  std::multimap<PatchSide, Joint> joints;
};

template <int dim>
void find_loose_elements(const PatchFile &file, Geometry<dim> &geometry)
{
  if (file.loose_elements.empty())
    return;
  std::vector<Box<dim>> boxes;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    boxes.push_back(box_around(geometry.patch(k).control_points(), 0));
  const BoxSearch<dim> search(boxes);
  for (const auto &[name, centres] : file.loose_elements)
    for (const Point<3> &centre : centres) {
      Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = centre[d];
      const std::vector<unsigned int> near = search.touching({point, point});
      const auto holder = std::find_if(near.begin(), near.end(), [&](const unsigned int k) {
        const double tolerance = 1e-9 * boxes[k].first.distance(boxes[k].second);
        return geometry.patch(k).find_parameter(point, tolerance).has_value();
      });
      if (holder != near.end()) {
        geometry.inner_parts[name].crossed_patch = *holder;
        break;
      }
    }
}

template <int dim>
void name_boundaries(const PatchFile &file, Geometry<dim> &geometry)
{
  // A name with only inner sides is left out, so that data on it is refused and not ignored.
  for (const auto &[name, sides] : file.boundaries)
    for (const auto &[patch, side] : sides)
      for (const unsigned int id : geometry.boundary_ids(patch, side))
        geometry.boundaries[name].push_back(id);
  sort_without_repeats(geometry.boundaries);
  if (file.boundaries.empty() && file.interfaces.empty())
    return;

  const InnerSideSearch<dim> search(geometry, file);
  for (const auto &[name, sides] : file.boundaries)
    for (const PatchSide &side : sides)
      search.add_joints(name, side, file.is_mesh, geometry.inner_parts);
  for (const auto &[name, pairs] : file.interfaces)
    for (const SidePair &sides : pairs)
      if (search.are_joined(sides))
        geometry.inner_parts[name].joints.insert(sides);
}

template <int dim>
void keep_only_contacts(const PatchFile &file, const std::set<SidePair> &contacts,
                        Geometry<dim> &geometry)
{
  const std::set<PatchSide> unmatched(file.unmatched_sides.begin(), file.unmatched_sides.end());
  std::set<SidePair> apart;
  for (const Joint &joint : geometry.all_joints())
    if (const SidePair sides = sides_of(joint);
        unmatched.count(sides.first) + unmatched.count(sides.second) == 2 &&
        contacts.count(sides) == 0)
      apart.insert(sides);
  geometry.separate(apart);
}
} // namespace

template <int dim>
Geometry<dim> to_geometry(const PatchFile &file, typename Geometry<dim>::AdditionalData data)
{
  AssertDimension(file.dimension, dim);
  data.boundary_sides.insert(data.boundary_sides.end(), file.boundary_sides.begin(),
                             file.boundary_sides.end());
  data.unmatched_sides.insert(data.unmatched_sides.end(), file.unmatched_sides.begin(),
                              file.unmatched_sides.end());
  Geometry<dim> geometry(std::get<dim - 2>(file.patches), data);
  if (file.contacts)
    keep_only_contacts(file, *file.contacts, geometry);
  geometry.regions = file.regions;
  sort_without_repeats(geometry.regions);
  name_boundaries(file, geometry);
  find_loose_elements(file, geometry);
  return geometry;
}

template Geometry<2> to_geometry<2>(const PatchFile &, Geometry<2>::AdditionalData);
template Geometry<3> to_geometry<3>(const PatchFile &, Geometry<3>::AdditionalData);
} // namespace dealieti::internal
