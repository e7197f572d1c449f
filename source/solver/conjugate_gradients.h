#pragma once

#include "solver/skeleton.h"

#include <deal.II/lac/solver_control.h>

namespace dealieti::internal
{
/// Replaces the right side `lambda` by the solution, starting from zero, and returns the ratio of
/// the extreme eigenvalues of the Lanczos matrix. Throws SolverControl::NoConvergence.
///
/// It differs from SolverCG in stopping on sqrt(r · M r), which does not depend on how the
/// multipliers are scaled, and in estimating the condition number from any number of steps.
double conjugate_gradients(const Skeleton &skeleton, const MultiplierMap &matrix,
                           const MultiplierMap &preconditioner, SolverControl &control,
                           std::vector<double> &lambda);
} // namespace dealieti::internal
