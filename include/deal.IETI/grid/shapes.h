#pragma once

#include <deal.IETI/grid/geometry.h>

namespace dealieti
{
/// Geometries that need no file.
namespace Shapes
{
/// The rectangles between the given rising coordinates, numbered row by row from the lower left.
/// Those in `removed` are left out, and the others are numbered without them. The outer sides are
/// named `left`, `right`, `bottom` and `top`.
Geometry<2> rectangles(const std::vector<double> &x, const std::vector<double> &y,
                       const std::vector<unsigned int> &removed = {});

/// A sector of an annulus around the origin, from the x axis on, with `angle` in radians up to 2π.
///
/// It is one map, linear in the radius and with a rational quadratic arc for each quarter turn or
/// less, cut into equal boxes of its parameter square. These are numbered outwards first. The
/// boundaries are named `inner`, `outer`, `start` and `end`.
Geometry<2> annulus_sector(double inner_radius, double outer_radius, double angle,
                           unsigned int n_radial, unsigned int n_angular);
} // namespace Shapes
} // namespace dealieti
