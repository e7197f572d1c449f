#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <memory>
#include <string>
#include <vector>

namespace dealieti
{
namespace internal
{
struct MagneticDevice;
}

/// A MagnetostaticProblem as a WeakForm. The source is J, and the flux is H, turned by a right
/// angle. So its integrals are those over a metre of depth, or over the whole body of revolution.
///
///     AdaptiveSolver<2> solver(mesh, {std::make_shared<MagnetostaticForm>(geometry, problem)});
///     solver.solve();
///     const double energy = MagneticIntegrals(problem, solver).stored_energy();
class MagnetostaticForm : public WeakForm<2>
{
public:
  /// The form shares the problem's functions and curves. Throws ExcInvalidInput, with the member at
  /// fault as its option, if the problem does not suit the geometry.
  MagnetostaticForm(const Geometry<2> &geometry, const MagnetostaticProblem &problem);

  /// H and its derivative, and J.
  void evaluate(const FormInput<2> &input, FormOutput<2> &output) const override;

  /// Whether the boundary is the axis, or has no condition but its Dirichlet value.
  bool is_fixed(unsigned int boundary_id, unsigned int component) const override;

  /// The u of the Dirichlet values.
  void fixed_values(unsigned int boundary_id, unsigned int geometry_patch, unsigned int component,
                    const std::vector<Point<2>> &points,
                    std::vector<double> &values) const override;

  /// The Neumann values and the mixed conditions.
  void evaluate_boundary(const BoundaryInput<2> &input, BoundaryOutput &output) const override;

  /// Whether the boundary has a mixed condition with a c0.
  bool has_boundary_reaction(unsigned int boundary_id) const override;

  /// Exact where the material is homogeneous.
  void explicit_divergence(const FormInput<2> &input, double step,
                           std::vector<double> &result) const override;

  /// Whether the patch has no B-H curve.
  bool is_linear_on(unsigned int geometry_patch) const override;

  /// B · ν(|B|) B, times 2π r in a body of revolution.
  void energy_density(const FormInput<2> &input, std::vector<double> &result) const override;

  /// What is doubtful about the problem, in words.
  const std::vector<std::string> &warnings() const;

private:
  const MixedCondition *mixed_condition(unsigned int boundary_id) const;

  std::shared_ptr<const internal::MagneticDevice> device;
};

/// The problem's form, with the coenergy as what CycleResult::energy_error is relative to.
///
///     AdaptiveSolver<2> solver(mesh, magnetostatic_equation(geometry, problem));
AdaptiveSolver<2>::Problem magnetostatic_equation(const Geometry<2> &geometry,
                                                  const MagnetostaticProblem &problem);
} // namespace dealieti
