#include "grid/rigid_motions.h"

#include "base/tensor_index.h"
#include "grid/face_surface.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// Points and their mean.
template <int dim>
struct PointCloud
{
  explicit PointCloud(const std::vector<Point<dim>> &points) : points(points)
  {
    for (const Point<dim> &point : points)
      centre += point / static_cast<double>(points.size());
  }

  template <typename Measure>
  Tensor<1, dim> longest_arm(const Measure &measure) const
  {
    return *std::max_element(points.begin(), points.end(),
                             [&](const Point<dim> &a, const Point<dim> &b) {
                               return measure(a - centre) < measure(b - centre);
                             }) -
           centre;
  }

  /// The different vectors of this length from the centre to a point.
  std::vector<Tensor<1, dim>> arms_of_length(const double length, const double tolerance) const
  {
    std::vector<Tensor<1, dim>> arms;
    for (const Point<dim> &point : points)
      if (std::abs(point.distance(centre) - length) <= tolerance &&
          std::none_of(arms.begin(), arms.end(),
                       [&](const auto &arm) { return point.distance(centre + arm) <= tolerance; }))
        arms.push_back(point - centre);
    return arms;
  }

  const std::vector<Point<dim>> &points;
  Point<dim> centre;
};

/// Right-handed orthonormal rows. The first is along `a`, and in space the second towards `b`.
template <int dim>
Tensor<2, dim> frame_along(const Tensor<1, dim> &a, const Tensor<1, dim> &b)
{
  Tensor<2, dim> rows;
  rows[0] = a / a.norm();
  if constexpr (dim == 2)
    rows[1] = -cross_product_2d(rows[0]);
  else {
    rows[1] = b - (b * rows[0]) * rows[0];
    rows[1] /= rows[1].norm();
    rows[2] = cross_product_3d(rows[0], rows[1]);
  }
  return rows;
}
} // namespace

std::vector<Point<2>> landmarks(const Geometry<2> &geometry, const std::vector<unsigned int> &ids,
                                const double tolerance)
{
  std::vector<Point<2>> ends;
  for (const unsigned int id : ids) {
    const auto &[patch, side, begin, end] = geometry.boundary()[id];
    for (const double position : {begin, end}) {
      const Point<2> point = geometry.patch(patch).value(on_side(side, position));
      const auto same = std::find_if(ends.begin(), ends.end(), [&](const Point<2> &other) {
        return other.distance(point) <= tolerance;
      });
      if (same == ends.end())
        ends.push_back(point);
      else
        ends.erase(same);
    }
  }
  return ends;
}

std::vector<Point<3>> landmarks(const Geometry<3> &geometry, const std::vector<unsigned int> &ids,
                                const double /*tolerance*/)
{
  std::vector<Point<3>> points;
  for (const unsigned int id : ids) {
    const FaceSurface face(geometry.patch(geometry.boundary()[id].patch),
                           geometry.boundary()[id].side, 1);
    for (const auto &at : TensorIndex<2>::cube(4))
      points.push_back(face.value(face.parameter(at[0] / 3., at[1] / 3.)));
  }
  return points;
}

template <int dim>
std::vector<RigidMotion<dim>> candidate_motions(const std::vector<Point<dim>> &first,
                                                const std::vector<Point<dim>> &second,
                                                const double tolerance)
{
  if (first.empty() || first.size() != second.size())
    return {};
  const PointCloud<dim> from(first);
  const PointCloud<dim> to(second);
  Tensor<2, dim> identity;
  for (unsigned int d = 0; d < dim; ++d)
    identity[d][d] = 1;
  std::vector<RigidMotion<dim>> motions = {{from.centre, to.centre, identity}};

  // Long arms keep the error of the rotation small. In the plane one is enough.
  const Tensor<1, dim> a = from.longest_arm([](const auto &arm) { return arm.norm(); });
  const auto width = [&](const Tensor<1, dim> &arm) {
    return (arm - (arm * a) / (a * a) * a).norm();
  };
  const Tensor<1, dim> b = dim == 2 ? a : from.longest_arm(width);
  if (!(a.norm() > tolerance) || (dim == 3 && !(width(b) > tolerance)))
    return motions;
  const auto images_of_b = to.arms_of_length(b.norm(), 2 * tolerance);
  for (const Tensor<1, dim> &new_a : to.arms_of_length(a.norm(), 2 * tolerance))
    for (const Tensor<1, dim> &new_b : images_of_b)
      if (std::abs((new_a - new_b).norm() - (a - b).norm()) <= 2 * tolerance) {
        const Tensor<2, dim> rotation = transpose(frame_along(new_a, new_b)) * frame_along(a, b);
        if ((rotation - identity).norm() * a.norm() > tolerance)
          motions.push_back({from.centre, to.centre, rotation});
      }
  return motions;
}

double screw_advance(const RigidMotion<3> &motion)
{
  // R + Rᵀ - (tr R - 1) I is 2 (1 - cos φ) n nᵀ, with the axis n.
  Tensor<2, 3> projector = motion.rotation + transpose(motion.rotation);
  for (unsigned int d = 0; d < 3; ++d)
    projector[d][d] -= trace(motion.rotation) - 1;
  return (projector * (motion.to - motion.from)).norm() / trace(projector);
}

template std::vector<RigidMotion<2>> candidate_motions(const std::vector<Point<2>> &,
                                                       const std::vector<Point<2>> &, double);
template std::vector<RigidMotion<3>> candidate_motions(const std::vector<Point<3>> &,
                                                       const std::vector<Point<3>> &, double);
} // namespace dealieti::internal
