#include "base/point_text.h"
#include "drawing/plan.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A curve of a periodic pair, as its edges.
class PeriodicCurve
{
public:
  /// An edge, and the fractions of the curve at its ends.
  struct Stretch
  {
    unsigned int edge;
    std::array<double, 2> fractions;
  };

  /// Fractions count with the domain on the left, or with `is_second` on the right, so that equal
  /// ones meet.
  PeriodicCurve(const Drawing &drawing, const DrawingPlan &plan, const unsigned int index,
                const bool is_second)
      : plan(plan)
  {
    if (index >= drawing.curves.size())
      refuse("a periodic pair names curve ", index, ", which does not exist");
    curve = &drawing.curves[index];
    std::array<bool, 2> has_domain{};
    for (unsigned int e = 0; e < plan.arrangement.edges.size(); ++e)
      for (const auto &[origin, fractions] : plan.arrangement.edges[e].origins)
        if (origin == index) {
          length += plan.arrangement.edges[e].path.length();
          if (plan.has_domain(e, 0) || plan.has_domain(e, 1))
            stretches.push_back({e, fractions});
          for (unsigned int side = 0; side < 2; ++side)
            if (plan.has_domain(e, side))
              has_domain[fractions[0] < fractions[1] ? side : 1 - side] = true;
        }
    if (has_domain[0] && has_domain[1])
      refuse(name(), " is periodic, but has the domain on both sides; move the condition to the "
                     "boundary");
    if (has_domain[0] == is_second)
      for (Stretch &stretch : stretches)
        stretch.fractions = {1 - stretch.fractions[0], 1 - stretch.fractions[1]};
  }

  std::string name() const
  {
    return concatenate(curve->degree > 0   ? "the spline"
                       : curve->angle == 0 ? "the line"
                                           : "the arc",
                       " from ", point_text(curve->points.front()), " to ",
                       point_text(curve->points.back()));
  }

  /// The stretch that has a fraction inside, by more than `margin`.
  const Stretch *stretch_around(const double fraction, const double margin) const
  {
    for (const Stretch &stretch : stretches)
      if (const auto [low, high] = std::minmax(stretch.fractions[0], stretch.fractions[1]);
          fraction > low + margin && fraction < high - margin)
        return &stretch;
    return nullptr;
  }

  /// Adds the points that this curve needs to have the vertices of `other`.
  void add_points_for(const PeriodicCurve &other, const double margin,
                      std::vector<Point<2>> &points) const
  {
    for (const Stretch &theirs : other.stretches)
      for (const double fraction : theirs.fractions)
        if (const Stretch *own = stretch_around(fraction, margin))
          points.push_back(plan.arrangement.edges[own->edge].path.value(
              (fraction - own->fractions[0]) / (own->fractions[1] - own->fractions[0])));
  }

  const Drawing::Curve *curve = nullptr;
  double length = 0;
  /// Those beside the domain.
  std::vector<Stretch> stretches;

private:
  const DrawingPlan &plan;
};

struct PeriodicCurves
{
  PeriodicCurves(const Drawing &drawing, const DrawingPlan &plan, const Drawing::PeriodicPair &pair)
      : first(drawing, plan, pair.first, false), second(drawing, plan, pair.second, true),
        margin(1e-5 + 4 * plan.arrangement.tolerances.gap / std::min(first.length, second.length))
  {
    if (first.stretches.empty() && second.stretches.empty())
      return;
    const double angle = std::abs(first.curve->angle);
    const double other_angle = std::abs(second.curve->angle);
    if (first.curve->degree > 0 || second.curve->degree > 0 || (angle == 0) != (other_angle == 0))
      refuse_pair("are not both lines or both arcs");
    if (angle == 0 && std::abs(first.length - second.length) > margin * first.length)
      refuse_pair(concatenate("have the lengths ", first.length, " and ", second.length));
    if (std::abs(angle - other_angle) > 1e-5 * angle)
      refuse_pair(concatenate("span ", angle * 180 / numbers::PI, " and ",
                              other_angle * 180 / numbers::PI, " degrees"));
  }

  [[noreturn]] void refuse_pair(const std::string &fault) const
  {
    refuse(first.name(), " and ", second.name(), " are a periodic pair, but ", fault);
  }

  PeriodicCurve first;
  PeriodicCurve second;
  /// Fractions this near are the same.
  double margin;
};
} // namespace

std::vector<Point<2>> missing_periodic_points(const Drawing &drawing, const DrawingPlan &plan)
{
  std::vector<Point<2>> points;
  for (const Drawing::PeriodicPair &pair : drawing.periodic) {
    const PeriodicCurves curves(drawing, plan, pair);
    curves.first.add_points_for(curves.second, curves.margin, points);
    curves.second.add_points_for(curves.first, curves.margin, points);
  }
  return points;
}

std::vector<Twin> find_twins(const Drawing &drawing, const DrawingPlan &plan)
{
  std::vector<Twin> twins(plan.arrangement.edges.size());
  for (const Drawing::PeriodicPair &pair : drawing.periodic) {
    const PeriodicCurves curves(drawing, plan, pair);
    const char *const unlike = "the domain does not lie along the same parts of both";
    if (curves.first.stretches.size() != curves.second.stretches.size())
      curves.refuse_pair(unlike);
    for (const auto &[edge, fractions] : curves.first.stretches) {
      const auto *other = curves.second.stretch_around((fractions[0] + fractions[1]) / 2, 0);
      if (other == nullptr)
        curves.refuse_pair(unlike);
      if (edge == other->edge || twins[edge].edge != no_index ||
          twins[other->edge].edge != no_index)
        curves.refuse_pair("lie on each other or on another periodic curve");
      const bool reversed =
          (fractions[0] < fractions[1]) != (other->fractions[0] < other->fractions[1]);
      twins[edge] = {other->edge, reversed, pair.antiperiodic};
      twins[other->edge] = {edge, reversed, pair.antiperiodic};
    }
  }
  return twins;
}
} // namespace dealieti::internal
