#pragma once

#include "physics/magnetostatics/magnetic_medium.h"

#include <deal.IETI/fe/ring_coupling.h>
#include <deal.IETI/grid/geometry.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
/// A MagnetostaticProblem, checked against its geometry and worked out for each patch.
struct MagneticDevice
{
  /// The flux linkage of a circuit is the sum of ∫ (A + u J) (uniform + radial / r) dV over these.
  struct Linkage
  {
    unsigned int patch;
    double uniform;
    double radial;
  };

  /// Throws ExcInvalidInput, with the member of the problem as its option.
  MagneticDevice(const Geometry<2> &geometry, MagnetostaticProblem given);

  /// dV over the area element.
  double thickness(const Point<2> &point) const
  {
    return problem.is_axisymmetric ? 2 * numbers::PI * point[0] : problem.depth;
  }

  MagnetostaticProblem problem;
  /// By patch.
  std::vector<MagneticMedium> media;
  /// By boundary id.
  std::vector<bool> is_on_axis;
  /// By circuit.
  std::vector<std::vector<Linkage>> linkages;
  /// Smaller radii count as 0.
  double axis_tolerance = 0;
  std::vector<std::string> warnings;
};

/// The point at a fraction of a stretch of a side.
Point<2> point_along(const Geometry<2> &geometry, const SideInterval &side, double fraction);

/// The patches that have a corner at a point.
std::vector<unsigned int> patches_with_corner(const Geometry<2> &geometry, const Point<2> &point);

/// The ring of an air gap, with the radii of its arcs and the centre of the outer ones.
RingCoupling make_gap_ring(const Geometry<2> &geometry, const MagneticAirGap &gap);

/// Adds the currents of the circuits to the media, and fills the linkages.
void spread_currents(const Geometry<2> &geometry, MagneticDevice &device);
} // namespace dealieti::internal
