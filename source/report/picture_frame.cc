#include "report/picture_frame.h"

#include "base/tensor_index.h"
#include "grid/patch_shape.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dealieti::internal
{
namespace
{
constexpr double picture_margin = 4;

/// Whether a point is within `tolerance` of the line through two others.
bool is_on_line(const Point<2> &point, const Point<2> &a, const Point<2> &b, const double tolerance)
{
  const double length = a.distance(b);
  return length > 0 ? std::abs(cross_product_2d(b - a) * (point - a)) <= tolerance * length
                    : point.distance(a) <= tolerance;
}
} // namespace

template <int dim>
PictureFrame<dim>::PictureFrame(const Geometry<dim> &geometry, const bool from_behind)
    : ScreenScale<dim>(geometry)
{
  if constexpr (dim == 2) {
    turn[0][0] = from_behind ? -1 : 1;
    turn[1][1] = -1;
  } else {
    const Tensor<1, 3> towards_viewer = (from_behind ? -1 : 1) * Point<3>(0.52, 0.45, 0.73);
    turn[2] = towards_viewer / towards_viewer.norm();
    turn[0] = cross_product_3d(Point<3>(0, 1, 0), turn[2]);
    turn[0] /= turn[0].norm();
    turn[1] = cross_product_3d(turn[0], turn[2]);
  }
  fit(outline_points(geometry));
}

template <int dim>
PictureFrame<dim>::PictureFrame(const Geometry<dim> &geometry,
                                const std::array<Tensor<1, dim>, 2> &motion, const bool from_behind)
    : PictureFrame(geometry, from_behind)
{
  std::vector<Point<dim>> reach;
  for (const Point<dim> &point : outline_points(geometry))
    for (const auto &corner : TensorIndex<dim>::cube(2)) {
      Point<dim> &moved = reach.emplace_back(point);
      for (unsigned int d = 0; d < dim; ++d)
        moved[d] += motion[corner[d]][d];
    }
  fit(std::move(reach));
}

template <int dim>
void PictureFrame<dim>::fit(std::vector<Point<dim>> outline)
{
  offset = {};
  for (Point<dim> &point : outline)
    point = to_pixel(point);
  const auto [low, high] = box_around(outline, 0);
  // The page shows a picture 560 pixels wide, and a fine screen has one and a half for each.
  constexpr double longest_side = 832;
  const double zoom = longest_side / std::max(high[0] - low[0], high[1] - low[1]);
  turn *= zoom;
  for (unsigned int d = 0; d < 2; ++d) {
    offset[d] = picture_margin - zoom * low[d];
    size[d] = std::lround(zoom * (high[d] - low[d]) + 2 * picture_margin);
  }
}

template class PictureFrame<2>;
template class PictureFrame<3>;

std::vector<Point<2>> trace_curve(const PictureFrame<2> &frame, const NURBSPatch<2> &map,
                                  const Point<2> &from, const Point<2> &to, const double tolerance)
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
    return frame.to_pixel(map.value(parameter));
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
} // namespace dealieti::internal
