#include "fe/ring_arcs.h"

#include "base/point_text.h"

#include <algorithm>
#include <set>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// The work grows with the inverse of the width.
constexpr double thinnest_ring = 1e-5;

constexpr std::array<const char *, 2> circle_names = {"inner", "outer"};

const std::vector<unsigned int> &ids_on_circle(const RingCoupling &ring, const unsigned int circle)
{
  return circle == 0 ? ring.inner_boundaries : ring.outer_boundaries;
}

double in_degrees(const double angle)
{
  return angle * 180 / numbers::PI;
}

/// Points along a boundary, at a small share of its patch's parameter inside.
std::vector<Point<2>> sample_arc(const Geometry<2> &geometry, const unsigned int id,
                                 const double depth = 0)
{
  constexpr unsigned int n_steps = 16;
  const SideInterval &side = geometry.boundary()[id];
  std::vector<Point<2>> points;
  for (unsigned int i = 0; i <= n_steps; ++i) {
    Point<2> parameter = on_side(side.side, side.begin + (side.end - side.begin) * i / n_steps);
    parameter[across(side.side)] = side.side % 2 == 0 ? depth : 1 - depth;
    points.push_back(geometry.patch(side.patch).value(parameter));
  }
  return points;
}

double mean_radius(const Geometry<2> &geometry, const RingCoupling &ring, const unsigned int circle)
{
  double sum = 0;
  double length = 0;
  for (const unsigned int id : ids_on_circle(ring, circle)) {
    const std::vector<Point<2>> points = sample_arc(geometry, id);
    for (unsigned int i = 1; i < points.size(); ++i) {
      const double step = points[i].distance(points[i - 1]);
      sum += step * (points[i].distance(ring.centre) + points[i - 1].distance(ring.centre)) / 2;
      length += step;
    }
  }
  return sum / length;
}

/// With its angles as drawn.
RingArcs::Arc measure_arc(const Geometry<2> &geometry, const RingArcs &arcs,
                          const unsigned int circle, const unsigned int id)
{
  const RingCoupling &ring = arcs.coupling;
  const std::vector<Point<2>> points = sample_arc(geometry, id);
  double angle = 0;
  for (unsigned int i = 0; i < points.size(); ++i) {
    if (const double radius = points[i].distance(ring.centre);
        std::abs(radius - arcs.radius(circle)) > (arcs.radius(1) - arcs.radius(0)) / 10)
      refuse_ring(ring, "has its ", circle_names[circle], " circle at ", arcs.radius(circle),
                  " from ", point_text(ring.centre), ", but its boundary at ",
                  point_text(points[i]), " is at ", radius, "; draw arcs about one centre");
    if (i > 0)
      angle += angle_between(points[i - 1] - ring.centre, points[i] - ring.centre);
  }
  const Point<2> &middle = points[points.size() / 2];
  const Point<2> inside = sample_arc(geometry, id, 1e-4)[points.size() / 2];
  if ((inside.distance(ring.centre) < middle.distance(ring.centre)) != (circle == 0))
    refuse_ring(ring, "has patches in it at ", point_text(middle),
                "; the domain must lie inside its inner circle and outside its outer one");
  const bool is_reversed = angle < 0;
  const Point<2> &first = is_reversed ? points.back() : points.front();
  const double lower = angle_between(Point<2>(1, 0), first - ring.centre);
  return {id,
          is_reversed,
          {first, is_reversed ? points.front() : points.back()},
          lower,
          lower + std::abs(angle),
          1};
}

double total_angle(const std::vector<RingArcs::Arc> &arcs)
{
  double sum = 0;
  for (const RingArcs::Arc &arc : arcs)
    sum += arc.upper - arc.lower;
  return sum;
}

/// Angles in drawings are rounded, and an arc that is off centre has another angle from there.
double angle_tolerance(const RingArcs &arcs, const double sector)
{
  return 1e-3 * sector + 0.2 * std::min(arcs.width(), 0.02);
}

double find_sector(const RingArcs &arcs)
{
  const RingCoupling &ring = arcs.coupling;
  const double inner = total_angle(arcs.circles[0]);
  const double outer = total_angle(arcs.circles[1]);
  const double n_sectors = std::max(1., std::round(4 * numbers::PI / (inner + outer)));
  const double sector = ring.sector_angle != 0 ? ring.sector_angle : 2 * numbers::PI / n_sectors;
  if (std::max(std::abs(inner - sector), std::abs(outer - sector)) > angle_tolerance(arcs, sector))
    refuse_ring(ring, "has arcs of ", in_degrees(inner), " degrees on its inner circle and of ",
                in_degrees(outer), " on its outer one; both must make up the same ",
                ring.sector_angle != 0 ? concatenate("sector of ", in_degrees(sector), " degrees")
                                       : "sector, which goes into 360 degrees");
  if (ring.sector_angle == 0 && ring.antiperiodic && std::fmod(n_sectors, 2) != 0)
    refuse_ring(ring, "is antiperiodic, which needs an even number of sectors, but its sector of ",
                in_degrees(sector), " degrees gives ", n_sectors, "; make it periodic");
  return sector;
}

/// Moves the arcs into one sector, closes the small gaps between them, and turns them.
void line_up(RingArcs &all, const unsigned int circle)
{
  const RingCoupling &ring = all.coupling;
  const double sector = ring.sector_angle;
  std::vector<RingArcs::Arc> &arcs = all.circles[circle];
  for (RingArcs::Arc &arc : arcs) {
    const double n_sectors = std::floor((arc.lower + arc.upper) / 2 / sector);
    arc.lower -= n_sectors * sector;
    arc.upper -= n_sectors * sector;
    arc.sign = all.sign_after(static_cast<int>(n_sectors));
  }
  std::sort(arcs.begin(), arcs.end(),
            [](const auto &a, const auto &b) { return a.lower + a.upper < b.lower + b.upper; });

  const double stretch = sector / total_angle(arcs);
  double position = 0;
  double start = 0;
  for (unsigned int i = 0; i < arcs.size(); ++i) {
    const RingArcs::Arc &arc = arcs[i];
    const double next = i + 1 < arcs.size() ? arcs[i + 1].lower : arcs[0].lower + sector;
    if (std::abs(next - arc.upper) > angle_tolerance(all, sector))
      refuse_ring(ring, "has ", next > arc.upper ? "a gap" : "an overlap", " of ",
                  in_degrees(std::abs(next - arc.upper)), " degrees on its ", circle_names[circle],
                  " circle, at ", point_text(arc.ends[1]),
                  "; its arcs must cover the sector once when they are moved by whole sectors");
    const double length = stretch * (arc.upper - arc.lower);
    start += length / sector * ((arc.lower + arc.upper) / 2 - position - length / 2);
    position += length;
  }
  position = start + std::fmod(circle == 0 ? ring.inner_angle : ring.outer_angle, 2 * sector);
  for (RingArcs::Arc &arc : arcs) {
    const double length = stretch * (arc.upper - arc.lower);
    arc.lower = position;
    arc.upper = position += length;
  }
}
} // namespace

void check_ring_entries(const Geometry<2> &geometry, const RingCoupling &ring)
{
  std::set<unsigned int> seen;
  for (unsigned int circle = 0; circle < 2; ++circle) {
    if (ids_on_circle(ring, circle).empty())
      refuse_ring(ring, "has no boundaries on its ", circle_names[circle], " circle");
    for (const unsigned int id : ids_on_circle(ring, circle))
      if (id >= geometry.boundary().size() || !seen.insert(id).second ||
          geometry.periodic_sign(id) != 0)
        refuse_ring(ring, "has the boundary id ", id,
                    ", which must exist, be given once, and not be a periodic side");
  }
  if (!(ring.coefficient > 0 && std::isfinite(ring.coefficient)))
    refuse_ring(ring, "has the coefficient ", ring.coefficient, "; give a positive one");
  if (!std::isfinite(ring.inner_angle + ring.outer_angle + ring.sector_angle + ring.centre.norm()))
    refuse_ring(ring, "has an angle or a centre that is not finite");
}

RingArcs::RingArcs(const Geometry<2> &geometry, RingCoupling ring) : coupling(std::move(ring))
{
  if (coupling.inner_radius == 0)
    coupling.inner_radius = mean_radius(geometry, coupling, 0);
  if (coupling.outer_radius == 0)
    coupling.outer_radius = mean_radius(geometry, coupling, 1);
  if (!(radius(0) > 0 && width() >= thinnest_ring && std::isfinite(width())))
    refuse_ring(coupling, "has the radii ", radius(0), " and ", radius(1),
                "; the outer one must be larger than the inner by at least ", thinnest_ring,
                " of it");
  for (unsigned int circle = 0; circle < 2; ++circle)
    for (const unsigned int id : ids_on_circle(coupling, circle))
      circles[circle].push_back(measure_arc(geometry, *this, circle, id));
  coupling.sector_angle = find_sector(*this);
  for (unsigned int circle = 0; circle < 2; ++circle)
    line_up(*this, circle);
}
} // namespace dealieti::internal
