#include "base/point_text.h"
#include "base/tensor_index.h"
#include "grid/face_matching.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/shapes.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
using internal::FaceJoint;
using internal::FaceTopology;

NURBSPatch<3> sweep_patch(const NURBSPatch<2> &base, const KnotVector &linear, const double from,
                          const double to)
{
  std::vector<Point<3>> points;
  std::vector<double> weights;
  for (const double z : {from, to}) {
    for (const Point<2> &point : base.control_points())
      points.emplace_back(point[0], point[1], z);
    weights.insert(weights.end(), base.weights().begin(), base.weights().end());
  }
  return {{base.knots(0), base.knots(1), linear}, std::move(points), std::move(weights)};
}

bool is_whole_side(const SideInterval &interval)
{
  return std::abs(interval.end - interval.begin) == 1;
}

/// `offset` is the number of the layer's first patch.
FaceJoint sweep_joint(const internal::Joint &joint, const unsigned int offset)
{
  const auto &[first, second] = joint;
  FaceJoint swept{offset + first.patch, first.side, offset + second.patch, second.side, {}};
  auto &[axis, reversed] = swept.orientation;
  axis[internal::along(first.side)] = internal::along(second.side);
  axis[internal::across(first.side)] = internal::across(second.side);
  axis[2] = 2;
  reversed[internal::along(first.side)] = second.begin > second.end;
  reversed[internal::across(first.side)] = first.side % 2 == second.side % 2;
  return swept;
}

/// The faces meet as the sides do, so nothing is matched again, however thin a layer is.
FaceTopology sweep_topology(const Geometry<2> &base, const unsigned int n_layers)
{
  const unsigned int n = base.n_patches();
  FaceTopology topology;
  topology.constant.resize(FaceTopology::constant_entry(n * n_layers, {}, 0));
  for (unsigned int layer = 0; layer < n_layers; ++layer) {
    for (const internal::Joint &joint : base.joints())
      topology.joints.push_back(sweep_joint(joint, layer * n));
    for (internal::Seam seam : base.seams()) {
      const FaceJoint swept = sweep_joint(seam.joint, layer * n);
      seam.joint = {{swept.patch, swept.face, 0, 1}, {swept.other_patch, swept.other_face, 0, 1}};
      seam.orientation = swept.orientation;
      topology.seams.push_back(seam);
    }
    for (internal::Joint slit : base.slits()) {
      slit.first = {layer * n + slit.first.patch, slit.first.side, 0, 1};
      slit.second = {layer * n + slit.second.patch, slit.second.side, 0, 1};
      topology.slits.push_back(slit);
    }
    for (unsigned int k = 0; k < n; ++k) {
      const unsigned int patch = layer * n + k;
      for (unsigned int side = 0; side < internal::sides_per_patch; ++side) {
        topology.collapsed.push_back(base.is_collapsed(k, side));
        auto part = internal::TensorIndex<3>::part_of_side(side);
        for (part[2] = 0; part[2] < 3; ++part[2])
          topology.constant[FaceTopology::constant_entry(patch, part, internal::along(side))] =
              base.is_collapsed(k, side);
        if (!base.boundary_ids(k, side).empty())
          topology.boundary.push_back({patch, side, 0, 1});
      }
      topology.collapsed.insert(topology.collapsed.end(), 2, false);
      if (layer == 0)
        topology.boundary.push_back({patch, 4, 0, 1});
      if (layer + 1 == n_layers)
        topology.boundary.push_back({patch, 5, 0, 1});
      else
        topology.joints.push_back({patch, 5, patch + n, 4, {{{0, 1, 2}}, {}}});
    }
  }
  return topology;
}

void sweep_names(const Geometry<2> &base, Geometry<3> &body)
{
  const unsigned int n = base.n_patches();
  for (unsigned int offset = 0; offset < body.n_patches(); offset += n) {
    for (const auto &[name, patches] : base.regions) {
      std::vector<unsigned int> &swept = body.regions[name];
      for (const unsigned int k : patches)
        swept.push_back(offset + k);
    }
    for (const auto &[name, part] : base.inner_parts) {
      internal::InnerBoundary &swept = body.inner_parts[name];
      swept.crossed_patch = part.crossed_patch;
      for (const auto &[a, b] : part.joints)
        swept.joints.insert({{offset + a.first, a.second}, {offset + b.first, b.second}});
    }
    for (const auto &[name, ids] : base.boundaries) {
      std::vector<unsigned int> &swept = body.boundaries[name];
      for (const unsigned int id : ids) {
        const SideInterval &side = base.boundary().at(id);
        swept.push_back(body.boundary_ids(offset + side.patch, side.side).front());
      }
    }
  }
  for (unsigned int id = 0; id < body.boundary().size(); ++id)
    if (const unsigned int side = body.boundary()[id].side; side >= 4)
      body.boundaries[side == 4 ? "back" : "front"].push_back(id);
}
} // namespace

Geometry<3> Shapes::extrude(const Geometry<2> &base, const std::vector<double> &z)
{
  if (z.size() < 2 || std::adjacent_find(z.begin(), z.end(), std::greater_equal<>()) != z.end())
    internal::refuse("an extrusion needs two or more rising z coordinates");
  std::vector<internal::Joint> joints = base.joints();
  for (const internal::Seam &seam : base.seams())
    joints.push_back(seam.joint);
  for (const auto &[first, second] : joints)
    if (!is_whole_side(first) || !is_whole_side(second))
      internal::refuse("side ", first.side, " of patch ", first.patch, " and side ", second.side,
                       " of patch ", second.patch, " meet only in part, near ",
                       internal::point_text(base.patch(first.patch)
                                                .value(internal::on_side(
                                                    first.side, (first.begin + first.end) / 2))),
                       "; a geometry with T-junctions cannot be extruded, so cut its patches until "
                       "they meet in whole sides");
  for (const char *name : {"back", "front"})
    if (base.boundaries.count(name) > 0)
      internal::refuse("the planar geometry has a boundary named '", name,
                       "', which is the name of a new face; rename it");

  const KnotVector linear(1, 1);
  std::vector<NURBSPatch<3>> patches;
  std::vector<double> volumes;
  for (unsigned int layer = 0; layer + 1 < z.size(); ++layer) {
    const double thickness = z[layer + 1] - z[layer];
    if (!(thickness > 1e-12 * std::abs(z[layer]) && thickness > 1e-50))
      internal::refuse("the layer at z = ", z[layer], " is too thin for floating point numbers");
    for (unsigned int k = 0; k < base.n_patches(); ++k) {
      patches.push_back(sweep_patch(base.patch(k), linear, z[layer], z[layer + 1]));
      volumes.push_back(base.area(k) * thickness);
    }
  }
  Geometry<3> body(std::move(patches), std::move(volumes), sweep_topology(base, z.size() - 1));
  sweep_names(base, body);
  return body;
}
} // namespace dealieti
