#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

namespace dealieti
{
namespace
{
template <int dim>
void fill_from(const Function<dim> *function, const FunctionRole role, const FormInput<dim> &input,
               double *array)
{
  // Constants that cannot be used go on to sample_values(), which refuses them.
  const double constant = is_constant(function) ? function->value({}) : std::nan("");
  if (std::isfinite(constant) && (constant > 0 || role != FunctionRole::coefficient)) {
    std::fill_n(array, input.size(), constant);
    return;
  }
  std::vector<double> values;
  sample_values(function, role, input.geometry_patch, input.points, values);
  std::copy(values.begin(), values.end(), array);
}
} // namespace

template <int dim>
DiffusionForm<dim>::DiffusionForm(DiffusionProblem<dim> problem) : problem(std::move(problem))
{
  this->traits.linear = true;
  this->traits.isotropic = true;
  this->traits.flux_vanishes_with_gradient = true;
}

template <int dim>
void DiffusionForm<dim>::evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const
{
  const FormRequest &wanted = output.wants();
  double *nu = output.stiffness();
  if (wanted.stiffness || wanted.flux)
    fill_from(problem.coefficient.find(input.geometry_patch), FunctionRole::coefficient, input, nu);
  for (unsigned int i = 0; i < dim && wanted.flux; ++i)
    std::transform(nu, nu + input.size(), input.gradient(0, i), output.flux(0, i),
                   std::multiplies<>());
  if (wanted.source)
    fill_from(problem.source.find(input.geometry_patch), FunctionRole::source, input,
              output.source());
}

template <int dim>
bool DiffusionForm<dim>::is_fixed(const unsigned int boundary_id, unsigned int /*component*/) const
{
  return problem.neumann.find(boundary_id) == nullptr;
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
  if (const Function<dim> *flux = problem.neumann.find(input.boundary_id))
    fill_from(flux, FunctionRole::neumann, input, output.flux());
}

template <int dim>
void DiffusionForm<dim>::explicit_divergence(const FormInput<dim> &input, const double step,
                                             std::vector<double> &result) const
{
  result.assign(input.size(), 0.);
  const Function<dim> *coefficient = problem.coefficient.find(input.geometry_patch);
  if (coefficient == nullptr || is_constant(coefficient))
    return;
  std::vector<Tensor<1, dim>> slopes;
  sample_gradients(*coefficient, input.points, step, slopes);
  for (unsigned int q = 0; q < input.size(); ++q)
    result[q] = slopes[q] * input.gradient_at(q);
}

template class DiffusionForm<2>;
template class DiffusionForm<3>;
} // namespace dealieti
