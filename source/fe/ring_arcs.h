#pragma once

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/ring_coupling.h>
#include <deal.IETI/grid/geometry.h>

#include <array>
#include <cmath>
#include <vector>

namespace dealieti::internal
{
/// Throws ExcInvalidInput with the name of the ring before the cause.
template <typename... Parts>
[[noreturn]] void refuse_ring(const RingCoupling &ring, const Parts &...parts)
{
  refuse_option("rings", "the ring", ring.name.empty() ? "" : " \"" + ring.name + "\"", " ",
                parts...);
}

/// Throws ExcInvalidInput for boundary ids and numbers that no ring can have.
void check_ring_entries(const Geometry<2> &geometry, const RingCoupling &ring);

/// The counterclockwise angle from one direction to another, between -π and π.
inline double angle_between(const Tensor<1, 2> &from, const Tensor<1, 2> &to)
{
  return std::atan2(from[0] * to[1] - from[1] * to[0], from * to);
}

/// Where the boundaries of a ring lie on its circles. It does not depend on the mesh.
struct RingArcs
{
  struct Arc
  {
    unsigned int boundary_id;
    /// Whether the parameter of its patch runs clockwise.
    bool is_reversed;
    /// Its ends, counterclockwise.
    std::array<Point<2>, 2> ends;
    /// Its angles once it is moved by whole sectors, and turned with its part.
    double lower;
    double upper;
    /// u there is this times u where it is drawn.
    int sign;
  };

  /// For one that has passed check_ring_entries(). Throws ExcInvalidInput, with the place, unless
  /// the arcs make a ring.
  RingArcs(const Geometry<2> &geometry, RingCoupling ring);

  /// The factor of u after a number of sectors.
  int sign_after(const int n_sectors) const
  {
    return coupling.antiperiodic && n_sectors % 2 != 0 ? -1 : 1;
  }

  double radius(const unsigned int circle) const
  {
    return circle == 0 ? coupling.inner_radius : coupling.outer_radius;
  }

  /// δ = log(r_o / r_i).
  double width() const { return std::log(radius(1) / radius(0)); }

  /// With the radii and the sector filled in.
  RingCoupling coupling;
  /// The inner and the outer circle. The arcs of each follow one another, and make up a sector.
  std::array<std::vector<Arc>, 2> circles;
};
} // namespace dealieti::internal
