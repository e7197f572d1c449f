#include <deal.IETI/physics/elasticity/elasticity_form.h>
#include <deal.IETI/physics/elasticity/elasticity_solver.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <memory>

namespace dealieti
{
namespace
{
template <int dim>
bool is_varying_datum(const Function<dim> *function)
{
  return function != nullptr && !is_constant(function);
}

/// A function with `dim` components on each boundary where one of the scalar ones varies. It does
/// not own them.
template <int dim>
PiecewiseFunction<dim> varying_vectors(const std::array<PiecewiseFunction<dim>, dim> &components,
                                       const unsigned int n_boundary_ids)
{
  using Scalars = std::array<const Function<dim> *, dim>;
  std::map<Scalars, std::vector<unsigned int>> ids;
  for (unsigned int id = 0; id < n_boundary_ids; ++id) {
    Scalars scalars{};
    for (unsigned int c = 0; c < dim; ++c)
      scalars[c] = components[c].find(id);
    if (std::any_of(scalars.begin(), scalars.end(), is_varying_datum<dim>))
      ids[scalars].push_back(id);
  }
  PiecewiseFunction<dim> vectors;
  for (const auto &[scalars, numbers] : ids) {
    std::vector<std::function<double(const Point<dim> &)>> values;
    // Any constant will do for those that do not vary, but zero would prolong the search.
    for (const Function<dim> *scalar : scalars)
      values.emplace_back([scalar = is_varying_datum(scalar) ? scalar : nullptr](
                              const Point<dim> &x) { return scalar ? scalar->value(x) : 1.; });
    vectors.set(numbers, std::make_shared<FunctionFromFunctionObjects<dim>>(values));
  }
  return vectors;
}

/// A hot spot of the width w strains the body about as much as a body force of E α ΔT / w. Those
/// that a first mesh misses are about a hundredth of the body wide.
template <int dim>
PiecewiseFunction<dim> thermal_loads(const Geometry<dim> &geometry,
                                     const ElasticityProblem<dim> &problem)
{
  using Factors = std::array<const Function<dim> *, 3>;
  std::map<Factors, std::vector<unsigned int>> patches;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k) {
    const Factors factors = {problem.elastic_modulus.find(k), problem.thermal_expansion.find(k),
                             problem.temperature.find(k)};
    if (std::count(factors.begin(), factors.end(), nullptr) == 0 &&
        (is_varying_datum(factors[1]) || is_varying_datum(factors[2])))
      patches[factors].push_back(k);
  }
  const double width = std::pow(geometry.area(), 1. / dim) / 100;
  const double reference = problem.reference_temperature;
  PiecewiseFunction<dim> loads;
  for (const auto &[factors, numbers] : patches)
    loads.set(numbers, std::make_shared<ScalarFunctionFromFunctionObject<dim>>(
                           [f = factors, width, reference](const Point<dim> &x) {
                             return f[0]->value(x) * f[1]->value(x) * (f[2]->value(x) - reference) /
                                    width;
                           }));
  return loads;
}
} // namespace

template <int dim>
typename AdaptiveSolver<dim>::Problem elasticity_equation(const Geometry<dim> &geometry,
                                                          const ElasticityProblem<dim> &problem)
{
  const unsigned int n_ids = geometry.boundary().size();
  std::array<PiecewiseFunction<dim>, dim> pressures;
  pressures.fill(problem.pressure);
  // The form keeps alive the functions that these refer to.
  std::vector<ProblemFunction<dim>> functions = {
      {FunctionRole::coefficient, problem.elastic_modulus},
      {FunctionRole::source, thermal_loads(geometry, problem)},
      {FunctionRole::dirichlet, varying_vectors<dim>(problem.displacement, n_ids)},
      {FunctionRole::neumann, varying_vectors<dim>(problem.traction, n_ids)},
      {FunctionRole::neumann, varying_vectors<dim>(pressures, n_ids)}};
  for (const PiecewiseFunction<dim> &force : problem.body_force)
    functions.push_back({FunctionRole::source, force});
  return {std::make_shared<ElasticityForm<dim>>(problem), problem.exact_solution, functions};
}

template AdaptiveSolver<2>::Problem elasticity_equation(const Geometry<2> &,
                                                        const ElasticityProblem<2> &);
template AdaptiveSolver<3>::Problem elasticity_equation(const Geometry<3> &,
                                                        const ElasticityProblem<3> &);
} // namespace dealieti
