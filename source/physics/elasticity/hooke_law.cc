#include "physics/elasticity/hooke_law.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace dealieti::internal
{
namespace
{
std::string elastic_member_in_words(std::string member)
{
  std::replace(member.begin(), member.end(), '_', ' ');
  return member == "poisson ratio" ? "the Poisson ratio" : "the " + member;
}

template <int dim>
[[noreturn]] void refuse_elastic_value(const std::string &member, const double value,
                                       const Point<dim> &point, const std::string &rule)
{
  std::string place;
  for (unsigned int d = 0; d < dim; ++d)
    place += concatenate(d == 0 ? "" : ", ", point[d]);
  refuse_option(member, elastic_member_in_words(member), " is ", std::setprecision(10), value,
                " at (", place, "), but must be ", rule);
}

template <int dim>
std::vector<double> sample_material(const PiecewiseFunction<dim> &functions,
                                    const std::string &member, const FormInput<dim> &input)
{
  const Function<dim> *function = functions.find(input.geometry_patch);
  if (function == nullptr)
    refuse_option(member, elastic_member_in_words(member), " has no value on patch ",
                  input.geometry_patch);
  return sample_elastic_data(function, member, input.points);
}
} // namespace

template <int dim>
std::vector<double> sample_elastic_data(const Function<dim> *function, const std::string &member,
                                        const std::vector<Point<dim>> &points)
{
  std::vector<double> values(points.size());
  if (function == nullptr)
    return values;
  if (function->n_components != 1)
    refuse_option(member, elastic_member_in_words(member), " has a function with ",
                  function->n_components, " components; give a scalar one for each");
  if (is_constant(function))
    values.assign(points.size(), function->value({}));
  else
    function->value_list(points, values);
  for (std::size_t q = 0; q < points.size(); ++q)
    if (!std::isfinite(values[q]))
      refuse_elastic_value(member, values[q], points[q], "finite");
  return values;
}

template <int dim>
HookeLaw<dim>::HookeLaw(const ElasticityProblem<dim> &problem, const FormInput<dim> &input)
    : input(input), n_stressed(dim == 2 && problem.plane == Plane::stress ? 2 : 3),
      lambdas(input.size()), mus(input.size()), thermal_strains(input.size())
{
  const std::vector<double> moduli =
      sample_material(problem.elastic_modulus, "elastic_modulus", input);
  const std::vector<double> ratios = sample_material(problem.poisson_ratio, "poisson_ratio", input);
  for (unsigned int q = 0; q < input.size(); ++q) {
    const double ratio = ratios[q];
    if (moduli[q] <= 0)
      refuse_elastic_value("elastic_modulus", moduli[q], input.points[q], "positive");
    if (ratio <= -1 || ratio > 0.5 || (ratio == 0.5 && n_stressed == 3))
      refuse_elastic_value("poisson_ratio", ratio, input.points[q],
                           n_stressed == 2 ? "above -1 and at most 0.5"
                                           : "above -1 and below 0.5; for an incompressible "
                                             "material give 0.4999");
    mus[q] = moduli[q] / (2 * (1 + ratio));
    lambdas[q] = 2 * mus[q] * ratio / (1 - (n_stressed - 1) * ratio);
  }

  if (const Function<dim> *temperature = problem.temperature.find(input.geometry_patch)) {
    const std::vector<double> expansions = sample_elastic_data(
        problem.thermal_expansion.find(input.geometry_patch), "thermal_expansion", input.points);
    thermal_strains = sample_elastic_data(temperature, "temperature", input.points);
    for (unsigned int q = 0; q < input.size(); ++q)
      thermal_strains[q] = expansions[q] * (thermal_strains[q] - problem.reference_temperature);
  }
}

template <int dim>
auto HookeLaw<dim>::elastic_strain(const unsigned int q) const -> Components
{
  Components strain{};
  for (unsigned int i = 0; i < dim; ++i)
    for (unsigned int j = 0; j <= i; ++j)
      strain[place(i, j)] = (input.gradient(i, j)[q] + input.gradient(j, i)[q]) / 2;
  for (unsigned int i = 0; i < n_stressed; ++i)
    strain[i] -= thermal_strains[q];
  return strain;
}

template <int dim>
auto HookeLaw<dim>::stress(const unsigned int q) const -> Components
{
  Components result = elastic_strain(q);
  const double from_volume = lambdas[q] * (result[0] + result[1] + result[2]);
  for (unsigned int i = 0; i < result.size(); ++i)
    result[i] = 2 * mus[q] * result[i] + (i < n_stressed ? from_volume : 0);
  return result;
}

template <int dim>
double HookeLaw<dim>::energy_density(const unsigned int q) const
{
  const Components strain = elastic_strain(q);
  const double trace = strain[0] + strain[1] + strain[2];
  double squares = 0;
  for (unsigned int i = 0; i < 3; ++i)
    squares += strain[i] * strain[i] + 2 * strain[3 + i] * strain[3 + i];
  return lambdas[q] * trace * trace + 2 * mus[q] * squares;
}

template std::vector<double> sample_elastic_data(const Function<2> *, const std::string &,
                                                 const std::vector<Point<2>> &);
template std::vector<double> sample_elastic_data(const Function<3> *, const std::string &,
                                                 const std::vector<Point<3>> &);
template class HookeLaw<2>;
template class HookeLaw<3>;
} // namespace dealieti::internal
