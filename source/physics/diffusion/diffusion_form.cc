#include "physics/diffusion/conductivity.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>
#include <utility>

namespace dealieti
{
using namespace internal;

namespace
{
template <int dim>
bool is_absent_or_zero(const Function<dim> *function)
{
  return function == nullptr || (is_constant(function) && function->value({}) == 0);
}

/// Multiplies by 2πx. Rounding may put a point of the axis on its other side.
template <int dim>
void revolve_array(const FormInput<dim> &input, double *array)
{
  for (unsigned int q = 0; q < input.size(); ++q)
    array[q] *= 2 * numbers::PI * std::abs(input.points[q][0]);
}

/// The flux and its derivative, from the ν that the stiffness holds.
template <int dim>
void apply_coefficient_tensor(const std::vector<Tensor<2, dim>> &tensors,
                              const FormInput<dim> &input, FormOutput<dim> &output)
{
  for (unsigned int q = 0; q < input.size(); ++q) {
    const Tensor<2, dim> tensor = output.stiffness()[q] * tensors[q];
    output.set_flux(q, tensor * input.gradient_at(q));
    if (output.wants().derivative)
      output.set_derivative(q, tensor);
    output.stiffness()[q] = trace(tensor) / dim;
  }
}

/// Adds ν' ∇u ⊗ ∇u / |∇u| to the derivative.
template <int dim>
void add_slope_derivative(const LawValues<dim> &law, const bool is_revolved,
                          const FormInput<dim> &input, FormOutput<dim> &output)
{
  std::vector<double> factors(input.size());
  for (unsigned int q = 0; q < input.size(); ++q)
    factors[q] = law.slopes[q] > 0 ? law.derivatives[q] / law.slopes[q] : 0;
  if (is_revolved)
    revolve_array(input, factors.data());
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int j = 0; j < dim; ++j)
      for (unsigned int q = 0; q < input.size(); ++q)
        output.derivative(0, i, 0, j)[q] +=
            factors[q] * (input.gradient(0, i)[q] * input.gradient(0, j)[q]);
}
} // namespace

template <int dim>
DiffusionForm<dim>::DiffusionForm(DiffusionProblem<dim> problem) : problem(std::move(problem))
{
  if (this->problem.is_axisymmetric)
    refuse_option("is_axisymmetric", "the form of an axisymmetric problem needs the geometry; "
                                     "pass that to its constructor too");
  find_traits();
}

template <int dim>
DiffusionForm<dim>::DiffusionForm(const Geometry<dim> &geometry, DiffusionProblem<dim> given)
    : problem(std::move(given))
{
  find_traits();
  if (!problem.is_axisymmetric)
    return;
  if constexpr (dim == 2) {
    const std::vector<unsigned int> axis = sides_on_axis(geometry);
    problem.neumann.set(axis, 0.);
    problem.robin.set(axis, nullptr);
  } else
    refuse_option("is_axisymmetric", "an axisymmetric problem is solved on a planar section, but "
                                     "the geometry is a volume; use one or the other");
}

template <int dim>
void DiffusionForm<dim>::find_traits()
{
  auto &traits = this->traits;
  traits.linear =
      !problem.coefficient.any_of([](const auto &nu) { return as_law(&nu) != nullptr; });
  traits.isotropic = !problem.coefficient.any_of(
      [](const auto &nu) { return as_law(&nu) != nullptr && as_law(&nu)->uses_slope; });
  for (const auto &row : problem.tensor)
    for (const PiecewiseFunction<dim> &entry : row)
      traits.isotropic = traits.isotropic && !entry.any_of([](const auto &) { return true; });
  traits.has_reaction =
      problem.reaction.any_of([](const auto &r) { return !is_absent_or_zero(&r); });
  traits.constants_in_kernel = !problem.coefficient.any_of(
      [](const auto &nu) { return as_law(&nu) != nullptr && as_law(&nu)->uses_value; });
  traits.flux_vanishes_with_gradient = true;
  traits.revolved = problem.is_axisymmetric;
}

template <int dim>
void DiffusionForm<dim>::evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const
{
  const FormRequest &wanted = output.wants();
  if (wanted.stiffness || wanted.flux || wanted.derivative)
    evaluate_flux(input, output);
  if (wanted.source || wanted.reaction)
    evaluate_source(input, output);
}

template <int dim>
void DiffusionForm<dim>::evaluate_flux(const FormInput<dim> &input, FormOutput<dim> &output) const
{
  const FormRequest &wanted = output.wants();
  const Function<dim> *coefficient = problem.coefficient.find(input.geometry_patch);
  const CoefficientLaw<dim> *law = this->traits.linear ? nullptr : as_law(coefficient);
  double *nu = output.stiffness();
  std::optional<LawValues<dim>> of_law;
  if (law != nullptr) {
    of_law.emplace(*law, input, wanted.derivative).check(input);
    std::copy(of_law->values.begin(), of_law->values.end(), nu);
  } else
    sample_into(coefficient, FunctionRole::coefficient, input, nu);
  if (problem.is_axisymmetric)
    revolve_array(input, nu);

  if (!this->traits.isotropic && has_tensor(problem, input.geometry_patch)) {
    if (law != nullptr && law->uses_slope)
      refuse_option("tensor", "patch ", input.geometry_patch,
                    " has a tensor and a coefficient that depends on |∇u|, which together have no "
                    "symmetric derivative; use one or the other there");
    const std::vector<Tensor<2, dim>> tensors = tensor_values(problem, input);
    check_definite(tensors, input);
    return apply_coefficient_tensor(tensors, input, output);
  }
  for (unsigned int i = 0; i < dim && wanted.flux; ++i)
    std::transform(nu, nu + input.size(), input.gradient(0, i), output.flux(0, i),
                   std::multiplies<>());
  for (unsigned int i = 0; i < dim && wanted.derivative; ++i)
    std::copy_n(nu, input.size(), output.derivative(0, i, 0, i));
  if (of_law && !of_law->derivatives.empty())
    add_slope_derivative(*of_law, problem.is_axisymmetric, input, output);
}

template <int dim>
void DiffusionForm<dim>::evaluate_source(const FormInput<dim> &input, FormOutput<dim> &output) const
{
  const bool wants_source = output.wants().source;
  if (wants_source)
    sample_into(problem.source.find(input.geometry_patch), FunctionRole::source, input,
                output.source());
  if (wants_source && problem.is_axisymmetric)
    revolve_array(input, output.source());
  const Function<dim> *reaction = problem.reaction.find(input.geometry_patch);
  if (!this->traits.has_reaction || reaction == nullptr)
    return;
  sample_into(reaction, FunctionRole::reaction, input, output.reaction());
  if (problem.is_axisymmetric)
    revolve_array(input, output.reaction());
  for (unsigned int q = 0; q < input.size() && wants_source; ++q)
    output.source()[q] -= output.reaction()[q] * input.value()[q];
}

template <int dim>
bool DiffusionForm<dim>::is_fixed(const unsigned int boundary_id, unsigned int /*component*/) const
{
  return problem.neumann.find(boundary_id) == nullptr && problem.robin.find(boundary_id) == nullptr;
}

template <int dim>
void DiffusionForm<dim>::fixed_values(const unsigned int boundary_id,
                                      const unsigned int geometry_patch, unsigned int /*component*/,
                                      const std::vector<Point<dim>> &points,
                                      std::vector<double> &values) const
{
  sample_values(problem.dirichlet.find(boundary_id), FunctionRole::dirichlet, geometry_patch,
                points, values);
}

template <int dim>
void DiffusionForm<dim>::evaluate_boundary(const BoundaryInput<dim> &input,
                                           BoundaryOutput &output) const
{
  const unsigned int id = input.boundary_id;
  if (const Function<dim> *flux = problem.neumann.find(id))
    sample_into(flux, FunctionRole::neumann, input, output.flux());
  if (has_boundary_reaction(id)) {
    std::vector<double> ambient(input.size());
    sample_into(problem.ambient.find(id), FunctionRole::ambient, input, ambient.data());
    sample_into(problem.robin.find(id), FunctionRole::robin, input, output.reaction());
    for (unsigned int q = 0; q < input.size(); ++q)
      output.flux()[q] += output.reaction()[q] * (ambient[q] - input.value()[q]);
  }
  if (problem.is_axisymmetric) {
    revolve_array(input, output.flux());
    revolve_array(input, output.reaction());
  }
}

template <int dim>
bool DiffusionForm<dim>::has_boundary_reaction(const unsigned int boundary_id) const
{
  return !is_absent_or_zero(problem.robin.find(boundary_id));
}

template <int dim>
void DiffusionForm<dim>::explicit_divergence(const FormInput<dim> &input, const double step,
                                             std::vector<double> &result) const
{
  const unsigned int patch = input.geometry_patch;
  if (!is_linear_on(patch) || (!this->traits.isotropic && has_tensor(problem, patch)))
    return WeakForm<dim>::explicit_divergence(input, step, result);
  result.assign(input.size(), 0.);
  const Function<dim> *coefficient = problem.coefficient.find(patch);
  if (coefficient != nullptr && !is_constant(coefficient)) {
    std::vector<Tensor<1, dim>> slopes;
    sample_gradients(*coefficient, input.points, step, slopes);
    for (unsigned int q = 0; q < input.size(); ++q)
      result[q] = slopes[q] * input.gradient_at(q);
  }
  if (!problem.is_axisymmetric)
    return;
  std::vector<double> nu(input.size());
  sample_into(coefficient, FunctionRole::coefficient, input, nu.data());
  revolve_array(input, result.data());
  for (unsigned int q = 0; q < input.size(); ++q)
    result[q] += 2 * numbers::PI * nu[q] * input.gradient(0, 0)[q];
}

template <int dim>
bool DiffusionForm<dim>::is_linear_on(const unsigned int geometry_patch) const
{
  return this->traits.linear || as_law(problem.coefficient.find(geometry_patch)) == nullptr;
}

template class DiffusionForm<2>;
template class DiffusionForm<3>;
} // namespace dealieti
