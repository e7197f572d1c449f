#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

#include <memory>

namespace dealieti::internal
{
/// Whether a skew gradient makes no flux, at u = 0 and one point of each patch of the geometry.
template <int dim>
bool ignores_rotations(const PatchLayout<dim> &layout, const WeakForm<dim> &form);

/// The space with the form's components, fixed where the form says, and pinned against the motions
/// that the form does not resist. Collective.
template <int dim>
std::shared_ptr<const MultiPatchSpace<dim>> make_space(const PatchMesh<dim> &mesh,
                                                       const WeakForm<dim> &form);
} // namespace dealieti::internal
