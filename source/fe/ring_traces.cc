#include "fe/ring_traces.h"

#include "base/point_text.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Turns knot spans into panels, whose angles count from the start of the span as drawn.
class PanelMaker
{
public:
  PanelMaker(const PatchLayout<2> &layout, const RingTraces &traces)
      : layout(layout), ring(traces.arcs.coupling), quadrature(traces.quadrature),
        lobatto(quadrature.nodes.size())
  {
  }

  /// The direction of a point of a facet from the centre.
  Tensor<1, 2> direction(const Facet<2> &facet, const double t) const
  {
    return layout.point(facet.patch, on_side(facet.side, t)) - ring.centre;
  }

  /// For the parameters of a span from `from` to `to`, which is counterclockwise. Cuts them until
  /// the parts are short, and θ is nearly even on each.
  void add(const Facet<2> &facet, const unsigned int span, const double from, const double to,
           std::vector<RingPanel> &panels, const unsigned int depth = 0) const
  {
    const Tensor<1, 2> middle = direction(facet, (from + to) / 2);
    const double first = angle_between(direction(facet, from), middle);
    const double second = angle_between(middle, direction(facet, to));
    if (!(first > 0 && second > 0))
      refuse_ring(ring, "has a boundary that turns back at ", point_text(ring.centre + middle));
    const double share = (first + second) / quadrature.longest_panel();
    const bool is_uneven = depth < 8 && std::abs(first - second) > 0.05 * (first + second);
    if (share <= 1 && !is_uneven)
      return panels.push_back(
          sample(facet, span, from, to, panels.empty() ? 0 : panels.back().upper));
    const auto n = static_cast<unsigned int>(std::max(2., std::ceil(1.1 * share)));
    for (unsigned int i = 0; i < n; ++i)
      add(facet, span, from + (to - from) * i / n, from + (to - from) * (i + 1) / n, panels,
          depth + 1);
  }

private:
  /// Interpolates at points that include the ends, so that the functions stay continuous.
  RingPanel sample(const Facet<2> &facet, const unsigned int span, const double from,
                   const double to, const double lower) const
  {
    const KnotVector &knots = layout.patches[facet.patch].knots[along(facet.side)];
    const unsigned int n = lobatto.size();
    const unsigned int p = knots.degree();
    const Tensor<1, 2> start = direction(facet, from);
    std::vector<double> angles(n);
    std::vector<double> splines(std::size_t{n} * (p + 1));
    for (unsigned int b = 0; b < n; ++b) {
      const double t = from + (to - from) * lobatto.point(b)[0];
      angles[b] = angle_between(start, direction(facet, t));
      knots.evaluate(span, t, 0, &splines[std::size_t{b} * (p + 1)]);
    }
    const double length = angles.back();
    for (double &angle : angles)
      angle /= length;
    const LagrangeNodes nodes(std::move(angles));

    RingPanel panel;
    panel.lower = lower;
    panel.upper = lower + length;
    panel.values.resize(splines.size());
    for (unsigned int a = 0; a < n; ++a) {
      const LagrangeNodes::Values basis = nodes.basis_at(quadrature.nodes[a]);
      for (unsigned int i = 0; i <= p; ++i)
        for (unsigned int b = 0; b < n; ++b)
          panel.values[(from < to ? i : p - i) * n + a] += basis[b] * splines[b * (p + 1) + i];
    }
    return panel;
  }

  const PatchLayout<2> &layout;
  const RingCoupling &ring;
  const RingQuadrature &quadrature;
  QGaussLobatto<1> lobatto;
};

/// The elements of a facet, counterclockwise, and not yet in their place.
std::vector<RingElement> elements_of_facet(const PatchLayout<2> &layout, const PanelMaker &maker,
                                           const unsigned int number, const bool is_reversed,
                                           const std::vector<RingFunctions::Use> &uses)
{
  const Facet<2> &facet = layout.facets[number];
  const unsigned int d = along(facet.side);
  const KnotVector &knots = layout.patches[facet.patch].knots[d];
  const std::vector<double> &breaks = knots.breakpoints();
  std::vector<RingElement> elements;
  for (unsigned int span = 0; span < knots.n_spans(); ++span) {
    if (const double middle = (breaks[span] + breaks[span + 1]) / 2;
        middle < facet.lower[d] || middle > facet.upper[d])
      continue;
    const unsigned int place = elements.size();
    const double from = breaks[is_reversed ? span + 1 : span];
    const auto first =
        uses.begin() + (knots.first_function(span) - knots.first_function(span - place));
    RingElement &element = elements.emplace_back(RingElement{0,
                                                             number,
                                                             place,
                                                             maker.direction(facet, from),
                                                             1,
                                                             1,
                                                             {first, first + knots.degree() + 1},
                                                             {}});
    if (is_reversed)
      std::reverse(element.functions.begin(), element.functions.end());
    maker.add(facet, span, from, breaks[is_reversed ? span : span + 1], element.panels);
  }
  if (is_reversed)
    std::reverse(elements.begin(), elements.end());
  return elements;
}

/// For each boundary id, its facets by rising parameter.
std::map<unsigned int, std::map<double, unsigned int>> facets_by_id(const PatchLayout<2> &layout)
{
  std::map<unsigned int, std::map<double, unsigned int>> facets;
  for (unsigned int i = 0; i < layout.facets.size(); ++i)
    if (const Facet<2> &facet = layout.facets[i]; facet.kind == FacetKind::boundary)
      facets[facet.partner]
            [layout.patches[facet.patch].to_geometry(facet.lower)[along(facet.side)]] = i;
  return facets;
}

void multiply_signs(RingElement &element, const int sign)
{
  element.sign *= sign;
  for (RingFunctions::Use &use : element.functions)
    use.sign *= sign;
}

/// Lays the elements of an arc end to end, each moved by whole sectors to start in the first.
void place_elements(const RingTraces &traces, const RingArcs::Arc &arc,
                    std::vector<RingElement> &elements)
{
  double drawn_angle = 0;
  for (const RingElement &element : elements)
    drawn_angle += element.upper();
  double position = arc.lower;
  for (RingElement &element : elements) {
    element.stretch = (arc.upper - arc.lower) / drawn_angle;
    const double n_sectors = std::floor(position / traces.sector());
    const double lower = position - n_sectors * traces.sector();
    position += element.stretch * element.upper();
    multiply_signs(element, arc.sign * traces.arcs.sign_after(static_cast<int>(n_sectors)));
    for (RingPanel &panel : element.panels)
      traces.quadrature.place(panel, lower + element.stretch * panel.lower,
                              lower + element.stretch * panel.upper);
  }
}

/// A function that jumps on a circle has no finite energy in the ring.
void check_joints(const RingTraces &traces, const RingFunctions &functions,
                  const std::vector<RingElement> &circle)
{
  const RingCoupling &ring = traces.arcs.coupling;
  for (unsigned int i = 0; i < circle.size(); ++i) {
    const RingElement &next = circle[(i + 1) % circle.size()];
    const RingFunctions::Use &end = circle[i].functions.back();
    const RingFunctions::Use &start = next.functions.front();
    const bool is_within_facet = i + 1 < circle.size() && circle[i].facet == next.facet;
    if (is_within_facet || (functions.is_fixed(end.function) && functions.is_fixed(start.function)))
      continue;
    const auto n_sectors = std::lround((circle[i].upper() - next.lower()) / traces.sector());
    if (end.function != start.function ||
        end.sign != start.sign * traces.arcs.sign_after(static_cast<int>(n_sectors)))
      refuse_ring(
          ring, "has an arc that begins at ", point_text(ring.centre + next.start),
          " and does not continue the arc before it; make the sides at the ends of the sector ",
          ring.antiperiodic ? "antiperiodic" : "periodic", " as the ring is, or fix both");
  }
}

unsigned int highest_degree(const PatchLayout<2> &layout)
{
  unsigned int degree = 1;
  for (const Patch<2> &patch : layout.patches)
    degree = std::max(degree, patch.degree());
  return degree;
}
} // namespace

RingTraces::RingTraces(const PatchLayout<2> &layout, const FixedEntities &fixed,
                       const RingCoupling &ring, RingFunctions &functions)
    : arcs(*layout.geometry, ring), quadrature(arcs.width(), highest_degree(layout))
{
  const PanelMaker maker(layout, *this);
  const auto facets = facets_by_id(layout);
  for (unsigned int circle = 0; circle < 2; ++circle) {
    std::vector<RingElement> on_circle;
    for (const RingArcs::Arc &arc : arcs.circles[circle]) {
      std::vector<RingElement> on_arc;
      for (const auto &[parameter, facet] : facets.at(arc.boundary_id)) {
        std::vector<RingElement> on_facet =
            elements_of_facet(layout, maker, facet, arc.is_reversed,
                              functions.add_facet(layout, fixed, layout.facets[facet]));
        on_arc.insert(arc.is_reversed ? on_arc.begin() : on_arc.end(),
                      std::make_move_iterator(on_facet.begin()),
                      std::make_move_iterator(on_facet.end()));
      }
      place_elements(*this, arc, on_arc);
      std::move(on_arc.begin(), on_arc.end(), std::back_inserter(on_circle));
    }
    check_joints(*this, functions, on_circle);
    for (RingElement &element : on_circle)
      elements.emplace_back(std::move(element)).circle = circle;
  }
  std::stable_sort(
      elements.begin(), elements.end(),
      [](const RingElement &a, const RingElement &b) { return a.lower() < b.lower(); });
}

std::array<int, 2> RingTraces::images_in_reach(const double lower, const double upper,
                                               const double other_lower,
                                               const double other_upper) const
{
  return {static_cast<int>(std::ceil((lower - quadrature.reach() - other_upper) / sector())),
          static_cast<int>(std::floor((upper + quadrature.reach() - other_lower) / sector()))};
}
} // namespace dealieti::internal
