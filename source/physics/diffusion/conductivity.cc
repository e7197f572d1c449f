#include "physics/diffusion/conductivity.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <string>

namespace dealieti::internal
{
namespace
{
bool is_usable_coefficient(const double nu)
{
  return nu > 0 && std::isfinite(nu);
}

template <int dim>
std::string place_in_batch(const FormInput<dim> &input, const unsigned int q)
{
  std::string text = "at ";
  for (unsigned int d = 0; d < dim; ++d)
    text += concatenate(d == 0 ? "(" : ", ", input.points[q][d]);
  return concatenate(text, ") in patch ", input.geometry_patch);
}

template <int dim>
std::string rows_of(const Tensor<2, dim> &tensor)
{
  std::string text;
  for (unsigned int k = 0; k < dim * dim; ++k)
    text += concatenate(k == 0 ? "(" : k % dim == 0 ? "), (" : ", ", tensor[k / dim][k % dim]);
  return text + ")";
}
} // namespace

template <int dim>
void sample_into(const Function<dim> *function, const FunctionRole role,
                 const FormInput<dim> &input, double *array)
{
  // Constants that may be of no use go on to sample_values(), which knows.
  const double constant = is_constant(function) ? function->value({}) : std::nan("");
  const bool needs_sign = role == FunctionRole::reaction || role == FunctionRole::robin;
  if (std::isfinite(constant) &&
      (constant > 0 || (role != FunctionRole::coefficient && (constant == 0 || !needs_sign)))) {
    std::fill_n(array, input.size(), constant);
    return;
  }
  std::vector<double> values;
  sample_values(function, role, input.geometry_patch, input.points, values);
  std::copy(values.begin(), values.end(), array);
}

template <int dim>
LawValues<dim>::LawValues(const CoefficientLaw<dim> &law, const FormInput<dim> &input,
                          const bool with_derivatives)
    : slopes(input.size()), values(input.size()),
      derivatives(with_derivatives && law.uses_slope ? input.size() : 0)
{
  for (unsigned int q = 0; q < input.size(); ++q)
    slopes[q] = input.gradient_at(q).norm();
  law.evaluate(input.points, input.value(), slopes.data(), values.data(),
               derivatives.empty() ? nullptr : derivatives.data());
  if (!law.uses_slope || std::all_of(values.begin(), values.end(), is_usable_coefficient))
    return;

  const double steepest = *std::max_element(slopes.begin(), slopes.end());
  const std::vector<double> other_slopes(input.size(), steepest > 0 ? steepest : 1);
  std::vector<double> others(input.size());
  law.evaluate(input.points, input.value(), other_slopes.data(), others.data(), nullptr);
  for (unsigned int q = 0; q < input.size(); ++q)
    if (slopes[q] <= 1e-14 * steepest && !is_usable_coefficient(values[q]) && !(values[q] < 0) &&
        is_usable_coefficient(others[q])) {
      values[q] = others[q];
      if (!derivatives.empty())
        derivatives[q] = 0;
    }
}

template <int dim>
void LawValues<dim>::check(const FormInput<dim> &input) const
{
  for (unsigned int q = 0; q < input.size(); ++q)
    if (!is_usable_coefficient(values[q]))
      refuse_option("coefficient", "the coefficient is ",
                    std::isnan(values[q]) ? "not a number" : concatenate(values[q]), " ",
                    place_in_batch(input, q), " for u = ", input.value()[q],
                    " and |∇u| = ", slopes[q],
                    ", but must be positive and finite; bound it, or give an initial guess if the "
                    "solution never takes these values");
}

template <int dim>
bool has_tensor(const DiffusionProblem<dim> &problem, const unsigned int geometry_patch)
{
  for (const auto &row : problem.tensor)
    for (const PiecewiseFunction<dim> &entry : row)
      if (entry.find(geometry_patch) != nullptr)
        return true;
  return false;
}

template <int dim>
std::vector<Tensor<2, dim>> tensor_values(const DiffusionProblem<dim> &problem,
                                          const FormInput<dim> &input)
{
  std::vector<Tensor<2, dim>> tensors(input.size());
  std::vector<double> values(input.size());
  bool may_be_unsymmetric = false;
  for (unsigned int k = 0; k < dim * dim; ++k) {
    const unsigned int i = k / dim;
    const unsigned int j = k % dim;
    const Function<dim> *own = problem.tensor[i][j].find(input.geometry_patch);
    const Function<dim> *across = problem.tensor[j][i].find(input.geometry_patch);
    if (own == nullptr && i != j)
      continue;
    if (own == nullptr)
      std::fill(values.begin(), values.end(), 1.);
    else
      own->value_list(input.points, values);
    may_be_unsymmetric = may_be_unsymmetric || (across != nullptr && across != own);
    for (unsigned int q = 0; q < input.size(); ++q) {
      tensors[q][i][j] = values[q];
      if (across == nullptr)
        tensors[q][j][i] = values[q];
    }
  }
  for (unsigned int q = 0; q < input.size() && may_be_unsymmetric; ++q) {
    Tensor<2, dim> &tensor = tensors[q];
    if ((tensor - transpose(tensor)).norm() > 1e-8 * tensor.norm())
      refuse_option("tensor", "the tensor is not symmetric ", place_in_batch(input, q),
                    ", where its rows are ", rows_of(tensor),
                    "; make the entries across the diagonal equal");
    tensor = (tensor + transpose(tensor)) / 2;
  }
  return tensors;
}

template <int dim>
void check_definite(const std::vector<Tensor<2, dim>> &tensors, const FormInput<dim> &input)
{
  for (unsigned int q = 0; q < input.size(); ++q) {
    if (q > 0 && tensors[q] == tensors[q - 1])
      continue;
    // The pivots of Gauss elimination. One that is lost in rounding counts as zero.
    Tensor<2, dim> rest = tensors[q];
    for (unsigned int i = 0; i < dim; ++i) {
      if (!is_usable_coefficient(rest[i][i]) || rest[i][i] <= 1e-14 * tensors[q][i][i])
        refuse_option("tensor", "the tensor is not positive definite ", place_in_batch(input, q),
                      ", where its rows are ", rows_of(tensors[q]),
                      "; all its eigenvalues must be positive and finite");
      for (unsigned int j = i + 1; j < dim; ++j)
        rest[j] -= rest[j][i] / rest[i][i] * rest[i];
    }
  }
}

template void sample_into(const Function<2> *, FunctionRole, const FormInput<2> &, double *);
template void sample_into(const Function<3> *, FunctionRole, const FormInput<3> &, double *);
template struct LawValues<2>;
template struct LawValues<3>;
template bool has_tensor(const DiffusionProblem<2> &, unsigned int);
template bool has_tensor(const DiffusionProblem<3> &, unsigned int);
template std::vector<Tensor<2, 2>> tensor_values(const DiffusionProblem<2> &, const FormInput<2> &);
template std::vector<Tensor<2, 3>> tensor_values(const DiffusionProblem<3> &, const FormInput<3> &);
template void check_definite(const std::vector<Tensor<2, 2>> &, const FormInput<2> &);
template void check_definite(const std::vector<Tensor<2, 3>> &, const FormInput<3> &);
} // namespace dealieti::internal
