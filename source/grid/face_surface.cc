#include "grid/face_surface.h"

#include "base/tensor_index.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dealieti::internal
{
FaceSurface::FaceSurface(const NURBSPatch<3> &patch, const unsigned int side,
                         const double orientation)
    : patch(&patch), side(side), sign(side % 2 == 1 ? orientation : -orientation)
{
  AssertIndexRange(side, faces_per_patch);
}

Point<3> FaceSurface::parameter(const double s, const double t) const
{
  Point<3> result;
  result[across(side)] = side % 2;
  result[directions()[0]] = s;
  result[directions()[1]] = t;
  return result;
}

FaceSurface::Frame FaceSurface::frame(const Point<3> &parameter, const Box<3> &range) const
{
  const Point<3> middle = (range.first + range.second) / 2;
  const auto map = patch->derivatives(parameter, 1, parameter + 1e-9 * (middle - parameter));
  const Tensor<2, 3> columns = transpose(map.jacobian);
  Frame result{
      parameter, map.point, {{columns[directions()[0]], columns[directions()[1]]}}, {}, {}};
  const auto &[x_s, x_t] = result.tangents;
  const Tensor<1, 3> product = cross_product_3d(x_s, x_t);
  if (const double area = product.norm(); area > 1e-14 * (x_s.norm_square() + x_t.norm_square())) {
    const Tensor<1, 3> unit = product / area;
    result.gradients = {{cross_product_3d(x_t, unit) / area, cross_product_3d(unit, x_s) / area}};
    result.normal = sign * unit;
  }
  return result;
}

FaceSurface::Frame FaceSurface::project(const Point<3> &point, const Point<3> &start,
                                        const Box<3> &range) const
{
  Frame best = frame(start, range);
  for (unsigned int iteration = 0; iteration < 30; ++iteration) {
    const Tensor<1, 3> miss = point - best.point;
    const std::array<double, 2> step = {miss * best.gradients[0], miss * best.gradients[1]};
    bool is_nearer = false;
    for (unsigned int halvings = 0; halvings < 6 && !is_nearer; ++halvings) {
      Point<3> trial = best.parameter;
      for (unsigned int i = 0; i < 2; ++i) {
        const unsigned int d = directions()[i];
        trial[d] =
            std::clamp(trial[d] + step[i] / (1U << halvings), range.first[d], range.second[d]);
      }
      if (trial.distance(best.parameter) < 1e-14)
        return best;
      // A singular point offers no further step.
      const Frame next = frame(trial, range);
      is_nearer = next.point.distance(point) < miss.norm() && next.normal.norm_square() > 0;
      if (is_nearer)
        best = next;
    }
    if (!is_nearer)
      break;
  }
  return best;
}

double FaceSurface::depth(const Frame &frame, const Box<3> &range) const
{
  if (frame.normal.norm_square() == 0)
    return 0;
  double least = std::numeric_limits<double>::max();
  for (unsigned int i = 0; i < 2; ++i) {
    const unsigned int d = directions()[i];
    const double t = frame.parameter[d];
    least = std::min(least,
                     std::min(t - range.first[d], range.second[d] - t) / frame.gradients[i].norm());
  }
  return least;
}

Tensor<2, 3> FaceSurface::curvature(const Frame &frame) const
{
  const Tensor<2, 3> rise = frame.normal * patch->derivatives(frame.parameter, 2).hessian;
  Tensor<2, 3> form;
  for (unsigned int i = 0; i < 2; ++i)
    for (unsigned int j = 0; j < 2; ++j)
      form += rise[directions()[i]][directions()[j]] *
              outer_product(frame.gradients[i], frame.gradients[j]);
  return form;
}

std::vector<double> divide_spans(const std::vector<double> &breakpoints, const unsigned int n_parts)
{
  std::vector<double> points;
  for (unsigned int span = 0; span + 1 < breakpoints.size(); ++span)
    for (unsigned int i = 0; i < n_parts; ++i)
      points.push_back(breakpoints[span] +
                       (breakpoints[span + 1] - breakpoints[span]) * i / n_parts);
  points.push_back(1);
  return points;
}

bool stays_constant(const NURBSPatch<3> &patch, const std::array<unsigned int, 3> &part,
                    const unsigned int direction, const double tolerance)
{
  Assert(part[direction] == 1, ExcMessage("The part does not extend in that direction."));
  std::array<unsigned int, 3> extents{};
  std::array<unsigned int, 3> on_part{};
  for (unsigned int d = 0; d < 3; ++d) {
    extents[d] = patch.knots(d).n_functions();
    on_part[d] = part[d] == 1 ? extents[d] : 1;
  }
  const TensorIndex<3> net(extents);
  for (auto at : TensorIndex<3>(on_part)) {
    for (unsigned int d = 0; d < 3; ++d)
      at[d] = part[d] == 2 ? extents[d] - 1 : at[d];
    const Point<3> &point = patch.control_points()[net(at)];
    at[direction] = 0;
    if (point.distance_square(patch.control_points()[net(at)]) > tolerance * tolerance)
      return false;
  }
  if (!patch.is_rational())
    return true;

  // Weights can still slide the points along the curve that a face has become.
  std::array<std::vector<double>, 3> samples;
  for (unsigned int d = 0; d < 3; ++d) {
    const KnotVector &knots = patch.knots(d);
    samples[d] = part[d] == 1 ? divide_spans(knots.breakpoints(), knots.degree() + 1)
                              : std::vector<double>{part[d] / 2.};
    on_part[d] = samples[d].size();
  }
  for (const auto &at : TensorIndex<3>(on_part)) {
    Point<3> parameter(samples[0][at[0]], samples[1][at[1]], samples[2][at[2]]);
    const Point<3> point = patch.value(parameter);
    parameter[direction] = 0;
    if (point.distance(patch.value(parameter)) > 2 * tolerance)
      return false;
  }
  return true;
}
} // namespace dealieti::internal
