#include "numerics/form_comparison.h"

#include "numerics/boundary_samples.h"
#include "numerics/inner_loads.h"
#include "numerics/linear_solve.h"
#include "numerics/norms.h"
#include "numerics/patch_systems.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <array>
#include <atomic>

namespace dealieti::internal
{
namespace
{
template <int dim>
bool agree_in_cells(const PatchLayout<dim> &layout, const unsigned int k,
                    const WeakForm<dim> &first, const WeakForm<dim> &second)
{
  const auto &traits = first.traits;
  const std::size_t n = traits.n_components;
  const Patch<dim> &patch = layout.patches[k];
  FormRequest request;
  request.derivative = true;
  request.reaction = traits.has_reaction;
  std::array<FormOutput<dim>, 2> outputs;
  auto &[a, b] = outputs;
  for (auto grid = PatchGrid<dim>::on_cells(layout.map_of(k), patch, patch.degree() + 1, 1);
       grid.next_block();) {
    const FormInput<dim> input(patch.geometry_patch, grid.points());
    first.compute(input, request, a);
    second.compute(input, request, b);
    const auto agree = [&](const double *own, const double *other, const std::size_t n_arrays) {
      return std::equal(own, own + n_arrays * grid.size(), other);
    };
    if (!(traits.isotropic
              ? agree(a.stiffness(), b.stiffness(), 1)
              : agree(a.derivative(0, 0, 0, 0), b.derivative(0, 0, 0, 0), n * dim * n * dim)) ||
        (traits.has_reaction && !agree(a.reaction(), b.reaction(), n * n)))
      return false;
  }
  return true;
}

template <int dim>
bool agree_on_facet(const PatchLayout<dim> &layout, const Facet<dim> &facet,
                    const WeakForm<dim> &first, const WeakForm<dim> &second)
{
  const unsigned int id = facet.partner;
  if (components_where(first, id, true) != components_where(second, id, true) ||
      first.has_boundary_reaction(id) != second.has_boundary_reaction(id))
    return false;
  if (!first.has_boundary_reaction(id) || components_where(first, id, false).empty())
    return true;
  const auto grid = grid_on_facet(layout, facet, layout.patches[facet.patch].degree() + 1);
  BoundaryOutput a = boundary_values_of(first, facet, grid);
  BoundaryOutput b = boundary_values_of(second, facet, grid);
  const std::size_t n = first.traits.n_components;
  return std::equal(a.reaction(), a.reaction() + n * n * grid.size(), b.reaction());
}
} // namespace

template <int dim>
bool have_same_matrix(const PatchLayout<dim> &layout, const unsigned int k,
                      const WeakForm<dim> &first, const WeakForm<dim> &second)
{
  const unsigned int geometry_patch = layout.patches[k].geometry_patch;
  bool same = first.is_linear_on(geometry_patch) && second.is_linear_on(geometry_patch) &&
              first.traits.isotropic == second.traits.isotropic &&
              first.traits.has_reaction == second.traits.has_reaction &&
              first.traits.revolved == second.traits.revolved;
  const std::vector<Facet<dim>> facets = loaded_facets(layout, first, k);
  const std::vector<Facet<dim>> others = loaded_facets(layout, second, k);
  same = same && std::equal(facets.begin(), facets.end(), others.begin(), others.end(),
                            [&](const Facet<dim> &a, const Facet<dim> &b) {
                              return a.partner == b.partner && a.side == b.side &&
                                     agree_on_facet(layout, a, first, second);
                            });
  return same && agree_in_cells(layout, k, first, second);
}

template <int dim>
bool is_solved_by_zero(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form)
{
  const OwnedVectors fixed_values = fixed_values_of(space, form);
  // One load settles it, and so does a form that is undefined at zero.
  std::atomic<bool> is_loaded = false;
  const Vector<double> flags = gather_by_patch(space, [&](const unsigned int k) {
    try {
      if (!is_loaded && (!fixed_values[k].all_zero() ||
                         !assemble_residual(space, k, form, fixed_values[k]).all_zero()))
        is_loaded = true;
    } catch (const ExcInvalidInput &) {
      is_loaded = true;
    }
    return is_loaded ? 1 : 0;
  });
  return flags.all_zero();
}

template bool have_same_matrix(const PatchLayout<2> &, unsigned int, const WeakForm<2> &,
                               const WeakForm<2> &);
template bool have_same_matrix(const PatchLayout<3> &, unsigned int, const WeakForm<3> &,
                               const WeakForm<3> &);
template bool is_solved_by_zero(const MultiPatchSpace<2> &, const WeakForm<2> &);
template bool is_solved_by_zero(const MultiPatchSpace<3> &, const WeakForm<3> &);
} // namespace dealieti::internal
