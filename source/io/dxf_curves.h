#pragma once

#include "io/dxf_records.h"

#include <deal.IETI/drawing/drawing.h>

#include <optional>
#include <vector>

namespace dealieti::internal
{
/// An entity of a DXF file, with the vertices that follow an old polyline.
struct DxfEntity : DxfRecord
{
  std::vector<DxfRecord> vertices = {};
};

/// An affine map of the plane.
struct DxfPlacement
{
  Point<2> operator()(const Point<2> &point) const { return shift + matrix * point; }

  /// This map after another.
  DxfPlacement operator*(const DxfPlacement &first) const
  {
    return {matrix * first.matrix, (*this)(first.shift)};
  }

  Tensor<2, 2> matrix{{{1, 0}, {0, 1}}};
  Point<2> shift = {};
};

/// The unit vector at an angle in degrees, exact along the axes.
Tensor<1, 2> direction_in_degrees(double angle);

/// From an entity's own coordinates to those of its block. Refuses a plane that is tilted.
DxfPlacement own_coordinates(const DxfRecord &entity);

/// The curves of an entity after `placement`, or nothing if its kind has none that can be read.
std::optional<std::vector<Drawing::Curve>> curves_of(const DxfEntity &entity,
                                                     const DxfPlacement &placement);
} // namespace dealieti::internal
