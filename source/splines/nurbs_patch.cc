#include "splines/knot_insertion.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
/// Beyond this, squares and determinants overflow.
constexpr double largest_number = 1e60;

void check_net(const std::size_t n_u, const std::size_t n_v, const std::vector<Point<2>> &points,
               const std::vector<double> &weights)
{
  if (points.size() != n_u * n_v)
    internal::refuse("the knots call for ", n_u, " x ", n_v, " control points, but there are ",
                     points.size());
  if (!weights.empty() && weights.size() != points.size())
    internal::refuse("there are ", weights.size(), " weights for ", points.size(),
                     " control points");
  for (const double weight : weights)
    if (!(weight > 1 / largest_number && weight < largest_number))
      internal::refuse("a weight is ", weight, ", but weights must be positive and finite");
  for (const Point<2> &point : points)
    if (!(std::abs(point[0]) < largest_number && std::abs(point[1]) < largest_number))
      internal::refuse("the control point (", point[0], ", ", point[1],
                       ") is not finite or too large");
}

/// The patch whose weighted control points are combinations of the given ones.
NURBSPatch<2> recombine(const std::array<KnotVector, 2> &knots,
                        const std::array<BandedRows, 2> &rows, const unsigned int n_u,
                        const std::vector<Point<2>> &points, std::vector<double> weights)
{
  weights.resize(points.size(), 1.);
  const auto combine = [&](const std::vector<double> &grid) {
    return internal::apply_tensor_product(rows[0], rows[1], grid.data(), n_u, points.size() / n_u);
  };
  std::vector<double> new_weights = combine(weights);
  std::vector<Point<2>> new_points(new_weights.size());
  for (unsigned int c = 0; c < 2; ++c) {
    std::vector<double> weighted(points.size());
    for (unsigned int i = 0; i < points.size(); ++i)
      weighted[i] = weights[i] * points[i][c];
    weighted = combine(weighted);
    for (unsigned int i = 0; i < new_points.size(); ++i)
      new_points[i][c] = weighted[i] / new_weights[i];
  }
  if (std::equal(weights.begin() + 1, weights.end(), weights.begin()))
    new_weights.clear();
  return {knots, std::move(new_points), std::move(new_weights)};
}

/// Gauss-Newton steps that stay in the unit square, damped so that a singular point is no harm.
std::pair<double, Point<2>> approach(const NURBSPatch<2> &patch, const Point<2> &point,
                                     Point<2> parameter)
{
  auto map = patch.derivatives(parameter, 1);
  double distance = map.point.distance(point);
  for (unsigned int iteration = 0; iteration < 60 && distance > 0; ++iteration) {
    Tensor<2, 2> normal_matrix = transpose(map.jacobian) * map.jacobian;
    const double damping = 1e-14 * trace(normal_matrix);
    for (unsigned int d = 0; d < 2; ++d)
      normal_matrix[d][d] += damping;
    if (!(determinant(normal_matrix) > 0))
      break;
    Tensor<1, 2> step = invert(normal_matrix) * ((point - map.point) * map.jacobian);
    const double before = distance;
    for (unsigned int halvings = 0; halvings < 8 && distance == before; ++halvings, step /= 2) {
      const Point<2> trial(std::clamp(parameter[0] + step[0], 0., 1.),
                           std::clamp(parameter[1] + step[1], 0., 1.));
      const auto trial_map = patch.derivatives(trial, 1);
      if (trial_map.point.distance(point) < distance) {
        parameter = trial;
        map = trial_map;
        distance = map.point.distance(point);
      }
    }
    if (distance > 0.99 * before)
      break;
  }
  return {distance, parameter};
}
} // namespace

template <int dim>
NURBSPatch<dim>::NURBSPatch(std::array<KnotVector, dim> knots,
                            std::vector<Point<dim>> control_points, std::vector<double> weights)
    : knot_vectors(std::move(knots)), points(std::move(control_points)),
      point_weights(std::move(weights))
{
  check_net(knot_vectors[0].n_functions(), knot_vectors[1].n_functions(), points, point_weights);
  rational = std::adjacent_find(point_weights.begin(), point_weights.end(),
                                std::not_equal_to<>()) != point_weights.end();
  if (!rational)
    point_weights.assign(points.size(), 1.);

  homogeneous_points[dim] = point_weights;
  for (unsigned int c = 0; c < dim; ++c) {
    // A far origin would cost the derivatives their digits. A near one stays, so that points on
    // an axis are exactly on it, which matters to functions such as atan2.
    const auto [low, high] = std::minmax_element(
        points.begin(), points.end(), [c](const auto &a, const auto &b) { return a[c] < b[c]; });
    if (std::abs((*low)[c]) > 4 * ((*high)[c] - (*low)[c]))
      reference_point[c] = (*low)[c];
    for (unsigned int i = 0; i < points.size(); ++i)
      homogeneous_points[c].push_back(point_weights[i] * (points[i][c] - reference_point[c]));
  }
}

template <int dim>
Point<dim> NURBSPatch<dim>::value(const Point<dim> &parameter) const
{
  return derivatives(parameter, 0).point;
}

template <int dim>
typename NURBSPatch<dim>::Derivatives NURBSPatch<dim>::derivatives(const Point<dim> &parameter,
                                                                   const unsigned int order,
                                                                   const Point<dim> &inside) const
{
  AssertIndexRange(order, 3);
  double basis[dim][3 * (KnotVector::max_degree + 1)];
  std::array<unsigned int, dim> first{};
  std::array<unsigned int, dim> width{};
  for (unsigned int d = 0; d < dim; ++d) {
    const unsigned int span = knots(d).find_span(inside[d]);
    knots(d).evaluate(span, parameter[d], order, basis[d]);
    first[d] = knots(d).first_function(span);
    width[d] = knots(d).degree() + 1;
  }

  // Entry [c][a][b] is homogeneous component c, differentiated a times by t_0 and b times by t_1.
  double sums[dim + 1][3][3] = {};
  for (unsigned int c = 0; c < dim + 1; ++c)
    for (unsigned int j = 0; j < width[1]; ++j) {
      const double *row =
          &homogeneous_points[c][first[0] + (first[1] + j) * knots(0).n_functions()];
      for (unsigned int a = 0; a < order + 1; ++a) {
        double along_row = 0;
        for (unsigned int i = 0; i < width[0]; ++i)
          along_row += row[i] * basis[0][a * width[0] + i];
        for (unsigned int b = 0; b < order + 1 - a; ++b)
          sums[c][a][b] += along_row * basis[1][b * width[1] + j];
      }
    }

  Derivatives result;
  const auto &w = sums[dim];
  for (unsigned int c = 0; c < dim; ++c) {
    const double x = sums[c][0][0] / w[0][0];
    result.point[c] = reference_point[c] + x;
    auto &gradient = result.jacobian[c];
    for (unsigned int a = 0; a < dim && order > 0; ++a)
      gradient[a] = (sums[c][1 - a][a] - x * w[1 - a][a]) / w[0][0];
    for (unsigned int a = 0; a < dim && order > 1; ++a)
      for (unsigned int b = 0; b < dim; ++b)
        result.hessian[c][a][b] = (sums[c][2 - a - b][a + b] - x * w[2 - a - b][a + b] -
                                   gradient[a] * w[1 - b][b] - gradient[b] * w[1 - a][a]) /
                                  w[0][0];
  }
  return result;
}

template <int dim>
std::optional<Point<dim>> NURBSPatch<dim>::find_parameter(const Point<dim> &point,
                                                          const double tolerance) const
{
  // Each control point lies near the image of its Greville point: start from the nearest few.
  std::vector<std::pair<double, unsigned int>> starts;
  for (unsigned int i = 0; i < points.size(); ++i)
    starts.emplace_back(points[i].distance_square(point), i);
  const unsigned int n_starts = std::min<std::size_t>(starts.size(), points.size() == 4 ? 1 : 6);
  std::partial_sort(starts.begin(), starts.begin() + n_starts, starts.end());

  const std::array<std::vector<double>, 2> greville = {knots(0).greville_points(),
                                                       knots(1).greville_points()};
  for (unsigned int s = 0; s < n_starts; ++s) {
    Point<dim> start(greville[0][starts[s].second % greville[0].size()],
                     greville[1][starts[s].second / greville[0].size()]);
    for (unsigned int d = 0; d < dim; ++d)
      start[d] =
          std::clamp(start[d], 0.2 / knots(d).n_functions(), 1 - 0.2 / knots(d).n_functions());
    if (const auto [distance, parameter] = approach(*this, point, start); distance <= tolerance)
      return parameter;
  }
  return std::nullopt;
}

template <int dim>
NURBSPatch<dim> NURBSPatch<dim>::restricted(const Point<dim> &lower, const Point<dim> &upper) const
{
  std::array<KnotVector, dim> new_knots;
  std::array<BandedRows, dim> rows;
  for (unsigned int d = 0; d < dim; ++d) {
    new_knots[d] = internal::restrict_knots(knots(d), lower[d], upper[d]);
    rows[d] = internal::insertion_matrix(knots(d).knots(), new_knots[d], lower[d], upper[d]);
  }
  return recombine(new_knots, rows, knots(0).n_functions(), points, point_weights);
}

template class NURBSPatch<2>;

NURBSPatch<2> internal::make_patch(const std::array<unsigned int, 2> &degrees,
                                   const std::array<std::vector<double>, 2> &knots,
                                   const std::vector<Point<2>> &control_points,
                                   const std::vector<double> &weights)
{
  std::array<KnotVector, 2> open;
  std::array<BandedRows, 2> rows;
  bool all_open = true;
  for (unsigned int d = 0; d < 2; ++d) {
    const unsigned int p = degrees[d];
    std::vector<double> given = knots[d];
    if (p > KnotVector::max_degree || given.size() < 2 * std::size_t{p} + 2 ||
        !std::is_sorted(given.begin(), given.end()) ||
        (given.front() == given[p] && given.back() == given[given.size() - p - 1])) {
      open[d] = KnotVector(p, given);
      rows[d] = BandedRows::identity(open[d].n_functions());
      continue;
    }
    all_open = false;
    const double from = given[p];
    const double to = given[given.size() - p - 1];
    std::vector<double> clamped(p + 1, from);
    std::copy_if(given.begin(), given.end(), std::back_inserter(clamped),
                 [&](const double t) { return t > from && t < to; });
    clamped.insert(clamped.end(), p + 1, to);
    open[d] = KnotVector(p, clamped);
    for (double &knot : given)
      knot = (knot - from) / (to - from);
    rows[d] = insertion_matrix(given, open[d], 0, 1);
  }
  if (all_open)
    return {open, control_points, weights};
  const unsigned int n_u = knots[0].size() - degrees[0] - 1;
  check_net(n_u, knots[1].size() - degrees[1] - 1, control_points, weights);
  return recombine(open, rows, n_u, control_points, weights);
}
} // namespace dealieti
