#pragma once

#include "grid/face_surface.h"

#include <array>
#include <optional>
#include <vector>

namespace dealieti::internal
{
/// A nearly flat quadrilateral within one knot span of a face. Tiles only say where to look: what
/// they find is then checked on the surfaces themselves.
struct FaceTile
{
  /// The parameters of the knot span, and of the tile's middle.
  Box<3> span;
  Point<3> middle;
  /// Anticlockwise around the normal.
  std::array<Point<3>, 4> corners;
  /// Of length 1 and out of the volume.
  Tensor<1, 3> normal;
  /// How far the surface strays from the plane and the edges.
  double roughness;

  Point<3> centre() const { return (corners[0] + corners[1] + corners[2] + corners[3]) / 4; }
};

/// Covers those parts of a face that have an area.
std::vector<FaceTile> tile_face(const FaceSurface &face);

/// The middle of what two tiles have in common, seen along the normal of the first.
std::optional<Point<3>> middle_of_common_area(const FaceTile &first, const FaceTile &second);

/// The middle of the line in which two tiles cut each other, if each passes `depth` through the
/// plane of the other.
std::optional<Point<3>> middle_of_crossing(const FaceTile &first, const FaceTile &second,
                                           double depth);
} // namespace dealieti::internal
