#include "physics/diffusion/conductivity.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>

#include <algorithm>

namespace dealieti
{
namespace
{
template <int dim>
void write_gradients(const FormInput<dim> &input, double *result)
{
  for (unsigned int q = 0; q < input.size(); ++q)
    for (unsigned int i = 0; i < dim; ++i)
      result[q * dim + i] = input.gradient(0, i)[q];
}

/// -ν ∇u. A value that the solver would refuse may stand on the rim of the domain, and passes.
template <int dim>
void write_scalar_fluxes(const PiecewiseFunction<dim> &coefficient, const FormInput<dim> &input,
                         double *result)
{
  const Function<dim> *function = coefficient.find(input.geometry_patch);
  if (function == nullptr)
    internal::refuse("the coefficient has no function for patch ", input.geometry_patch);
  std::vector<double> values(input.size());
  if (const auto *law = internal::as_law(function))
    values = internal::LawValues<dim>(*law, input, false).values;
  else
    function->value_list(input.points, values);
  for (unsigned int q = 0; q < input.size(); ++q)
    for (unsigned int i = 0; i < dim; ++i)
      result[q * dim + i] = -values[q] * input.gradient(0, i)[q];
}

template <int dim>
std::string describe_coefficient(const Function<dim> *function, const NURBSPatch<dim> &map)
{
  if (function == nullptr)
    return "ν not given";
  if (internal::as_law(function) != nullptr)
    return "ν depends on the solution";
  constexpr double scattered[5][3] = {
      {0.5, 0.5, 0.5}, {0.1, 0.23, 0.87}, {0.83, 0.1, 0.31}, {0.9, 0.71, 0.64}, {0.19, 0.9, 0.1}};
  std::vector<Point<dim>> points;
  for (const auto &numbers : scattered) {
    Point<dim> parameter;
    for (unsigned int d = 0; d < dim; ++d)
      parameter[d] = numbers[d];
    points.push_back(map.value(parameter));
  }
  std::vector<double> values(points.size());
  function->value_list(points, values);
  return std::equal(values.begin() + 1, values.end(), values.begin())
             ? internal::concatenate("ν = ", values[0])
             : "ν varies";
}
} // namespace

template <int dim>
std::vector<DerivedField<dim>> diffusion_fields(const PiecewiseFunction<dim> *coefficient)
{
  std::vector<DerivedField<dim>> fields = {
      {"gradient", "Gradient |∇u|", dim, write_gradients<dim>}};
  if (coefficient == nullptr)
    return fields;
  const auto write_fluxes = [coefficient](const FormInput<dim> &input, double *result) {
    write_scalar_fluxes(*coefficient, input, result);
  };
  fields.push_back({"flux", "Flux ν |∇u|", dim, write_fluxes});
  return fields;
}

template <int dim>
std::vector<DerivedField<dim>> diffusion_fields(const DiffusionProblem<dim> &problem)
{
  const auto write_fluxes = [problem](const FormInput<dim> &input, double *result) {
    write_scalar_fluxes(problem.coefficient, input, result);
    if (!internal::has_tensor(problem, input.geometry_patch))
      return;
    for (const Tensor<2, dim> &tensor : internal::tensor_values(problem, input)) {
      Tensor<1, dim> flux;
      for (unsigned int i = 0; i < dim; ++i)
        flux += tensor[i] * result[i];
      for (unsigned int i = 0; i < dim; ++i)
        *result++ = flux[i];
    }
  };
  std::vector<DerivedField<dim>> fields = diffusion_fields<dim>(nullptr);
  fields.push_back({"flux", "Size of the flux", dim, write_fluxes});
  return fields;
}

template <int dim>
typename Geometry<dim>::Names patches_by_coefficient(const Geometry<dim> &geometry,
                                                     const PiecewiseFunction<dim> &coefficient)
{
  typename Geometry<dim>::Names names;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    names[describe_coefficient(coefficient.find(k), geometry.patch(k))].push_back(k);
  return names;
}

template std::vector<DerivedField<2>> diffusion_fields(const PiecewiseFunction<2> *);
template std::vector<DerivedField<3>> diffusion_fields(const PiecewiseFunction<3> *);
template std::vector<DerivedField<2>> diffusion_fields(const DiffusionProblem<2> &);
template std::vector<DerivedField<3>> diffusion_fields(const DiffusionProblem<3> &);
template Geometry<2>::Names patches_by_coefficient(const Geometry<2> &,
                                                   const PiecewiseFunction<2> &);
template Geometry<3>::Names patches_by_coefficient(const Geometry<3> &,
                                                   const PiecewiseFunction<3> &);
} // namespace dealieti
