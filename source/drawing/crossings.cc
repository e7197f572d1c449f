#include "drawing/crossings.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// Follows the signed distance from `other` along `path`. Between its extrema it is monotone, so
/// that each change of sign is one crossing, and an extremum near zero is a point of contact.
class CrossingSearch
{
public:
  CrossingSearch(const Path &path, const Path &other, const DrawingTolerances &tolerances)
      : path(path), other(other), tolerances(tolerances)
  {
  }

  std::vector<Point<2>> run()
  {
    const unsigned int n_steps = path.is_spline() ? 16 : other.is_line() && path.is_line() ? 1 : 6;
    Sample previous = sample(0);
    std::vector<Sample> stops = {previous};
    for (unsigned int i = 1; i <= n_steps; ++i) {
      const Sample next = sample(1. * i / n_steps);
      if ((previous.slope < 0) != (next.slope < 0))
        stops.push_back(may_reach_zero(previous, next)
                            ? judge_extremum(bisect(previous, next, &Sample::slope))
                            : next);
      previous = next;
    }
    stops.push_back(previous);
    for (unsigned int i = 0; i + 1 < stops.size(); ++i)
      if (std::min(stops[i].offset, stops[i + 1].offset) < -tolerances.rounding &&
          std::max(stops[i].offset, stops[i + 1].offset) > tolerances.rounding)
        add_if_on_other(bisect(stops[i], stops[i + 1], &Sample::offset).t, tolerances.fine);
    return std::move(points);
  }

private:
  struct Sample
  {
    double t;
    double offset;
    double slope;
  };

  Sample sample(const double t) const
  {
    const Path::Foot foot = other.foot(path.value(t));
    return {t, foot.offset, wedge(foot.direction, path.derivative(t))};
  }

  bool may_reach_zero(const Sample &a, const Sample &b) const
  {
    const double reach = 2 * (b.t - a.t) * std::max(std::abs(a.slope), std::abs(b.slope));
    return a.offset * b.offset <= 0 ||
           std::min(std::abs(a.offset), std::abs(b.offset)) <= reach + tolerances.gap;
  }

  Sample bisect(Sample a, Sample b, double Sample::*quantity) const
  {
    for (unsigned int step = 0; step < 52; ++step) {
      const Sample middle = sample((a.t + b.t) / 2);
      ((middle.*quantity < 0) == (a.*quantity < 0) ? a : b) = middle;
    }
    return a;
  }

  /// Curves that are meant to be tangent at a common end often cross again just beside it. That
  /// counts only if the lens between them has some size.
  Sample judge_extremum(Sample extremum)
  {
    if (std::abs(extremum.offset) > tolerances.gap)
      return extremum;
    const Point<2> point = path.value(extremum.t);
    for (unsigned int end = 0; end < 2; ++end)
      if ((path.end(end) == other.end(0) || path.end(end) == other.end(1)) &&
          std::abs(sample((extremum.t + end) / 2).offset) <= tolerances.gap) {
        if (point.distance(path.end(end)) < 2e-4 * std::min(path.length(), other.length()) &&
            std::abs(extremum.offset) <= tolerances.fine)
          extremum.offset = 0;
        return extremum;
      }
    if (add_if_on_other(extremum.t, tolerances.gap))
      extremum.offset = 0;
    return extremum;
  }

  bool add_if_on_other(const double t, const double distance)
  {
    const Point<2> point = path.value(t);
    const Path::Foot foot = other.foot(point);
    if (!(foot.parameter > 0 && foot.parameter < 1 && std::abs(foot.offset) <= distance))
      return false;
    points.push_back(point);
    return true;
  }

  const Path &path;
  const Path &other;
  DrawingTolerances tolerances;
  std::vector<Point<2>> points;
};
} // namespace

std::vector<Point<2>> find_crossings(const Path &first, const Path &second,
                                     const DrawingTolerances &tolerances)
{
  // The distance from a line or an arc is a formula, and that from a long path is smooth.
  const bool follows_first = first.is_spline() != second.is_spline()
                                 ? first.is_spline()
                                 : first.length() <= second.length();
  return CrossingSearch(follows_first ? first : second, follows_first ? second : first, tolerances)
      .run();
}
} // namespace dealieti::internal
