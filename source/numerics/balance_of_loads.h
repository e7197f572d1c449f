#pragma once

#include "numerics/data_survey.h"

#include <deal.IETI/fe/multi_patch_space.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
/// Throws ExcInvalidInput unless ∫ s · m + ∮ g · m = 0 for each free motion m, as far as quadrature
/// can tell. Returns whether that is final, which it is not while the mesh misses a narrow load.
template <int dim>
bool check_balance(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                   const DataSurvey<dim> &survey);

/// For a displacement, says which rigid motions were removed from each piece.
template <int dim>
std::vector<std::string> warn_of_removed_motions(const MultiPatchSpace<dim> &space);
} // namespace dealieti::internal
