#pragma once

#include "numerics/data_survey.h"
#include "numerics/norms.h"

#include <functional>
#include <vector>

namespace dealieti::internal
{
/// Whether a patch is in a connected piece of the domain that no fixed value holds.
template <int dim>
bool is_floating(const MultiPatchSpace<dim> &space, const unsigned int k)
{
  return !space.floating_pieces().empty() &&
         space.floating_pieces()[k] != numbers::invalid_unsigned_int;
}

/// For each of this rank's patches, the sum of `numerator` over its floating piece divided by that
/// of `denominator`. Zero on the other patches. Collective.
template <int dim>
std::vector<double> ratios_by_piece(const MultiPatchSpace<dim> &space,
                                    const std::function<double(unsigned int)> &numerator,
                                    const std::function<double(unsigned int)> &denominator);

/// Throws ExcInvalidInput unless ∫ s + ∮ g = 0 on each floating piece, as far as quadrature can
/// tell. Returns whether that is final, which it is not while the mesh misses a narrow load.
template <int dim>
bool check_balance(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                   const DataSurvey<dim> &survey);

/// Shifts the solution and its integrals so that its mean on each floating piece is zero.
template <int dim>
void remove_means(const MultiPatchSpace<dim> &space, unsigned int n_components,
                  PatchVectors &solution, std::vector<PatchIntegrals> &integrals);
} // namespace dealieti::internal
