#pragma once

#include "grid/patch_layout.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/weak_form.h>

#include <optional>
#include <vector>

namespace dealieti::internal
{
/// A copy of a facet with its id in WeakForm::inner_sides as its partner, if it lies on one.
template <int dim>
std::optional<Facet<dim>> as_inner_side(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                        const Facet<dim> &facet);

/// The facets of patch k for which the form gives a load: on the boundary, and on inner sides.
template <int dim>
std::vector<Facet<dim>> loaded_facets(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                      unsigned int k);

/// One of WeakForm::point_loads, as a patch of the mesh has it.
template <int dim>
struct CornerLoad
{
  Point<dim> point;
  unsigned int component;
  /// The unknown of the patch that it acts on.
  unsigned int dof;
  double value;
};

/// Those of patch k. Each is on one patch only.
template <int dim>
std::vector<CornerLoad<dim>> corner_loads(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                          unsigned int k);

/// Writes WeakForm::point_values into this rank's coefficients, where no boundary fixes them.
template <int dim>
void set_point_values(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                      OwnedVectors &values);

/// No mesh lowers the error in the energy at a point load. This weights the indicators near one by
/// their distance from it, which measures the error that the rest of the domain feels. Collective.
template <int dim>
void discount_point_loads(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                          Vector<double> &indicators);
} // namespace dealieti::internal
