#include "drawing/curve_paths.h"

#include "base/point_text.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
Drawing::Curve Drawing::Curve::line(const Point<2> &start, const Point<2> &end, std::string tag)
{
  return arc(start, end, 0, std::move(tag));
}

Drawing::Curve Drawing::Curve::arc(const Point<2> &start, const Point<2> &end, const double angle,
                                   std::string tag)
{
  Curve curve = spline(0, {}, {start, end}, {}, std::move(tag));
  curve.angle = angle;
  return curve;
}

Drawing::Curve Drawing::Curve::circle(const Point<2> &centre, const double radius, std::string tag)
{
  return arc({centre[0] + radius, centre[1]}, {centre[0] - radius, centre[1]}, 2 * numbers::PI,
             std::move(tag));
}

Drawing::Curve Drawing::Curve::spline(const unsigned int degree, std::vector<double> knots,
                                      std::vector<Point<2>> control_points,
                                      std::vector<double> weights, std::string tag)
{
  Curve curve;
  curve.points = std::move(control_points);
  curve.degree = degree;
  curve.knots = std::move(knots);
  curve.weights = std::move(weights);
  curve.tag = std::move(tag);
  return curve;
}

namespace internal
{
namespace
{
void check_spline(const Drawing::Curve &curve)
{
  const std::size_t n = curve.points.size();
  if (curve.degree > KnotVector::max_degree)
    refuse("its degree is above ", KnotVector::max_degree);
  if (n <= curve.degree || curve.knots.size() != n + curve.degree + 1)
    refuse("it has the degree ", curve.degree, ", ", n, " control points and ", curve.knots.size(),
           " knots, which do not fit together");
  const auto is_moderate = [](const double knot) { return std::abs(knot) < 1e100; };
  if (!std::all_of(curve.knots.begin(), curve.knots.end(), is_moderate) ||
      !std::is_sorted(curve.knots.begin(), curve.knots.end()) ||
      !(curve.knots[curve.degree] < curve.knots[n]))
    refuse("its knots must be finite and rise");
  const auto is_weight = [](const double weight) { return weight > 1e-12 && weight < 1e12; };
  if (!curve.weights.empty() &&
      (curve.weights.size() != n ||
       !std::all_of(curve.weights.begin(), curve.weights.end(), is_weight)))
    refuse("it needs one positive weight for each control point");
}

/// The blossom on the span after knot `span`, at its end `n_upper` times and else at its start.
WeightedPoint bezier_point(const Drawing::Curve &curve, const unsigned int span,
                           const unsigned int n_upper)
{
  const unsigned int p = curve.degree;
  std::vector<WeightedPoint> row;
  for (unsigned int i = span - p; i <= span; ++i)
    row.push_back({curve.points[i], curve.weights.empty() ? 1 : curve.weights[i]});
  for (unsigned int level = 1; level <= p; ++level)
    for (unsigned int j = p; j >= level; --j) {
      const double lower = curve.knots[span - p + j];
      const double upper = curve.knots[span + j + 1 - level];
      const double share =
          (curve.knots[span + (level <= n_upper ? 1 : 0)] - lower) / (upper - lower);
      const double weight = (1 - share) * row[j - 1].weight + share * row[j].weight;
      row[j] = {row[j - 1].point +
                    (row[j].point - row[j - 1].point) * (share * row[j].weight / weight),
                weight};
    }
  return row[p];
}

/// Halves a spline until each part turns by a right angle at most, or is a kink.
void add_gentle_parts(const Path &path, const unsigned int depth, std::vector<Path> &paths)
{
  const double turning = path.turning();
  if (turning < 1e-10 || (depth == 8 && turning > 1.6))
    paths.emplace_back(path.end(0), path.end(1));
  else if (turning <= 1.6)
    paths.push_back(path);
  else
    for (const double from : {0., 0.5})
      add_gentle_parts(path.part(from, from + 0.5), depth + 1, paths);
}

std::vector<Path> spline_paths(const Drawing::Curve &curve)
{
  check_spline(curve);
  std::vector<Path> paths;
  for (unsigned int span = curve.degree; span < curve.points.size(); ++span)
    if (curve.knots[span] < curve.knots[span + 1]) {
      std::vector<WeightedPoint> net;
      for (unsigned int i = 0; i <= curve.degree; ++i)
        net.push_back(bezier_point(curve, span, i));
      add_gentle_parts(Path(std::move(net)), 0, paths);
    }
  return paths;
}

std::vector<Path> arc_paths(const Drawing::Curve &curve)
{
  if (curve.points.size() != 2)
    refuse("a line or an arc needs two points");
  const double turn = std::abs(curve.angle);
  if (!(turn <= 2 * numbers::PI))
    refuse("its angle must be at most 360 degrees");
  const Path whole(curve.points[0], curve.points[1], curve.angle);
  if (turn == 2 * numbers::PI)
    return {{whole.end(0), whole.end(1), curve.angle / 2},
            {whole.end(1), whole.end(0), curve.angle / 2}};
  if (turn > 1.01 * numbers::PI)
    return {whole.part(0, 0.5), whole.part(0.5, 1)};
  return {whole};
}
} // namespace

void check_coordinates(const Point<2> &point)
{
  if (!(std::abs(point[0]) < 1e30 && std::abs(point[1]) < 1e30))
    refuse("the point ", point_text(point), " must have coordinates below 1e30");
}

std::vector<Path> paths_of(const Drawing::Curve &curve)
{
  if (curve.points.empty())
    refuse("a curve has no points");
  for (const Point<2> &point : curve.points)
    check_coordinates(point);
  try {
    return curve.degree > 0 ? spline_paths(curve) : arc_paths(curve);
  } catch (const ExcInvalidInput &error) {
    refuse("the curve from ", point_text(curve.points[0]), ": ", error.what());
  }
}
} // namespace internal
} // namespace dealieti
