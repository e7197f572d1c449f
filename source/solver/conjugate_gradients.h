#pragma once

#include "solver/skeleton.h"

#include <deal.II/lac/solver_control.h>

#include <functional>
#include <vector>

namespace dealieti::internal
{
/// The condition number that automatic modes aim for.
constexpr double automatic_condition_bound = 5;

/// The relative error that the next product with the matrix may have. It grows as the residual
/// falls.
double harmless_error(const SolverControl &control);

/// Replaces the right side `lambda` by the solution, starting from zero, and returns the ratio of
/// the extreme eigenvalues of the Lanczos matrix. Throws SolverControl::NoConvergence.
///
/// It differs from SolverCG in stopping on sqrt(r · M r), which does not depend on how the
/// multipliers are scaled, and in estimating the condition number from any number of steps.
///
/// `strengthen` may be empty. Otherwise it is called, once at most, when the iteration shows that
/// it would be slow. It must bring the preconditioner to the automatic condition bound.
///
/// `energy` may be that of the torn solution for λ = 0, which each step lowers towards the true
/// one. The control's reduction is then relative to the root of that, and not to the first
/// residual, which large eigenvalues inflate. That makes even a rough solve a safe one.
///
/// `later_steps` are those that corrections of the result are likely to take, and count as well.
double conjugate_gradients(const Skeleton &skeleton, const MultiplierMap &matrix,
                           const MultiplierMap &preconditioner,
                           const std::function<void()> &strengthen, SolverControl &control,
                           std::vector<double> &lambda, double energy = 0,
                           unsigned int later_steps = 0);
} // namespace dealieti::internal
