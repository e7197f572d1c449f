#include "base/point_text.h"
#include "base/tensor_index.h"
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

template <int dim>
std::array<unsigned int, dim> net_extents(const std::array<KnotVector, dim> &knots)
{
  std::array<unsigned int, dim> extents{};
  for (unsigned int d = 0; d < dim; ++d)
    extents[d] = knots[d].n_functions();
  return extents;
}

template <int dim>
void check_net(const std::array<unsigned int, dim> &extents, const std::vector<Point<dim>> &points,
               const std::vector<double> &weights)
{
  double n_points = 1;
  for (const unsigned int extent : extents)
    n_points *= extent;
  if (static_cast<double>(points.size()) != n_points) {
    std::string product;
    for (const unsigned int extent : extents)
      product += (product.empty() ? "" : " x ") + std::to_string(extent);
    internal::refuse("the knots call for ", product, " control points, but there are ",
                     points.size());
  }
  if (!weights.empty() && weights.size() != points.size())
    internal::refuse("there are ", weights.size(), " weights for ", points.size(),
                     " control points");
  for (const double weight : weights)
    if (!(weight > 1 / largest_number && weight < largest_number))
      internal::refuse("a weight is ", weight, ", but weights must be positive and finite");
  for (const Point<dim> &point : points)
    for (unsigned int c = 0; c < dim; ++c)
      if (!(std::abs(point[c]) < largest_number))
        internal::refuse("the control point ", internal::point_text(point),
                         " is not finite or too large");
}

/// A spline's value at a point, and its first and second derivatives (a ≥ b) by the parameters.
template <int dim>
struct Jet
{
  double value = 0;
  double first[dim] = {};
  double second[dim][dim] = {};
};

/// The B-splines that are not zero at a point, in each direction.
template <int dim>
struct LocalBasis
{
  /// Entry [d][n * width[d] + i] is derivative n of B-spline i.
  double values[dim][3 * (KnotVector::max_degree + 1)];
  unsigned int width[dim];
  /// How far apart neighbours are in the control net.
  std::size_t stride[dim];

  /// Σ net_i B_i over the directions up to `d`, with derivatives up to `order`.
  template <int order, int d = dim - 1>
  Jet<dim> sum(const double *net) const
  {
    Jet<dim> total;
    for (unsigned int i = 0; i < width[d]; ++i) {
      Jet<dim> inner;
      if constexpr (d == 0)
        inner.value = net[i];
      else
        inner = sum<order, d - 1>(net + i * stride[d]);
      const double *factor = &values[d][i];
      total.value += inner.value * factor[0];
      if constexpr (order > 0) {
        total.first[d] += inner.value * factor[width[d]];
        for (int a = 0; a < d; ++a)
          total.first[a] += inner.first[a] * factor[0];
      }
      if constexpr (order > 1) {
        total.second[d][d] += inner.value * factor[2 * width[d]];
        for (int a = 0; a < d; ++a) {
          total.second[d][a] += inner.first[a] * factor[width[d]];
          for (int b = 0; b <= a; ++b)
            total.second[a][b] += inner.second[a][b] * factor[0];
        }
      }
    }
    return total;
  }
};

/// The quotient rule for x = (Σ w_i c_i B_i) / (Σ w_i B_i). `first` is the first active i.
template <int order, int dim>
typename NURBSPatch<dim>::Derivatives divide_by_weight(const NURBSPatch<dim> &patch,
                                                       const LocalBasis<dim> &basis,
                                                       const std::size_t first)
{
  typename NURBSPatch<dim>::Derivatives result;
  const Jet<dim> w = basis.template sum<order>(&patch.homogeneous(dim)[first]);
  for (unsigned int c = 0; c < dim; ++c) {
    const Jet<dim> wx = basis.template sum<order>(&patch.homogeneous(c)[first]);
    const double x = wx.value / w.value;
    result.point[c] = patch.origin()[c] + x;
    auto &gradient = result.jacobian[c];
    for (unsigned int a = 0; a < dim && order > 0; ++a)
      gradient[a] = (wx.first[a] - x * w.first[a]) / w.value;
    for (unsigned int a = 0; a < dim && order > 1; ++a)
      for (unsigned int b = 0; b < dim; ++b) {
        const auto [low, high] = std::minmax(a, b);
        result.hessian[c][a][b] = (wx.second[high][low] - x * w.second[high][low] -
                                   gradient[a] * w.first[b] - gradient[b] * w.first[a]) /
                                  w.value;
      }
  }
  return result;
}

/// The patch whose weighted control points are combinations of the given ones.
template <int dim>
NURBSPatch<dim> recombine(const std::array<KnotVector, dim> &knots,
                          const std::array<BandedRows, dim> &rows,
                          const std::array<unsigned int, dim> &extents,
                          const std::vector<Point<dim>> &points, std::vector<double> weights)
{
  weights.resize(points.size(), 1.);
  const auto combine = [&](const std::vector<double> &grid) {
    return internal::apply_tensor_product<dim>(rows, grid.data(), extents);
  };
  std::vector<double> new_weights = combine(weights);
  std::vector<Point<dim>> new_points(new_weights.size());
  for (unsigned int c = 0; c < dim; ++c) {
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

/// Gauss-Newton steps that stay in the unit box, damped so that a singular point is no harm.
template <int dim>
std::pair<double, Point<dim>> approach(const NURBSPatch<dim> &patch, const Point<dim> &point,
                                       Point<dim> parameter)
{
  auto map = patch.derivatives(parameter, 1);
  double distance = map.point.distance(point);
  for (unsigned int iteration = 0; iteration < 60 && distance > 0; ++iteration) {
    Tensor<2, dim> normal_matrix = transpose(map.jacobian) * map.jacobian;
    const double damping = 1e-14 * trace(normal_matrix);
    for (unsigned int d = 0; d < dim; ++d)
      normal_matrix[d][d] += damping;
    if (!(determinant(normal_matrix) > 0))
      break;
    Tensor<1, dim> step = invert(normal_matrix) * ((point - map.point) * map.jacobian);
    const double before = distance;
    for (unsigned int halvings = 0; halvings < 8 && distance == before; ++halvings, step /= 2) {
      Point<dim> trial;
      for (unsigned int d = 0; d < dim; ++d)
        trial[d] = std::clamp(parameter[d] + step[d], 0., 1.);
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
  check_net<dim>(net_extents<dim>(knot_vectors), points, point_weights);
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
  LocalBasis<dim> basis;
  std::size_t first = 0;
  std::size_t stride = 1;
  for (unsigned int d = 0; d < dim; ++d) {
    if (knots(d).n_functions() == 2) {
      // Meshes of a hundred thousand straight cells spend most of their time here.
      const std::array<double, 6> linear = {1 - parameter[d], parameter[d], -1, 1, 0, 0};
      std::copy(linear.begin(), linear.end(), basis.values[d]);
    } else {
      const unsigned int span = knots(d).find_span(inside[d]);
      knots(d).evaluate(span, parameter[d], order, basis.values[d]);
      first += stride * knots(d).first_function(span);
    }
    basis.width[d] = knots(d).degree() + 1;
    basis.stride[d] = stride;
    stride *= knots(d).n_functions();
  }
  return order == 0   ? divide_by_weight<0>(*this, basis, first)
         : order == 1 ? divide_by_weight<1>(*this, basis, first)
                      : divide_by_weight<2>(*this, basis, first);
}

template <int dim>
std::optional<Point<dim>> NURBSPatch<dim>::find_parameter(const Point<dim> &point,
                                                          const double tolerance) const
{
  // Each control point lies near the image of its Greville point: start from the nearest few.
  std::vector<std::pair<double, unsigned int>> starts;
  for (unsigned int i = 0; i < points.size(); ++i)
    starts.emplace_back(points[i].distance_square(point), i);
  const std::size_t n_nearest =
      std::min<std::size_t>(starts.size(), points.size() == 1U << dim ? 1 : 6);
  std::partial_sort(starts.begin(), starts.begin() + n_nearest, starts.end());
  // A start on the wrong side of a collapsed corner runs into it, so all that coincide get a try.
  const std::size_t n_starts =
      std::partition(starts.begin() + n_nearest, starts.end(),
                     [&](const auto &start) {
                       return points[start.second].distance_square(points[starts[0].second]) <=
                              1e-12 * start.first;
                     }) -
      starts.begin();

  const internal::TensorIndex<dim> net(net_extents<dim>(knot_vectors));
  std::array<std::vector<double>, dim> greville;
  for (unsigned int d = 0; d < dim; ++d)
    greville[d] = knots(d).greville_points();
  // The last start is the middle.
  for (std::size_t s = 0; s <= n_starts; ++s) {
    const auto at = net.position(starts[s % n_starts].second);
    Point<dim> start;
    for (unsigned int d = 0; d < dim; ++d)
      start[d] = s == n_starts
                     ? 0.5
                     : std::clamp(greville[d][at[d]], 0.2 / net.extent(d), 1 - 0.2 / net.extent(d));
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
  return recombine<dim>(new_knots, rows, net_extents<dim>(knot_vectors), points, point_weights);
}

template <int dim>
NURBSPatch<dim> internal::make_patch(const std::array<unsigned int, dim> &degrees,
                                     const std::array<std::vector<double>, dim> &knots,
                                     const std::vector<Point<dim>> &control_points,
                                     const std::vector<double> &weights)
{
  std::array<KnotVector, dim> open;
  std::array<BandedRows, dim> rows;
  bool all_open = true;
  for (unsigned int d = 0; d < dim; ++d) {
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
  std::array<unsigned int, dim> extents{};
  for (unsigned int d = 0; d < dim; ++d)
    extents[d] = knots[d].size() - degrees[d] - 1;
  check_net<dim>(extents, control_points, weights);
  return recombine<dim>(open, rows, extents, control_points, weights);
}

template class NURBSPatch<2>;
template class NURBSPatch<3>;
template NURBSPatch<2> internal::make_patch<2>(const std::array<unsigned int, 2> &,
                                               const std::array<std::vector<double>, 2> &,
                                               const std::vector<Point<2>> &,
                                               const std::vector<double> &);
template NURBSPatch<3> internal::make_patch<3>(const std::array<unsigned int, 3> &,
                                               const std::array<std::vector<double>, 3> &,
                                               const std::vector<Point<3>> &,
                                               const std::vector<double> &);
} // namespace dealieti
