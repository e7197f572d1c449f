#pragma once

#include <deal.IETI/numerics/form_data.h>
#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/physics/diffusion/coefficient_law.h>
#include <deal.IETI/physics/diffusion/diffusion_problem.h>

#include <vector>

// The factors ν and K of a DiffusionProblem at a batch of points.

namespace dealieti::internal
{
/// sample_values() into an array, and quicker for a constant.
template <int dim>
void sample_into(const Function<dim> *function, FunctionRole role, const FormInput<dim> &input,
                 double *array);

/// The function if it is a law, and otherwise null.
template <int dim>
const CoefficientLaw<dim> *as_law(const Function<dim> *function)
{
  return dynamic_cast<const CoefficientLaw<dim> *>(function);
}

/// A law at the state of a batch.
template <int dim>
struct LawValues
{
  /// Where a law of |∇u| has no positive value for want of a gradient, there is no flux whatever ν
  /// is. It then gets its value at a slope of the batch, which keeps the matrix definite.
  LawValues(const CoefficientLaw<dim> &law, const FormInput<dim> &input, bool with_derivatives);

  /// Refuses a ν that is not positive and finite.
  void check(const FormInput<dim> &input) const;

  std::vector<double> slopes;
  std::vector<double> values;
  /// ∂ν/∂|∇u|, or empty.
  std::vector<double> derivatives;
};

/// Whether an entry of K has a function on a patch of the geometry.
template <int dim>
bool has_tensor(const DiffusionProblem<dim> &problem, unsigned int geometry_patch);

/// K at each point. Refuses one that is not symmetric.
template <int dim>
std::vector<Tensor<2, dim>> tensor_values(const DiffusionProblem<dim> &problem,
                                          const FormInput<dim> &input);

/// Refuses a K that is not positive definite.
template <int dim>
void check_definite(const std::vector<Tensor<2, dim>> &tensors, const FormInput<dim> &input);
} // namespace dealieti::internal
