#pragma once

#include "io/screen_scale.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// Takes a domain of any size and place to the pixels of a picture, with y downwards. A body is
/// seen at a slant with y up, and the third number of a pixel grows towards the viewer.
template <int dim>
class PictureFrame : public ScreenScale<dim>
{
public:
  /// The view is from where all coordinates are large, or from the opposite side.
  explicit PictureFrame(const Geometry<dim> &geometry, bool from_behind = false);

  /// The same view, with room for the domain when its points move by as much as the corners of a
  /// box.
  PictureFrame(const Geometry<dim> &geometry, const std::array<Tensor<1, dim>, 2> &motion,
               bool from_behind);

  Point<dim> to_pixel(const Point<dim> &point) const { return offset + turn * this->scaled(point); }

  /// The direction in the picture in which a coordinate grows.
  Tensor<1, dim> axis(const unsigned int d) const { return transpose(turn)[d] / turn[0].norm(); }

  unsigned int width() const { return size[0]; }

  unsigned int height() const { return size[1]; }

private:
  /// Zooms and shifts, so that the points fill the picture.
  void fit(std::vector<Point<dim>> outline);

  Tensor<2, dim> turn;
  Point<dim> offset;
  std::array<unsigned int, 2> size{};
};

/// The pixels of a line within `tolerance` of the curve from one parameter to another.
std::vector<Point<2>> trace_curve(const PictureFrame<2> &frame, const NURBSPatch<2> &map,
                                  const Point<2> &from, const Point<2> &to, double tolerance);
} // namespace dealieti::internal
