#pragma once

#include "grid/patch_shape.h"

#include <deal.II/base/point.h>

#include <vector>

namespace dealieti::internal
{
/// Positive if `b` points to the left of `a`.
inline double wedge(const Tensor<1, 2> &a, const Tensor<1, 2> &b)
{
  return a[0] * b[1] - a[1] * b[0];
}

/// A control point of a rational curve.
struct WeightedPoint
{
  Point<2> point;
  double weight = 1;
};

/// A line, an arc or a rational Bézier curve on [0, 1]. Lines and arcs run at constant speed.
class Path
{
public:
  /// The place on a path, or on its continuation, that is nearest to a point.
  struct Foot
  {
    double parameter;
    /// The distance of the point, positive on the left.
    double offset;
    Tensor<1, 2> direction;
  };

  /// An arc that turns left by `angle`, or a line.
  Path(const Point<2> &start, const Point<2> &end, double angle = 0);
  explicit Path(std::vector<WeightedPoint> control_points);

  const Point<2> &end(const unsigned int which) const { return ends[which]; }

  bool is_line() const { return net.empty() && angle == 0; }

  bool is_spline() const { return !net.empty(); }

  Point<2> value(double t) const;
  Tensor<1, 2> derivative(double t) const;
  /// The unit tangent at the start (0) or the end (1).
  Tensor<1, 2> direction(unsigned int which) const;
  /// For a spline, an estimate.
  double length() const;
  /// A bound on how far the tangent turns, left and right together.
  double turning() const;
  /// The area between path and chord, positive if the path is on the right.
  double bulge_area() const;
  Box<2> box(double margin) const;

  Foot foot(const Point<2> &point) const;
  double distance(const Point<2> &point) const;

  /// The part between two rising parameters.
  Path part(double from, double to) const;
  /// The same shape between two points near its ends.
  Path with_ends(const Point<2> &start, const Point<2> &end) const;
  /// Control points with the weight 1 at both ends. An arc must turn by less than π.
  std::vector<WeightedPoint> bezier() const;

private:
  Foot foot_on_spline(const Point<2> &point) const;

  std::array<Point<2>, 2> ends;
  double angle = 0;
  std::vector<WeightedPoint> net;
};
} // namespace dealieti::internal
