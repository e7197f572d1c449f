#include "drawing/cells.h"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealieti::internal
{
namespace
{
/// A patch in a strip between two curves may be this many times longer than others. The solution
/// varies slowly along a strip, and the solver's edge modes make up for the shape.
constexpr double strip_allowance = 8;

/// (w x, w y, w), with x and y measured from the first corner of the cell.
using Homogeneous = Tensor<1, 3>;
using ControlRow = boost::container::small_vector<Homogeneous, 4>;

void raise_degree(ControlRow &row, const std::size_t size)
{
  while (row.size() < size) {
    const unsigned int n = row.size();
    row.push_back(Homogeneous(row.back()));
    for (unsigned int i = n - 1; i > 0; --i)
      row[i] = (row[i - 1] * i + row[i] * (n - i)) / n;
  }
}

/// The value and the derivative of a Bézier curve.
std::array<Homogeneous, 2> evaluate_row(ControlRow row, const double t)
{
  for (unsigned int n = row.size() - 1; n > 1; --n)
    for (unsigned int i = 0; i < n; ++i)
      row[i] += (row[i + 1] - row[i]) * t;
  return {row[0] + (row[1] - row[0]) * t, (row[1] - row[0]) * (row.size() - 1.)};
}

/// Coons' interpolation in homogeneous coordinates, which keeps rational sides exact.
class CoonsMap
{
public:
  CoonsMap(const CellComplex &complex, const DrawingCell &cell)
      : origin(complex.nodes[cell.sides[0].from]), bottom(row(complex, cell.sides[0], false)),
        right(row(complex, cell.sides[1], false)), top(row(complex, cell.sides[2], true)),
        left(cell.n_sides == 4 ? row(complex, cell.sides[3], true) : right)
  {
    if (cell.n_sides == 3)
      for (Homogeneous &control : left)
        control[0] = control[1] = 0;
    raise_degree(bottom, top.size());
    raise_degree(top, bottom.size());
    raise_degree(left, right.size());
    raise_degree(right, left.size());
    // What is left to blend once bottom and top have taken the corners.
    for (unsigned int j = 0; j < left.size(); ++j) {
      const double v = j / (left.size() - 1.);
      left[j] -= bottom.front() * (1 - v) + top.front() * v;
      right[j] -= bottom.back() * (1 - v) + top.back() * v;
    }
  }

  std::array<unsigned int, 2> degrees() const
  {
    return {static_cast<unsigned int>(bottom.size() - 1),
            static_cast<unsigned int>(left.size() - 1)};
  }

  std::vector<WeightedPoint> net() const
  {
    std::vector<WeightedPoint> points;
    const auto [p, q] = degrees();
    for (unsigned int j = 0; j <= q; ++j)
      for (unsigned int i = 0; i <= p; ++i) {
        const double u = 1. * i / p;
        const double v = 1. * j / q;
        const Homogeneous h = bottom[i] * (1 - v) + top[i] * v + left[j] * (1 - u) + right[j] * u;
        points.push_back({origin + Point<2>(h[0], h[1]) / h[2], h[2]});
      }
    return points;
  }

  /// The Jacobian determinants at all pairs of the parameters, by u and then v.
  template <std::size_t n>
  std::array<std::array<double, n>, n> jacobians(const std::array<double, n> &parameters) const
  {
    std::array<std::array<std::array<Homogeneous, 2>, 4>, n> sides;
    for (unsigned int i = 0; i < n; ++i)
      sides[i] = {evaluate_row(bottom, parameters[i]), evaluate_row(top, parameters[i]),
                  evaluate_row(left, parameters[i]), evaluate_row(right, parameters[i])};
    std::array<std::array<double, n>, n> result{};
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j) {
        const double u = parameters[i];
        const double v = parameters[j];
        const auto &b = sides[i][0];
        const auto &t = sides[i][1];
        const auto &l = sides[j][2];
        const auto &r = sides[j][3];
        const Homogeneous h = b[0] * (1 - v) + t[0] * v + l[0] * (1 - u) + r[0] * u;
        const Homogeneous along_u = b[1] * (1 - v) + t[1] * v + r[0] - l[0];
        const Homogeneous along_v = t[0] - b[0] + l[1] * (1 - u) + r[1] * u;
        result[i][j] = h * cross_product_3d(along_u, along_v) / (h[2] * h[2] * h[2]);
      }
    return result;
  }

private:
  ControlRow row(const CellComplex &complex, const CellSide &side, const bool backwards) const
  {
    ControlRow controls;
    const auto add = [&](const Point<2> &point, const double w) {
      controls.push_back(Point<3>(w * (point[0] - origin[0]), w * (point[1] - origin[1]), w));
    };
    bool is_reversed = backwards;
    if (side.segment == no_index) {
      add(complex.nodes[side.from], 1);
      add(complex.nodes[side.to], 1);
    } else {
      for (const auto &[point, weight] : complex.segments[side.segment].path.bezier())
        add(point, weight);
      is_reversed = backwards == (complex.segments[side.segment].ends[0] == side.from);
    }
    if (is_reversed)
      std::reverse(controls.begin(), controls.end());
    return controls;
  }

  Point<2> origin;
  ControlRow bottom;
  ControlRow right;
  ControlRow top;
  ControlRow left;
};

KnotVector bezier_knots(const unsigned int degree)
{
  static const std::vector<KnotVector> all = [] {
    std::vector<KnotVector> knots;
    for (unsigned int p = 1; p <= KnotVector::max_degree; ++p)
      knots.emplace_back(p, 1);
    return knots;
  }();
  return all[degree - 1];
}
} // namespace

double cell_price(const CellShape &shape, const double elongation)
{
  constexpr double unusable = std::numeric_limits<double>::infinity();
  const unsigned int n = shape[3] != nullptr ? 4 : 3;
  double price = n == 4 ? 1 : 1.3;
  double longest = 0;
  double shortest = unusable;
  double sharpness = 1;
  for (unsigned int i = 0; i < n; ++i) {
    const SideShape &in = *shape[i == 0 ? n - 1 : i - 1];
    const SideShape &out = *shape[i];
    const double sine = wedge(in.directions[1], out.directions[0]);
    const double cosine = -(in.directions[1] * out.directions[0]);
    longest = std::max(longest, out.length);
    shortest = std::min(shortest, out.length);
    price += 0.15 * out.turning * out.turning + out.surcharge;
    // A triangle may end in a cusp of the drawing.
    if (n == 3 && in.is_drawn && out.is_drawn && cosine > 0 &&
        sine > (in.turning + out.turning > 0 ? -1e-3 : 0))
      continue;
    if (!(sine > 1e-12))
      return unusable;
    if (cosine < 0 || n == 4)
      price += (cosine < 0 ? 0.15 : 0.08) * cosine * cosine / (sine * sine);
    else
      sharpness = std::max(sharpness, 1 / sine);
  }
  // A sliver of the drawing is long whatever is done, and must not buy length with bad angles.
  const unsigned int along = n == 4 && shape[1]->length > shape[0]->length ? 1 : 0;
  const bool is_strip = n == 4 && shape[along]->is_drawn && shape[along + 2]->is_drawn;
  const double stretch = std::max(longest / shortest, sharpness) /
                         (is_strip ? strip_allowance * elongation : elongation);
  return price + (stretch < 1 ? 2 * stretch * stretch : 2 + 4 * std::log(stretch));
}

double CellComplex::size_limit(const CellSide &side) const
{
  double limit = std::numeric_limits<double>::infinity();
  for (const unsigned int node : {side.from, side.to})
    limit = node < corner_sizes.size() ? std::min(limit, corner_sizes[node]) : limit;
  return limit;
}

SideShape CellComplex::shape(const CellSide &side) const
{
  const auto surcharge = [limit = size_limit(side)](const double length) {
    return length > limit ? 2 * std::log(length / limit) : 0;
  };
  if (side.segment == no_index) {
    const Tensor<1, 2> chord = nodes[side.to] - nodes[side.from];
    const double length = chord.norm();
    const Tensor<1, 2> direction = length > 0 ? chord / length : chord;
    return {{direction, direction}, length, 0, false, surcharge(length)};
  }
  const Segment &segment = segments[side.segment];
  const auto &[first, last] = segment.directions;
  return {segment.ends[0] == side.from ? segment.directions
                                       : std::array<Tensor<1, 2>, 2>{-last, -first},
          segment.length, segment.turning, true, surcharge(segment.length)};
}

double CellComplex::price(const DrawingCell &cell, const double elongation) const
{
  std::array<SideShape, 4> shapes;
  CellShape whole{};
  for (unsigned int i = 0; i < cell.n_sides; ++i)
    whole[i] = &(shapes[i] = shape(cell.sides[i]));
  return cell_price(whole, elongation);
}

DrawingCell CellComplex::from_tip(DrawingCell cell) const
{
  if (cell.n_sides == 4)
    return cell;
  std::pair<double, unsigned int> sharpest(2, 0);
  for (unsigned int i = 0; i < 3; ++i)
    sharpest = std::min(
        sharpest,
        {shape(cell.sides[before(i)]).directions[1] * shape(cell.sides[i]).directions[0], i});
  std::rotate(cell.sides.begin(), cell.sides.begin() + sharpest.second, cell.sides.begin() + 3);
  return cell;
}

bool CellComplex::is_unfolded(const DrawingCell &cell) const
{
  if (std::all_of(cell.begin(), cell.end(), [&](const CellSide &side) {
        return side.segment == no_index || segments[side.segment].path.is_line();
      }))
    return true;
  const CoonsMap map(*this, from_tip(cell));
  for (const WeightedPoint &control : map.net())
    if (!(control.weight > 0.1))
      return false;
  // The Jacobian is smooth, so a margin at these points keeps it positive between them. It falls
  // like u towards the tip of a triangle, and like u² into a cusp.
  constexpr std::array<double, 8> samples = {0.003, 0.06, 0.2, 0.4, 0.6, 0.8, 0.94, 0.997};
  const auto jacobians = map.jacobians(samples);
  double at_corners = std::min(jacobians.back().front(), jacobians.back().back());
  if (cell.n_sides == 4)
    at_corners = std::min({at_corners, jacobians.front().front(), jacobians.front().back()});
  for (unsigned int i = 0; i < samples.size(); ++i)
    for (const double jacobian : jacobians[i])
      if (!(jacobian > at_corners * (cell.n_sides == 4 ? 0.5 : 0.2 * samples[i] * samples[i])))
        return false;
  return at_corners > 0;
}

NURBSPatch<2> CellComplex::patch(const DrawingCell &cell, const double scale) const
{
  const CoonsMap map(*this, cell);
  const auto [p, q] = map.degrees();
  std::vector<Point<2>> points;
  std::vector<double> weights;
  for (const auto &[point, weight] : map.net()) {
    points.push_back(point * scale);
    weights.push_back(weight);
  }
  // The ends of straight sides are the drawing's to the last bit, as those on an axis must be.
  const std::array<unsigned int, 4> corners = {0, p, (p + 1) * (q + 1) - 1, (p + 1) * q};
  for (unsigned int i = 0; i < 4; ++i) {
    const unsigned int next = corners[(i + 1) % 4];
    const CellSide side =
        i < cell.n_sides ? cell.sides[i] : CellSide{cell.sides[0].from, cell.sides[0].from};
    const int n = i % 2 == 0 ? p : q;
    const int stride = (static_cast<int>(next) - static_cast<int>(corners[i])) / n;
    const bool is_straight = side.segment == no_index || segments[side.segment].path.is_line();
    for (int k = 0; k < (is_straight ? n : 1); ++k)
      points[corners[i] + k * stride] =
          (nodes[side.from] + (nodes[side.to] - nodes[side.from]) * (1. * k / n)) * scale;
  }
  return {{bezier_knots(p), bezier_knots(q)}, std::move(points), std::move(weights)};
}
} // namespace dealieti::internal
