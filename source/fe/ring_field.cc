#include "fe/ring_field.h"

#include "fe/ring_subdomains.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
RingField::RingField(const RingTraces &traces, const std::vector<double> &values) : traces(traces)
{
  const unsigned int n = traces.quadrature.nodes.size();
  for (const RingElement &element : traces.elements) {
    by_facet[element.facet][element.span] = &element;
    for (const RingPanel &splines : element.panels) {
      RingPanel &u = circles[element.circle].emplace_back(splines);
      u.values.assign(n, 0.);
      const double *spline = splines.values.data();
      for (const auto &[function, sign] : element.functions)
        for (double &value : u.values)
          value += sign * values[function] * *spline++;
    }
  }
}

template <typename Visit>
void RingField::for_panels_in_reach(const unsigned int circle, const double lower,
                                    const double upper, const Visit &visit) const
{
  const std::vector<RingPanel> &panels = circles[circle];
  const double reach = traces.quadrature.reach();
  const auto [from, to] =
      traces.images_in_reach(lower, upper, panels.front().lower, panels.back().upper);
  for (int n_sectors = from; n_sectors <= to; ++n_sectors) {
    const double shift = n_sectors * traces.sector();
    auto panel = std::partition_point(panels.begin(), panels.end(), [&](const RingPanel &other) {
      return other.upper + shift < lower - reach;
    });
    for (; panel != panels.end() && panel->lower + shift <= upper + reach; ++panel)
      visit(*panel, shift, traces.arcs.sign_after(n_sectors));
  }
}

double RingField::pull_of(const RingPanel &panel, const double lower, const double upper,
                          const bool is_opposite, const double angle, const double value) const
{
  const RingQuadrature &quadrature = traces.quadrature;
  if (!(lower < upper))
    return 0;
  const double middle = (lower + upper) / 2;
  if (!is_opposite && lower < middle && middle < upper &&
      !RingQuadrature::is_clear(upper - lower, std::max(lower - angle, angle - upper)))
    return pull_of(panel, lower, middle, false, angle, value) +
           pull_of(panel, middle, upper, false, angle, value);
  if (lower != panel.lower || upper != panel.upper)
    return pull_of(quadrature.part_of(panel, lower, upper), lower, upper, is_opposite, angle,
                   value);

  const double sinh = std::sinh(quadrature.rate * (angle - middle));
  LagrangeNodes::Values weights(quadrature.nodes.size());
  quadrature.weigh(sinh, std::sqrt(1 + sinh * sinh), panel, is_opposite, weights.data());
  double sum = 0;
  for (unsigned int b = 0; b < weights.size(); ++b)
    sum += weights[b] * (value - panel.values[b]);
  return sum;
}

double RingField::normal_derivative(const RingElement &element, const double angle) const
{
  const RingQuadrature &quadrature = traces.quadrature;
  const std::vector<RingPanel> &own = circles[element.circle];
  const auto u = [&](const double at) {
    return quadrature.value_at(
        *std::partition_point(own.begin(), own.end() - 1,
                              [&](const RingPanel &panel) { return panel.upper < at; }),
        at);
  };
  const double value = u(angle);

  // Within the element, the poles of the points at equal distances on both sides cancel.
  const double window =
      std::min({angle - element.lower(), element.upper() - angle, quadrature.width});
  double sum = 0;
  for (unsigned int a = 0; a < quadrature.nodes.size(); ++a) {
    const double t = window * quadrature.nodes[a];
    sum += window * quadrature.weights[a] * (2 * value - u(angle - t) - u(angle + t)) /
           (numbers::PI * std::pow(std::sinh(quadrature.rate * t) / quadrature.rate, 2));
  }
  for (unsigned int circle = 0; circle < 2; ++circle)
    for_panels_in_reach(
        circle, angle, angle, [&](const RingPanel &panel, const double shift, const int sign) {
          const double at = angle - shift;
          const auto pull = [&](const double lower, const double upper) {
            return sign * pull_of(panel, lower, upper, circle != element.circle, at, sign * value);
          };
          sum += circle != element.circle
                     ? pull(panel.lower, panel.upper)
                     : pull(panel.lower, std::min(panel.upper, at - window)) +
                           pull(std::max(panel.lower, at + window), panel.upper);
        });
  return sum;
}

void RingField::add_fluxes(const unsigned int facet, const std::vector<Point<2>> &points,
                           double *fluxes) const
{
  const auto &elements = by_facet.at(facet);
  AssertDimension(points.size() % elements.size(), 0);
  for (std::size_t q = 0; q < points.size(); ++q) {
    const RingElement &element = *elements.at(q * elements.size() / points.size());
    const Tensor<1, 2> arm = points[q] - coupling().centre;
    const double drawn = angle_between(element.start, arm);
    const double angle =
        element.lower() + element.stretch * (drawn < 0 ? drawn + 2 * numbers::PI : drawn);
    fluxes[q] -= element.sign * coupling().coefficient * element.stretch / arm.norm() *
                 normal_derivative(element, angle);
  }
}

/// Only the kernel between the circles moves with the inner one, and k' = -(π / δ) tanh(πt / 2δ) k.
double RingField::torque() const
{
  const RingQuadrature &quadrature = traces.quadrature;
  const unsigned int n = quadrature.nodes.size();
  LagrangeNodes::Values weights(n);
  double sum = 0;
  for (const RingPanel &u : circles[0])
    for_panels_in_reach(
        1, u.lower, u.upper, [&](const RingPanel &v, const double shift, const int sign) {
          const double apart = quadrature.rate * (u.middle() - v.middle() - shift);
          const double sinh_apart = std::sinh(apart);
          const double cosh_apart = std::cosh(apart);
          for (unsigned int a = 0; a < n; ++a) {
            const double sinh = sinh_apart * u.cosh[a] + cosh_apart * u.sinh[a];
            const double cosh = cosh_apart * u.cosh[a] + sinh_apart * u.sinh[a];
            quadrature.weigh(sinh, cosh, v, true, weights.data());
            for (unsigned int b = 0; b < n; ++b)
              sum += quadrature.weights[a] * u.length() * weights[b] *
                     std::pow(u.values[a] - sign * v.values[b], 2) *
                     (sinh * v.cosh[b] - cosh * v.sinh[b]) / (cosh * v.cosh[b] - sinh * v.sinh[b]);
          }
        });
  return coupling().coefficient * quadrature.rate * sum;
}

std::complex<double> RingField::harmonic(const unsigned int circle, const double order) const
{
  const RingQuadrature &quadrature = traces.quadrature;
  std::complex<double> sum = 0;
  for (const RingPanel &panel : circles[circle]) {
    const auto n_parts = static_cast<unsigned int>(1 + order * panel.length() / 2);
    const double step = panel.length() / n_parts;
    for (unsigned int part = 0; part < n_parts; ++part)
      for (unsigned int a = 0; a < quadrature.nodes.size(); ++a) {
        const double angle = panel.lower + step * (part + quadrature.nodes[a]);
        sum += step * quadrature.weights[a] * quadrature.value_at(panel, angle) *
               std::polar(1., -order * angle);
      }
  }
  return (order == 0 ? 1 : 2) / traces.sector() * sum;
}

RingFields::RingFields(const RingSubdomains *rings, const VectorsView &u)
{
  if (rings == nullptr)
    return;
  const std::vector<double> values = rings->values_of(u);
  for (const RingTraces &traces : rings->traces())
    fields.emplace_back(traces, values);
}

const RingField *RingFields::at_facet(const unsigned int facet) const
{
  const auto found = std::find_if(fields.begin(), fields.end(),
                                  [&](const RingField &field) { return field.has_facet(facet); });
  return found == fields.end() ? nullptr : &*found;
}
} // namespace dealieti::internal
