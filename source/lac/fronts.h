#pragma once

#include "lac/elimination_plan.h"

namespace dealieti::internal
{
/// Adds to a front's panel what falls on it of the children's updates, which are in `workspace`.
void add_children_to_panel(const EliminationPlan &plan, const EliminationPlan::Front &front,
                           const double *workspace, double *panel);

/// Adds the rest of them to the front's own update there.
void add_children_to_update(const EliminationPlan &plan, const EliminationPlan::Front &front,
                            double *workspace);

/// One front's step of a forward or backward substitution. `local` is scratch.
void substitute(const EliminationPlan::Front &front, double *factor, bool forward, double *vector,
                std::vector<double> &local);
} // namespace dealieti::internal
