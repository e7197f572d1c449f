#pragma once

#include "drawing/open_ends.h"

#include <deal.IETI/drawing/drawing.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
/// The curves of a drawing with its labels, its holes, its open ends and a point in each region
/// that has no label, as a figure to zoom into and as tables. The result is HTML.
std::string draw_sketch(const Drawing &drawing, const std::vector<OpenEnd> &open_ends,
                        const std::vector<Point<2>> &unnamed);
} // namespace dealieti::internal
