#include "base/point_text.h"
#include "grid/face_matching.h"
#include "grid/rigid_motions.h"
#include "grid/side_matching.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/geometry.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>

namespace dealieti
{
namespace
{
using internal::RigidMotion;
using internal::Seam;

template <int dim>
void check_periodic_ids(const Geometry<dim> &geometry, const std::vector<unsigned int> &ids,
                        const int sign)
{
  if (sign != 1 && sign != -1)
    internal::refuse("the sign of periodic sides must be 1 or -1");
  std::set<unsigned int> seen;
  for (const unsigned int id : ids) {
    if (id >= geometry.boundary().size())
      internal::refuse("there is no boundary id ", id, "; the geometry has ",
                       geometry.boundary().size());
    if (geometry.periodic_sign(id) != 0 || !seen.insert(id).second)
      internal::refuse("the side at ", internal::point_text(geometry.boundary_midpoint(id)),
                       " is given twice as a periodic side; it can have only one partner");
  }
}

/// Lays one set of boundary segments on another. Each has a patch of its own here, of which it is a
/// whole side.
template <int dim>
class SeamFinder
{
public:
  SeamFinder(const Geometry<dim> &geometry, const std::vector<unsigned int> &ids,
             const unsigned int n_first, const double given_tolerance)
      : n_first(n_first)
  {
    for (const unsigned int id : ids) {
      const SideInterval &segment = segments.emplace_back(geometry.boundary()[id]);
      NURBSPatch<dim> &patch = patches.emplace_back(geometry.patch(segment.patch));
      if constexpr (dim == 2)
        if (segment.end - segment.begin < 1)
          patch = patch.restricted(internal::on_side(segment.side / 2 * 2, segment.begin),
                                   internal::on_side(segment.side / 2 * 2 + 1, segment.end));
      shapes.emplace_back(patch);
    }
    // Files give turned coordinates with few digits.
    std::vector<Point<dim>> points;
    for (unsigned int i = 0; i < n_first; ++i)
      points.insert(points.end(), patches[i].control_points().begin(),
                    patches[i].control_points().end());
    const auto [lower, upper] = internal::box_around(points, 0);
    tolerance = std::max({given_tolerance, 1e-6 * lower.distance(upper), shapes[0].resolution,
                          shapes.back().resolution});
  }

  /// No seams if the motion does not fit.
  std::vector<Seam> seams_for(const RigidMotion<dim> &motion) const
  {
    std::vector<NURBSPatch<dim>> moved = patches;
    for (unsigned int i = 0; i < n_first; ++i) {
      std::array<KnotVector, dim> knots;
      for (unsigned int d = 0; d < dim; ++d)
        knots[d] = patches[i].knots(d);
      std::vector<Point<dim>> points = patches[i].control_points();
      std::transform(points.begin(), points.end(), points.begin(), motion);
      moved[i] = {knots, std::move(points), patches[i].weights()};
    }
    std::vector<Seam> seams = match(moved);
    for (Seam &seam : seams)
      for (SideInterval *part : {&seam.joint.first, &seam.joint.second}) {
        const SideInterval &whole = segments[part->patch];
        const auto at = [&](const double t) { return (1 - t) * whole.begin + t * whole.end; };
        *part = {whole.patch, whole.side, at(part->begin), at(part->end)};
      }
    return seams;
  }

  double tolerance = 0;

private:
  std::vector<Seam> match(const std::vector<NURBSPatch<2>> &moved) const
  {
    std::vector<unsigned int> sides(segments.size());
    for (unsigned int i = 0; i < sides.size(); ++i)
      sides[i] = segments[i].side;
    std::vector<Seam> seams;
    if (const auto joints = internal::match_two_sets(moved, shapes, sides, n_first, tolerance))
      for (const internal::Joint &joint : *joints)
        seams.push_back({joint, {}, 1, false});
    return seams;
  }

  std::vector<Seam> match(const std::vector<NURBSPatch<3>> &moved) const
  {
    Geometry<3>::AdditionalData data;
    data.tolerance = tolerance;
    const internal::Volumes volumes(moved, shapes, data);
    std::vector<Seam> seams;
    for (unsigned int i = 0; i < n_first && seams.size() == i; ++i)
      for (const unsigned int j : volumes.search.touching(volumes.boxes[i])) {
        if (j < n_first || seams.size() > i)
          continue;
        const internal::Joint faces = {{i, segments[i].side, 0, 1}, {j, segments[j].side, 0, 1}};
        const double allowed = volumes.distances.tolerance(i, j);
        if (const auto fit = internal::fit_faces(volumes, faces.first, faces.second, allowed, true);
            fit && fit->gap <= allowed)
          seams.push_back({faces, fit->joint.orientation, 1, false});
      }
    return 2 * seams.size() == segments.size() ? seams : std::vector<Seam>();
  }

  unsigned int n_first;
  std::vector<SideInterval> segments;
  std::vector<NURBSPatch<dim>> patches;
  std::vector<internal::PatchShape<dim>> shapes;
};

/// 0 for a translation, 1 for a rotation and 2 for a screw. The simplest kind that fits is meant.
template <int dim>
unsigned int kind_of_motion(const std::vector<RigidMotion<dim>> &motions, const unsigned int i,
                            const double tolerance)
{
  if constexpr (dim == 3)
    if (i > 0 && internal::screw_advance(motions[i]) > 100 * tolerance)
      return 2;
  return i == 0 ? 0 : 1;
}
} // namespace

template <int dim>
void Geometry<dim>::make_periodic(const std::vector<unsigned int> &first,
                                  const std::vector<unsigned int> &second, const int sign)
{
  if (first.empty() || second.empty())
    internal::refuse("periodic sides need two sets of sides, and one is empty");
  std::vector<unsigned int> ids = first;
  ids.insert(ids.end(), second.begin(), second.end());
  check_periodic_ids(*this, ids, sign);
  const std::string sides =
      "the sides at " + internal::point_text(boundary_midpoint(first.front())) + " on those at " +
      internal::point_text(boundary_midpoint(second.front()));

  const SeamFinder<dim> finder(*this, ids, first.size(), given_tolerance);
  const auto motions = internal::candidate_motions(
      internal::landmarks(*this, first, finder.tolerance),
      internal::landmarks(*this, second, finder.tolerance), finder.tolerance);
  for (unsigned int kind = 0; kind < 3; ++kind) {
    std::vector<Seam> found;
    for (unsigned int i = 0; i < motions.size(); ++i)
      if (kind_of_motion(motions, i, finder.tolerance) == kind)
        if (std::vector<Seam> seams = finder.seams_for(motions[i]); !seams.empty()) {
          if (!found.empty())
            internal::refuse("more than one rotation lays ", sides,
                             "; join them in smaller sets, of which each has only one");
          found = std::move(seams);
        }
    for (Seam &seam : found) {
      seam.sign = sign;
      seam.turns = kind > 0;
    }
    if (!found.empty())
      return add_seams(found);
  }
  internal::refuse("no translation or rotation lays ", sides,
                   "; periodic sides must have the same shape and parametrisation, ",
                   dim == 3 ? "consist of matching faces, " : "",
                   "and have the domain on opposite sides; give each direction of a periodic cell "
                   "as a pair of its own");
}

template <int dim>
void Geometry<dim>::join_periodic(const unsigned int first, const unsigned int second,
                                  const int sign, const std::optional<bool> reversed)
{
  check_periodic_ids(*this, {first, second}, sign);
  if constexpr (dim == 2) {
    const auto has_domain_on_left = [&](const SideInterval &s) {
      return (internal::PatchShape<2>(patch(s.patch)).orientation > 0) ==
             (s.side == 1 || s.side == 2);
    };
    const auto chord = [&](const SideInterval &s) {
      return patch(s.patch).value(internal::on_side(s.side, s.end)) -
             patch(s.patch).value(internal::on_side(s.side, s.begin));
    };
    const SideInterval &own = boundary()[first];
    SideInterval other = boundary()[second];
    if (reversed ? *reversed : has_domain_on_left(own) == has_domain_on_left(other))
      std::swap(other.begin, other.end);
    const bool turns = (chord(own) - chord(other)).norm() > 1e-6 * chord(own).norm();
    add_seams({{{own, other}, {}, sign, turns}});
  } else
    internal::refuse("join_periodic() is for planar geometries; call make_periodic() for volumes");
}

template void Geometry<2>::make_periodic(const std::vector<unsigned int> &,
                                         const std::vector<unsigned int> &, int);
template void Geometry<3>::make_periodic(const std::vector<unsigned int> &,
                                         const std::vector<unsigned int> &, int);
template void Geometry<2>::join_periodic(unsigned int, unsigned int, int, std::optional<bool>);
template void Geometry<3>::join_periodic(unsigned int, unsigned int, int, std::optional<bool>);
} // namespace dealieti
