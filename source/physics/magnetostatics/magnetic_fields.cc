#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <utility>

namespace dealieti
{
namespace
{
/// ν = 1 / (μ₀ μ_r).
class Reluctivity : public Function<2>
{
public:
  /// A permeability without a gradient of its own is differentiated over the length `step`.
  Reluctivity(std::shared_ptr<const Function<2>> permeability, const double step)
      : permeability(std::move(permeability)), step(step)
  {
  }

  double value(const Point<2> &point, unsigned int /*component*/) const override
  {
    return 1 / (vacuum_permeability * permeability->value(point));
  }

  void value_list(const std::vector<Point<2>> &points, std::vector<double> &values,
                  unsigned int /*component*/) const override
  {
    permeability->value_list(points, values);
    for (double &value : values)
      value = 1 / (vacuum_permeability * value);
  }

  Tensor<1, 2> gradient(const Point<2> &point, const unsigned int component) const override
  {
    std::vector<Tensor<1, 2>> gradients(1);
    gradient_list({point}, gradients, component);
    return gradients[0];
  }

  void gradient_list(const std::vector<Point<2>> &points, std::vector<Tensor<1, 2>> &gradients,
                     unsigned int /*component*/) const override
  {
    std::vector<double> values(points.size());
    permeability->value_list(points, values);
    sample_gradients(*permeability, points, step, gradients);
    for (std::size_t q = 0; q < points.size(); ++q)
      gradients[q] /= -vacuum_permeability * values[q] * values[q];
  }

private:
  std::shared_ptr<const Function<2>> permeability;
  double step;
};

void interleave(const std::array<std::vector<double>, 2> &components, double *result)
{
  for (std::size_t i = 0; i < 2 * components[0].size(); ++i)
    result[i] = components[i % 2][i / 2];
}
} // namespace

std::vector<DerivedField<2>> magnetic_fields(const Geometry<2> &geometry,
                                             const MagnetostaticProblem &problem)
{
  const auto device = std::make_shared<const internal::MagneticDevice>(geometry, problem);
  const auto write_b = [device](const FormInput<2> &input, double *result) {
    internal::MagneticState state;
    device->media[input.geometry_patch].find_flux_density(input, state);
    interleave(state.b, result);
  };
  const auto write_h = [device](const FormInput<2> &input, double *result) {
    internal::MagneticState state;
    device->media[input.geometry_patch].respond(input, state);
    interleave(state.h, result);
  };
  const auto write_a = [device](const FormInput<2> &input, double *result) {
    const internal::MagneticMedium &medium = device->media[input.geometry_patch];
    for (unsigned int q = 0; q < input.size(); ++q)
      result[q] = medium.is_axisymmetric && input.points[q][0] <= device->axis_tolerance
                      ? 0
                      : input.value()[q] * medium.potential_factor(input.points[q]);
  };
  const auto write_j = [device](const FormInput<2> &input, double *result) {
    for (unsigned int q = 0; q < input.size(); ++q)
      result[q] = device->media[input.geometry_patch].current_density(input.points[q]);
  };
  return {{"B", "Flux density |B| in T, with flux lines", 2, write_b},
          {"H", "Field strength |H| in A/m, with flux lines", 2, write_h},
          {"A", "", 1, write_a},
          {"J", "", 1, write_j}};
}

PiecewiseFunction<2> initial_reluctivity(const Geometry<2> &geometry,
                                         const MagnetostaticProblem &problem)
{
  const auto device = std::make_shared<const internal::MagneticDevice>(geometry, problem);
  std::map<const Function<2> *, std::vector<unsigned int>> graded;
  std::map<double, std::vector<unsigned int>> uniform;
  double least_area = geometry.area();
  internal::MagneticState state;
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch) {
    least_area = std::min(least_area, geometry.area(patch));
    internal::MagneticMedium medium = device->media[patch];
    if (!medium.material.curve && !is_constant(medium.permeability[0])) {
      graded[medium.permeability[0]].push_back(patch);
      continue;
    }
    medium.material.is_exterior = false;
    medium.material.coercivity = 0;
    const std::vector<Point<2>> middle = {geometry.patch(patch).value({0.5, 0.5})};
    medium.respond({patch, middle}, state);
    uniform[state.slope[0][0]].push_back(patch);
  }
  PiecewiseFunction<2> result;
  for (const auto &[value, patches] : uniform)
    result.set(patches, value);
  for (const auto &[permeability, patches] : graded)
    result.set(patches, std::make_shared<Reluctivity>(
                            std::shared_ptr<const Function<2>>(device, permeability),
                            1e-6 * std::sqrt(least_area)));
  return result;
}
} // namespace dealieti
