#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
namespace
{
using internal::MagneticMedium;
using internal::MagneticState;

/// It holds until the thread's next call.
const MagneticState &response_of(const MagneticMedium &medium, const FormInput<2> &input)
{
  thread_local MagneticState state;
  medium.respond(input, state);
  return state;
}
} // namespace

MagnetostaticForm::MagnetostaticForm(const Geometry<2> &geometry,
                                     const MagnetostaticProblem &problem)
    : device(std::make_shared<internal::MagneticDevice>(geometry, problem))
{
  traits.linear = traits.isotropic = traits.flux_vanishes_with_gradient = true;
  for (const MagneticMedium &medium : device->media) {
    if (medium.material.curve)
      traits.linear = traits.isotropic = false;
    if (medium.permeability[0] != medium.permeability[1] ||
        medium.material.sheets != MagneticMaterial::Sheets::in_plane)
      traits.isotropic = false;
    if (medium.material.coercivity != 0)
      traits.flux_vanishes_with_gradient = false;
  }
  rings = device->rings;
  for (const auto &[side, condition] : problem.inner_mixed)
    inner_sides.push_back(side);
  point_loads = device->point_loads;
  point_values = device->point_values;
}

void MagnetostaticForm::evaluate(const FormInput<2> &input, FormOutput<2> &output) const
{
  const MagneticMedium &medium = device->media[input.geometry_patch];
  const FormRequest &wanted = output.wants();
  const std::size_t n = input.size();
  if (wanted.source && (medium.uniform_current != 0 || medium.radial_current != 0))
    for (std::size_t q = 0; q < n; ++q)
      output.source()[q] = medium.current_density(input.points[q]) / medium.scale;
  if (!wanted.flux && !wanted.derivative && !wanted.stiffness)
    return;

  const MagneticState &state = response_of(medium, input);
  const auto write = [n](double *target, const double factor, const std::vector<double> &values) {
    for (std::size_t q = 0; q < n; ++q)
      target[q] = factor * values[q];
  };
  const auto write_slope = [&](double *target, const double sign, const std::vector<double> &nu) {
    write(target, sign / medium.scale, nu);
    for (std::size_t q = 0; q < n && medium.is_axisymmetric; ++q)
      target[q] *= medium.potential_factor(input.points[q]);
  };
  if (wanted.flux) {
    write(output.flux(0, 0), -medium.handedness() / medium.scale, state.h[1]);
    write(output.flux(0, 1), medium.handedness() / medium.scale, state.h[0]);
  }
  if (wanted.derivative) {
    write_slope(output.derivative(0, 0, 0, 0), 1, state.slope[1]);
    write_slope(output.derivative(0, 1, 0, 1), 1, state.slope[0]);
    write_slope(output.derivative(0, 0, 0, 1), -1, state.cross_slope);
    std::copy_n(output.derivative(0, 0, 0, 1), n, output.derivative(0, 1, 0, 0));
  }
  if (wanted.stiffness && traits.isotropic)
    write_slope(output.stiffness(), 1, state.slope[0]);
  else if (wanted.stiffness)
    for (std::size_t q = 0; q < n; ++q)
      output.stiffness()[q] = medium.potential_factor(input.points[q]) / medium.scale *
                              std::sqrt(state.slope[0][q] * state.slope[1][q] -
                                        state.cross_slope[q] * state.cross_slope[q]);
}

bool MagnetostaticForm::is_fixed(const unsigned int boundary_id, unsigned int /*component*/) const
{
  return boundary_id < device->is_fixed.size() && device->is_fixed[boundary_id];
}

void MagnetostaticForm::fixed_values(const unsigned int boundary_id,
                                     const unsigned int geometry_patch, unsigned int /*component*/,
                                     const std::vector<Point<2>> &points,
                                     std::vector<double> &values) const
{
  if (device->is_on_axis[boundary_id])
    return;
  sample_values(device->problem.dirichlet.find(boundary_id), FunctionRole::dirichlet,
                geometry_patch, points, values);
  const MagneticMedium &medium = device->media[geometry_patch];
  for (std::size_t q = 0; q < points.size() && medium.is_axisymmetric; ++q)
    values[q] *= 2 * numbers::PI * medium.scale * points[q][0];
}

/// The numbers after the boundary ids stand for the inner sides.
const MixedCondition *MagnetostaticForm::mixed_condition(const unsigned int boundary_id) const
{
  const MagnetostaticProblem &problem = device->problem;
  if (boundary_id >= device->is_fixed.size())
    return &problem.inner_mixed[boundary_id - device->is_fixed.size()].second;
  const auto found = problem.mixed.find(boundary_id);
  return found == problem.mixed.end() || device->is_fixed[boundary_id] ? nullptr : &found->second;
}

void MagnetostaticForm::evaluate_boundary(const BoundaryInput<2> &input,
                                          BoundaryOutput &output) const
{
  const MagneticMedium &medium = device->media[input.geometry_patch];
  std::vector<double> given(input.size());
  if (const Function<2> *flux = device->problem.neumann.find(input.boundary_id);
      flux != nullptr && input.boundary_id < device->is_fixed.size())
    sample_values(flux, FunctionRole::neumann, input.geometry_patch, input.points, given);
  const MixedCondition *mixed = mixed_condition(input.boundary_id);
  const auto [c0, c1] = mixed == nullptr ? MixedCondition() : *mixed;
  for (unsigned int q = 0; q < input.size(); ++q) {
    output.reaction()[q] = c0 * medium.potential_factor(input.points[q]) / medium.scale;
    output.flux()[q] = (given[q] - c1) / medium.scale - output.reaction()[q] * input.value()[q];
  }
}

bool MagnetostaticForm::has_boundary_reaction(const unsigned int boundary_id) const
{
  const MixedCondition *mixed = mixed_condition(boundary_id);
  return mixed != nullptr && mixed->c0 != 0;
}

void MagnetostaticForm::explicit_divergence(const FormInput<2> &input, const double step,
                                            std::vector<double> &result) const
{
  const MagneticMedium &medium = device->media[input.geometry_patch];
  if (!medium.is_homogeneous())
    return WeakForm<2>::explicit_divergence(input, step, result);
  result.assign(input.size(), 0.);
  if (!medium.is_axisymmetric)
    return;
  // F_r = H_z, and with ∇u held fixed ∂B/∂r = -B / r.
  const MagneticState &state = response_of(medium, input);
  for (unsigned int q = 0; q < input.size(); ++q)
    result[q] = -(state.cross_slope[q] * state.b[0][q] + state.slope[1][q] * state.b[1][q]) /
                (medium.scale * input.points[q][0]);
}

bool MagnetostaticForm::is_linear_on(const unsigned int geometry_patch) const
{
  return !device->media[geometry_patch].material.curve;
}

void MagnetostaticForm::energy_density(const FormInput<2> &input, std::vector<double> &result) const
{
  if (traits.linear)
    return;
  const MagneticMedium &medium = device->media[input.geometry_patch];
  const MagneticState &state = response_of(medium, input);
  result.assign(input.size(), 0.);
  for (unsigned int i = 0; i < 2; ++i)
    for (unsigned int q = 0; q < input.size(); ++q)
      result[q] += state.b[i][q] *
                   (state.h[i][q] + (medium.material.coercivity != 0 ? state.coercivity[i][q] : 0));
  for (unsigned int q = 0; q < input.size() && medium.is_axisymmetric; ++q)
    result[q] *= device->thickness(input.points[q]);
}

const std::vector<std::string> &MagnetostaticForm::warnings() const
{
  return device->warnings;
}

AdaptiveSolver<2>::Problem magnetostatic_equation(const Geometry<2> &geometry,
                                                  const MagnetostaticProblem &problem)
{
  AdaptiveSolver<2>::Problem equation{std::make_shared<MagnetostaticForm>(geometry, problem)};
  equation.energy = [problem](const MultiPatchSpace<2> &space, const VectorsView &solution) {
    return 2 * MagneticIntegrals(problem, space, solution).coenergy() /
           (problem.is_axisymmetric ? 1 : problem.depth);
  };
  return equation;
}
} // namespace dealieti
