#include "grid/side_matching.h"

#include "base/threads.h"
#include "grid/box_search.h"
#include "grid/matching_distances.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <map>
#include <set>

namespace dealieti::internal
{
namespace
{
/// Spans that only come near each other, as at a cusp or where two circles touch, do so for less
/// than this share of their patches' size.
constexpr double least_near_length = 0.1;

struct Candidate
{
  Joint joint;
  double gap;
  /// It is neither joined nor refused, but only told of.
  bool stays_apart;
};

/// How a side is listed in Geometry::AdditionalData.
enum class Listing
{
  none,
  unmatched,
  boundary
};

bool is_whole(const SideInterval &interval)
{
  return std::abs(interval.end - interval.begin) == 1;
}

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
      : shapes(shapes), data(data), distances(shapes, data.tolerance),
        listings(sides_per_patch * patches.size(), Listing::none), joined(listings.size())
  {
    for (unsigned int k = 0; k < patches.size(); ++k)
      for (unsigned int side = 0; side < sides_per_patch; ++side) {
        curves.emplace_back(patches[k], side);
        const Box<2> box = box_around(curves.back().control_points(), 0);
        topology.collapsed.push_back(box.first.distance(box.second) <= distances.tolerance(k, k));
      }
    mark_listed(data.unmatched_sides, Listing::unmatched);
    mark_listed(data.boundary_sides, Listing::boundary);
  }

  void confine_to(const std::vector<unsigned int> &sides, const unsigned int n_first_patches)
  {
    n_first = sides_per_patch * n_first_patches;
    for (unsigned int s = 0; s < curves.size(); ++s)
      if (s % sides_per_patch != sides[s / sides_per_patch])
        joined[s].emplace(0, 1);
  }

  SideContacts run()
  {
    std::vector<Box<2>> boxes;
    for (unsigned int s = 0; s < curves.size(); ++s)
      boxes.push_back(box_around(curves[s].control_points(),
                                 distances.near(s / sides_per_patch, s / sides_per_patch)));
    const BoxSearch<2> search(boxes);
    const auto look = [&](const auto compare) {
      std::vector<std::vector<Candidate>> by_side(curves.size());
      WorkList(curves.size()).run([&](const unsigned int a) {
        if (is_open(a))
          for (const unsigned int b : search.touching(boxes[a]))
            if (b >= a && is_open(b) && (n_first == 0 || (a < n_first && b >= n_first)))
              (this->*compare)(a, b, by_side[a]);
      });
      std::vector<Candidate> all;
      for (const auto &some : by_side)
        all.insert(all.end(), some.begin(), some.end());
      join(std::move(all));
    };
    look(&SideMatcher::compare_from_ends);
    look(&SideMatcher::compare_spans);

    std::stable_sort(left_apart.begin(), left_apart.end(), has_smaller_gap);
    // The widest gap is named, so that one tolerance closes all.
    for (auto misfit = left_apart.rbegin(); misfit != left_apart.rend(); ++misfit)
      if (!misfit->stays_apart &&
          (!is_covered(misfit->joint.first) || !is_covered(misfit->joint.second)))
        refuse_misfit(*misfit);
    collect_slits();
    collect_boundary();
    return std::move(topology);
  }

private:
  static bool has_smaller_gap(const Candidate &a, const Candidate &b) { return a.gap < b.gap; }

  void mark_listed(const std::vector<PatchSide> &sides, const Listing listing)
  {
    for (const auto &[patch, side] : sides)
      if (side < sides_per_patch && patch < shapes.size())
        listings[sides_per_patch * patch + side] = listing;
      else
        refuse("side ", side, " of patch ", patch, " is listed as boundary, but does not exist");
  }

  bool is_listed_apart(const Joint &joint) const
  {
    const auto [weaker, stronger] =
        std::minmax(listings[side_number(joint.first)], listings[side_number(joint.second)]);
    return weaker != Listing::none &&
           (stronger == Listing::boundary || (is_whole(joint.first) && is_whole(joint.second)));
  }

  bool is_open(const unsigned int s) const
  {
    return !topology.collapsed[s] && !is_covered({s / sides_per_patch, s % sides_per_patch, 0, 1});
  }

  void join(std::vector<Candidate> candidates)
  {
    // The best fits come first, so that no side is joined across a thin patch.
    std::stable_sort(candidates.begin(), candidates.end(), has_smaller_gap);
    for (auto &[joint, gap, stays_apart] : candidates) {
      if (is_whole(joint.first) || is_whole(joint.second))
        settled.emplace(side_number(joint.first), side_number(joint.second));
      const double allowed = distances.tolerance(joint.first.patch, joint.second.patch);
      if (gap > allowed || stays_apart) {
        if (is_face_to_face(joint))
          left_apart.push_back({joint, gap, stays_apart});
      } else if (!is_face_to_face(joint))
        refuse_overlap(joint);
      else if (!is_taken(joint.first) && !is_taken(joint.second)) {
        occupy(joint.first, allowed);
        occupy(joint.second, allowed);
        topology.joints.push_back(joint);
      }
    }
  }

  double length(const SideInterval &interval) const
  {
    const SideCurve &curve = curves[side_number(interval)];
    return 2 *
           curve.value(interval.begin).distance(curve.value((interval.begin + interval.end) / 2));
  }

  /// A very short one is the end of a negative gap, and is left to the sides that face each other.
  void refuse_overlap(const Joint &joint) const
  {
    if (length(joint.first) > distances.near(joint.first.patch, joint.second.patch))
      refuse(name_patches(joint),
             " overlap: they lie on the same side of a common edge; move or remove one");
  }

  void refuse_misfit(const Candidate &misfit) const
  {
    const Joint &joint = misfit.joint;
    if (misfit.gap > distances.bulge(joint.first.patch, joint.second.patch))
      refuse(name_patches(joint), " share an edge, but its two sides are parametrised "
                                  "differently; give both sides the same parametrisation");
    if (!data.allow_gaps)
      refuse(name_patches(joint), " almost meet, with a gap of ", std::setprecision(2), misfit.gap,
             "; set Geometry/Tolerance = ", 2 * misfit.gap,
             " to join them, or Geometry/Allow gaps = true to keep them apart");
  }

  Candidate to_candidate(const unsigned int a, const unsigned int b, const Overlap &overlap,
                         const bool stays_apart) const
  {
    const auto &[on_a, on_b, gap] = overlap;
    const Joint joint = {{a / sides_per_patch, a % sides_per_patch, on_a[0], on_a[1]},
                         {b / sides_per_patch, b % sides_per_patch, on_b[0], on_b[1]}};
    return {joint, gap, stays_apart || is_listed_apart(joint)};
  }

  /// Finds the stretches that reach from an end of either side to another.
  void compare_from_ends(const unsigned int a, const unsigned int b,
                         std::vector<Candidate> &candidates) const
  {
    const unsigned int k = a / sides_per_patch;
    const unsigned int l = b / sides_per_patch;
    const auto collect = [&](const double at_ends, const double between_ends,
                             const bool stays_apart) {
      bool is_all = false;
      for (const Overlap &overlap : find_overlaps(curves[a], curves[b], at_ends, between_ends)) {
        const Joint &joint =
            candidates.emplace_back(to_candidate(a, b, overlap, stays_apart)).joint;
        is_all = is_whole(joint.first) && is_whole(joint.second);
      }
      return is_all;
    };
    // A T-junction close to a corner is exact in the first look, and a near miss in the second.
    if (a != b && !collect(distances.tolerance(k, l), distances.tolerance(k, l), false))
      collect(distances.near(k, l), distances.bulge(k, l), data.allow_gaps);
  }

  /// Finds those that end at a knot of both, such as the wake of a C-mesh.
  void compare_spans(const unsigned int a, const unsigned int b,
                     std::vector<Candidate> &candidates) const
  {
    if (curves[a].knots().n_spans() == 1 || curves[b].knots().n_spans() == 1 ||
        settled.count({a, b}) > 0)
      return;
    const unsigned int k = a / sides_per_patch;
    const unsigned int l = b / sides_per_patch;
    const std::vector<Overlap> exact =
        find_overlapping_spans(curves[a], curves[b], distances.tolerance(k, l));
    for (const Overlap &overlap : exact)
      candidates.push_back(to_candidate(a, b, overlap, false));
    // Beside an exact stretch, a near one may be meant: a thin wedge at the end of the wake.
    const bool stays_apart = data.allow_gaps || !exact.empty();
    for (const Overlap &overlap :
         find_overlapping_spans(curves[a], curves[b], distances.near(k, l)))
      if (const Candidate near = to_candidate(a, b, overlap, stays_apart);
          overlap.gap > distances.tolerance(k, l) && overlap.gap <= distances.bulge(k, l) &&
          length(near.joint.first) > least_near_length * distances.size(k, l))
        candidates.push_back(near);
  }

  /// Both looks may have found a stretch, and the one with the smaller gap is kept.
  void collect_slits()
  {
    std::multimap<SidePair, SideInterval> known;
    for (const Candidate &candidate : left_apart) {
      const Joint &joint = candidate.joint;
      const double middle = (joint.first.begin + joint.first.end) / 2;
      const auto [first, end] = known.equal_range(sides_of(joint));
      if ((is_taken(joint.first) && is_taken(joint.second)) ||
          std::any_of(first, end, [&](const auto &entry) {
            return entry.second.begin < middle && middle < entry.second.end;
          }))
        continue;
      known.emplace(sides_of(joint), joint.first);
      topology.slits.push_back(joint);
    }
    std::stable_sort(topology.slits.begin(), topology.slits.end(),
                     [](const Joint &a, const Joint &b) { return sides_of(a) < sides_of(b); });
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
  MatchingDistances<2> distances;
  std::vector<SideCurve> curves;
  std::vector<Listing> listings;
  /// For each side, the ends of its joined stretches by their beginnings.
  std::vector<std::map<double, double>> joined;
  /// The pairs of sides of which one lies on the other as a whole.
  std::set<std::pair<unsigned int, unsigned int>> settled;
  std::vector<Candidate> left_apart;
  /// Unless it is 0, sides below this number are compared only with the others.
  unsigned int n_first = 0;
  SideContacts topology;
};
} // namespace

SideContacts find_topology(const std::vector<NURBSPatch<2>> &patches,
                           const std::vector<PatchShape<2>> &shapes,
                           const Geometry<2>::AdditionalData &data)
{
  return SideMatcher(patches, shapes, data).run();
}

std::optional<std::vector<Joint>> match_two_sets(const std::vector<NURBSPatch<2>> &patches,
                                                 const std::vector<PatchShape<2>> &shapes,
                                                 const std::vector<unsigned int> &sides,
                                                 const unsigned int n_first, const double tolerance)
{
  Geometry<2>::AdditionalData data;
  data.tolerance = tolerance;
  SideMatcher matcher(patches, shapes, data);
  matcher.confine_to(sides, n_first);
  try {
    SideContacts contacts = matcher.run();
    return contacts.boundary.empty() ? std::optional(std::move(contacts.joints)) : std::nullopt;
  } catch (const ExcInvalidInput &) {
    return std::nullopt;
  }
}
} // namespace dealieti::internal
