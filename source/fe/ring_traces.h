#pragma once

#include "fe/ring_arcs.h"
#include "fe/ring_functions.h"
#include "fe/ring_panel.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// A knot span on a circle of a ring.
struct RingElement
{
  double lower() const { return panels.front().lower; }

  double upper() const { return panels.back().upper; }

  /// 0 for the inner one.
  unsigned int circle;
  /// Its number in the layout, and that of the span within it.
  unsigned int facet;
  unsigned int span;
  /// From the centre to its lower end, as drawn.
  Tensor<1, 2> start;
  /// θ grows by this times the angle as drawn.
  double stretch;
  /// u at θ is this times u as drawn. The signs of the functions have it already.
  int sign;
  /// Counterclockwise, as the values of the panels are.
  std::vector<RingFunctions::Use> functions;
  std::vector<RingPanel> panels;
};

/// The splines on the two circles of a ring, as functions of the angle θ.
struct RingTraces
{
  /// Adds the functions to `functions`. Throws ExcInvalidInput where they are not continuous.
  RingTraces(const PatchLayout<2> &layout, const FixedEntities &fixed, const RingCoupling &ring,
             RingFunctions &functions);

  double sector() const { return arcs.coupling.sector_angle; }

  /// The first and the last number of sectors by which the second interval can be moved to come
  /// within reach of the first.
  std::array<int, 2> images_in_reach(double lower, double upper, double other_lower,
                                     double other_upper) const;

  RingArcs arcs;
  RingQuadrature quadrature;
  /// Of both circles, sorted by their lower ends, which lie within one sector from 0.
  std::vector<RingElement> elements;
};

/// The share of ∫ |∇u|² of an element and the image of another, or of itself, after a number of
/// sectors. The matrix has the B-splines of the first and then those of the second, without signs.
std::vector<double> pair_stiffness(const RingTraces &traces, const RingElement &first,
                                   const RingElement &second, int n_sectors);
} // namespace dealieti::internal
