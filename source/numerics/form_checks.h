#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

#include <optional>
#include <string>

// Tests of what a WeakForm promises. All are collective. A `state` may be null for u = 0.

namespace dealieti::internal
{
/// Throws ExcInvalidInput if a form that calls itself linear has terms that its matrix would lack:
/// a flux that depends on u, a source that depends on ∇u, or on u without a reaction, or a flux
/// that is not affine. It looks at a few points in up to 200 patches of the geometry.
template <int dim>
void check_linearity(const PatchLayout<dim> &layout, const WeakForm<dim> &form);

/// Throws ExcInvalidInput if the derivative or a reaction differs from differences of the flux and
/// the source, at a few points in each patch.
template <int dim>
void check_derivatives(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                       const OwnedVectors *state);

/// How many points to look at: a few in each patch, or those of the assembly.
enum class Search
{
  quick,
  thorough
};

/// Says where the derivative or a reaction has a negative eigenvalue, if it has one anywhere.
template <int dim>
std::optional<std::string> find_indefinite_point(const MultiPatchSpace<dim> &space,
                                                 const WeakForm<dim> &form,
                                                 const OwnedVectors *state, Search search);
} // namespace dealieti::internal
