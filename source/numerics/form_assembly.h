#pragma once

#include "fe/grid_field.h"

#include <deal.IETI/lac/patch_matrix.h>
#include <deal.IETI/numerics/weak_form.h>

#include <deal.II/lac/vector.h>

namespace dealieti::internal
{
/// A WeakForm on one patch, linearised at a state u: the step δ solves `matrix` δ = `load`.
struct FormSystem
{
  /// ∫ ∇v : (∂F/∂∇u) ∇w - v · (∂s/∂u) w.
  PatchMatrix matrix;
  /// ∫ s · v - F : ∇v.
  Vector<double> load;
};

/// The grid's present block as a form sees it. Without a `field` the state is zero.
template <int dim>
FormInput<dim> form_input(const PatchGrid<dim> &grid, const GridField<dim> *field = nullptr)
{
  if (field == nullptr)
    return {grid.patch().geometry_patch, grid.points()};
  return {grid.patch().geometry_patch, grid.points(), field->values(), field->step(),
          field->component_step()};
}

/// Refuses a derivative or a reaction, among what `output` wants, that is not symmetric.
template <int dim>
void require_symmetry(const FormInput<dim> &input, FormOutput<dim> &output,
                      unsigned int n_components);

/// With p + 1 Gauss points in each span and direction, by sum factorisation over the whole patch.
/// `state` has the coefficients of u, or is null for zero. Refuses a form that is not symmetric.
template <int dim>
FormSystem assemble_by_sum_factorization(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                         const WeakForm<dim> &form,
                                         const Vector<double> *state = nullptr);

/// The same, by a loop over the cells.
template <int dim>
FormSystem assemble_with_fe_values(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                   const WeakForm<dim> &form,
                                   const Vector<double> *state = nullptr);

/// The load alone, with `n_per_span` Gauss points in each span and direction.
template <int dim>
Vector<double> assemble_load(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                             const WeakForm<dim> &form, const Vector<double> *state,
                             unsigned int n_per_span);

/// Adds ∫ g · v over a box of a boundary to `load`, for the components that are not fixed there.
/// Where the form has a boundary reaction, adds -∫ v · (∂g/∂u) w to `matrix`, unless that is null.
template <int dim>
void add_boundary_terms(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                        const WeakForm<dim> &form, const Vector<double> *state,
                        unsigned int boundary_id, const SideBox<dim> &box, Vector<double> &load,
                        PatchMatrix *matrix);
} // namespace dealieti::internal
