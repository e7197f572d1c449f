#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

namespace dealieti::internal
{
/// The weighted indicators of estimate_errors(), brought nearer to the error where they are far
/// from it: on thin strips, where they are too low, and in cusps and steep materials, where they
/// can be a hundred times too high.
template <int dim>
Vector<double> estimate_errors_sharply(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                                       const VectorsView &solution);
} // namespace dealieti::internal
