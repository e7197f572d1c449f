#pragma once

#include "numerics/patch_systems.h"

namespace dealieti::internal
{
/// For a form with several components, tells each Condensation of this rank the translations that
/// its matrix maps to zero, and that of a slender patch also the rotations. Collective.
template <int dim>
void declare_kernels(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                     const PatchSystems<dim> &systems);
} // namespace dealieti::internal
