#include "io/patch_file.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
void check_dimensions(const std::size_t n_parameters, const std::size_t n_coordinates)
{
  if (n_parameters != 2)
    refuse("this is ",
           n_parameters == 1   ? "a curve"
           : n_parameters == 3 ? "a volume"
                               : "no surface",
           ", but only planar domains can be solved; give a two-dimensional geometry");
  if (n_coordinates != 2 && n_coordinates != 3)
    refuse("the points have ", n_coordinates, " coordinates, but a planar domain needs 2 or 3");
}

void check_planar(const std::vector<Point<3>> &points)
{
  double extent = 0;
  for (const Point<3> &point : points)
    extent =
        std::max({extent, std::abs(point[0] - points[0][0]), std::abs(point[1] - points[0][1])});
  for (const Point<3> &point : points)
    if (std::abs(point[2] - points[0][2]) > 1e-7 * extent + 1e-14 * std::abs(point[2]))
      refuse("this is a surface in space: z is ", points[0][2], " at one point and ", point[2],
             " at another; give a planar domain with constant z");
}

unsigned int side_from_one(const std::size_t number)
{
  if (number < 1 || number > sides_per_patch)
    refuse("there is no side ", number, "; sides count from 1 to 4");
  return number - 1;
}
} // namespace dealieti::internal
