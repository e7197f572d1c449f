#include "physics/magnetostatics/magnetic_device.h"

#include "base/point_text.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <numeric>
#include <utility>

namespace dealieti::internal
{
namespace
{
using LaminatedCurves =
    std::map<std::pair<const BHCurve *, double>, std::shared_ptr<const BHCurve>>;

void check_material(const MagneticMedium &medium, const unsigned int patch)
{
  const MagneticMaterial &material = medium.material;
  for (const Function<2> *permeability : medium.permeability)
    if (permeability == nullptr ||
        (is_constant(permeability) &&
         !(permeability->value({}) > 0 && std::isfinite(permeability->value({})))))
      refuse_option("relative_permeability", "patch ", patch, " has no positive permeability");
  // Above 1 the formulas still hold, and FEMM takes them.
  if (!(material.fill > 0 && material.fill < 1.5))
    refuse_option("fill", "patch ", patch, " has the fill factor ", material.fill,
                  "; give one above 0 and at most 1");
  if (!std::isfinite(material.coercivity))
    refuse_option("coercivity", "the coercivity of patch ", patch, " is not a finite number");
  if (!(material.conductivity >= 0))
    refuse_option("conductivity", "patch ", patch, " has a negative conductivity");
  if (!material.is_exterior)
    return;
  if (!medium.is_axisymmetric || material.curve)
    refuse_option("exterior", "patch ", patch,
                  " is exterior, which needs a body of revolution and a material without a B-H "
                  "curve");
  if (!(medium.exterior.radius > 0 && medium.exterior.inner_radius > 0))
    refuse_option("exterior", "the exterior region needs its own radius and that of the interior "
                              "region; give positive values for both");
}

MagneticMedium make_medium(const MagnetostaticProblem &problem, const unsigned int patch,
                           LaminatedCurves &curves)
{
  using Sheets = MagneticMaterial::Sheets;
  MagneticMedium medium;
  MagneticMaterial &material = medium.material;
  if (!problem.materials.empty())
    material = problem.materials[patch];
  const Function<2> *along_x = problem.relative_permeability.find(patch);
  const Function<2> *along_y = problem.relative_permeability_y.find(patch);
  if (along_y == nullptr)
    along_y = along_x;
  medium.permeability = {material.sheets == Sheets::along_y ? along_y : along_x,
                         material.sheets == Sheets::along_x ? along_x : along_y};
  medium.exterior = problem.exterior;
  medium.is_axisymmetric = problem.is_axisymmetric;
  medium.uniform_current = problem.current_density.empty() ? 0 : problem.current_density[patch];
  check_material(medium, patch);
  if (material.fill == 1)
    material.sheets = Sheets::in_plane;
  else if (material.curve && material.sheets == Sheets::in_plane) {
    auto &mixed = curves[{material.curve.get(), material.fill}];
    if (!mixed)
      mixed = std::make_shared<BHCurve>(material.curve->laminated(material.fill));
    material.curve = mixed;
  }
  if (material.curve && material.coercivity != 0) {
    const double remanence = material.curve->flux_density(std::abs(material.coercivity));
    medium.magnet_energy =
        remanence * std::abs(material.coercivity) - material.curve->energy_density(remanence);
  }
  return medium;
}

void find_axis(const Geometry<2> &geometry, MagneticDevice &device)
{
  device.axis_tolerance = 1e-9 * std::sqrt(geometry.area());
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
    constexpr unsigned int n_steps = 8;
    device.is_on_axis[id] = true;
    for (unsigned int i = 0; i <= n_steps; ++i) {
      const Point<2> point = point_along(geometry, geometry.boundary()[id], 1. * i / n_steps);
      if (point[0] < -device.axis_tolerance)
        refuse_option("is_axisymmetric", "the point ", point_text(point),
                      " m has a negative radius; a body of revolution must lie at x ≥ 0");
      if (point[0] > device.axis_tolerance)
        device.is_on_axis[id] = false;
    }
  }
}

/// Periodic sides tie A, but the space ties u = 2π scale r A. So scale r must agree on them.
void find_scales(const Geometry<2> &geometry, MagneticDevice &device)
{
  std::vector<std::vector<std::pair<unsigned int, double>>> ratios(geometry.n_patches());
  const auto link = [&](const Joint &joint, const double ratio) {
    ratios[joint.first.patch].emplace_back(joint.second.patch, ratio);
    ratios[joint.second.patch].emplace_back(joint.first.patch, 1 / ratio);
  };
  for (const Joint &joint : geometry.joints())
    link(joint, 1);
  for (const Seam &seam : geometry.seams())
    for (const double fraction : {0.3, 0.7}) {
      const double first = point_along(geometry, seam.joint.first, fraction)[0];
      const double second = point_along(geometry, seam.joint.second, fraction)[0];
      if (std::min(first, second) > device.axis_tolerance)
        link(seam.joint, first / second);
    }

  std::vector<unsigned int> starts(geometry.n_patches());
  std::iota(starts.begin(), starts.end(), 0U);
  std::stable_partition(starts.begin(), starts.end(), [&](const unsigned int patch) {
    return !device.media[patch].material.is_exterior;
  });
  std::vector<bool> is_known(geometry.n_patches());
  for (const unsigned int start : starts) {
    if (is_known[start])
      continue;
    // A whole piece comes before the next periodic side is crossed, so that it has one scale.
    for (std::deque<std::pair<unsigned int, double>> open = {{start, 1.}}; !open.empty();) {
      const auto [patch, scale] = open.front();
      open.pop_front();
      if (is_known[patch]) {
        if (std::abs(device.media[patch].scale / scale - 1) > 1e-3)
          refuse_option(
              "is_axisymmetric", "the periodic sides near ",
              point_text(geometry.patch(patch).value({0.5, 0.5})),
              " m lie at different radii; in a body of revolution they must have the same "
              "radii, or belong to separate pieces of which one is a scaled copy");
        continue;
      }
      is_known[patch] = true;
      device.media[patch].scale = scale;
      for (const auto &[other, ratio] : ratios[patch])
        open.insert(ratio == 1 ? open.begin() : open.end(), {other, scale * ratio});
    }
  }
}

bool has_magnetic_source(const MagneticDevice &device)
{
  const MagnetostaticProblem &problem = device.problem;
  const auto acts = [](const Function<2> *function) {
    return function != nullptr && (!is_constant(function) || function->value({}) != 0);
  };
  bool found = false;
  for (const MagneticMedium &medium : device.media)
    found = found || medium.uniform_current != 0 || medium.radial_current != 0 ||
            medium.material.coercivity != 0;
  for (unsigned int id = 0; id < device.is_on_axis.size(); ++id)
    found = found || (device.is_fixed[id] && acts(problem.dirichlet.find(id))) ||
            acts(problem.neumann.find(id)) ||
            (problem.mixed.count(id) > 0 && problem.mixed.at(id).c1 != 0);
  for (const auto &[side, condition] : problem.inner_mixed)
    found = found || condition.c1 != 0;
  return found || !device.point_loads.empty();
}

void find_fixed_boundaries(const Geometry<2> &geometry, MagneticDevice &device)
{
  MagnetostaticProblem &problem = device.problem;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    device.is_fixed.push_back(geometry.periodic_sign(id) == 0 &&
                              (device.is_on_axis[id] || (problem.neumann.find(id) == nullptr &&
                                                         problem.mixed.count(id) == 0)));
  for (const MagneticAirGap &gap : problem.air_gaps)
    for (const unsigned int id : gap.boundary_ids) {
      if (id >= geometry.boundary().size())
        refuse_option("air_gaps", "the air gap \"", gap.name, "\" has no boundary id ", id);
      problem.neumann.set({id}, nullptr);
      problem.mixed.erase(id);
      device.is_fixed[id] = false;
    }
  const auto check = [](const MixedCondition &condition, const bool has_side) {
    if (!has_side || !(condition.c0 >= 0) || !std::isfinite(condition.c0 + condition.c1))
      refuse_option("mixed", "a mixed condition has c0 = ", condition.c0,
                    " and c1 = ", condition.c1,
                    "; give a c0 that is not negative, on a side that exists");
  };
  for (const auto &[id, condition] : problem.mixed)
    check(condition, id < geometry.boundary().size());
  for (const auto &[side, condition] : problem.inner_mixed)
    check(condition, side.patch < geometry.n_patches() && side.side < sides_per_patch);
}
} // namespace

Point<2> point_along(const Geometry<2> &geometry, const SideInterval &side, const double fraction)
{
  return geometry.patch(side.patch)
      .value(on_side(side.side, side.begin + fraction * (side.end - side.begin)));
}

MagneticDevice::MagneticDevice(const Geometry<2> &geometry, MagnetostaticProblem given)
    : problem(std::move(given)), is_on_axis(geometry.boundary().size())
{
  for (const auto &[option, size] : {std::pair("current_density", problem.current_density.size()),
                                     std::pair("materials", problem.materials.size())})
    if (size != 0 && size != geometry.n_patches())
      refuse_option(option, option, " has ", size, " entries for ", geometry.n_patches(),
                    " patches");
  LaminatedCurves curves;
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch)
    media.push_back(make_medium(problem, patch, curves));
  if (problem.is_axisymmetric) {
    if (!problem.air_gaps.empty())
      refuse_option("air_gaps", "an air-gap element needs a planar device");
    find_axis(geometry, *this);
    find_scales(geometry, *this);
  }
  find_fixed_boundaries(geometry, *this);
  for (const MagneticAirGap &gap : problem.air_gaps)
    rings.push_back(make_gap_ring(geometry, gap));
  spread_currents(geometry, *this);
  settle_potential(geometry, *this);
  if (!has_magnetic_source(*this))
    warnings.emplace_back("there is no source: no current, no magnet and no given A. So the field "
                          "is zero");
}
} // namespace dealieti::internal
