#include "numerics/patch_kernels.h"

#include "numerics/boundary_samples.h"
#include "numerics/entity_interpolator.h"
#include "numerics/form_space.h"
#include "numerics/patch_measures.h"

#include <algorithm>
#include <array>

namespace dealieti::internal
{
namespace
{
/// The B-splines hold the rotations only if they hold the map.
template <int dim>
bool is_slender_and_can_turn(const PatchLayout<dim> &layout, const unsigned int k)
{
  constexpr double slender_ratio = 8;
  const NURBSPatch<dim> &map = layout.map_of(k);
  const auto lengths = side_lengths(layout, whole_patch<dim>(k));
  bool is_slender = false;
  for (unsigned int d = 0; d < dim; ++d) {
    if (map.knots(d).degree() > layout.patches[k].degree())
      return false;
    is_slender = is_slender || slender_ratio * lengths[d] < lengths.norm();
  }
  return is_slender && !map.is_rational();
}

/// On the skeleton, the coefficients of each coordinate, measured from a corner of the patch.
template <int dim>
std::array<std::vector<double>, dim> skeleton_coordinates(const PatchLayout<dim> &layout,
                                                          const unsigned int k)
{
  const Point<dim> corner = layout.point(k, {});
  std::array<std::vector<double>, dim> coordinates;
  for (unsigned int d = 0; d < dim; ++d) {
    const auto values = [&](const Part<dim> &master, const std::vector<Point<dim>> &parameters) {
      std::vector<double> result;
      result.reserve(parameters.size());
      for (const Point<dim> &parameter : parameters)
        result.push_back(layout.point(master.patch, parameter)[d] - corner[d]);
      return result;
    };
    coordinates[d].resize(layout.patches[k].n_dofs());
    EntityInterpolator<dim>(layout, values).fill_skeleton(k, coordinates[d].data());
  }
  return coordinates;
}

template <int dim>
DenseMatrix skeleton_motions(const MultiPatchSpace<dim> &space, const unsigned int k,
                             const std::vector<unsigned int> &dofs, const bool with_rotations)
{
  const unsigned int n = space.patch(k).n_dofs();
  DenseMatrix motions(dofs.size(), with_rotations ? dim * (dim + 1) / 2 : space.n_components());
  for (unsigned int i = 0; i < dofs.size(); ++i)
    motions(i, dofs[i] / n) = 1;
  if (!with_rotations)
    return motions;
  const auto x = skeleton_coordinates(space.layout(), k);
  for (unsigned int a = 0, column = dim; a < dim; ++a)
    for (unsigned int b = 0; b < a; ++b, ++column)
      for (unsigned int i = 0; i < dofs.size(); ++i)
        if (const unsigned int c = dofs[i] / n; c == a || c == b)
          motions(i, column) = c == a ? x[b][dofs[i] % n] : -x[a][dofs[i] % n];
  return motions;
}
} // namespace

template <int dim>
void declare_kernels(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                     const PatchSystems<dim> &systems)
{
  if (space.n_components() == 1 || !form.traits.constants_in_kernel || form.traits.has_reaction)
    return;
  const PatchLayout<dim> &layout = space.layout();
  const bool turns =
      form.traits.linear && space.geometry().seams().empty() && ignores_rotations(layout, form);
  layout.for_owned_patches([&](const unsigned int k) {
    bool is_restrained = false;
    for_boundary_facets(layout, k, [&](const Facet<dim> &facet) {
      is_restrained = is_restrained || form.has_boundary_reaction(facet.partner);
    });
    Condensation &condensation = *systems[k].condensation;
    if (!is_restrained && condensation.kernel.n_columns() == 0)
      condensation.kernel = skeleton_motions(space, k, condensation.skeleton_dofs(),
                                             turns && is_slender_and_can_turn(layout, k));
  });
}

template void declare_kernels(const MultiPatchSpace<2> &, const WeakForm<2> &,
                              const PatchSystems<2> &);
template void declare_kernels(const MultiPatchSpace<3> &, const WeakForm<3> &,
                              const PatchSystems<3> &);
} // namespace dealieti::internal
