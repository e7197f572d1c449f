#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/piecewise_function.h>
#include <deal.IETI/numerics/weak_form.h>

namespace dealieti::internal
{
/// The squared energy norm of a DiffusionForm with ∮ α (u - u_∞)² in place of ∮ α u², if that is
/// less. It does not depend on where the scale of u has its zero. Collective.
template <int dim>
double dissipation(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                   const WeakForm<dim> &form, const PiecewiseFunction<dim> &ambient);
} // namespace dealieti::internal
