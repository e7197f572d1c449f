#include "physics/elasticity/hooke_law.h"

#include <deal.IETI/physics/elasticity/elasticity_fields.h>

#include <algorithm>
#include <cmath>

namespace dealieti
{
template <int dim>
DerivedField<dim> stress_field(const ElasticityProblem<dim> &problem)
{
  return {"stress", "", 6, [problem](const FormInput<dim> &input, double *result) {
            const internal::HookeLaw<dim> law(problem, input);
            for (unsigned int q = 0; q < input.size(); ++q) {
              const auto stress = law.stress(q);
              result = std::copy(stress.begin(), stress.end(), result);
            }
          }};
}

template <int dim>
DerivedField<dim> von_mises_field(const ElasticityProblem<dim> &problem)
{
  return {"von_mises", "Von Mises stress", 1,
          [problem](const FormInput<dim> &input, double *result) {
            const internal::HookeLaw<dim> law(problem, input);
            for (unsigned int q = 0; q < input.size(); ++q) {
              const auto stress = law.stress(q);
              double square = 0;
              for (unsigned int i = 0; i < 3; ++i) {
                const double difference = stress[i] - stress[(i + 1) % 3];
                square += difference * difference / 2 + 3 * stress[3 + i] * stress[3 + i];
              }
              result[q] = std::sqrt(square);
            }
          }};
}

template <int dim>
std::vector<DerivedField<dim>> elasticity_fields(const ElasticityProblem<dim> &problem)
{
  const auto write_displacements = [](const FormInput<dim> &input, double *result) {
    for (unsigned int q = 0; q < input.size(); ++q)
      for (unsigned int c = 0; c < dim; ++c)
        result[q * dim + c] = input.value(c)[q];
  };
  return {{"displacement", "", dim, write_displacements},
          stress_field(problem),
          von_mises_field(problem)};
}

template DerivedField<2> stress_field(const ElasticityProblem<2> &);
template DerivedField<3> stress_field(const ElasticityProblem<3> &);
template DerivedField<2> von_mises_field(const ElasticityProblem<2> &);
template DerivedField<3> von_mises_field(const ElasticityProblem<3> &);
template std::vector<DerivedField<2>> elasticity_fields(const ElasticityProblem<2> &);
template std::vector<DerivedField<3>> elasticity_fields(const ElasticityProblem<3> &);
} // namespace dealieti
