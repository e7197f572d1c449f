#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/base/types.h>

#include <vector>

namespace dealieti::internal
{
/// In place of the number of a subface, the face itself.
constexpr unsigned int whole_face = numbers::invalid_unsigned_int;

/// The points of a face's rule in the unit cell, on the face or on one of its halves or quarters.
/// As in deal.II, the coordinates of a face follow its normal in cyclic order.
template <int dim>
std::vector<Point<dim>> face_points(const Quadrature<dim - 1> &quadrature, const unsigned int face,
                                    const unsigned int subface = whole_face)
{
  std::vector<Point<dim>> points(quadrature.size());
  for (unsigned int q = 0; q < points.size(); ++q) {
    points[q][face / 2] = face % 2;
    for (unsigned int j = 0; j + 1 < dim; ++j) {
      const double position = quadrature.point(q)[j];
      points[q][(face / 2 + 1 + j) % dim] =
          subface == whole_face ? position : ((subface >> j) % 2 + position) / 2;
    }
  }
  return points;
}
} // namespace dealieti::internal
