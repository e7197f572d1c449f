#include "fe/ring_panel.h"

#include <deal.II/base/quadrature_lib.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// A spline is a polynomial in the parameter of its arc, and so needs a higher degree in θ.
dealii::QGauss<1> ring_rule(const unsigned int degree)
{
  return dealii::QGauss<1>(std::max(degree + 4, 8U));
}

LagrangeNodes nodes_of(const dealii::Quadrature<1> &rule)
{
  std::vector<double> nodes;
  for (const dealii::Point<1> &point : rule.get_points())
    nodes.push_back(point[0]);
  return LagrangeNodes(std::move(nodes));
}
} // namespace

LagrangeNodes::LagrangeNodes(std::vector<double> given) : nodes(std::move(given))
{
  for (unsigned int a = 0; a < size(); ++a) {
    double product = 1;
    for (unsigned int b = 0; b < size(); ++b)
      product *= a == b ? 1 : nodes[a] - nodes[b];
    barycentric_weights.push_back(1 / product);
  }
}

LagrangeNodes::Values LagrangeNodes::basis_at(const double x) const
{
  Values basis(barycentric_weights.begin(), barycentric_weights.end());
  double before = 1;
  double after = 1;
  for (unsigned int a = 0, b = size() - 1; a < size(); ++a, --b) {
    basis[a] *= before;
    basis[b] *= after;
    before *= x - nodes[a];
    after *= x - nodes[b];
  }
  return basis;
}

double LagrangeNodes::slope_at_node(const unsigned int a, const double *values) const
{
  double slope = 0;
  for (unsigned int b = 0; b < size(); ++b)
    if (b != a)
      slope += barycentric_weights[b] * (values[b] - values[a]) / (nodes[a] - nodes[b]);
  return slope / barycentric_weights[a];
}

RingQuadrature::RingQuadrature(const double width, const unsigned int degree)
    : width(width), rate(dealii::numbers::PI / (2 * width)), nodes(nodes_of(ring_rule(degree))),
      weights(ring_rule(degree).get_weights())
{
}

double RingQuadrature::longest_panel() const
{
  return std::min(1.2 * width, 0.2);
}

void RingQuadrature::place(RingPanel &panel, const double lower, const double upper) const
{
  const unsigned int n = nodes.size();
  panel.lower = lower;
  panel.upper = upper;
  panel.sinh.resize(n);
  panel.cosh.resize(n);
  for (unsigned int a = 0; 2 * a < n; ++a) {
    const double sinh = std::sinh(rate * (nodes[a] - 0.5) * panel.length());
    panel.sinh[n - 1 - a] = -sinh;
    panel.sinh[a] = sinh;
    panel.cosh[a] = panel.cosh[n - 1 - a] = std::sqrt(1 + sinh * sinh);
  }
}

RingPanel RingQuadrature::part_of(const RingPanel &panel, const double lower,
                                  const double upper) const
{
  const unsigned int n = nodes.size();
  RingPanel part;
  place(part, lower, upper);
  part.values.resize(panel.values.size());
  for (unsigned int a = 0; a < n; ++a) {
    const LagrangeNodes::Values basis =
        nodes.basis_at((lower - panel.lower + nodes[a] * part.length()) / panel.length());
    for (std::size_t first = 0; first < panel.values.size(); first += n)
      part.values[first + a] =
          std::inner_product(basis.begin(), basis.end(), &panel.values[first], 0.);
  }
  return part;
}

double RingQuadrature::value_at(const RingPanel &panel, const double angle) const
{
  const LagrangeNodes::Values basis = nodes.basis_at((angle - panel.lower) / panel.length());
  return std::inner_product(basis.begin(), basis.end(), panel.values.begin(), 0.);
}
} // namespace dealieti::internal
