#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/base/threads.h>
#include <deal.IETI/grid/box_search.h>
#include <deal.IETI/grid/side_matching.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <set>

namespace dealieti::internal
{
namespace
{
/// As shares of a patch's size: sides this near are joined, and this near they were meant to be.
constexpr double exact_share = 1e-7;
constexpr double near_share = 1e-3;

struct Candidate
{
  Joint joint;
  double gap;
  double tolerance;
  double radius;
};

unsigned int side_number(const SideInterval &interval)
{
  return sides_per_patch * interval.patch + interval.side;
}

std::string name_patches(const Joint &joint)
{
  return joint.first.patch == joint.second.patch
             ? concatenate("two sides of patch ", joint.first.patch)
             : concatenate("patches ", joint.first.patch, " and ", joint.second.patch);
}

class SideMatcher
{
public:
  SideMatcher(const std::vector<NURBSPatch<2>> &patches, const std::vector<PatchShape> &shapes,
              const Geometry<2>::AdditionalData &data)
      : shapes(shapes), data(data), joined(sides_per_patch * patches.size())
  {
    for (unsigned int k = 0; k < patches.size(); ++k)
      for (unsigned int side = 0; side < sides_per_patch; ++side) {
        curves.emplace_back(patches[k], side);
        const Box box = box_around(curves.back().control_points(), 0);
        topology.collapsed.push_back(box.first.distance(box.second) <= tolerance(k, k));
      }
  }

  Topology run()
  {
    std::vector<Candidate> candidates = find_candidates();
    // The best fits come first, so that no side is joined across a thin patch.
    std::stable_sort(candidates.begin(), candidates.end(),
                     [](const auto &a, const auto &b) { return a.gap < b.gap; });
    const Candidate *widest_gap = nullptr;
    for (Candidate &candidate : candidates) {
      Joint &joint = candidate.joint;
      if (candidate.gap <= candidate.radius && !is_face_to_face(joint))
        refuse(name_patches(joint), " overlap: they lie on the same side of a common edge");
      if (is_taken(joint.first) || is_taken(joint.second))
        continue;
      if (candidate.gap > candidate.radius)
        refuse(name_patches(joint), " share an edge, but its two sides are parametrised "
                                    "differently; give both sides the same parametrisation");
      if (candidate.gap > candidate.tolerance) {
        widest_gap = &candidate;
        continue;
      }
      occupy(joint.first, candidate.tolerance);
      occupy(joint.second, candidate.tolerance);
      topology.joints.push_back(joint);
    }
    if (widest_gap != nullptr && !data.allow_gaps)
      refuse(name_patches(widest_gap->joint), " almost meet, with a gap of ", std::setprecision(2),
             widest_gap->gap, "; set Geometry/Tolerance = ", 2 * widest_gap->gap,
             " to join them, or Geometry/Allow gaps = true to keep them apart");
    collect_boundary();
    return std::move(topology);
  }

private:
  double tolerance(const unsigned int k, const unsigned int l) const
  {
    const double size = std::min(shapes[k].size, shapes[l].size);
    return std::min(
        std::max({exact_share * size, shapes[k].resolution, shapes[l].resolution, data.tolerance}),
        size / 5);
  }

  double radius(const unsigned int k, const unsigned int l) const
  {
    return std::max(near_share * std::min(shapes[k].size, shapes[l].size), tolerance(k, l));
  }

  std::vector<Candidate> find_candidates() const
  {
    std::vector<Box> boxes;
    for (unsigned int s = 0; s < curves.size(); ++s)
      boxes.push_back(
          box_around(curves[s].control_points(), radius(s / sides_per_patch, s / sides_per_patch)));
    const BoxSearch search(boxes);
    std::vector<bool> is_listed(curves.size(), false);
    for (const auto &[patch, side] : data.boundary_sides)
      is_listed.at(sides_per_patch * patch + side) = true;

    std::vector<std::vector<Candidate>> by_side(curves.size());
    WorkList(curves.size()).run([&](const unsigned int a) {
      for (const unsigned int b : search.touching(boxes[a]))
        if (b > a && !topology.collapsed[a] && !topology.collapsed[b] &&
            !(is_listed[a] && is_listed[b]))
          compare(a, b, by_side[a]);
    });
    std::vector<Candidate> all;
    for (const auto &some : by_side)
      all.insert(all.end(), some.begin(), some.end());
    return all;
  }

  void compare(const unsigned int a, const unsigned int b, std::vector<Candidate> &candidates) const
  {
    const unsigned int k = a / sides_per_patch;
    const unsigned int l = b / sides_per_patch;
    const double reach = data.allow_gaps ? tolerance(k, l) : radius(k, l);
    for (const Overlap &overlap : find_overlaps(curves[a], curves[b], reach))
      candidates.push_back({{{k, a % sides_per_patch, overlap.on_first[0], overlap.on_first[1]},
                             {l, b % sides_per_patch, overlap.on_second[0], overlap.on_second[1]}},
                            overlap.gap,
                            tolerance(k, l),
                            reach});
  }

  /// Neighbours run through their common edge in opposite senses when each goes anticlockwise.
  bool is_face_to_face(const Joint &joint) const
  {
    const auto sense = [&](const SideInterval &s) {
      return shapes[s.patch].orientation * (s.side == 1 || s.side == 2 ? 1 : -1) *
             (s.end - s.begin);
    };
    return sense(joint.first) * sense(joint.second) < 0;
  }

  bool is_taken(const SideInterval &interval) const
  {
    const auto &stretches = joined[side_number(interval)];
    const double middle = (interval.begin + interval.end) / 2;
    const auto next = stretches.upper_bound(middle);
    return next != stretches.begin() && std::prev(next)->second > middle;
  }

  void occupy(SideInterval &interval, const double tolerance)
  {
    interval.begin = snap(side_number(interval), interval.begin, tolerance);
    interval.end = snap(side_number(interval), interval.end, tolerance);
    joined[side_number(interval)].insert(std::minmax(interval.begin, interval.end));
  }

  /// Moves a T-junction onto one already known on that side, or else onto a simple fraction. The
  /// corners of split patches then hit it exactly.
  double snap(const unsigned int side, const double position, const double tolerance) const
  {
    if (position == 0 || position == 1)
      return position;
    const Point<2> point = curves[side].value(position);
    const auto is_near = [&](const double other, const double distance) {
      return std::abs(other - position) < 0.1 &&
             curves[side].value(other).distance(point) <= distance;
    };
    auto stretch = joined[side].upper_bound(position);
    for (unsigned int back = 0; back < 2; ++back)
      stretch = stretch == joined[side].begin() ? stretch : std::prev(stretch);
    for (unsigned int i = 0; i < 3 && stretch != joined[side].end(); ++i, ++stretch)
      for (const double known : {stretch->first, stretch->second})
        if (is_near(known, 2 * tolerance))
          return known;
    for (unsigned int parts = 2; parts <= 1U << 30; parts = parts < 64 ? parts + 1 : 2 * parts)
      if (const double fraction = std::round(position * parts) / parts;
          std::abs(fraction - position) * parts < 1e-2 && fraction > 0 && fraction < 1 &&
          is_near(fraction, tolerance))
        return fraction;
    return position;
  }

  void collect_boundary()
  {
    for (unsigned int s = 0; s < curves.size(); ++s) {
      if (topology.collapsed[s])
        continue;
      joined[s].emplace(1, 1);
      double reached = 0;
      for (const auto &[begin, end] : joined[s]) {
        if (begin < reached)
          refuse("the neighbours of patch ", s / sides_per_patch,
                 " overlap along one of its sides");
        if (begin > reached)
          topology.boundary.push_back({s / sides_per_patch, s % sides_per_patch, reached, begin});
        reached = end;
      }
    }
  }

  const std::vector<PatchShape> &shapes;
  const Geometry<2>::AdditionalData &data;
  std::vector<SideCurve> curves;
  /// For each side, the ends of its joined stretches by their beginnings.
  std::vector<std::map<double, double>> joined;
  Topology topology;
};
} // namespace

Topology find_topology(const std::vector<NURBSPatch<2>> &patches,
                       const std::vector<PatchShape> &shapes,
                       const Geometry<2>::AdditionalData &data)
{
  return SideMatcher(patches, shapes, data).run();
}
} // namespace dealieti::internal
