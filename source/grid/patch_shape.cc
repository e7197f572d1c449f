#include "grid/patch_shape.h"

#include "splines/tensor_grid.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealieti::internal
{
namespace
{
bool is_bilinear(const NURBSPatch<2> &patch)
{
  return patch.control_points().size() == 4 && !patch.is_rational();
}

/// Gauss points that integrate the area to rounding, and on the ends of each span points of no
/// weight, where folds begin.
Samples area_samples(const NURBSPatch<2> &patch, const unsigned int direction)
{
  const KnotVector &knots = patch.knots(direction);
  const unsigned int n_extra = is_bilinear(patch) ? 0 : patch.is_rational() ? 12 : 3;
  Samples samples = Samples::gauss(knots, knots.degree() + n_extra);
  for (unsigned int span = 0; span < knots.n_spans(); ++span)
    for (unsigned int end = 0; end < 2; ++end) {
      samples.points.push_back(knots.breakpoints()[span + end]);
      samples.inside.push_back((knots.breakpoints()[span] + knots.breakpoints()[span + 1]) / 2);
      samples.weights.push_back(0);
    }
  return samples;
}
} // namespace

Box box_around(const std::vector<Point<2>> &points, const double margin)
{
  Box box(points.front(), points.front());
  for (const Point<2> &point : points)
    for (unsigned int d = 0; d < 2; ++d) {
      box.first[d] = std::min(box.first[d], point[d] - margin);
      box.second[d] = std::max(box.second[d], point[d] + margin);
    }
  return box;
}

bool contains(const Box &box, const Point<2> &point)
{
  return point[0] >= box.first[0] && point[0] <= box.second[0] && point[1] >= box.first[1] &&
         point[1] <= box.second[1];
}

std::array<double, 2> mean_lengths(const NURBSPatch<2> &patch, const Point<2> &lower,
                                   const Tensor<1, 2> &extent)
{
  std::array<double, 2> lengths{};
  for (unsigned int d = 0; d < 2; ++d) {
    const unsigned int n_functions = patch.knots(d).n_functions();
    const unsigned int n_steps = n_functions == 2 ? 1 : std::min(3 * n_functions, 100U);
    for (unsigned int line = 0; line < 3; ++line) {
      Point<2> parameter = lower;
      parameter[1 - d] += extent[1 - d] * line / 2;
      Point<2> previous = patch.value(parameter);
      for (unsigned int step = 0; step < n_steps; ++step) {
        parameter[d] = lower[d] + extent[d] * (step + 1) / n_steps;
        const Point<2> next = patch.value(parameter);
        lengths[d] += next.distance(std::exchange(previous, next)) / 3;
      }
    }
  }
  return lengths;
}

PatchShape::PatchShape(const NURBSPatch<2> &patch)
{
  const auto lengths = mean_lengths(patch, {}, Point<2>(1, 1));
  size = std::min(lengths[0], lengths[1]);
  const Box box = box_around(patch.control_points(), 0);
  resolution =
      16 * std::numeric_limits<double>::epsilon() * std::max(box.first.norm(), box.second.norm());

  const Samples u = area_samples(patch, 0);
  const Samples v = area_samples(patch, 1);
  // The extremes of the Jacobian determinant and where they are, the negative one first.
  std::array<std::pair<double, Point<2>>, 2> extremes{};
  for (unsigned int j = 0; j < v.size(); ++j)
    for (unsigned int i = 0; i < u.size(); ++i) {
      const auto map = patch.derivatives({u.points[i], v.points[j]}, 1, {u.inside[i], v.inside[j]});
      const double jacobian = determinant(map.jacobian);
      const double weight = u.weights[i] * v.weights[j];
      area += jacobian * weight;
      // Rounded control points tip a singular point slightly over, so ends count for less.
      const double severity = std::abs(jacobian) * (weight > 0 ? 1 : 1e-6);
      if (auto &extreme = extremes[jacobian > 0 ? 1 : 0]; severity > extreme.first)
        extreme = {severity, map.point};
    }
  orientation = area < 0 ? -1 : 1;
  area = std::abs(area);

  const auto &[against, where] = extremes[orientation > 0 ? 0 : 1];
  const double rounding = resolution * (lengths[0] + lengths[1]);
  if (against > 1e-9 * area + rounding)
    refuse("it is folded: its Jacobian changes sign near (", where[0], ", ", where[1],
           "); move its control points so that parameter lines do not cross");
  if (!(area > rounding && size > 1e-50))
    refuse("it has no area, or is too small for its distance from the origin");
}

SideCurve::SideCurve(const NURBSPatch<2> &patch, const unsigned int side)
    : patch(&patch), side(side)
{
  const unsigned int n_u = patch.knots(0).n_functions();
  std::array<unsigned int, 2> index{};
  index[across(side)] = side % 2 * (patch.knots(across(side)).n_functions() - 1);
  for (unsigned int &i = index[along(side)]; i < knots().n_functions(); ++i)
    points.push_back(patch.control_points()[index[0] + n_u * index[1]]);
}

std::optional<double> SideCurve::project(const Point<2> &point, const double radius) const
{
  const unsigned int p = knots().degree();
  std::pair<double, double> best = {std::numeric_limits<double>::max(), 0};
  for (unsigned int span = 0; span < knots().n_spans(); ++span) {
    const auto first = points.begin() + knots().first_function(span);
    if (!contains(box_around({first, first + p + 1}, radius), point))
      continue;
    const double begin = knots().breakpoints()[span];
    const double end = knots().breakpoints()[span + 1];
    const unsigned int n_starts = 2 * p - 1;
    for (unsigned int start = 0; start < n_starts; ++start) {
      double t = begin + (end - begin) * (start + 0.5) / n_starts;
      for (unsigned int iteration = 0; iteration < 40; ++iteration) {
        const auto map = patch->derivatives(on_side(side, t), 1, on_side(side, (begin + end) / 2));
        best = std::min(best, {map.point.distance(point), t});
        const Tensor<1, 2> tangent = transpose(map.jacobian)[along(side)];
        const double next =
            std::clamp(t + (point - map.point) * tangent / tangent.norm_square(), begin, end);
        if (!(std::abs(next - t) > 1e-15))
          break;
        t = next;
      }
    }
  }
  return best.first <= radius ? std::optional(best.second) : std::nullopt;
}
} // namespace dealieti::internal
