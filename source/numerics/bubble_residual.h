#pragma once

#include "grid/patch_layout.h"
#include "lac/condensation.h"

#include <deal.IETI/numerics/weak_form.h>

#include <deal.II/lac/vector.h>

namespace dealieti::internal
{
/// The energy norm of the Newton step that the solution on patch k would take if its spans were
/// halved and its rim were held. That is a lower bound of the error there, however thin the patch
/// and however steep its material. It is infinite if the derivative is not definite.
template <int dim>
double bubble_residual(const PatchLayout<dim> &layout, unsigned int k, const WeakForm<dim> &form,
                       const Vector<double> &solution, PlanCache &plans);
} // namespace dealieti::internal
