#include "physics/diffusion/conductivity.h"
#include "physics/diffusion/dissipation.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>
#include <deal.IETI/physics/diffusion/diffusion_solver.h>

#include <array>
#include <cmath>
#include <memory>

namespace dealieti
{
namespace
{
/// Whether a law of |∇u| has a value at u = 0 that is of use only with a gradient, as the
/// p-Laplacian's is.
template <int dim>
bool has_law_that_needs_slope(const Geometry<dim> &geometry, const DiffusionProblem<dim> &problem)
{
  Point<dim> middle;
  for (unsigned int d = 0; d < dim; ++d)
    middle[d] = 0.5;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    if (const auto *law = internal::as_law(problem.coefficient.find(k));
        law != nullptr && law->uses_slope) {
      const Point<dim> point = geometry.patch(k).value(middle);
      const std::array<double, 2> values = {0, 0};
      const std::array<double, 2> slopes = {0, 1};
      std::array<double, 2> nu{};
      law->evaluate({point, point}, values.data(), slopes.data(), nu.data(), nullptr);
      if (!std::isnormal(nu[0]) && std::isnormal(nu[1]))
        return true;
    }
  return false;
}

/// Null if the mean of the fixed values will do.
template <int dim>
std::shared_ptr<const Function<dim>> default_diffusion_guess(const Geometry<dim> &geometry,
                                                             const DiffusionProblem<dim> &problem,
                                                             const WeakForm<dim> &form)
{
  // The gradient of any other constant is rounding, which such a law would take for a slope.
  if (has_law_that_needs_slope(geometry, problem))
    return std::make_shared<Functions::ZeroFunction<dim>>();
  double sum = 0;
  unsigned int count = 0;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
    if (geometry.periodic_sign(id) < 0 || (geometry.periodic_sign(id) == 0 && form.is_fixed(id, 0)))
      return nullptr;
    if (const Function<dim> *ambient = problem.ambient.find(id);
        geometry.periodic_sign(id) == 0 && form.has_boundary_reaction(id) && ambient != nullptr) {
      sum += ambient->value(geometry.boundary_midpoint(id));
      ++count;
    }
  }
  return sum != 0 ? std::make_shared<Functions::ConstantFunction<dim>>(sum / count) : nullptr;
}

/// With a ν that depends on u, solutions at different levels differ by more than a constant.
template <int dim>
void require_level_of_u(const Geometry<dim> &geometry, const WeakForm<dim> &form)
{
  if (form.traits.constants_in_kernel || form.traits.has_reaction)
    return;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    if (const int sign = geometry.periodic_sign(id);
        sign < 0 || (sign == 0 && (form.is_fixed(id, 0) || form.has_boundary_reaction(id))))
      return;
  internal::refuse_option("coefficient",
                          "the coefficient depends on u, but nothing sets the level of u; give a "
                          "Dirichlet side, a Robin side or a reaction");
}
} // namespace

template <int dim>
typename AdaptiveSolver<dim>::Problem diffusion_equation(const Geometry<dim> &geometry,
                                                         const DiffusionProblem<dim> &problem)
{
  const auto form = std::make_shared<DiffusionForm<dim>>(geometry, problem);
  typename AdaptiveSolver<dim>::Problem equation{form,
                                                 problem.exact_solution,
                                                 {{FunctionRole::coefficient, problem.coefficient},
                                                  {FunctionRole::source, problem.source},
                                                  {FunctionRole::dirichlet, problem.dirichlet},
                                                  {FunctionRole::neumann, problem.neumann},
                                                  {FunctionRole::reaction, problem.reaction},
                                                  {FunctionRole::robin, problem.robin},
                                                  {FunctionRole::ambient, problem.ambient}},
                                                 problem.initial_guess};
  for (unsigned int d = 0; d < dim; ++d)
    equation.functions.push_back({FunctionRole::coefficient, problem.tensor[d][d]});
  require_level_of_u(geometry, *form);
  if (problem.robin.any_of([](const auto &) { return true; }) &&
      problem.ambient.any_of(
          [](const auto &value) { return !is_constant(&value) || value.value({}) != 0; }))
    equation.energy = [form, ambient = problem.ambient](const MultiPatchSpace<dim> &space,
                                                        const VectorsView &solution) {
      return internal::dissipation<dim>(space, solution, *form, ambient);
    };
  if (!form->traits.linear && !equation.initial_guess)
    equation.initial_guess = default_diffusion_guess(geometry, problem, *form);
  return equation;
}

template AdaptiveSolver<2>::Problem diffusion_equation(const Geometry<2> &,
                                                       const DiffusionProblem<2> &);
template AdaptiveSolver<3>::Problem diffusion_equation(const Geometry<3> &,
                                                       const DiffusionProblem<3> &);
} // namespace dealieti
