#pragma once

#include "fe/ring_traces.h"

#include <array>
#include <complex>
#include <map>
#include <vector>

namespace dealieti::internal
{
/// The harmonic function in a ring that has given values on its circles.
class RingField
{
public:
  /// `values` are those of the RingFunctions. The traces must outlive this object.
  RingField(const RingTraces &traces, const std::vector<double> &values);

  const RingCoupling &coupling() const { return traces.arcs.coupling; }

  /// Whether a facet of the layout is on one of the circles.
  bool has_facet(const unsigned int facet) const { return by_facet.count(facet) > 0; }

  /// Adds ν ∂u/∂n, with n into the ring, at points that are equally many inside each span of a
  /// facet, in order.
  void add_fluxes(unsigned int facet, const std::vector<Point<2>> &points, double *fluxes) const;

  /// See RingSolution.
  double torque() const;

  /// The c of Re(c exp(i `order` θ)) on a circle.
  std::complex<double> harmonic(unsigned int circle, double order) const;

private:
  /// Calls `visit` with each panel of a circle, a shift that brings it within reach of an interval,
  /// and the sign of u there.
  template <typename Visit>
  void for_panels_in_reach(unsigned int circle, double lower, double upper,
                           const Visit &visit) const;

  /// ∫ k(θ - φ) (`value` - u(φ)) dφ over a part of a panel that does not hold θ = `angle`, unless
  /// it is on the opposite circle.
  double pull_of(const RingPanel &panel, double lower, double upper, bool is_opposite, double angle,
                 double value) const;

  /// The principal value of the same over both circles, which is r ∂u/∂n.
  double normal_derivative(const RingElement &element, double angle) const;

  const RingTraces &traces;
  /// For each circle, u by rising θ.
  std::array<std::vector<RingPanel>, 2> circles;
  /// The elements of each facet, by their spans.
  std::map<unsigned int, std::map<unsigned int, const RingElement *>> by_facet;
};

/// The fields in all rings of a space.
class RingFields
{
public:
  /// `rings` may be null. Collective.
  RingFields(const RingSubdomains *rings, const VectorsView &u);

  /// The one that borders on a facet of the layout, or null.
  const RingField *at_facet(unsigned int facet) const;

private:
  std::vector<RingField> fields;
};
} // namespace dealieti::internal
