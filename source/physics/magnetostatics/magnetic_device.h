#pragma once

#include "physics/magnetostatics/magnetic_medium.h"

#include <deal.IETI/fe/ring_coupling.h>
#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/grid/patch_corner.h>

#include <map>
#include <string>
#include <utility>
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
  std::vector<bool> is_on_axis, is_fixed;
  /// By air gap.
  std::vector<RingCoupling> rings;
  /// As in WeakForm.
  std::vector<std::pair<PatchCorner, double>> point_loads, point_values;
  /// Where a current flows through a point, be it given or the return through a point value.
  std::vector<Point<2>> thin_wires;
  /// By patch, the number of its connected piece if nothing fixes A there at a finite energy.
  std::map<unsigned int, unsigned int> unfixed_pieces;
  /// By circuit.
  std::vector<std::vector<Linkage>> linkages;
  /// Smaller radii count as 0.
  double axis_tolerance = 0;
  std::vector<std::string> warnings;
};

/// The point at a fraction of a stretch of a side.
Point<2> point_along(const Geometry<2> &geometry, const SideInterval &side, double fraction);

/// The corners of patches at a point, one for each patch.
std::vector<PatchCorner> corners_at(const Geometry<2> &geometry, const Point<2> &point);

/// Finds what fixes A in each piece of the domain, and fills the members on points. The currents
/// must be spread already.
void settle_potential(const Geometry<2> &geometry, MagneticDevice &device);

/// The ring of an air gap, with the radii of its arcs and the centre of the outer ones.
RingCoupling make_gap_ring(const Geometry<2> &geometry, const MagneticAirGap &gap);

/// Adds the currents of the circuits to the media, and fills the linkages.
void spread_currents(const Geometry<2> &geometry, MagneticDevice &device);
} // namespace dealieti::internal
