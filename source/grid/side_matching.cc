#include "grid/side_matching.h"

#include "base/threads.h"
#include "grid/box_search.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <map>

namespace dealieti::internal
{
namespace
{
/// As shares of a patch's size: sides this near are joined. They were meant to be if their ends
/// are within the second distance and the rest within the third.
constexpr double exact_share = 1e-7;
constexpr double near_share = 1e-3;
constexpr double bulge_share = 1e-2;

struct Candidate
{
  Joint joint;
  double gap;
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
  SideMatcher(const std::vector<NURBSPatch<2>> &patches, const std::vector<PatchShape<2>> &shapes,
              const Geometry<2>::AdditionalData &data)
      : shapes(shapes), data(data), joined(sides_per_patch * patches.size())
  {
    for (unsigned int k = 0; k < patches.size(); ++k)
      for (unsigned int side = 0; side < sides_per_patch; ++side) {
        curves.emplace_back(patches[k], side);
        const Box<2> box = box_around(curves.back().control_points(), 0);
        topology.collapsed.push_back(box.first.distance(box.second) <= tolerance(k, k));
      }
  }

  SideContacts run()
  {
    std::vector<Candidate> candidates = find_candidates();
    // The best fits come first, so that no side is joined across a thin patch.
    std::stable_sort(candidates.begin(), candidates.end(),
                     [](const auto &a, const auto &b) { return a.gap < b.gap; });
    std::vector<Candidate> misfits;
    for (auto &[joint, gap] : candidates) {
      const double allowed = tolerance(joint.first.patch, joint.second.patch);
      if (gap > allowed) {
        if (is_face_to_face(joint))
          misfits.push_back({joint, gap});
        continue;
      }
      if (!is_face_to_face(joint)) {
        refuse_overlap(joint);
        continue;
      }
      if (is_taken(joint.first) || is_taken(joint.second))
        continue;
      occupy(joint.first, allowed);
      occupy(joint.second, allowed);
      topology.joints.push_back(joint);
    }
    // The widest gap is named, so that one tolerance closes all.
    for (auto misfit = misfits.rbegin(); misfit != misfits.rend(); ++misfit)
      if (!is_covered(misfit->joint.first) || !is_covered(misfit->joint.second))
        refuse_misfit(*misfit);
    collect_boundary();
    return std::move(topology);
  }

private:
  double size(const unsigned int k, const unsigned int l) const
  {
    return std::min(shapes[k].size, shapes[l].size);
  }

  double tolerance(const unsigned int k, const unsigned int l) const
  {
    return std::min(std::max({exact_share * size(k, l), shapes[k].resolution, shapes[l].resolution,
                              data.tolerance}),
                    size(k, l) / 5);
  }

  /// A share of the size, but no less than the tolerance.
  double radius(const unsigned int k, const unsigned int l, const double share) const
  {
    return std::max(share * size(k, l), tolerance(k, l));
  }

  /// A very short one is the end of a negative gap, and is left to the sides that face each other.
  void refuse_overlap(const Joint &joint) const
  {
    const auto &[patch, side, begin, end] = joint.first;
    const SideCurve &curve = curves[side_number(joint.first)];
    if (2 * curve.value(begin).distance(curve.value((begin + end) / 2)) >
        radius(patch, joint.second.patch, near_share))
      refuse(name_patches(joint),
             " overlap: they lie on the same side of a common edge; move or remove one");
  }

  void refuse_misfit(const Candidate &misfit) const
  {
    const auto &[joint, gap] = misfit;
    if (gap > radius(joint.first.patch, joint.second.patch, bulge_share))
      refuse(name_patches(joint), " share an edge, but its two sides are parametrised "
                                  "differently; give both sides the same parametrisation");
    if (!data.allow_gaps)
      refuse(name_patches(joint), " almost meet, with a gap of ", std::setprecision(2), gap,
             "; set Geometry/Tolerance = ", 2 * gap,
             " to join them, or Geometry/Allow gaps = true to keep them apart");
  }

  std::vector<Candidate> find_candidates() const
  {
    std::vector<Box<2>> boxes;
    for (unsigned int s = 0; s < curves.size(); ++s)
      boxes.push_back(box_around(curves[s].control_points(),
                                 radius(s / sides_per_patch, s / sides_per_patch, near_share)));
    const BoxSearch<2> search(boxes);
    std::vector<bool> is_listed(curves.size(), false);
    for (const auto &[patch, side] : data.boundary_sides)
      if (side < sides_per_patch && patch < shapes.size())
        is_listed[sides_per_patch * patch + side] = true;
      else
        refuse("side ", side, " of patch ", patch, " is listed as boundary, but does not exist");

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
    const auto collect = [&](const double at_ends, const double between_ends) {
      bool is_whole = false;
      for (const auto &[on_a, on_b, gap] :
           find_overlaps(curves[a], curves[b], at_ends, between_ends)) {
        candidates.push_back({{{k, a % sides_per_patch, on_a[0], on_a[1]},
                               {l, b % sides_per_patch, on_b[0], on_b[1]}},
                              gap});
        is_whole = on_a[1] - on_a[0] == 1 && std::abs(on_b[1] - on_b[0]) == 1;
      }
      return is_whole;
    };
    // A T-junction close to a corner is exact in the first look, and a near miss in the second.
    if (!collect(tolerance(k, l), tolerance(k, l)) && !data.allow_gaps)
      collect(radius(k, l, near_share), radius(k, l, bulge_share));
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

  /// Whether other joints leave nothing of the stretch open.
  bool is_covered(const SideInterval &interval) const
  {
    const auto &stretches = joined[side_number(interval)];
    double reached = std::min(interval.begin, interval.end) + KnotVector::tolerance;
    auto stretch = stretches.upper_bound(reached);
    if (stretch != stretches.begin())
      --stretch;
    const double end = std::max(interval.begin, interval.end) - KnotVector::tolerance;
    for (; stretch != stretches.end() && stretch->first <= reached && reached < end; ++stretch)
      reached = std::max(reached, stretch->second);
    return reached >= end;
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
          std::abs(fraction - position) * parts < (parts <= 64 ? 1e-2 : 1e-4) && fraction > 0 &&
          fraction < 1 && is_near(fraction, tolerance))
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

  const std::vector<PatchShape<2>> &shapes;
  const Geometry<2>::AdditionalData &data;
  std::vector<SideCurve> curves;
  /// For each side, the ends of its joined stretches by their beginnings.
  std::vector<std::map<double, double>> joined;
  SideContacts topology;
};
} // namespace

SideContacts find_topology(const std::vector<NURBSPatch<2>> &patches,
                           const std::vector<PatchShape<2>> &shapes,
                           const Geometry<2>::AdditionalData &data)
{
  return SideMatcher(patches, shapes, data).run();
}
} // namespace dealieti::internal
