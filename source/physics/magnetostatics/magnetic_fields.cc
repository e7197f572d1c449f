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
    result[i] = components[i % 2][i / 2] + 0.; // The sum turns -0 into 0.
}

/// The flux is u = c r² near the axis, but its splines keep a trace of ε r, which B = ∇u / 2π r
/// would magnify without bound. 2 (∂u/∂r - u / r) is the same derivative without that trace.
std::vector<double> state_near_axis(const FormInput<2> &input, const double width)
{
  const std::size_t n = input.size();
  std::vector<double> state(3 * n);
  for (std::size_t q = 0; q < n; ++q) {
    const double r = input.points[q][0];
    state[q] = input.value()[q];
    state[n + q] = r > 0.01 * width ? input.gradient(0, 0)[q]
                   : r > 0          ? 2 * (input.gradient(0, 0)[q] - state[q] / r)
                                    : 0;
    state[2 * n + q] = r > 1e-4 * width ? input.gradient(0, 1)[q] : 0;
  }
  return state;
}

/// For each patch that touches the axis its extent in r, and 0 for the others.
std::vector<double> widths_at_axis(const Geometry<2> &geometry,
                                   const internal::MagneticDevice &device)
{
  std::vector<double> widths(geometry.n_patches());
  for (unsigned int k = 0; k < widths.size() && device.problem.is_axisymmetric; ++k) {
    const std::vector<Point<2>> &net = geometry.patch(k).control_points();
    const auto [least, most] = std::minmax_element(
        net.begin(), net.end(), [](const Point<2> &a, const Point<2> &b) { return a[0] < b[0]; });
    widths[k] = (*least)[0] <= device.axis_tolerance ? (*most)[0] : 0;
  }
  return widths;
}
} // namespace

std::vector<DerivedField<2>> magnetic_fields(const Geometry<2> &geometry,
                                             const MagnetostaticProblem &problem)
{
  using internal::MagneticMedium;
  using internal::MagneticState;
  const auto device = std::make_shared<const internal::MagneticDevice>(geometry, problem);
  const auto widths =
      std::make_shared<const std::vector<double>>(widths_at_axis(geometry, *device));
  const auto writer = [&](const auto compute, const auto field) {
    return [device, widths, compute, field](const FormInput<2> &input, double *result) {
      const MagneticMedium &medium = device->media[input.geometry_patch];
      MagneticState state;
      if (const double width = (*widths)[input.geometry_patch]; width > 0) {
        const std::vector<double> mended = state_near_axis(input, width);
        (medium.*compute)({input.geometry_patch, input.points, mended.data(), input.size(), 0},
                          state);
      } else {
        (medium.*compute)(input, state);
      }
      interleave(state.*field, result);
    };
  };
  const auto write_b = writer(&MagneticMedium::find_flux_density, &MagneticState::b);
  const auto write_h = writer(&MagneticMedium::respond, &MagneticState::h);
  const auto write_a = [device, widths](const FormInput<2> &input, double *result) {
    const MagneticMedium &medium = device->media[input.geometry_patch];
    for (unsigned int q = 0; q < input.size(); ++q)
      result[q] =
          medium.is_axisymmetric && input.points[q][0] <= 1e-5 * (*widths)[input.geometry_patch]
              ? 0
              : input.value()[q] * medium.potential_factor(input.points[q]);
  };
  const auto write_j = [device](const FormInput<2> &input, double *result) {
    for (unsigned int q = 0; q < input.size(); ++q)
      result[q] = device->media[input.geometry_patch].current_density(input.points[q]);
  };
  return {{"B", "Flux density |B| in T, with flux lines", 2, write_b, problem.is_axisymmetric},
          {"H", "Field strength |H| in A/m", 2, write_h, problem.is_axisymmetric},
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
