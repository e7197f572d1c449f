#include "base/text.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/geometry.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace dealieti
{
namespace
{
internal::Joint as_joint(const internal::FaceJoint &joint)
{
  return {{joint.patch, joint.face, 0, 1}, {joint.other_patch, joint.other_face, 0, 1}};
}

const internal::Joint &as_joint(const internal::Joint &joint)
{
  return joint;
}

/// Takes the joints between the given sides out of a list, and adds them to `taken`.
template <typename AnyJoint>
void take_joints(std::vector<AnyJoint> &joints, const std::set<internal::SidePair> &sides,
                 std::vector<internal::Joint> &taken)
{
  const auto first = std::stable_partition(joints.begin(), joints.end(), [&](const auto &joint) {
    return sides.count(internal::sides_of(as_joint(joint))) == 0;
  });
  for (auto joint = first; joint != joints.end(); ++joint)
    taken.push_back(as_joint(*joint));
  joints.erase(first, joints.end());
}

SideInterval running_forwards(const SideInterval &interval)
{
  return {interval.patch, interval.side, std::min(interval.begin, interval.end),
          std::max(interval.begin, interval.end)};
}

bool starts_before(const SideInterval &a, const SideInterval &b)
{
  return std::tie(a.patch, a.side, a.begin) < std::tie(b.patch, b.side, b.begin);
}
} // namespace

template <int dim>
std::vector<internal::Joint> Geometry<dim>::all_joints() const
{
  std::vector<internal::Joint> all = side_joints;
  for (const internal::FaceJoint &joint : joined_faces)
    all.push_back(as_joint(joint));
  return all;
}

template <int dim>
std::vector<std::string> Geometry<dim>::inner_boundaries() const
{
  std::vector<std::string> names;
  for (const auto &[name, part] : inner_parts)
    if (!part.joints.empty() || part.crossed_patch)
      names.push_back(name);
  return names;
}

template <int dim>
void Geometry<dim>::cut_along(const std::string &name)
{
  const auto part = inner_parts.find(name);
  if (part == inner_parts.end()) {
    if (boundaries.count(name) == 0)
      internal::refuse("there is no boundary ", internal::quote(name), " to cut along");
    return;
  }
  if (part->second.crossed_patch)
    internal::refuse(internal::quote(name), " runs through patch ", *part->second.crossed_patch,
                     " and does not follow the sides of the cells; in Gmsh, embed it with ",
                     dim == 2 ? "Curve{...} In Surface{...}" : "Surface{...} In Volume{...}");
  separate(std::set<internal::SidePair>(part->second.joints));
}

template <int dim>
void Geometry<dim>::separate(const std::set<internal::SidePair> &sides)
{
  std::vector<internal::Joint> opened;
  take_joints(side_joints, sides, opened);
  take_joints(joined_faces, sides, opened);
  const std::vector<SideInterval> before = boundary_segments;
  for (const auto &[first, second] : opened)
    boundary_segments.insert(boundary_segments.end(), {first, running_forwards(second)});
  std::sort(boundary_segments.begin(), boundary_segments.end(), starts_before);
  const auto id_of = [&](const SideInterval &interval) -> unsigned int {
    return std::lower_bound(boundary_segments.begin(), boundary_segments.end(),
                            running_forwards(interval), starts_before) -
           boundary_segments.begin();
  };

  seam_signs.clear();
  add_seams(std::exchange(periodic_joints, {}));
  for (auto &[name, ids] : boundaries)
    for (unsigned int &id : ids)
      id = id_of(before.at(id));
  for (auto &[name, part] : inner_parts) {
    for (const internal::Joint &joint : opened)
      if (part.joints.count(internal::sides_of(joint)) > 0)
        boundaries[name].insert(boundaries[name].end(), {id_of(joint.first), id_of(joint.second)});
    for (const internal::SidePair &pair : sides)
      part.joints.erase(pair);
    if (const auto named = boundaries.find(name); named != boundaries.end())
      std::sort(named->second.begin(), named->second.end());
  }
  open_joints.insert(open_joints.end(), opened.begin(), opened.end());
}

template std::vector<internal::Joint> Geometry<2>::all_joints() const;
template std::vector<internal::Joint> Geometry<3>::all_joints() const;
template std::vector<std::string> Geometry<2>::inner_boundaries() const;
template std::vector<std::string> Geometry<3>::inner_boundaries() const;
template void Geometry<2>::cut_along(const std::string &);
template void Geometry<3>::cut_along(const std::string &);
template void Geometry<2>::separate(const std::set<internal::SidePair> &);
template void Geometry<3>::separate(const std::set<internal::SidePair> &);
} // namespace dealieti
