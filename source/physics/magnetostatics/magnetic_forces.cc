#include "physics/magnetostatics/magnetic_device.h"
#include "physics/magnetostatics/motion_weight.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/magnetostatics/magnetic_forces.h>

#include <deal.II/base/quadrature_lib.h>

#include <cmath>

namespace dealieti
{
namespace
{
using internal::MagneticDevice;
using internal::MotionWeight;

/// The rigid motions: along x, along y, and about the origin.
constexpr unsigned int n_planar_motions = 3;

Tensor<1, 2> planar_velocity(const unsigned int motion, const Point<2> &point)
{
  return motion == 2 ? Point<2>(-point[1], point[0]) : Point<2>::unit_vector(motion);
}

/// The velocity along a stretch and across it, at a fraction of it.
Tensor<1, 2> velocity_on_side(const Geometry<2> &geometry, const SideInterval &side,
                              const unsigned int motion, const double fraction)
{
  const double length = side.end - side.begin;
  const Point<2> parameter = internal::on_side(side.side, side.begin + fraction * length);
  const auto at = geometry.patch(side.patch).derivatives(parameter, 1);
  const Tensor<1, 2> tangent = length * transpose(at.jacobian)[internal::along(side.side)];
  const Tensor<1, 2> velocity = planar_velocity(motion, at.point);
  return Point<2>(tangent * velocity, cross_product_2d(tangent) * velocity) / tangent.norm();
}

/// A point at which the weighted motion would change the domain's shape, or tear a periodic side.
std::optional<Point<2>> find_obstacle(const Geometry<2> &geometry, const MotionWeight &weight,
                                      const unsigned int motion)
{
  for (const double fraction : {0.2, 0.6}) {
    for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
      const SideInterval &side = geometry.boundary()[id];
      const auto [least, most] = weight.range(side);
      if (least == most || geometry.periodic_sign(id) != 0)
        continue;
      if (const Tensor<1, 2> v = velocity_on_side(geometry, side, motion, fraction);
          std::abs(v[1]) > 1e-5 * v.norm())
        return internal::point_along(geometry, side, fraction);
    }
    for (const internal::Seam &seam : geometry.seams()) {
      if (weight.range(seam.joint.first).second == 0)
        continue;
      const Tensor<1, 2> v = velocity_on_side(geometry, seam.joint.first, motion, fraction);
      if ((v - velocity_on_side(geometry, seam.joint.second, motion, fraction)).norm() >
          1e-4 * v.norm())
        return internal::point_along(geometry, seam.joint.first, fraction);
    }
  }
  return std::nullopt;
}

void mark_bodies(const Geometry<2> &geometry, const MagneticDevice &device,
                 const std::vector<bool> &is_selected, MotionWeight &weight)
{
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch)
    if (!device.media[patch].is_nonmagnetic())
      weight.mark_patch(patch, is_selected[patch]);
  const MagnetostaticProblem &problem = device.problem;
  for (const Point<2> &wire : device.thin_wires) {
    bool moves = false;
    for (const PatchCorner &corner : internal::corners_at(geometry, wire))
      moves = moves || is_selected[corner.patch];
    weight.mark_point(wire, moves);
  }
  for (const MagneticAirGap &gap : problem.air_gaps)
    for (const unsigned int id : gap.boundary_ids)
      weight.mark(geometry.boundary()[id], false);
  for (const auto &[side, condition] : problem.inner_mixed)
    weight.hold(side);
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    if (!device.is_on_axis[id] && geometry.periodic_sign(id) == 0)
      weight.hold(geometry.boundary()[id]);
}

/// Gauss points in one direction of a patch, with the B-splines and their derivatives there.
struct LinePoint
{
  double parameter;
  double weight;
  unsigned int first_function;
  std::vector<double> basis;
};

std::vector<LinePoint> line_points(const KnotVector &knots)
{
  const QGauss<1> gauss(knots.degree() + 3);
  std::vector<LinePoint> points;
  for (unsigned int span = 0; span < knots.n_spans(); ++span) {
    const double begin = knots.breakpoints()[span];
    const double length = knots.breakpoints()[span + 1] - begin;
    for (unsigned int q = 0; q < gauss.size(); ++q) {
      points.push_back({begin + length * gauss.point(q)[0], length * gauss.weight(q),
                        knots.first_function(span), std::vector<double>(2 * knots.degree() + 2)});
      knots.evaluate(span, points.back().parameter, 1, points.back().basis.data());
    }
  }
  return points;
}

/// ∇u by the parameters of the geometry's patch.
Tensor<1, 2> slope_at(const Patch<2> &patch, const Vector<double> &u, const LinePoint &s,
                      const LinePoint &t)
{
  const unsigned int width = patch.degree() + 1;
  Tensor<1, 2> slope;
  for (unsigned int j = 0; j < width; ++j) {
    const unsigned int row = (t.first_function + j) * patch.knots[0].n_functions();
    for (unsigned int i = 0; i < width; ++i) {
      const double coefficient = u[row + s.first_function + i];
      slope[0] += coefficient * s.basis[width + i] * t.basis[j];
      slope[1] += coefficient * s.basis[i] * t.basis[width + j];
    }
  }
  return Point<2>(slope[0] / patch.extent[0], slope[1] / patch.extent[1]);
}

/// Adds the work of each motion on a nonmagnetic patch, and then the gross force and torque.
void add_virtual_work(const MagneticDevice &device, const NURBSPatch<2> &map, const Patch<2> &patch,
                      const Vector<double> &u, const MotionWeight &weight, const bool is_selected,
                      std::vector<double> &work)
{
  const internal::MagneticMedium &medium = device.media[patch.geometry_patch];
  const std::vector<LinePoint> columns = line_points(patch.knots[0]);
  for (const LinePoint &t : line_points(patch.knots[1]))
    for (const LinePoint &s : columns) {
      const Point<2> parameter = patch.to_geometry({s.parameter, t.parameter});
      const auto at = map.derivatives(parameter, 1);
      const Tensor<2, 2> inverse = invert(at.jacobian);
      const Tensor<1, 2> turned_b =
          medium.potential_factor(at.point) * slope_at(patch, u, s, t) * inverse;
      const auto [w, w_slope] = weight.evaluate(patch.geometry_patch, parameter);
      const Tensor<1, 2> b = cross_product_2d(turned_b);
      const Tensor<1, 2> w_gradient = w_slope * inverse;
      const Tensor<1, 2> density =
          (b * b / 2 * w_gradient - b * w_gradient * b) / vacuum_permeability +
          ((is_selected ? 1 : 0) - w) * medium.current_density(at.point) * turned_b;
      const double volume = s.weight * t.weight * patch.extent[0] * patch.extent[1] *
                            std::abs(determinant(at.jacobian)) * device.thickness(at.point);
      for (unsigned int motion = 0; motion < n_planar_motions; ++motion)
        work[motion] += volume * density * planar_velocity(motion, at.point);
      work[n_planar_motions] += volume * density.norm();
      work[n_planar_motions + 1] += volume * density.norm() * at.point.norm();
    }
}

/// The ways in which a body can move, and the weight of that motion.
struct VirtualMotion
{
  VirtualMotion(const MagneticDevice &device, const Geometry<2> &geometry,
                const std::vector<unsigned int> &body)
      : is_selected(geometry.n_patches()), weight(geometry, false)
  {
    for (const unsigned int patch : body)
      is_selected.at(patch) = true;
    // Periodic sides stay where they are, unless the body lies on them.
    for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
      if (geometry.periodic_sign(id) != 0)
        weight.mark(geometry.boundary()[id], false);
    mark_bodies(geometry, device, is_selected, weight);
    if (weight.complete()) {
      weight = MotionWeight(geometry, true);
      mark_bodies(geometry, device, is_selected, weight);
      if (const auto contact = weight.complete()) {
        remark = internal::concatenate(
            "it touches other magnetic material or an air-gap element at (", (*contact)[0], ", ",
            (*contact)[1], ") m; add that material to it, or leave air between them");
        return;
      }
    }
    for (unsigned int motion = 0; motion < n_planar_motions; ++motion) {
      if (device.problem.is_axisymmetric && motion != 1)
        continue;
      if (const auto obstacle = find_obstacle(geometry, weight, motion))
        remark = internal::concatenate("the boundary near (", (*obstacle)[0], ", ", (*obstacle)[1],
                                       ") m cuts it, and lets it move only as the symmetry allows");
      else
        motions.push_back(motion);
    }
  }

  std::vector<bool> is_selected;
  MotionWeight weight;
  std::vector<unsigned int> motions;
  std::string remark;
};
} // namespace

MagneticForce magnetic_force(const MagnetostaticProblem &problem, const MultiPatchSpace<2> &space,
                             const VectorsView &solution, const std::vector<unsigned int> &body)
{
  const Geometry<2> &geometry = space.geometry();
  const MagneticDevice device(geometry, problem);
  const VirtualMotion moving(device, geometry, body);
  if (moving.motions.empty())
    return {};
  std::vector<double> work(n_planar_motions + 2);
  for (const unsigned int k : space.owned_patches()) {
    const unsigned int patch = space.patch(k).geometry_patch;
    const internal::MagneticMedium &medium = device.media[patch];
    const auto [least, most] = moving.weight.range_on_patch(patch);
    const bool has_current = medium.uniform_current != 0 || medium.radial_current != 0;
    if (medium.is_nonmagnetic() &&
        (least < most || (has_current && most != (moving.is_selected[patch] ? 1 : 0))))
      add_virtual_work(device, geometry.patch(patch), space.patch(k), solution[k], moving.weight,
                       moving.is_selected[patch], work);
  }
  MPI_Allreduce(MPI_IN_PLACE, work.data(), work.size(), MPI_DOUBLE, MPI_SUM, space.communicator());
  MagneticForce result{{}, {}, work[n_planar_motions], work[n_planar_motions + 1]};
  for (const unsigned int motion : moving.motions)
    (motion == 2 ? result.torque : result.force[motion]) = work[motion];
  return result;
}

std::string why_force_is_undefined(const MagnetostaticProblem &problem, const Geometry<2> &geometry,
                                   const std::vector<unsigned int> &body)
{
  return VirtualMotion(MagneticDevice(geometry, problem), geometry, body).remark;
}
} // namespace dealieti
