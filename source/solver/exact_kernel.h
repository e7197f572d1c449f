#pragma once

#include "solver/local_solver.h"

namespace dealieti::internal
{
/// Ψᵀ S Ψ. If the subdomain's Condensation knows its kernel, this first makes Ψ reproduce that
/// kernel, and then takes the rounding errors on it out of the result.
///
/// A small piece of a thin plate moves far and bends little. The energy that rounding in S gives to
/// its rigid motion would outweigh that of the bending, and may be negative.
DenseMatrix energy_with_exact_kernel(const SkeletonSubdomain &subdomain, LocalSolver &solver);
} // namespace dealieti::internal
