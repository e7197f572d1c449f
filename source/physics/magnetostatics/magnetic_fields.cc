#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

#include <cstddef>

namespace dealieti
{
namespace
{
void write_flux_densities(const FormInput<2> &input, double *result)
{
  for (std::size_t q = 0; q < input.size(); ++q) {
    result[2 * q] = input.gradient(0, 1)[q];
    result[2 * q + 1] = -input.gradient(0, 0)[q];
  }
}
} // namespace

std::vector<DerivedField<2>> magnetic_fields(const Geometry<2> &geometry,
                                             const MagnetostaticProblem &problem)
{
  const auto write_field_strengths = [nu = potential_equation(geometry, problem).coefficient](
                                         const FormInput<2> &input, double *result) {
    const Function<2> *function = nu.find(input.geometry_patch);
    if (function == nullptr)
      internal::refuse_option("relative_permeability", "patch ", input.geometry_patch,
                              " has no permeability");
    std::vector<double> values(input.size());
    function->value_list(input.points, values);
    write_flux_densities(input, result);
    for (std::size_t i = 0; i < 2 * values.size(); ++i)
      result[i] *= values[i / 2];
  };
  return {{"B", "Flux density |B| in T, with flux lines", 2, write_flux_densities},
          {"H", "Field strength |H| in A/m, with flux lines", 2, write_field_strengths}};
}
} // namespace dealieti
