#include "physics/magnetostatics/magnetic_device.h"

#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>

#include <cstddef>

namespace dealieti
{
namespace
{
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

std::vector<double> initial_reluctivities(const Geometry<2> &geometry,
                                          const MagnetostaticProblem &problem)
{
  const internal::MagneticDevice device(geometry, problem);
  std::vector<double> reluctivities;
  internal::MagneticState state;
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch) {
    const std::vector<Point<2>> middle = {geometry.patch(patch).value({0.5, 0.5})};
    internal::MagneticMedium medium = device.media[patch];
    // The middle of an exterior patch may be the image of infinity.
    medium.material.is_exterior = false;
    medium.material.coercivity = 0;
    medium.respond({patch, middle}, state);
    reluctivities.push_back((state.slope[0][0] + state.slope[1][0]) / 2);
  }
  return reluctivities;
}
} // namespace dealieti
