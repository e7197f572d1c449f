#include "base/disjoint_sets.h"
#include "base/point_text.h"
#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// A connected part of the domain.
struct MagneticPiece
{
  /// Whether the boundary conditions fix the constant in A.
  bool is_held = false;
  /// Whether its boundary carries a current, which only the solver integrates.
  bool has_current_sheet = false;
  double net_current = 0;
  double gross_current = 0;
  std::optional<Point<2>> settled_at;
};

Point<2> corner_point(const Geometry<2> &geometry, const unsigned int patch,
                      const unsigned int corner)
{
  return geometry.patch(patch).value(on_side(2 + corner / 2, corner % 2));
}

class PotentialSettler
{
public:
  PotentialSettler(const Geometry<2> &geometry, MagneticDevice &device)
      : geometry(geometry), device(device), problem(device.problem)
  {
  }

  void settle()
  {
    find_pieces();
    read_boundaries();
    hold_corners_on_axis();
    add_currents();
    for (const MagnetostaticProblem::AtPoint &given : problem.point_values)
      add_value(given);
    for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch)
      check_return_path(patch);
    if (!device.thin_wires.empty())
      device.warnings.push_back("a current flows through the point " +
                                point_text(device.thin_wires[0]) +
                                " m. Its energy is infinite, so the energies around it are left "
                                "empty; draw the wire as a disc to get them");
  }

private:
  MagneticPiece &piece_with(const unsigned int patch) { return pieces[piece_of[patch]]; }

  void find_pieces()
  {
    DisjointSets sets(geometry.n_patches());
    SignedSets levels(geometry.n_patches());
    const auto join = [&](const unsigned int first, const unsigned int second, const int sign) {
      sets.join(first, second);
      levels.join(first, second, sign);
    };
    for (const Joint &joint : geometry.joints())
      join(joint.first.patch, joint.second.patch, 1);
    for (const Seam &seam : geometry.seams())
      join(seam.joint.first.patch, seam.joint.second.patch, seam.sign);
    for (const MagneticAirGap &gap : problem.air_gaps)
      for (const unsigned int id : gap.boundary_ids)
        join(geometry.boundary()[gap.boundary_ids[0]].patch, geometry.boundary()[id].patch,
             gap.is_antiperiodic ? -1 : 1);
    piece_of = sets.classes();
    pieces.resize(geometry.n_patches());
    const std::vector<int> signs = levels.signs();
    for (unsigned int patch = 0; patch < signs.size(); ++patch)
      if (signs[patch] <= 0)
        piece_with(patch).is_held = true;
  }

  void read_boundaries()
  {
    const auto add_mixed = [&](const unsigned int patch, const MixedCondition &condition) {
      piece_with(patch).is_held |= condition.c0 > 0;
      piece_with(patch).has_current_sheet |= condition.c1 != 0;
    };
    for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
      const SideInterval &side = geometry.boundary()[id];
      if (device.is_fixed[id] || geometry.periodic_sign(id) < 0)
        for (const double end : {0., 1.})
          held_points.push_back(point_along(geometry, side, end));
      piece_with(side.patch).is_held |= device.is_fixed[id];
      if (geometry.periodic_sign(id) != 0)
        continue;
      if (const auto mixed = problem.mixed.find(id); mixed != problem.mixed.end())
        add_mixed(side.patch, mixed->second);
      if (const Function<2> *flux = problem.neumann.find(id); flux != nullptr)
        piece_with(side.patch).has_current_sheet |= !is_constant(flux) || flux->value({}) != 0;
    }
    for (const auto &[side, condition] : problem.inner_mixed)
      add_mixed(side.patch, condition);
  }

  /// A piece may touch the axis in a point only.
  void hold_corners_on_axis()
  {
    for (unsigned int patch = 0; patch < geometry.n_patches() && problem.is_axisymmetric; ++patch)
      for (unsigned int corner = 0; corner < 4; ++corner)
        if (corner_point(geometry, patch, corner)[0] <= device.axis_tolerance) {
          device.point_values.emplace_back(PatchCorner{patch, corner}, 0);
          piece_with(patch).is_held = true;
        }
  }

  PatchCorner find_corner(const char *option, const Point<2> &point) const
  {
    const std::vector<PatchCorner> corners = corners_at(geometry, point);
    if (corners.empty())
      refuse_option(option, "no patch has a corner at ", point_text(point),
                    " m; choose a corner, or divide the geometry there");
    return corners[0];
  }

  void add_currents()
  {
    const auto add = [&](const unsigned int patch, const double current) {
      piece_with(patch).net_current += current / device.media[patch].scale;
      piece_with(patch).gross_current += std::abs(current);
    };
    for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch)
      add(patch, device.media[patch].current);
    for (const auto &[point, current] : problem.point_currents) {
      const PatchCorner corner = find_corner("point_currents", point);
      if (current == 0 || (problem.is_axisymmetric && point[0] <= device.axis_tolerance))
        continue;
      add(corner.patch, current);
      device.point_loads.emplace_back(corner, current / device.media[corner.patch].scale);
      device.thin_wires.push_back(point);
    }
  }

  void add_value(const MagnetostaticProblem::AtPoint &given)
  {
    const PatchCorner corner = find_corner("point_values", given.point);
    MagneticPiece &piece = piece_with(corner.patch);
    if (!piece.is_held && !piece.settled_at) {
      piece.settled_at = given.point;
      device.point_values.emplace_back(
          corner, given.value / device.media[corner.patch].potential_factor(given.point));
      return;
    }
    bool is_redundant = problem.is_axisymmetric && given.point[0] <= device.axis_tolerance;
    for (const Point<2> &held : held_points)
      is_redundant |= held.distance_square(given.point) <= 1e-12 * geometry.area(corner.patch);
    if (!is_redundant || given.value != 0)
      device.warnings.push_back(
          "the value of A at the point " + point_text(given.point) +
          " m is left out: A is fixed elsewhere, and then a single point has "
          "no effect on a fine mesh; prescribe A on a line or an arc instead");
  }

  void check_return_path(const unsigned int patch)
  {
    const MagneticPiece &piece = piece_with(patch);
    const bool is_balanced =
        piece.has_current_sheet || std::abs(piece.net_current) <= 1e-5 * piece.gross_current;
    if (piece.is_held || (piece.settled_at && is_balanced))
      return;
    device.unfixed_pieces[patch] = piece_of[patch];
    if (is_balanced)
      return;
    if (!piece.settled_at)
      refuse("nothing fixes A in the part of the domain around ",
             point_text(geometry.patch(patch).value({0.5, 0.5})), " m, and its currents add up to ",
             piece.net_current,
             " A, so there is no solution; prescribe A on its outer boundary, "
             "or give the current a way back");
    if (std::count(device.thin_wires.begin(), device.thin_wires.end(), *piece.settled_at) > 0)
      return;
    device.thin_wires.push_back(*piece.settled_at);
    device.point_loads.emplace_back(find_corner("point_values", *piece.settled_at),
                                    -piece.net_current);
  }

  const Geometry<2> &geometry;
  MagneticDevice &device;
  const MagnetostaticProblem &problem;
  std::vector<unsigned int> piece_of;
  std::vector<MagneticPiece> pieces;
  /// The ends of sides that may fix A there.
  std::vector<Point<2>> held_points;
};
} // namespace

std::vector<PatchCorner> corners_at(const Geometry<2> &geometry, const Point<2> &point)
{
  std::vector<PatchCorner> corners;
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch)
    for (unsigned int corner = 0; corner < 4; ++corner)
      if (corner_point(geometry, patch, corner).distance_square(point) <=
          1e-12 * geometry.area(patch)) {
        corners.push_back({patch, corner});
        break;
      }
  return corners;
}

void settle_potential(const Geometry<2> &geometry, MagneticDevice &device)
{
  PotentialSettler(geometry, device).settle();
}
} // namespace dealieti::internal
