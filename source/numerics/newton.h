#pragma once

#include "numerics/form_solver.h"

#include <deal.II/base/function.h>

namespace dealieti::internal
{
/// Where Newton's method starts: near `guess`, or without one at the mean of the fixed values.
template <int dim>
OwnedVectors first_guess(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                         const Function<dim> *guess);

struct NewtonOutcome
{
  unsigned int n_steps;
  /// Whether the derivative at the solution was found to be positive definite.
  bool is_stable;
};

/// Newton's method from the continuous function `u`, which need not have the fixed values yet.
/// `guess` is that of first_guess().
///
/// Each step solves A(u) δ = r(u) roughly, and goes along δ to where r(u + t δ) · δ is small. If
/// the form has an energy, that is near its minimum on the line. It ends when the error that is
/// left is at most `tolerance` times u in the energy norm, or is that of rounding. Otherwise it
/// throws ExcComputationFailed. Collective.
template <int dim>
NewtonOutcome solve_by_newton(FormSolver<dim> &solver, const Function<dim> *guess, double tolerance,
                              OwnedVectors &u);
} // namespace dealieti::internal
