#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <utility>

namespace dealieti
{
namespace
{
constexpr double vacuum_reluctivity = 1 / vacuum_permeability;

/// ν = 1 / (μ₀ μ_r).
class Reluctivity : public Function<2>
{
public:
  /// A permeability without a gradient of its own is differentiated over the length `step`.
  Reluctivity(std::shared_ptr<const Function<2>> permeability, const double step)
      : permeability(std::move(permeability)), step(step)
  {
  }

  double value(const Point<2> &point, unsigned int /*component*/) const override
  {
    return vacuum_reluctivity / permeability->value(point);
  }

  void value_list(const std::vector<Point<2>> &points, std::vector<double> &values,
                  unsigned int /*component*/) const override
  {
    permeability->value_list(points, values);
    for (double &value : values)
      value = vacuum_reluctivity / value;
  }

  Tensor<1, 2> gradient(const Point<2> &point, const unsigned int component) const override
  {
    std::vector<Tensor<1, 2>> gradients(1);
    gradient_list({point}, gradients, component);
    return gradients[0];
  }

  void gradient_list(const std::vector<Point<2>> &points, std::vector<Tensor<1, 2>> &gradients,
                     unsigned int /*component*/) const override
  {
    std::vector<double> values(points.size());
    permeability->value_list(points, values);
    sample_gradients(*permeability, points, step, gradients);
    for (std::size_t q = 0; q < points.size(); ++q)
      gradients[q] *= -vacuum_reluctivity / (values[q] * values[q]);
  }

private:
  std::shared_ptr<const Function<2>> permeability;
  double step;
};

/// Constants stay constants, for which the assembly has a shorter way.
PiecewiseFunction<2> reluctivities(const Geometry<2> &geometry,
                                   const PiecewiseFunction<2> &permeabilities)
{
  const auto owner = std::make_shared<const PiecewiseFunction<2>>(permeabilities);
  std::map<const Function<2> *, std::vector<unsigned int>> materials;
  double least_area = geometry.area();
  for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch) {
    materials[owner->find(patch)].push_back(patch);
    least_area = std::min(least_area, geometry.area(patch));
  }
  PiecewiseFunction<2> result;
  for (const auto &[permeability, patches] : materials)
    if (is_constant(permeability))
      result.set(patches, vacuum_reluctivity / permeability->value({}));
    else if (permeability != nullptr)
      result.set(patches, std::make_shared<Reluctivity>(
                              std::shared_ptr<const Function<2>>(owner, permeability),
                              1e-6 * std::sqrt(least_area)));
  return result;
}
} // namespace

DiffusionProblem<2> potential_equation(const Geometry<2> &geometry,
                                       const MagnetostaticProblem &problem)
{
  const std::vector<double> &densities = problem.current_density;
  if (!densities.empty() && densities.size() != geometry.n_patches())
    internal::refuse_option("current_density", "there are ", densities.size(),
                            " current densities for ", geometry.n_patches(), " patches");
  DiffusionProblem<2> equation;
  equation.coefficient = reluctivities(geometry, problem.relative_permeability);
  for (unsigned int patch = 0; patch < densities.size(); ++patch)
    if (densities[patch] != 0)
      equation.source.set({patch}, densities[patch]);
  equation.dirichlet = problem.dirichlet;
  equation.neumann = problem.neumann;
  return equation;
}

MagnetostaticForm::MagnetostaticForm(const Geometry<2> &geometry,
                                     const MagnetostaticProblem &problem)
    : DiffusionForm<2>(potential_equation(geometry, problem))
{
}
} // namespace dealieti
