#pragma once

#include <deal.IETI/numerics/weak_form.h>
#include <deal.IETI/physics/elasticity/elasticity_problem.h>

#include <vector>

namespace dealieti
{
/// An ElasticityProblem as a WeakForm, with the flux F = σ, the source s = f and the stiffness 2μ.
///
///     AdaptiveSolver<3> solver(mesh, {std::make_shared<ElasticityForm<3>>(problem)});
///
/// Unusable values throw ExcInvalidInput, whose option is the name of the problem's member.
template <int dim>
class ElasticityForm : public WeakForm<dim>
{
public:
  /// The form shares the problem's functions.
  explicit ElasticityForm(ElasticityProblem<dim> problem);

  /// σ, the elasticity tensor, 2μ and f.
  void evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const override;

  /// Whether that component of the displacement has a function on the boundary.
  bool is_fixed(unsigned int boundary_id, unsigned int component) const override;

  /// The given displacement.
  void fixed_values(unsigned int boundary_id, unsigned int geometry_patch, unsigned int component,
                    const std::vector<Point<dim>> &points,
                    std::vector<double> &values) const override;

  /// The traction less the pressure times the normal.
  void evaluate_boundary(const BoundaryInput<dim> &input, BoundaryOutput &output) const override;

  /// Zero on a patch with a constant material and temperature, and else from differences.
  void explicit_divergence(const FormInput<dim> &input, double step,
                           std::vector<double> &result) const override;

  /// σ : ε, with the strain less its thermal part.
  void energy_density(const FormInput<dim> &input, std::vector<double> &result) const override;

private:
  ElasticityProblem<dim> problem;
};
} // namespace dealieti
