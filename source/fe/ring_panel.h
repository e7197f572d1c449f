#pragma once

#include <deal.II/base/numbers.h>

#include <boost/container/small_vector.hpp>

#include <vector>

namespace dealieti::internal
{
/// Polynomials by their values at given nodes.
class LagrangeNodes
{
public:
  using Values = boost::container::small_vector<double, 8>;

  explicit LagrangeNodes(std::vector<double> given);

  /// The value at x of each polynomial that is one at a node and zero at the others.
  Values basis_at(double x) const;

  /// The derivative at node `a` of the polynomial with these values.
  double slope_at_node(unsigned int a, const double *values) const;

  unsigned int size() const { return nodes.size(); }

  double operator[](const unsigned int a) const { return nodes[a]; }

private:
  std::vector<double> nodes;
  std::vector<double> barycentric_weights;
};

/// An interval of the angle θ on one circle of a ring, on which functions are polynomials in θ.
struct RingPanel
{
  double length() const { return upper - lower; }

  double middle() const { return (lower + upper) / 2; }

  double lower = 0;
  double upper = 0;
  /// At the Gauss points, function after function.
  boost::container::small_vector<double, 32> values;
  /// sinh and cosh of π (θ - middle) / 2δ at the Gauss points.
  LagrangeNodes::Values sinh;
  LagrangeNodes::Values cosh;
};

/// Quadrature for the energy of a harmonic function in a ring, by its values on the circles.
///
/// In log r and θ the ring is a strip of width δ = log(r_o / r_i). Mode n has the stiffness
/// n coth nδ on each circle and -n / sinh nδ between them. The sum over all modes is
///
///     ∫ |∇u|² = ½ ∬ k(θ - φ) (u(θ) - u(φ))² dθ dφ,
///
/// over both circles, with φ on the whole line. Here k(t) = π / (2δ sinh(πt / 2δ))² within a
/// circle, and has cosh for sinh between the two. So any two intervals have a share that is not
/// negative, is zero for constants, and falls like exp(-πt / δ): a thin ring has a narrow band.
class RingQuadrature
{
public:
  /// For splines up to `degree`.
  RingQuadrature(double width, unsigned int degree);

  /// What lies further apart than this has less than 1e-8 of the energy.
  double reach() const { return 8 * width; }

  /// The kernel has poles at a distance of δ from the real line.
  double longest_panel() const;

  /// Whether Gauss points suffice for an interval at a distance from a pole on the real line.
  static bool is_clear(const double length, const double distance)
  {
    return distance >= 0.45 * length;
  }

  /// Sets the ends of a panel.
  void place(RingPanel &panel, double lower, double upper) const;

  /// The same functions on a part of a panel.
  RingPanel part_of(const RingPanel &panel, double lower, double upper) const;

  /// The first function of a panel.
  double value_at(const RingPanel &panel, double angle) const;

  /// For each Gauss point φ of a panel, its weight times k(t) for t = `offset` - (φ - middle).
  /// `offset` is given by the sinh and cosh of π offset / 2δ.
  void weigh(double sinh, double cosh, const RingPanel &panel, bool is_opposite,
             double *weighted_kernel) const
  {
    const double factor = rate * rate / dealii::numbers::PI * panel.length();
    const double first = is_opposite ? cosh : sinh;
    const double second = is_opposite ? sinh : cosh;
    for (unsigned int b = 0; b < weights.size(); ++b) {
      const double root = first * panel.cosh[b] - second * panel.sinh[b];
      weighted_kernel[b] = factor * weights[b] / (root * root);
    }
  }

  /// δ, and π / 2δ.
  double width;
  double rate;
  /// The Gauss rule on [0, 1].
  LagrangeNodes nodes;
  std::vector<double> weights;
};
} // namespace dealieti::internal
