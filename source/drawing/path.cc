#include "drawing/path.h"

#include <deal.II/base/quadrature_lib.h>

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
Tensor<1, 2> turned_left(const Tensor<1, 2> &v, const double angle)
{
  const double cosine = std::cos(angle);
  const double sine = std::sin(angle);
  return Point<2>(cosine * v[0] - sine * v[1], sine * v[0] + cosine * v[1]);
}

WeightedPoint blend_points(const WeightedPoint &a, const WeightedPoint &b, const double t)
{
  const double weight = (1 - t) * a.weight + t * b.weight;
  return {a.point + (b.point - a.point) * (t * b.weight / weight), weight};
}

/// The last two points of de Casteljau's scheme, which span the tangent.
std::array<WeightedPoint, 2> tangent_points(const std::vector<WeightedPoint> &net, const double t)
{
  boost::container::small_vector<WeightedPoint, 6> row(net.begin(), net.end());
  for (unsigned int n = row.size() - 1; n > 1; --n)
    for (unsigned int i = 0; i < n; ++i)
      row[i] = blend_points(row[i], row[i + 1], t);
  return {row[0], row[1]};
}

/// The unit vectors along the control polygon, without those between repeated points.
std::vector<Tensor<1, 2>> leg_directions(const std::vector<WeightedPoint> &net, const double length)
{
  std::vector<Tensor<1, 2>> legs;
  for (unsigned int i = 0; i + 1 < net.size(); ++i)
    if (const Tensor<1, 2> leg = net[i + 1].point - net[i].point; leg.norm() > 1e-7 * length)
      legs.push_back(leg / leg.norm());
  if (legs.empty())
    legs.emplace_back(Point<2>(1, 0));
  return legs;
}
} // namespace

Path::Path(const Point<2> &start, const Point<2> &end, const double angle)
    : ends{start, end}, angle(std::abs(angle) < 1e-12 ? 0 : angle)
{
}

Path::Path(std::vector<WeightedPoint> control_points)
    : ends{control_points.front().point, control_points.back().point},
      net(std::move(control_points))
{
  const unsigned int degree = net.size() - 1;
  const double first = net[0].weight;
  const double ratio = first / net[degree].weight;
  for (unsigned int i = 0; i <= degree; ++i)
    net[i].weight *= std::pow(ratio, 1. * i / degree) / first;
  net[0].weight = net[degree].weight = 1;
}

Point<2> Path::value(const double t) const
{
  if (t == 1)
    return ends[1];
  if (is_spline()) {
    const auto [a, b] = tangent_points(net, t);
    return blend_points(a, b, t).point;
  }
  const Tensor<1, 2> chord = ends[1] - ends[0];
  return ends[0] + (is_line() ? chord * t
                              : turned_left(chord, (t - 1) * angle / 2) *
                                    (std::sin(t * angle / 2) / std::sin(angle / 2)));
}

Tensor<1, 2> Path::derivative(const double t) const
{
  if (is_spline()) {
    const auto [a, b] = tangent_points(net, t);
    const double weight = blend_points(a, b, t).weight;
    return (b.point - a.point) * ((net.size() - 1) * a.weight * b.weight / (weight * weight));
  }
  const Tensor<1, 2> chord = ends[1] - ends[0];
  return is_line() ? chord
                   : turned_left(chord, (t - 0.5) * angle) * (angle / 2 / std::sin(angle / 2));
}

Tensor<1, 2> Path::direction(const unsigned int which) const
{
  if (is_spline()) {
    const std::vector<Tensor<1, 2>> legs = leg_directions(net, length());
    return which == 0 ? legs.front() : legs.back();
  }
  const Tensor<1, 2> tangent = derivative(which);
  return tangent / tangent.norm();
}

double Path::length() const
{
  const double chord = ends[0].distance(ends[1]);
  if (!is_spline())
    return is_line() ? chord : chord * angle / 2 / std::sin(angle / 2);
  double polygon = 0;
  for (unsigned int i = 0; i + 1 < net.size(); ++i)
    polygon += net[i].point.distance(net[i + 1].point);
  return (chord + polygon) / 2;
}

double Path::turning() const
{
  if (!is_spline())
    return std::abs(angle);
  const std::vector<Tensor<1, 2>> legs = leg_directions(net, length());
  double sum = 0;
  for (unsigned int i = 0; i + 1 < legs.size(); ++i)
    sum += std::abs(std::atan2(wedge(legs[i], legs[i + 1]), legs[i] * legs[i + 1]));
  return sum;
}

double Path::bulge_area() const
{
  if (is_line())
    return 0;
  static const QGauss<1> gauss(24);
  double area = 0;
  for (unsigned int q = 0; q < gauss.size(); ++q) {
    const double t = gauss.point(q)[0];
    area += wedge(value(t) - ends[0], derivative(t)) * gauss.weight(q) / 2;
  }
  return area;
}

Box<2> Path::box(const double margin) const
{
  std::vector<Point<2>> hull(ends.begin(), ends.end());
  for (const WeightedPoint &control : net)
    hull.push_back(control.point);
  const unsigned int n_parts = std::ceil(std::abs(angle) / 0.8);
  for (unsigned int i = 0; i < n_parts; ++i)
    hull.push_back(part(1. * i / n_parts, (i + 1.) / n_parts).bezier()[1].point);
  return box_around(hull, margin);
}

Path::Foot Path::foot(const Point<2> &point) const
{
  if (is_spline())
    return foot_on_spline(point);
  // Coordinates at the middle of the arc need no centre, which a flat arc has far away.
  const Tensor<1, 2> chord = ends[1] - ends[0];
  const Tensor<1, 2> along = chord / chord.norm();
  const double x = along * (point - ends[0]) - chord.norm() / 2;
  double y = wedge(along, point - ends[0]);
  if (is_line())
    return {0.5 + x / chord.norm(), y, along};
  y += chord.norm() / 2 * std::tan(angle / 4);
  const double curvature = angle / length();
  const double turn = std::atan2(curvature * x, 1 - curvature * y);
  const double power = 2 * y - curvature * (x * x + y * y);
  return {0.5 + turn / angle, power / (1 + std::sqrt(std::max(0., 1 - curvature * power))),
          turned_left(along, turn)};
}

Path::Foot Path::foot_on_spline(const Point<2> &point) const
{
  constexpr unsigned int n_starts = 6;
  std::pair<double, double> best(point.distance(ends[0]), 0);
  for (unsigned int i = 1; i <= n_starts; ++i)
    best = std::min(best, {point.distance(value(1. * i / n_starts)), 1. * i / n_starts});
  // Repeated control points stop the curve at its ends.
  double t = std::clamp(best.second, 0.01, 0.99);
  double reach = 1. / n_starts;
  double last_step = 0;
  for (unsigned int iteration = 0; iteration < 50; ++iteration) {
    const Tensor<1, 2> tangent = derivative(t);
    double step = (point - value(t)) * tangent / tangent.norm_square();
    if (step * last_step < 0)
      reach = std::abs(last_step) / 2;
    step = std::clamp(t + std::clamp(step, -reach, reach), 0., 1.) - t;
    if (!(std::abs(step) > 1e-14))
      break;
    t += step;
    last_step = step;
  }
  const bool is_end = t < 1e-12 || t > 1 - 1e-12;
  Tensor<1, 2> along = is_end ? direction(t > 0.5 ? 1 : 0) : derivative(t);
  along /= std::max(along.norm(), 1e-300);
  const Tensor<1, 2> away = point - value(t);
  return {t + (is_end ? away * along / length() : 0), wedge(along, away), along};
}

double Path::distance(const Point<2> &point) const
{
  const Foot nearest = foot(point);
  return nearest.parameter > 0 && nearest.parameter < 1
             ? std::abs(nearest.offset)
             : std::min(point.distance(ends[0]), point.distance(ends[1]));
}

Path Path::part(const double from, const double to) const
{
  if (!is_spline())
    return {value(from), value(to), angle * (to - from)};
  std::vector<WeightedPoint> points = net;
  const unsigned int degree = net.size() - 1;
  for (unsigned int level = 1; level <= degree; ++level)
    for (unsigned int i = degree; i >= level; --i)
      points[i] = blend_points(points[i - 1], points[i], to);
  for (unsigned int level = 1; level <= degree; ++level)
    for (unsigned int i = 0; i + level <= degree; ++i)
      points[i] = blend_points(points[i], points[i + 1], from / to);
  return Path(std::move(points));
}

Path Path::with_ends(const Point<2> &start, const Point<2> &end) const
{
  Path moved = *this;
  moved.ends = {start, end};
  if (is_spline()) {
    for (unsigned int i = 0; i < net.size(); ++i) {
      const double share = i / (net.size() - 1.);
      moved.net[i].point += (1 - share) * (start - ends[0]) + share * (end - ends[1]);
    }
    moved.net.front().point = start;
    moved.net.back().point = end;
  }
  return moved;
}

std::vector<WeightedPoint> Path::bezier() const
{
  if (is_spline())
    return net;
  if (is_line())
    return {{ends[0]}, {ends[1]}};
  const double weight = std::cos(angle / 2);
  return {{ends[0]},
          {ends[0] + turned_left(ends[1] - ends[0], -angle / 2) / (2 * weight), weight},
          {ends[1]}};
}
} // namespace dealieti::internal
