#include "grid/patch_shape.h"

#include "base/point_text.h"
#include "base/tensor_index.h"
#include "splines/tensor_grid.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealieti::internal
{
namespace
{
/// Gauss points that integrate the area to rounding, and on the ends of each span points of no
/// weight, where folds begin.
template <int dim>
Samples area_samples(const NURBSPatch<dim> &patch, const unsigned int direction)
{
  const KnotVector &knots = patch.knots(direction);
  const bool is_multilinear = patch.control_points().size() == 1U << dim;
  const unsigned int n_extra = patch.is_rational() ? 12 : is_multilinear ? 0 : 3;
  // The Jacobian determinant of a polynomial map has the degree dim p - 1.
  Samples samples =
      Samples::gauss(knots, std::max(knots.degree() + n_extra, (dim * knots.degree() + 1) / 2));
  for (unsigned int span = 0; span < knots.n_spans(); ++span)
    for (unsigned int end = 0; end < 2; ++end) {
      samples.points.push_back(knots.breakpoints()[span + end]);
      samples.inside.push_back((knots.breakpoints()[span] + knots.breakpoints()[span + 1]) / 2);
      samples.weights.push_back(0);
    }
  return samples;
}
} // namespace

template <int dim>
Box<dim> box_around(const std::vector<Point<dim>> &points, const double margin)
{
  Box<dim> box(points.front(), points.front());
  for (const Point<dim> &point : points)
    for (unsigned int d = 0; d < dim; ++d) {
      box.first[d] = std::min(box.first[d], point[d] - margin);
      box.second[d] = std::max(box.second[d], point[d] + margin);
    }
  return box;
}

template <int dim>
std::array<double, dim> mean_lengths(const NURBSPatch<dim> &patch, const Point<dim> &lower,
                                     const Tensor<1, dim> &extent)
{
  const auto lines = TensorIndex<dim - 1>::cube(3);
  std::array<double, dim> lengths{};
  for (unsigned int d = 0; d < dim; ++d) {
    const unsigned int n_functions = patch.knots(d).n_functions();
    const unsigned int n_steps = n_functions == 2 ? 1 : std::min(3 * n_functions, 100U);
    for (const auto &line : lines) {
      Point<dim> parameter = lower;
      for (unsigned int i = 0; i + 1 < dim; ++i) {
        const unsigned int other = (d + 1 + i) % dim;
        parameter[other] += extent[other] * line[i] / 2;
      }
      Point<dim> previous = patch.value(parameter);
      for (unsigned int step = 0; step < n_steps; ++step) {
        parameter[d] = lower[d] + extent[d] * (step + 1) / n_steps;
        const Point<dim> next = patch.value(parameter);
        lengths[d] += next.distance(std::exchange(previous, next)) / lines.size();
      }
    }
  }
  return lengths;
}

template <int dim>
PatchShape<dim>::PatchShape(const NURBSPatch<dim> &patch)
{
  Tensor<1, dim> whole;
  std::array<Samples, dim> samples;
  std::array<unsigned int, dim> n_samples{};
  for (unsigned int d = 0; d < dim; ++d) {
    whole[d] = 1;
    samples[d] = area_samples(patch, d);
    n_samples[d] = samples[d].size();
  }
  const auto lengths = mean_lengths(patch, {}, whole);
  size = *std::min_element(lengths.begin(), lengths.end());
  const Box<dim> box = box_around(patch.control_points(), 0);
  resolution =
      16 * std::numeric_limits<double>::epsilon() * std::max(box.first.norm(), box.second.norm());

  // The extremes of the Jacobian determinant and where they are, the negative one first.
  std::array<std::pair<double, Point<dim>>, 2> extremes{};
  for (const auto &at : TensorIndex<dim>(n_samples)) {
    Point<dim> parameter;
    Point<dim> inside;
    double weight = 1;
    for (unsigned int d = 0; d < dim; ++d) {
      parameter[d] = samples[d].points[at[d]];
      inside[d] = samples[d].inside[at[d]];
      weight *= samples[d].weights[at[d]];
    }
    const auto map = patch.derivatives(parameter, 1, inside);
    const double jacobian = determinant(map.jacobian);
    area += jacobian * weight;
    // Rounded control points tip a singular point slightly over, so ends count for less.
    const double severity = std::abs(jacobian) * (weight > 0 ? 1 : 1e-6);
    if (auto &extreme = extremes[jacobian > 0 ? 1 : 0]; severity > extreme.first)
      extreme = {severity, map.point};
  }
  orientation = area < 0 ? -1 : 1;
  area = std::abs(area);

  const auto &[against, where] = extremes[orientation > 0 ? 0 : 1];
  double half_surface = 0;
  for (unsigned int d = 0; d < dim; ++d)
    half_surface += lengths[d] * (dim == 2 ? 1 : lengths[(d + 1) % dim]);
  const double rounding = resolution * half_surface;
  if (against > 1e-9 * area + rounding)
    refuse("it is folded: its Jacobian changes sign near ", point_text(where),
           "; move its control points so that parameter lines do not cross");
  if (!(area > rounding && size > 1e-50))
    refuse("it has no ", dim == 2 ? "area" : "volume",
           ", or is too small for its distance from the origin");
}

template Box<2> box_around(const std::vector<Point<2>> &, double);
template std::array<double, 2> mean_lengths<2>(const NURBSPatch<2> &, const Point<2> &,
                                               const Tensor<1, 2> &);
template struct PatchShape<2>;
template Box<3> box_around(const std::vector<Point<3>> &, double);
template std::array<double, 3> mean_lengths<3>(const NURBSPatch<3> &, const Point<3> &,
                                               const Tensor<1, 3> &);
template struct PatchShape<3>;

SideCurve::SideCurve(const NURBSPatch<2> &patch, const unsigned int side)
    : patch(&patch), side(side)
{
  const unsigned int n_u = patch.knots(0).n_functions();
  std::array<unsigned int, 2> index{};
  index[across(side)] = side % 2 * (patch.knots(across(side)).n_functions() - 1);
  for (unsigned int &i = index[along(side)]; i < knots().n_functions(); ++i)
    points.push_back(patch.control_points()[index[0] + n_u * index[1]]);
  spans = {0, knots().n_spans()};
  ends = {points.front(), points.back()};
}

SideCurve SideCurve::span(const unsigned int number) const
{
  AssertDimension(points.size(), knots().n_functions());
  AssertIndexRange(number, knots().n_spans());
  SideCurve part;
  part.patch = patch;
  part.side = side;
  part.spans = {number, number + 1};
  const auto first = points.begin() + knots().first_function(number);
  part.points.assign(first, first + knots().degree() + 1);
  part.ends = {value(part.end_parameter(0)), value(part.end_parameter(1))};
  return part;
}

std::optional<double> SideCurve::project(const Point<2> &point, const double radius) const
{
  const unsigned int p = knots().degree();
  std::pair<double, double> best = {std::numeric_limits<double>::max(), 0};
  for (unsigned int span = spans[0]; span < spans[1]; ++span) {
    const auto first =
        points.begin() + (knots().first_function(span) - knots().first_function(spans[0]));
    if (!contains(box_around<2>({first, first + p + 1}, radius), point))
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
