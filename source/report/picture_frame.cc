#include "report/picture_frame.h"

#include "io/markup.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A thinner domain is stretched to this ratio, or nothing of it would be seen.
constexpr double thinnest = 1. / 12;

/// Whether a point is within `tolerance` of the line through two others.
bool is_on_line(const Point<2> &point, const Point<2> &a, const Point<2> &b, const double tolerance)
{
  const double length = a.distance(b);
  return length > 0 ? std::abs(cross_product_2d(b - a) * (point - a)) <= tolerance * length
                    : point.distance(a) <= tolerance;
}
} // namespace

PictureFrame::PictureFrame(const Geometry<2> &geometry)
    : lower(geometry.patch(0).value({})), upper(lower)
{
  for (const SideInterval &segment : geometry.boundary()) {
    const NURBSPatch<2> &map = geometry.patch(segment.patch);
    const KnotVector &knots = map.knots(along(segment.side));
    const unsigned int n = knots.degree() == 1 ? 1 : 16 * knots.degree();
    for (unsigned int span = 0; span < knots.n_spans(); ++span)
      for (unsigned int i = 0; i <= n; ++i) {
        const double t =
            (knots.breakpoints()[span] * (n - i) + knots.breakpoints()[span + 1] * i) / n;
        const Point<2> point = map.value(on_side(segment.side, t));
        for (unsigned int d = 0; d < 2; ++d) {
          lower[d] = std::min(lower[d], point[d]);
          upper[d] = std::max(upper[d], point[d]);
        }
      }
  }
  const Tensor<1, 2> extent = upper - lower;
  const double longest = std::max(extent[0], extent[1]);
  for (unsigned int d = 0; d < 2; ++d) {
    scale[d] = (resolution - 2 * margin) / std::min(longest, extent[d] / thinnest);
    size[d] = std::lround(extent[d] * scale[d] + 2 * margin);
  }
}

std::string PictureFrame::describe() const
{
  std::string text;
  for (unsigned int d = 0; d < 2; ++d) {
    const int digits = digits_to_resolve(lower[d], upper[d]) + 1;
    const auto show = [&](const double x) {
      return format_number(std::abs(x) < 1e-12 * (upper[d] - lower[d]) ? 0 : x, digits);
    };
    text += (d == 0 ? "x from " : ", y from ") + show(lower[d]) + " to " + show(upper[d]);
    if (scale[d] > 1.001 * scale[1 - d])
      text += " (stretched " + format_number(scale[d] / scale[1 - d], 3) + " times)";
  }
  return text;
}

std::vector<Point<2>> PictureFrame::trace(const NURBSPatch<2> &map, const Point<2> &from,
                                          const Point<2> &to, const double tolerance) const
{
  const unsigned int d = from[0] != to[0] ? 0 : 1;
  std::vector<double> stops = {from[d]};
  for (const double t : map.knots(d).breakpoints())
    if (t > std::min(from[d], to[d]) && t < std::max(from[d], to[d]))
      stops.push_back(t);
  if (to[d] < from[d])
    std::reverse(stops.begin() + 1, stops.end());
  stops.push_back(to[d]);

  const auto pixel_at = [&](const double t) {
    Point<2> parameter = from;
    parameter[d] = t;
    return to_pixel(map.value(parameter));
  };
  std::vector<Point<2>> line = {pixel_at(from[d])};
  for (unsigned int s = 0; s + 1 < stops.size(); ++s) {
    // The step halves where the curve bends and doubles where it is straight.
    double step = 1;
    for (double done = 0; done < 1;) {
      step = std::min(step, 1 - done);
      const auto ahead = [&](const double share) {
        return pixel_at(stops[s] + (done + share * step) * (stops[s + 1] - stops[s]));
      };
      const Point<2> end = ahead(1);
      if (step < 1e-2 || (is_on_line(ahead(0.3), line.back(), end, tolerance) &&
                          is_on_line(ahead(0.7), line.back(), end, tolerance))) {
        line.push_back(end);
        done += step;
        step *= 2;
      } else
        step /= 2;
    }
  }
  return line;
}

std::array<double, 2> PictureFrame::lengths(const NURBSPatch<2> &map, const Point<2> &corner,
                                            const Tensor<1, 2> &extent) const
{
  std::array<double, 2> result{};
  for (unsigned int d = 0; d < 2; ++d) {
    const unsigned int n =
        std::min(64., std::ceil(map.knots(d).n_functions() * extent[d] * map.knots(d).degree()));
    for (unsigned int edge = 0; edge < 2; ++edge) {
      Point<2> parameter = corner;
      parameter[1 - d] += edge * extent[1 - d];
      Point<2> previous = to_pixel(map.value(parameter));
      double length = 0;
      for (unsigned int i = 1; i <= n; ++i) {
        parameter[d] = corner[d] + extent[d] * i / n;
        const Point<2> pixel = to_pixel(map.value(parameter));
        length += pixel.distance(previous);
        previous = pixel;
      }
      result[d] = std::max(result[d], length);
    }
  }
  // A lens has two short sides of no length, so its width is measured in the middle.
  for (unsigned int d = 0; d < 2; ++d) {
    Tensor<1, 2> half;
    half[d] = extent[d] / 2;
    const Point<2> middle = corner + extent / 2;
    result[d] = std::max(
        result[d], to_pixel(map.value(middle - half)).distance(to_pixel(map.value(middle + half))));
  }
  return result;
}
} // namespace dealieti::internal
