#pragma once

#include <deal.IETI/grid/geometry.h>

#include <array>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Takes a domain of any size and place to the pixels of a picture, with y downwards.
class PictureFrame
{
public:
  /// The pixels along the longer side.
  static constexpr unsigned int resolution = 1000;

  explicit PictureFrame(const Geometry<2> &geometry);

  Point<2> to_pixel(const Point<2> &point) const
  {
    return {margin + (point[0] - lower[0]) * scale[0], margin + (upper[1] - point[1]) * scale[1]};
  }

  unsigned int width() const { return size[0]; }

  unsigned int height() const { return size[1]; }

  /// The ranges of x and y in words, and whether one is stretched.
  std::string describe() const;

  /// The pixels of a line within `tolerance` of the curve from one parameter to another.
  std::vector<Point<2>> trace(const NURBSPatch<2> &map, const Point<2> &from, const Point<2> &to,
                              double tolerance) const;

  /// About how many pixels long a box of parameters is in each direction.
  std::array<double, 2> lengths(const NURBSPatch<2> &map, const Point<2> &corner,
                                const Tensor<1, 2> &extent) const;

private:
  static constexpr double margin = 4;

  Point<2> lower;
  Point<2> upper;
  std::array<double, 2> scale{};
  std::array<unsigned int, 2> size{};
};
} // namespace dealieti::internal
