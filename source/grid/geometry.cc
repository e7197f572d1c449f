#include "grid/side_matching.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/geometry.h>

#include <algorithm>
#include <numeric>

namespace dealieti
{
template <int dim>
Geometry<dim>::Geometry(std::vector<NURBSPatch<dim>> patches, const AdditionalData &data)
    : maps(std::move(patches))
{
  if (maps.empty())
    internal::refuse("the geometry holds no patch");
  std::vector<internal::PatchShape<2>> shapes;
  for (unsigned int k = 0; k < maps.size(); ++k) {
    shapes.push_back(internal::in_context("patch " + std::to_string(k),
                                          [&] { return internal::PatchShape<2>(maps[k]); }));
    areas.push_back(shapes.back().area);
  }
  internal::SideContacts topology = internal::find_topology(maps, shapes, data);
  internal::refuse_overlapping_patches(maps, shapes, topology.boundary, data.tolerance);
  collapsed = std::move(topology.collapsed);
  side_joints = std::move(topology.joints);
  boundary_segments = std::move(topology.boundary);
}

template <int dim>
std::vector<unsigned int> Geometry<dim>::boundary_ids(const unsigned int patch,
                                                      const unsigned int side) const
{
  const auto is_before = [](const SideInterval &a, const SideInterval &b) {
    return std::tie(a.patch, a.side) < std::tie(b.patch, b.side);
  };
  const auto [first, end] = std::equal_range(boundary().begin(), boundary().end(),
                                             SideInterval{patch, side, 0, 1}, is_before);
  std::vector<unsigned int> ids(end - first);
  std::iota(ids.begin(), ids.end(), first - boundary().begin());
  return ids;
}

template <int dim>
Point<dim> Geometry<dim>::boundary_midpoint(const unsigned int boundary_id) const
{
  const SideInterval &segment = boundary().at(boundary_id);
  return patch(segment.patch)
      .value(internal::on_side(segment.side, (segment.begin + segment.end) / 2));
}

template <int dim>
double Geometry<dim>::area() const
{
  return std::accumulate(areas.begin(), areas.end(), 0.);
}

template class Geometry<2>;
} // namespace dealieti
