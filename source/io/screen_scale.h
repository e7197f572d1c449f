#pragma once

#include <deal.IETI/grid/geometry.h>

#include <array>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Points on the boundary that are dense enough to give the domain's extent in any direction.
template <int dim>
std::vector<Point<dim>> outline_points(const Geometry<dim> &geometry);

/// Measures a domain of any size and place in pixels, as when it fills a screen. That says how
/// finely a patch has to be sampled.
template <int dim>
class ScreenScale
{
public:
  /// The pixels along the longest side.
  static constexpr double n_pixels = 992;

  explicit ScreenScale(const Geometry<dim> &geometry);

  /// The pixels from the lower corner of the box around the domain.
  Point<dim> scaled(const Point<dim> &point) const
  {
    return Point<dim>(schur_product(point - box_lower, factors));
  }

  const Point<dim> &lower() const { return box_lower; }

  const Point<dim> &upper() const { return box_upper; }

  /// The ranges of the coordinates in words, and whether one is stretched.
  std::string describe() const;

  /// About how many pixels long a box of parameters is in each direction.
  std::array<double, dim> lengths(const NURBSPatch<dim> &map, const Point<dim> &corner,
                                  const Tensor<1, dim> &extent) const;

private:
  Point<dim> box_lower;
  Point<dim> box_upper;
  Tensor<1, dim> factors;
};
} // namespace dealieti::internal
