#include "physics/magnetostatics/magnetic_medium.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <cmath>

namespace dealieti::internal
{
namespace
{
constexpr double vacuum_reluctivity = 1 / vacuum_permeability;
using Sheets = MagneticMaterial::Sheets;

/// A saturating stack has the energy density fill W(b) + Σ air_i B_i² / 2, with b² = Σ weight_i
/// B_i².
struct Stack
{
  explicit Stack(const MagneticMaterial &material)
  {
    if (material.sheets == Sheets::in_plane)
      return;
    const unsigned int lengthwise = material.sheets == Sheets::along_x ? 0 : 1;
    fill = material.fill;
    weight[lengthwise] = 1 / (fill * fill);
    air[1 - lengthwise] = (1 - fill) * vacuum_reluctivity;
  }

  double fill = 1;
  std::array<double, 2> weight = {1, 1};
  std::array<double, 2> air = {0, 0};
};

/// ν of sheets and the air between them, for flux along the sheets or across them.
double stack_reluctivity(const double permeability, const double fill, const bool is_across)
{
  return is_across ? vacuum_reluctivity * (fill / permeability + (1 - fill))
                   : vacuum_reluctivity / (fill * permeability + (1 - fill));
}
} // namespace

void MagneticMedium::find_flux_density(const FormInput<2> &input, MagneticState &state) const
{
  const std::size_t n = input.size();
  state.b[0].resize(n);
  state.b[1].resize(n);
  const double *du_dx = input.gradient(0, 0);
  const double *du_dy = input.gradient(0, 1);
  for (std::size_t q = 0; q < n; ++q) {
    const double factor = handedness() * potential_factor(input.points[q]);
    state.b[0][q] = factor * du_dy[q];
    state.b[1][q] = -factor * du_dx[q];
  }
}

void MagneticMedium::respond(const FormInput<2> &input, MagneticState &state) const
{
  find_flux_density(input, state);
  for (unsigned int i = 0; i < 2; ++i) {
    state.h[i].resize(input.size());
    state.slope[i].resize(input.size());
  }
  state.cross_slope.assign(input.size(), 0.);
  if (material.curve)
    respond_by_curve(state);
  else
    respond_linearly(input, state);
  if (material.coercivity == 0)
    return;
  find_coercivity(input, state);
  for (unsigned int i = 0; i < 2; ++i)
    for (std::size_t q = 0; q < input.size(); ++q)
      state.h[i][q] -= state.coercivity[i][q];
}

void MagneticMedium::respond_linearly(const FormInput<2> &input, MagneticState &state) const
{
  for (unsigned int i = 0; i < 2; ++i) {
    std::vector<double> &nu = state.slope[i];
    const bool is_across = material.sheets == (i == 0 ? Sheets::along_y : Sheets::along_x);
    if (i == 1 && permeability[0] == permeability[1] && material.sheets == Sheets::in_plane)
      nu = state.slope[0];
    else if (is_constant(permeability[i]))
      nu.assign(nu.size(), stack_reluctivity(permeability[i]->value({}), material.fill, is_across));
    else {
      sample_values(permeability[i], FunctionRole::coefficient, input.geometry_patch, input.points,
                    nu);
      for (double &value : nu)
        value = stack_reluctivity(value, material.fill, is_across);
    }
  }
  if (material.is_exterior) {
    const Point<2> centre(0, exterior.centre);
    const double factor = exterior.inner_radius / std::pow(exterior.radius, 3);
    for (std::vector<double> &nu : state.slope)
      for (std::size_t q = 0; q < input.size(); ++q)
        nu[q] *= factor * input.points[q].distance_square(centre);
  }
  for (unsigned int i = 0; i < 2; ++i)
    for (std::size_t q = 0; q < input.size(); ++q)
      state.h[i][q] = state.slope[i][q] * state.b[i][q];
}

void MagneticMedium::respond_by_curve(MagneticState &state) const
{
  const Stack stack(material);
  const std::size_t n = state.b[0].size();
  for (std::vector<double> *array : {&state.iron_b, &state.iron_nu, &state.iron_slope})
    array->resize(n);
  const double *bx = state.b[0].data();
  const double *by = state.b[1].data();
  double *b = state.iron_b.data();
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    b[q] = std::sqrt(stack.weight[0] * bx[q] * bx[q] + stack.weight[1] * by[q] * by[q]);
  material.curve->evaluate(n, b, state.iron_nu.data(), state.iron_slope.data());
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    const double nu = stack.fill * state.iron_nu[q];
    const double excess = (stack.fill * state.iron_slope[q] - nu) / (b[q] * b[q] + 1e-200);
    const double x = stack.weight[0] * bx[q];
    const double y = stack.weight[1] * by[q];
    state.h[0][q] = nu * x + stack.air[0] * bx[q];
    state.h[1][q] = nu * y + stack.air[1] * by[q];
    state.slope[0][q] = nu * stack.weight[0] + stack.air[0] + excess * x * x;
    state.slope[1][q] = nu * stack.weight[1] + stack.air[1] + excess * y * y;
    state.cross_slope[q] = excess * x * y;
  }
}

void MagneticMedium::find_coercivity(const FormInput<2> &input, MagneticState &state) const
{
  constexpr double degree = numbers::PI / 180;
  const Function<2> *angle = material.magnet_angle.get();
  auto &[x, y] = state.coercivity;
  if (angle == nullptr || is_constant(angle)) {
    const double radians = angle == nullptr ? 0 : degree * angle->value({});
    x.assign(input.size(), material.coercivity * std::cos(radians));
    y.assign(input.size(), material.coercivity * std::sin(radians));
    return;
  }
  x.resize(input.size());
  y.resize(input.size());
  angle->value_list(input.points, y);
  for (std::size_t q = 0; q < input.size(); ++q) {
    if (!std::isfinite(y[q]))
      refuse_option("magnet_angle", "the magnet's angle is not a finite number at (",
                    input.points[q], "); correct its expression");
    x[q] = material.coercivity * std::cos(degree * y[q]);
    y[q] = material.coercivity * std::sin(degree * y[q]);
  }
}

std::array<double, 2> MagneticMedium::energy_densities(const MagneticState &state,
                                                       const unsigned int q) const
{
  double energy = 0;
  double coenergy = 0;
  if (!material.curve) {
    for (unsigned int i = 0; i < 2; ++i) {
      energy += state.h[i][q] / state.slope[i][q] * state.h[i][q] / 2;
      coenergy += state.b[i][q] * state.slope[i][q] * state.b[i][q] / 2;
    }
    return {energy, coenergy};
  }
  const Stack stack(material);
  const double b = state.iron_b[q];
  const double in_iron = material.curve->energy_density(b);
  energy = stack.fill * in_iron + magnet_energy;
  coenergy = stack.fill * (b * b * state.iron_nu[q] - in_iron);
  for (unsigned int i = 0; i < 2; ++i) {
    const double in_air = stack.air[i] * state.b[i][q] * state.b[i][q] / 2;
    energy += in_air - (material.coercivity != 0 ? state.coercivity[i][q] * state.b[i][q] : 0);
    coenergy += in_air;
  }
  return {energy, coenergy};
}

bool MagneticMedium::is_homogeneous() const
{
  return !material.is_exterior &&
         (material.curve || (is_constant(permeability[0]) && is_constant(permeability[1]))) &&
         (material.coercivity == 0 || !material.magnet_angle ||
          is_constant(material.magnet_angle.get()));
}

bool MagneticMedium::is_nonmagnetic() const
{
  // Tables give air, copper and aluminium permeabilities that differ from 1 by some 1e-5.
  return is_homogeneous() && !material.curve && material.coercivity == 0 &&
         std::abs(permeability[0]->value({}) - 1) < 1e-4 &&
         std::abs(permeability[1]->value({}) - 1) < 1e-4;
}
} // namespace dealieti::internal
