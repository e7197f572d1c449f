#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/numerics/weak_form.h>
#include <deal.IETI/physics/diffusion/diffusion_problem.h>

#include <vector>

namespace dealieti
{
/// A DiffusionProblem as a WeakForm, with the flux F = ν K ∇u and the source s = f - r u. In a body
/// of revolution, these and the boundary flux have the factor 2πx.
///
///     AdaptiveSolver<3> solver(mesh, {std::make_shared<DiffusionForm<3>>(problem)});
template <int dim>
class DiffusionForm : public WeakForm<dim>
{
public:
  /// The form shares the problem's functions. It refuses an axisymmetric problem, for which it
  /// needs the geometry.
  explicit DiffusionForm(DiffusionProblem<dim> problem);

  /// For any problem.
  DiffusionForm(const Geometry<dim> &geometry, DiffusionProblem<dim> given);

  /// F, s and their derivatives, apart from that of ν by u.
  void evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const override;

  /// Whether the boundary has no Neumann function and no Robin coefficient, and is off the axis.
  bool is_fixed(unsigned int boundary_id, unsigned int component) const override;

  /// The Dirichlet values.
  void fixed_values(unsigned int boundary_id, unsigned int geometry_patch, unsigned int component,
                    const std::vector<Point<dim>> &points,
                    std::vector<double> &values) const override;

  /// g + α (u_∞ - u).
  void evaluate_boundary(const BoundaryInput<dim> &input, BoundaryOutput &output) const override;

  /// Whether the boundary has an α other than the constant 0.
  bool has_boundary_reaction(unsigned int boundary_id) const override;

  /// ∇ν · ∇u, or from differences where ν is a law or there is a K.
  void explicit_divergence(const FormInput<dim> &input, double step,
                           std::vector<double> &result) const override;

  /// Whether the patch has no CoefficientLaw.
  bool is_linear_on(unsigned int geometry_patch) const override;

private:
  void find_traits();
  void evaluate_flux(const FormInput<dim> &input, FormOutput<dim> &output) const;
  void evaluate_source(const FormInput<dim> &input, FormOutput<dim> &output) const;

  DiffusionProblem<dim> problem;
};

/// The boundary ids that lie on the y axis. Throws ExcInvalidInput if the domain reaches into x <
/// 0.
std::vector<unsigned int> sides_on_axis(const Geometry<2> &geometry);
} // namespace dealieti
