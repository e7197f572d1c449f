#include "grid/side_matching.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// Pairs of parameters at which an end of one curve lies on the other.
std::vector<std::array<double, 2>> meeting_points(const SideCurve &first, const SideCurve &second,
                                                  const double radius)
{
  std::vector<std::array<double, 2>> points;
  std::array<std::array<bool, 2>, 2> end_is_matched{};
  for (unsigned int s = 0; s < 2; ++s)
    for (unsigned int t = 0; t < 2; ++t)
      if (first.end_point(s).distance_square(second.end_point(t)) <= radius * radius) {
        points.push_back({first.end_parameter(s), second.end_parameter(t)});
        end_is_matched[0][s] = end_is_matched[1][t] = true;
      }
  for (unsigned int end = 0; end < 2; ++end) {
    if (!end_is_matched[0][end])
      if (const auto t = second.project(first.end_point(end), radius))
        points.push_back({first.end_parameter(end), *t});
    if (!end_is_matched[1][end])
      if (const auto s = first.project(second.end_point(end), radius))
        points.push_back({*s, second.end_parameter(end)});
  }
  return points;
}

double between(const std::array<double, 2> &ends, const double share)
{
  return ends[0] + (ends[1] - ends[0]) * share;
}
} // namespace

std::vector<Overlap> find_overlaps(const SideCurve &first, const SideCurve &second,
                                   const double radius, const double width)
{
  const auto points = meeting_points(first, second, radius);
  const unsigned int n_steps =
      2 * (first.control_points().size() + second.control_points().size()) - 5;
  std::vector<Overlap> alike;
  std::vector<Overlap> different;
  for (const auto &from : points)
    for (const auto &to : points) {
      if (from[0] >= to[0] || from[1] == to[1])
        continue;
      Overlap overlap{{from[0], to[0]}, {from[1], to[1]}, 0};
      const Point<2> start = first.value(from[0]);
      double reach = 0;
      bool same_curve = true;
      for (unsigned int step = 0; step <= n_steps && same_curve; ++step) {
        const Point<2> point = first.value(between(overlap.on_first, 1. * step / n_steps));
        const double distance =
            point.distance(second.value(between(overlap.on_second, 1. * step / n_steps)));
        overlap.gap = std::max(overlap.gap, distance);
        reach = std::max(reach, point.distance(start));
        same_curve = distance <= width || second.project(point, width).has_value();
      }
      if (same_curve && reach > 2 * width)
        (overlap.gap <= width ? alike : different).push_back(overlap);
    }
  // Closed curves also meet the other way round, which is no fault if one way fits.
  return alike.empty() ? different : alike;
}
} // namespace dealieti::internal
