#pragma once

#include "drawing/path.h"

#include <deal.IETI/drawing/drawing.h>

#include <vector>

namespace dealieti::internal
{
/// A curve as paths, one after the other, none of them closed. The halves of an arc are alike.
/// Throws ExcInvalidInput if the numbers describe no curve.
std::vector<Path> paths_of(const Drawing::Curve &curve);

/// Throws ExcInvalidInput unless squares of the coordinates stay far from overflow.
void check_coordinates(const Point<2> &point);
} // namespace dealieti::internal
