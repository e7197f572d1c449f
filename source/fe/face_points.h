#pragma once

#include <deal.IETI/grid/side_interval.h>

#include <deal.II/base/quadrature.h>

namespace dealieti::internal
{
/// The points of a face's rule in the unit cell. `from` and `to` select a part of the face.
inline std::vector<Point<2>> face_points(const Quadrature<1> &quadrature, const unsigned int face,
                                         const double from = 0, const double to = 1)
{
  std::vector<Point<2>> points;
  for (const Point<1> &point : quadrature.get_points())
    points.push_back(on_side(face, from + (to - from) * point[0]));
  return points;
}
} // namespace dealieti::internal
