#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

#include <functional>

namespace dealieti::internal
{
/// Removes the error that rounding in the matrix leaves in the solution of a linear form.
///
/// A slender body moves almost rigidly, and its matrix maps rigid motions to zero only to within
/// rounding. In a plate of thickness t that spoils the deflection by about 1e-16 / t⁴. The residual
/// from the form's flux has no such error, since it goes through the small strain. So conjugate
/// gradients on that residual, with the rounded matrix as their preconditioner, find the solution.
template <int dim>
struct DefectCorrection
{
  /// The continuous function without fixed values for which the rounded matrix balances some
  /// residuals. It may stop at a relative or at an absolute error in the energy norm.
  using Solve = std::function<OwnedVectors(OwnedVectors, double relative, double absolute)>;

  /// Improves a continuous `u` until its relative error in the energy norm is below `goal`,
  /// or falls no more. Returns that error. Collective.
  double apply(OwnedVectors &u, double goal) const;

  const MultiPatchSpace<dim> &space;
  const WeakForm<dim> &form;
  Solve solve;
  /// Then it is only called if the residual does work on the solution, a test that overlooks a
  /// slight bending beside a strong stretching.
  bool solve_is_costly;
};
} // namespace dealieti::internal
