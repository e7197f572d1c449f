#pragma once

#include "job.h"

namespace dealieti::internal
{
/// The part of define_problem() that reads the Elasticity section. It fills in the job's physics,
/// and the modulus as the coefficient of its problem.
template <int dim>
void define_elasticity(Job<dim> &job);
} // namespace dealieti::internal
