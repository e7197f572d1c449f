#pragma once

#include "numerics/norms.h"

#include <functional>

namespace dealieti::internal
{
/// For each of this rank's patches, the sum of `numerator` over its floating piece divided by that
/// of `denominator`. Zero on patches that are held by a Dirichlet boundary. Collective.
std::vector<double> ratios_by_piece(const MultiPatchSpace<2> &space,
                                    const std::function<double(unsigned int)> &numerator,
                                    const std::function<double(unsigned int)> &denominator);

/// Throws ExcInvalidInput unless ∫ f + ∮ g = 0 on each floating piece, as far as quadrature can
/// tell.
void check_balance(const MultiPatchSpace<2> &space, const DiffusionProblem<2> &problem);

/// Shifts the solution and its integrals so that its mean on each floating piece is zero.
void remove_means(const MultiPatchSpace<2> &space, PatchVectors &solution,
                  std::vector<PatchIntegrals> &integrals);
} // namespace dealieti::internal
