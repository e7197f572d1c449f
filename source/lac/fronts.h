#pragma once

#include "lac/elimination_plan.h"

namespace dealieti::internal
{
/// Adds the columns of the children's updates that fall on columns `first` to `end` - 1 of a front
/// to `target`, which starts at row and column `first` of that front.
void add_child_updates(const EliminationPlan &plan, const EliminationPlan::Front &front,
                       const double *workspace, unsigned int first, unsigned int end,
                       double *target);

/// One front's step of a forward or backward substitution. `local` is scratch.
void substitute(const EliminationPlan::Front &front, const double *panel, bool forward,
                double *vector, std::vector<double> &local, bool is_packed = true);
} // namespace dealieti::internal
