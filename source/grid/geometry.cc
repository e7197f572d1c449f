#include "base/threads.h"
#include "grid/face_matching.h"
#include "grid/side_matching.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/geometry.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <tuple>

namespace dealieti
{
namespace
{
template <int dim>
std::vector<internal::PatchShape<dim>> measure_patches(const std::vector<NURBSPatch<dim>> &patches)
{
  std::vector<std::optional<internal::PatchShape<dim>>> measured(patches.size());
  internal::WorkList(patches.size()).run([&](const unsigned int k) {
    try {
      measured[k].emplace(patches[k]);
    } catch (const ExcInvalidInput &) {
      measured[k].reset();
    }
  });
  // The first bad patch is named, whichever thread met one first.
  std::vector<internal::PatchShape<dim>> shapes;
  shapes.reserve(patches.size());
  for (unsigned int k = 0; k < patches.size(); ++k)
    shapes.push_back(measured[k] ? *measured[k]
                                 : internal::in_context("patch " + std::to_string(k), [&] {
                                     return internal::PatchShape<dim>(patches[k]);
                                   }));
  return shapes;
}
} // namespace

template <int dim>
Geometry<dim>::Geometry(std::vector<NURBSPatch<dim>> patches, const AdditionalData &data)
    : maps(std::move(patches)), given_tolerance(data.tolerance)
{
  if (maps.empty())
    internal::refuse("the geometry holds no patch");
  const std::vector<internal::PatchShape<dim>> shapes = measure_patches(maps);
  for (const auto &shape : shapes)
    areas.push_back(shape.area);
  if constexpr (dim == 2) {
    internal::SideContacts topology = internal::find_topology(maps, shapes, data);
    internal::refuse_overlapping_patches(maps, shapes, topology.boundary, data.tolerance);
    collapsed = std::move(topology.collapsed);
    side_joints = std::move(topology.joints);
    open_joints = std::move(topology.slits);
    boundary_segments = std::move(topology.boundary);
  } else {
    const internal::Volumes volumes(maps, shapes, data);
    internal::FaceTopology topology = internal::match_faces(volumes);
    internal::refuse_other_contacts(volumes, topology);
    adopt(std::move(topology));
  }
}

template <int dim>
Geometry<dim>::Geometry(std::vector<NURBSPatch<dim>> patches, std::vector<double> volumes,
                        internal::FaceTopology &&topology)
    : maps(std::move(patches)), areas(std::move(volumes))
{
  adopt(std::move(topology));
}

template <int dim>
void Geometry<dim>::adopt(internal::FaceTopology &&topology)
{
  AssertDimension(topology.collapsed.size(), 2 * dim * maps.size());
  collapsed = std::move(topology.collapsed);
  constant_parts = std::move(topology.constant);
  joined_faces = std::move(topology.joints);
  open_joints = std::move(topology.slits);
  boundary_segments = std::move(topology.boundary);
  add_seams(topology.seams);
}

template <int dim>
void Geometry<dim>::add_seams(const std::vector<internal::Seam> &seams)
{
  for (const internal::Seam &seam : seams) {
    seam_signs.resize(boundary().size());
    for (const auto &[patch, side, begin, end] : {seam.joint.first, seam.joint.second})
      for (const unsigned int id : boundary_ids(patch, side))
        if (boundary()[id].begin < (begin + end) / 2 && (begin + end) / 2 < boundary()[id].end)
          seam_signs[id] = seam.sign;
    periodic_joints.push_back(seam);
  }
}

template <int dim>
bool Geometry<dim>::is_constant_along(const unsigned int patch,
                                      const std::array<unsigned int, dim> part,
                                      const unsigned int direction) const
{
  AssertIndexRange(patch, n_patches());
  AssertIndexRange(direction, dim);
  if constexpr (dim == 2) {
    const unsigned int other = 1 - direction;
    return part[direction] == 1 && part[other] != 1 &&
           is_collapsed(patch, 2 * other + part[other] / 2);
  } else
    return constant_parts[internal::FaceTopology::constant_entry(patch, part, direction)];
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
std::optional<unsigned int> Geometry<dim>::boundary_id_at(const unsigned int patch,
                                                          const unsigned int side,
                                                          const Point<dim> &parameter) const
{
  if (std::abs(parameter[side / 2] - side % 2) > 1e-13)
    return std::nullopt;
  const double position = parameter[(side / 2 + 1) % dim];
  for (const unsigned int id : boundary_ids(patch, side))
    if (boundary()[id].begin <= position && position <= boundary()[id].end)
      return id;
  return std::nullopt;
}

template <int dim>
Point<dim> Geometry<dim>::boundary_midpoint(const unsigned int boundary_id) const
{
  const SideInterval &segment = boundary().at(boundary_id);
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] =
        d == internal::across(segment.side) ? segment.side % 2 : (segment.begin + segment.end) / 2;
  return patch(segment.patch).value(parameter);
}

template <int dim>
double Geometry<dim>::area() const
{
  return std::accumulate(areas.begin(), areas.end(), 0.);
}

template class Geometry<2>;
template class Geometry<3>;
} // namespace dealieti
