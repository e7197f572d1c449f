#pragma once

#include "grid/patch_layout.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

// What a solver needs to know when it goes on from one form to another.

namespace dealieti::internal
{
/// Whether two forms are linear on patch k, and have equal derivatives at all its Gauss points.
template <int dim>
bool have_same_matrix(const PatchLayout<dim> &layout, unsigned int k, const WeakForm<dim> &first,
                      const WeakForm<dim> &second);

/// Whether all loads and fixed values vanish. Collective.
template <int dim>
bool is_solved_by_zero(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form);
} // namespace dealieti::internal
