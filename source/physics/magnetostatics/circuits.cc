#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/quadrature_lib.h>

#include <cmath>
#include <limits>

namespace dealieti
{
double Wire::energy_coefficient(const double turns, const double area) const
{
  const double copper = kind == Kind::square ? 1 : n_strands * numbers::PI / 4;
  const double fill = std::abs(turns) * copper * diameter * diameter / area;
  if (kind == Kind::none || !(fill > 0))
    return 0;
  if (kind == Kind::square) {
    const double pitch = diameter / std::sqrt(fill);
    return vacuum_permeability * pitch * (pitch - diameter) / 6;
  }
  double fit = 3 * std::log(1.529924 / std::sqrt(fill));
  if (kind == Kind::clad_10)
    fit = 5.64502 + fill * (-12.62402 + fill * (14.47194 - 6.52762 * fill));
  else if (kind == Kind::clad_15)
    fit = 5.61340 + fill * (-12.61717 + fill * (14.44840 - 6.52607 * fill));
  const double radius_squared = diameter * diameter / 4 * (kind == Kind::stranded ? n_strands : 1);
  return vacuum_permeability * radius_squared * (fit - 1.36035) / (6 * fill);
}

namespace internal
{
namespace
{
/// ∫ dS / r = ∮ ln r dz, or infinity for a patch with a side on the axis.
double integrate_inverse_radius(const NURBSPatch<2> &map, const double axis_tolerance)
{
  constexpr unsigned int n_parts = 8;
  const QGauss<1> gauss(8);
  const double reference = map.value({0.5, 0.5})[0];
  double integral = 0;
  for (unsigned int side = 0; side < sides_per_patch; ++side) {
    const std::vector<double> &breaks = map.knots(along(side)).breakpoints();
    for (std::size_t part = 0; part < n_parts * (breaks.size() - 1); ++part) {
      const double length = (breaks[part / n_parts + 1] - breaks[part / n_parts]) / n_parts;
      for (unsigned int q = 0; q < gauss.size(); ++q) {
        const double t = breaks[part / n_parts] + length * (part % n_parts + gauss.point(q)[0]);
        const auto at = map.derivatives(on_side(side, t), 1);
        const double rise = at.jacobian[1][along(side)];
        if (at.point[0] > axis_tolerance)
          integral += (side == 1 || side == 2 ? 1 : -1) * length * gauss.weight(q) * rise *
                      std::log(at.point[0] / reference);
        else if (std::abs(rise) > axis_tolerance)
          return std::numeric_limits<double>::infinity();
      }
    }
  }
  return std::abs(integral);
}

/// The J of 1 A through some coils together.
std::vector<MagneticDevice::Linkage> unit_current(const Geometry<2> &geometry,
                                                  MagneticDevice &device, const Circuit &circuit,
                                                  const std::vector<const Coil *> &coils)
{
  std::vector<MagneticDevice::Linkage> shares;
  bool conducts = false;
  double area = 0;
  for (const Coil *coil : coils)
    for (const unsigned int patch : coil->patches) {
      const bool is_solid = coil->wire.kind == Wire::Kind::none && std::abs(coil->turns) <= 1;
      conducts = conducts || (is_solid && device.media[patch].material.conductivity > 0);
      area += geometry.area(patch);
      shares.push_back({patch, 0, 0});
    }
  const bool is_radial = device.problem.is_axisymmetric;
  double conductance = 0;
  for (const MagneticDevice::Linkage &share : shares)
    if (const double sigma = device.media[share.patch].material.conductivity; conducts && sigma > 0)
      conductance += sigma * (is_radial ? integrate_inverse_radius(geometry.patch(share.patch),
                                                                   device.axis_tolerance)
                                        : geometry.area(share.patch));
  if (std::isinf(conductance)) {
    device.warnings.push_back(concatenate("a solid conductor of the circuit \"", circuit.name,
                                          "\" reaches the axis, where all its current would flow; "
                                          "the current is spread evenly instead"));
    conducts = false;
  }
  for (MagneticDevice::Linkage &share : shares)
    if (conducts)
      (is_radial ? share.radial : share.uniform) =
          device.media[share.patch].material.conductivity / conductance;
    else
      share.uniform = 1 / area;
  return shares;
}

/// Makes `turns` times the circuit's current flow through some coils together.
void drive_coils(const Geometry<2> &geometry, MagneticDevice &device, const unsigned int number,
                 const std::vector<const Coil *> &coils, const double turns)
{
  const Circuit &circuit = device.problem.circuits[number];
  const auto shares = unit_current(geometry, device, circuit, coils);
  double missing = turns * circuit.current;
  bool is_impressed = false;
  for (const MagneticDevice::Linkage &share : shares) {
    const double density = device.media[share.patch].uniform_current;
    missing -= density * geometry.area(share.patch);
    is_impressed = is_impressed || density != 0;
  }
  for (const auto &[patch, uniform, radial] : shares) {
    MagneticMedium &medium = device.media[patch];
    medium.uniform_current += missing * uniform;
    medium.radial_current += missing * radial;
    if (is_impressed && circuit.current != 0)
      device.linkages[number].push_back({patch, medium.uniform_current / circuit.current,
                                         medium.radial_current / circuit.current});
    else
      device.linkages[number].push_back({patch, turns * uniform, turns * radial});
  }
}
} // namespace

void spread_currents(const Geometry<2> &geometry, MagneticDevice &device)
{
  const MagnetostaticProblem &problem = device.problem;
  std::vector<std::vector<const Coil *>> members(problem.circuits.size());
  std::vector<bool> is_taken(geometry.n_patches());
  for (const Coil &coil : problem.coils) {
    double area = 0;
    for (const unsigned int patch : coil.patches) {
      if (patch >= is_taken.size() || is_taken[patch])
        refuse_option("coils", "patch ", patch, " does not exist, or is in two coils");
      is_taken[patch] = true;
      area += geometry.area(patch);
    }
    for (const unsigned int patch : coil.patches)
      device.media[patch].wire_coefficient = coil.wire.energy_coefficient(coil.turns, area);
    if (coil.circuit && *coil.circuit >= members.size())
      refuse_option("coils", "a coil is in circuit ", *coil.circuit, ", which does not exist");
    if (coil.circuit)
      members[*coil.circuit].push_back(&coil);
  }
  device.linkages.resize(members.size());
  for (unsigned int number = 0; number < members.size(); ++number)
    if (problem.circuits[number].is_parallel)
      drive_coils(geometry, device, number, members[number], 1);
    else
      for (const Coil *coil : members[number])
        drive_coils(geometry, device, number, {coil}, coil->turns);
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch) {
    MagneticMedium &medium = device.media[patch];
    medium.current = medium.uniform_current * geometry.area(patch);
    if (medium.radial_current != 0)
      medium.current += medium.radial_current *
                        integrate_inverse_radius(geometry.patch(patch), device.axis_tolerance);
    if (!std::isfinite(medium.current))
      refuse_option("current_density", "a current density is not a finite number");
  }
}
} // namespace internal
} // namespace dealieti
