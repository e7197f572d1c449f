#include "io/dxf_curves.h"

#include "base/text.h"
#include "drawing/curve_paths.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
using DxfCurves = std::vector<Drawing::Curve>;
constexpr double radians_per_degree = numbers::PI / 180;

/// The map of the unit circle onto an ellipse with the conjugate half axes `a` and `b`.
DxfPlacement onto_ellipse(const Point<2> &centre, const Tensor<1, 2> &a, const Tensor<1, 2> &b)
{
  return {Tensor<2, 2>({{a[0], b[0]}, {a[1], b[1]}}), centre};
}

/// An arc that is stretched unevenly becomes part of an ellipse.
void add_arc(const DxfPlacement &placement, const Point<2> &start, const Point<2> &end,
             const double angle, DxfCurves &curves)
{
  const Tensor<2, 2> metric = transpose(placement.matrix) * placement.matrix;
  if (std::abs(angle) < 1e-12 ||
      std::abs(metric[0][0] - metric[1][1]) + std::abs(metric[0][1]) <= 1e-12 * metric[0][0]) {
    curves.push_back(Drawing::Curve::arc(placement(start), placement(end),
                                         determinant(placement.matrix) < 0 ? -angle : angle));
    return;
  }
  std::vector<double> knots = {0, 0, 0};
  std::vector<Point<2>> points = {placement(start)};
  std::vector<double> weights = {1};
  for (const Path &arc : paths_of(Drawing::Curve::arc(start, end, angle))) {
    const unsigned int n = std::ceil(arc.turning() / 1.571);
    for (unsigned int i = 0; i < n; ++i) {
      const std::vector<WeightedPoint> net = arc.part(1. * i / n, (i + 1.) / n).bezier();
      points.insert(points.end(), {placement(net[1].point), placement(net[2].point)});
      weights.insert(weights.end(), {net[1].weight, 1});
      knots.insert(knots.end(), 2, knots.back() + 1);
    }
  }
  knots.push_back(knots.back());
  curves.push_back(Drawing::Curve::spline(2, knots, points, weights));
}

/// Part of the unit circle, anticlockwise between angles in degrees.
DxfCurves unit_arc(const DxfPlacement &placement, const double from, const double to)
{
  double sweep = std::fmod(to - from, 360.);
  sweep += sweep < 0 ? 360 : 0;
  if (std::min(sweep, 360 - sweep) < 1e-6)
    sweep = std::abs(to - from) > 1 ? 360 : 0;
  const auto at = [from](const double angle) {
    return Point<2>(direction_in_degrees(from + angle));
  };
  DxfCurves curves;
  if (sweep == 360)
    add_arc(placement, at(0), at(180), 2 * numbers::PI, curves);
  else if (sweep > 359) // Ends this near say little of the centre.
    for (const double start : {0., sweep / 2})
      add_arc(placement, at(start), at(start + sweep / 2), sweep / 2 * radians_per_degree, curves);
  else if (sweep > 0)
    add_arc(placement, at(0), at(sweep), sweep * radians_per_degree, curves);
  return curves;
}

DxfCurves circular_arc(const DxfEntity &entity, const DxfPlacement &placement)
{
  const double radius = entity.number(40);
  if (radius < 0)
    refuse(entity.place(), ": the radius ", radius, " is negative");
  const DxfPlacement map = placement * own_coordinates(entity) *
                           onto_ellipse(entity.point(10), Point<2>(radius, 0), Point<2>(0, radius));
  return entity.type == "circle" ? unit_arc(map, 0, 360)
                                 : unit_arc(map, entity.number(50), entity.number(51));
}

DxfCurves elliptic_arc(const DxfEntity &entity, const DxfPlacement &placement)
{
  const Point<2> major = entity.point(11);
  const double ratio = entity.number(40) * determinant(own_coordinates(entity).matrix);
  const double from = entity.number(41, 0) / radians_per_degree;
  double to = entity.number(42, 2 * numbers::PI) / radians_per_degree;
  // Files give 2 π to few digits.
  if (std::abs(to - from - 360) < 1e-2)
    to = from + 360;
  return unit_arc(placement * onto_ellipse(entity.point(10), major,
                                           Point<2>(-ratio * major[1], ratio * major[0])),
                  from, to);
}

/// The points whose x has `code`, each with the value of the `other` code that follows it.
std::vector<std::pair<Point<2>, double>> listed_points(const DxfRecord &record, const int code,
                                                       const int other, const double otherwise)
{
  std::vector<std::pair<Point<2>, double>> points;
  std::size_t n_complete = 0;
  for (const DxfGroup &group : record.groups)
    if (group.code == code)
      points.emplace_back(Point<2>(group.number(), 0), otherwise);
    else if (group.code == code + 10 && ++n_complete == points.size())
      points.back().first[1] = group.number();
    else if (group.code == other && !points.empty())
      points.back().second = group.number();
  if (n_complete != points.size())
    refuse(record.place(), ": the points of this ", quote(record.groups[0].text),
           " do not each have an x and a y");
  return points;
}

std::optional<DxfCurves> polyline(const DxfEntity &entity, const DxfPlacement &placement)
{
  constexpr unsigned int closed = 1, in_space = 8, surface = 16 + 64, frame_of_spline = 16;
  const unsigned int flags = entity.integer(70, 0);
  const bool is_light = entity.type == "lwpolyline";
  if (!is_light && (flags & surface) != 0)
    return std::nullopt;
  std::vector<std::pair<Point<2>, double>> corners;
  if (is_light)
    corners = listed_points(entity, 10, 42, 0);
  for (const DxfRecord &vertex : entity.vertices)
    if ((vertex.integer(70, 0) & frame_of_spline) == 0)
      corners.emplace_back(vertex.point(10), vertex.number(42, 0));
  if ((flags & closed) != 0 && !corners.empty())
    corners.push_back(corners.front());
  const DxfPlacement map =
      !is_light && (flags & in_space) != 0 ? placement : placement * own_coordinates(entity);
  DxfCurves curves;
  for (std::size_t i = 0; i + 1 < corners.size(); ++i)
    if (corners[i].first != corners[i + 1].first)
      add_arc(map, corners[i].first, corners[i + 1].first, 4 * std::atan(corners[i].second),
              curves);
  return curves;
}

/// The cubic spline through points, parametrised by the lengths of their chords. It has the given
/// directions at its ends, and where these are zero no curvature.
Drawing::Curve spline_through(std::vector<Point<2>> points, const bool is_closed,
                              const std::array<Tensor<1, 2>, 2> &directions)
{
  if (is_closed)
    points.push_back(points.front());
  points.erase(std::unique(points.begin(), points.end()), points.end());
  const std::size_t n = points.size() - 1;
  std::vector<double> lengths;
  std::vector<Tensor<1, 2>> chords;
  for (std::size_t i = 0; i < n; ++i) {
    lengths.push_back(points[i].distance(points[i + 1]));
    chords.push_back((points[i + 1] - points[i]) / std::max(lengths[i], 1e-300));
  }
  // The equations for the slopes have a dominant diagonal: each sweep gains a bit at least.
  std::vector<Tensor<1, 2>> slopes(n + 1);
  for (unsigned int sweep = 0; sweep < 56 && n > 0; ++sweep)
    for (std::size_t i = 0; i <= n; ++i) {
      const std::size_t left = (i + n - 1) % n;
      const std::size_t right = i % n;
      const bool is_end = !is_closed && right == 0;
      const double share =
          is_end ? (i == 0 ? 0 : 1) : lengths[right] / (lengths[left] + lengths[right]);
      const Tensor<1, 2> &given = directions[i == 0 ? 0 : 1];
      slopes[i] = is_end && given.norm() > 0
                      ? given / given.norm()
                      : (share * (3. * chords[left] - slopes[left]) +
                         (1 - share) * (3. * chords[right] - slopes[right + 1])) /
                            2.;
    }
  Drawing::Curve curve = Drawing::Curve::spline(3, {0, 0, 0, 0}, {points[0]});
  for (std::size_t i = 0; i < n; ++i) {
    curve.points.insert(curve.points.end(),
                        {points[i] + slopes[i] * (lengths[i] / 3),
                         points[i + 1] - slopes[i + 1] * (lengths[i] / 3), points[i + 1]});
    curve.knots.insert(curve.knots.end(), i + 1 < n ? 3 : 4, i + 1.);
  }
  return curve;
}

DxfCurves spline(const DxfEntity &entity, const DxfPlacement &placement)
{
  const bool is_closed = (entity.integer(70, 0) & 3) != 0;
  Drawing::Curve curve;
  for (const auto &[point, unused] : listed_points(entity, 10, 0, 0))
    curve.points.push_back(point);
  if (curve.points.empty()) {
    for (const auto &[point, unused] : listed_points(entity, 11, 0, 0))
      curve.points.push_back(point);
    if (curve.points.empty())
      refuse(entity.place(), ": this spline has neither control points nor fit points");
    curve = spline_through(curve.points, is_closed,
                           {Point<2>(entity.number(12, 0), entity.number(22, 0)),
                            Point<2>(entity.number(13, 0), entity.number(23, 0))});
    if (curve.points.size() == 1)
      return {};
  } else {
    if (entity.integer(71, 3) < 1)
      refuse(entity.place(), ": the degree of this spline must be at least 1");
    curve.degree = entity.integer(71, 3);
    for (const DxfGroup &group : entity.groups)
      if (group.code == 40 || group.code == 41)
        (group.code == 40 ? curve.knots : curve.weights).push_back(group.number());
  }
  for (Point<2> &point : curve.points)
    point = placement(point);
  return {curve};
}
} // namespace

Tensor<1, 2> direction_in_degrees(const double angle)
{
  int quadrant = 0;
  const double rest = std::remquo(angle, 90., &quadrant) * radians_per_degree;
  Point<2> direction(std::cos(rest), std::sin(rest));
  for (int i = 0; i < (quadrant % 4 + 4) % 4; ++i)
    direction = {-direction[1], direction[0]};
  return direction;
}

DxfPlacement own_coordinates(const DxfRecord &entity)
{
  const double z = entity.number(230, 1);
  if (std::hypot(entity.number(210, 0), entity.number(220, 0)) > 1e-6 * std::abs(z))
    refuse(entity.place(), ": this ", quote(entity.groups[0].text),
           " is not parallel to the x-y plane; export a flat view, or leave out its layer");
  DxfPlacement placement;
  placement.matrix[0][0] = z < 0 ? -1 : 1;
  return placement;
}

std::optional<DxfCurves> curves_of(const DxfEntity &entity, const DxfPlacement &placement)
{
  std::optional<DxfCurves> curves;
  if (entity.type == "line")
    curves = {Drawing::Curve::line(placement(entity.point(10)), placement(entity.point(11)))};
  else if (entity.type == "arc" || entity.type == "circle")
    curves = circular_arc(entity, placement);
  else if (entity.type == "ellipse")
    curves = elliptic_arc(entity, placement);
  else if (entity.type == "lwpolyline" || entity.type == "polyline")
    curves = polyline(entity, placement);
  else if (entity.type == "spline")
    curves = spline(entity, placement);
  // A fault of a curve is found here, where its line is known.
  if (curves)
    in_context(entity.place(), [&] { std::for_each(curves->begin(), curves->end(), paths_of); });
  return curves;
}
} // namespace dealieti::internal
