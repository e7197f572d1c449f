#include "drawing/open_ends.h"

#include "drawing/arrangement.h"
#include "drawing/curve_paths.h"

#include <algorithm>
#include <limits>

namespace dealieti::internal
{
std::vector<OpenEnd> find_open_ends(const Drawing &drawing, const double tolerance)
{
  constexpr std::size_t most_measured = 300;
  const Arrangement arrangement = arrange(drawing.curves, {}, tolerance);
  std::vector<OpenEnd> ends;
  for (const Point<2> &point : arrangement.loose_ends()) {
    double gap = std::numeric_limits<double>::infinity();
    if (ends.size() < most_measured)
      for (const Arrangement::Edge &edge : arrangement.edges)
        if (const Path &path = edge.path; path.end(0) != point && path.end(1) != point &&
                                          point.distance(path.end(0)) < gap + 2 * path.length())
          gap = std::min(gap, path.distance(point));
    ends.push_back({point, gap});
  }
  std::stable_sort(ends.begin(), ends.end(),
                   [](const OpenEnd &a, const OpenEnd &b) { return a.gap < b.gap; });
  return ends;
}

Box<2> box_around_curves(const Drawing &drawing)
{
  std::vector<Point<2>> corners;
  for (const Drawing::Curve &curve : drawing.curves)
    for (const Path &path : paths_of(curve)) {
      const Box<2> box = path.box(0);
      corners.insert(corners.end(), {box.first, box.second});
    }
  return box_around(corners, 0);
}

double distance_to_curve(const Drawing::Curve &curve, const Point<2> &point)
{
  double distance = std::numeric_limits<double>::infinity();
  for (const Path &path : paths_of(curve))
    if (path.length() > 0)
      distance = std::min(distance, path.distance(point));
  return distance;
}
} // namespace dealieti::internal
