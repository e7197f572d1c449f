#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>

#include <string>
#include <vector>

namespace dealieti
{
/// A ring between two concentric circles that has no patches, and in which -div(ν ∇u) = 0 is solved
/// exactly, for one component in the plane. The parts inside and outside it may be turned by any
/// angle, as the rotor and the stator of a machine are.
///
///     RingCoupling gap;
///     gap.inner_boundaries = geometry.boundaries.at("rotor");
///     gap.outer_boundaries = geometry.boundaries.at("stator");
///     gap.inner_angle = 0.3;
///     form->rings.push_back(gap);
///
/// The arcs on each circle may lie anywhere on it, but must cover the sector once when they are
/// moved by multiples of it. Where one ends and the next begins, the domain must be joined, if need
/// be by periodic sides, or be fixed. Angles are in radians, and count counterclockwise.
struct RingCoupling
{
  /// The boundary ids on the inner circle, which have the domain inside it.
  std::vector<unsigned int> inner_boundaries;
  /// Those on the outer circle, which have the domain outside it.
  std::vector<unsigned int> outer_boundaries;
  /// The centre of both circles. An arc may miss its circle by a tenth of the ring's width.
  Point<2> centre;
  /// The radius of the inner circle. 0 stands for the mean distance of its arcs from the centre.
  double inner_radius = 0;
  /// The same for the outer circle.
  double outer_radius = 0;
  /// ν.
  double coefficient = 1;
  /// The angle after which u repeats. 0 stands for the sum of the angles of the arcs on a circle.
  double sector_angle = 0;
  /// Whether u changes its sign from one sector to the next.
  bool antiperiodic = false;
  /// The inner part acts as if it were turned by this angle. Its solution stays where it is drawn.
  double inner_angle = 0;
  /// The same for the outer part.
  double outer_angle = 0;
  /// What messages call it.
  std::string name;
};
} // namespace dealieti
