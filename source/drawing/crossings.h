#pragma once

#include "drawing/path.h"

#include <vector>

namespace dealieti::internal
{
/// The distances by which a drawing is judged.
struct DrawingTolerances
{
  /// Rounding cannot tell nearer points apart.
  double rounding;
  /// The least tolerance.
  double fine;
  /// Nearer points are one.
  double gap;
};

/// The points where two paths cross, or touch within the tolerance, away from their common ends.
/// No other end of one may lie on the other.
std::vector<Point<2>> find_crossings(const Path &first, const Path &second,
                                     const DrawingTolerances &tolerances);
} // namespace dealieti::internal
