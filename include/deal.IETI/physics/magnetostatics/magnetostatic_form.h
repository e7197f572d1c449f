#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

namespace dealieti
{
/// The equation of the vector potential, with ν as its coefficient and J as its source. Throws
/// ExcInvalidInput if the current densities do not match the patches in number.
DiffusionProblem<2> potential_equation(const Geometry<2> &geometry,
                                       const MagnetostaticProblem &problem);

/// A MagnetostaticProblem as a WeakForm, with the flux F = ν ∇u and the source s = J.
///
///     AdaptiveSolver<2> solver(mesh, {std::make_shared<MagnetostaticForm>(geometry, problem)});
///     solver.solve();
///     const double energy = MagneticIntegrals(problem, solver).stored_energy();
class MagnetostaticForm : public DiffusionForm<2>
{
public:
  /// The form shares the problem's functions.
  MagnetostaticForm(const Geometry<2> &geometry, const MagnetostaticProblem &problem);
};
} // namespace dealieti
