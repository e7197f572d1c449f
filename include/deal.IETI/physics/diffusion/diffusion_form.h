#pragma once

#include <deal.IETI/numerics/weak_form.h>
#include <deal.IETI/physics/diffusion/diffusion_problem.h>

#include <vector>

namespace dealieti
{
/// A DiffusionProblem as a WeakForm, with the flux F = ν ∇u and the source s = f.
///
///     AdaptiveSolver<3> solver(mesh, {std::make_shared<DiffusionForm<3>>(problem)});
template <int dim>
class DiffusionForm : public WeakForm<dim>
{
public:
  /// The form shares the problem's functions.
  explicit DiffusionForm(DiffusionProblem<dim> problem);

  /// ν, ν ∇u and f.
  void evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const override;

  /// Whether the boundary has no Neumann function.
  bool is_fixed(unsigned int boundary_id, unsigned int component) const override;

  /// The Dirichlet values.
  void fixed_values(unsigned int boundary_id, unsigned int geometry_patch, unsigned int component,
                    const std::vector<Point<dim>> &points,
                    std::vector<double> &values) const override;

  /// The Neumann values.
  void evaluate_boundary(const BoundaryInput<dim> &input, BoundaryOutput &output) const override;

  /// ∇ν · ∇u.
  void explicit_divergence(const FormInput<dim> &input, double step,
                           std::vector<double> &result) const override;

private:
  DiffusionProblem<dim> problem;
};
} // namespace dealieti
