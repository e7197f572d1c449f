#include "physics/elasticity/hooke_law.h"

#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/physics/elasticity/elasticity_form.h>

#include <algorithm>
#include <utility>

namespace dealieti
{
namespace
{
/// C_ciej = λ δ_ci δ_ej + μ (δ_ce δ_ij + δ_cj δ_ie), added to zeros.
template <int dim>
void add_elasticity_tensor(const internal::HookeLaw<dim> &law, const unsigned int n_points,
                           FormOutput<dim> &output)
{
  for (unsigned int c = 0; c < dim; ++c)
    for (unsigned int e = 0; e < dim; ++e) {
      double *volume = output.derivative(c, c, e, e);
      double *shear = output.derivative(c, e, c, e);
      double *transposed_shear = output.derivative(c, e, e, c);
      for (unsigned int q = 0; q < n_points; ++q) {
        volume[q] += law.lambda(q);
        shear[q] += law.mu(q);
        transposed_shear[q] += law.mu(q);
      }
    }
}
} // namespace

template <int dim>
ElasticityForm<dim>::ElasticityForm(ElasticityProblem<dim> problem)
    : WeakForm<dim>(dim), problem(std::move(problem))
{
  this->traits.linear = true;
}

template <int dim>
void ElasticityForm<dim>::evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const
{
  const FormRequest &wanted = output.wants();
  for (unsigned int c = 0; c < dim && wanted.source; ++c) {
    const std::vector<double> force = internal::sample_elastic_data(
        problem.body_force[c].find(input.geometry_patch), "body_force", input.points);
    std::copy(force.begin(), force.end(), output.source(c));
  }
  if (!wanted.flux && !wanted.derivative && !wanted.stiffness)
    return;

  const internal::HookeLaw<dim> law(problem, input);
  if (wanted.derivative)
    add_elasticity_tensor(law, input.size(), output);
  for (unsigned int q = 0; q < input.size() && wanted.stiffness; ++q)
    output.stiffness()[q] = 2 * law.mu(q);
  for (unsigned int q = 0; q < input.size() && wanted.flux; ++q) {
    const auto stress = law.stress(q);
    for (unsigned int c = 0; c < dim; ++c)
      for (unsigned int i = 0; i < dim; ++i)
        output.flux(c, i)[q] = stress[internal::HookeLaw<dim>::place(c, i)];
  }
}

template <int dim>
bool ElasticityForm<dim>::is_fixed(const unsigned int boundary_id,
                                   const unsigned int component) const
{
  AssertIndexRange(component, dim);
  return problem.displacement[component].find(boundary_id) != nullptr;
}

template <int dim>
void ElasticityForm<dim>::fixed_values(const unsigned int boundary_id,
                                       unsigned int /*geometry_patch*/,
                                       const unsigned int component,
                                       const std::vector<Point<dim>> &points,
                                       std::vector<double> &values) const
{
  AssertIndexRange(component, dim);
  values = internal::sample_elastic_data(problem.displacement[component].find(boundary_id),
                                         "displacement", points);
}

template <int dim>
void ElasticityForm<dim>::evaluate_boundary(const BoundaryInput<dim> &input,
                                            BoundaryOutput &output) const
{
  const std::vector<double> pressure = internal::sample_elastic_data(
      problem.pressure.find(input.boundary_id), "pressure", input.points);
  for (unsigned int c = 0; c < dim; ++c) {
    if (is_fixed(input.boundary_id, c))
      continue;
    const std::vector<double> traction = internal::sample_elastic_data(
        problem.traction[c].find(input.boundary_id), "traction", input.points);
    for (unsigned int q = 0; q < input.size(); ++q)
      output.flux(c)[q] = traction[q] - pressure[q] * input.normals[q][c];
  }
}

template <int dim>
void ElasticityForm<dim>::explicit_divergence(const FormInput<dim> &input, const double step,
                                              std::vector<double> &result) const
{
  for (const auto *functions : {&problem.elastic_modulus, &problem.poisson_ratio,
                                &problem.thermal_expansion, &problem.temperature})
    if (const Function<dim> *function = functions->find(input.geometry_patch);
        function != nullptr && !is_constant(function))
      return WeakForm<dim>::explicit_divergence(input, step, result);
  result.assign(std::size_t{dim} * input.size(), 0.);
}

template <int dim>
void ElasticityForm<dim>::energy_density(const FormInput<dim> &input,
                                         std::vector<double> &result) const
{
  const internal::HookeLaw<dim> law(problem, input);
  result.resize(input.size());
  for (unsigned int q = 0; q < input.size(); ++q)
    result[q] = law.energy_density(q);
}

template class ElasticityForm<2>;
template class ElasticityForm<3>;
} // namespace dealieti
