#pragma once

#include "grid/patch_shape.h"

#include <deal.IETI/drawing/drawing.h>

#include <vector>

namespace dealieti::internal
{
/// The end of a curve that meets no other.
struct OpenEnd
{
  Point<2> point;
  /// The distance to the nearest other curve or open end. It is infinite if it was not measured.
  double gap;
};

/// The ends that the tolerance leaves open, those with the narrowest gaps first. Only the first few
/// hundred are measured.
std::vector<OpenEnd> find_open_ends(const Drawing &drawing, double tolerance);

/// A box that holds all curves, of which there must be one.
Box<2> box_around_curves(const Drawing &drawing);

double distance_to_curve(const Drawing::Curve &curve, const Point<2> &point);
} // namespace dealieti::internal
