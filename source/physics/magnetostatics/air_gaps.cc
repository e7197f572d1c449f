#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <optional>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// The centre and the radius that make |x - centre|² - radius² least, unless the points are in
/// line.
std::optional<std::pair<Point<2>, double>> fit_circle(const std::vector<Point<2>> &points)
{
  const auto n = static_cast<double>(points.size());
  Point<2> mean;
  for (const Point<2> &point : points)
    mean += point / n;
  Tensor<2, 2> spread;
  Tensor<1, 2> skew;
  for (const Point<2> &point : points) {
    spread += outer_product(point - mean, point - mean);
    skew += (point - mean) * point.distance_square(mean) / 2;
  }
  if (!(determinant(spread) > 1e-14 * std::pow(trace(spread), 2)))
    return std::nullopt;
  const Tensor<1, 2> offset = invert(spread) * skew;
  return std::pair(mean + offset, std::sqrt(offset.norm_square() + trace(spread) / n));
}
} // namespace

RingCoupling make_gap_ring(const Geometry<2> &geometry, const MagneticAirGap &gap)
{
  RingCoupling ring;
  std::vector<Point<2>> inner_points;
  std::vector<Point<2>> outer_points;
  for (const unsigned int id : gap.boundary_ids) {
    const SideInterval &side = geometry.boundary()[id];
    std::vector<Point<2>> points;
    for (const double fraction : {0., 0.25, 0.5, 0.75, 1.})
      points.push_back(point_along(geometry, side, fraction));
    const auto circle = fit_circle(points);
    if (!circle)
      refuse_option("air_gaps", "the air gap \"", gap.name, "\" has a straight side at (",
                    points[2][0], ", ", points[2][1], ") m; it needs arcs of two circles");
    Point<2> inside = on_side(side.side, (side.begin + side.end) / 2);
    inside[across(side.side)] = side.side % 2 == 0 ? 0.01 : 0.99;
    const bool is_inner =
        geometry.patch(side.patch).value(inside).distance(circle->first) < circle->second;
    (is_inner ? ring.inner_boundaries : ring.outer_boundaries).push_back(id);
    std::vector<Point<2>> &all = is_inner ? inner_points : outer_points;
    all.insert(all.end(), points.begin(), points.end());
  }
  const auto inner = fit_circle(inner_points);
  const auto outer = fit_circle(outer_points);
  if (!inner || !outer)
    refuse_option("air_gaps", "the air gap \"", gap.name, "\" has no arcs on its ",
                  inner ? "outer" : "inner", " circle; give it to the arcs of both");
  ring.centre = outer->first;
  ring.inner_radius = inner->second;
  ring.outer_radius = outer->second;
  ring.coefficient = 1 / vacuum_permeability;
  ring.antiperiodic = gap.is_antiperiodic;
  ring.inner_angle = gap.inner_angle / 180 * numbers::PI;
  ring.outer_angle = gap.outer_angle / 180 * numbers::PI;
  ring.name = gap.name;
  return ring;
}
} // namespace dealieti::internal
