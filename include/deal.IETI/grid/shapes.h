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

/// The volumes that the patches of `base` sweep between the rising levels `z`, numbered layer by
/// layer. Regions and boundaries keep their names, slits stay open, and the faces at the first and
/// the last level are named `back` and `front`. Throws ExcInvalidInput unless the patches of `base`
/// meet in whole sides.
Geometry<3> extrude(const Geometry<2> &base, const std::vector<double> &z);
} // namespace Shapes
} // namespace dealieti
