#pragma once

#include "fe/patch_grid.h"
#include "grid/patch_layout.h"
#include "grid/topology.h"

#include <deal.IETI/numerics/weak_form.h>

#include <deal.II/lac/vector.h>

#include <vector>

namespace dealieti::internal
{
/// All of patch k.
template <int dim>
PatchBox<dim> whole_patch(const unsigned int k)
{
  return {k, {}, SideBox<dim>::whole(0).upper};
}

/// |∂x/∂t_a| for the patch's own parameters t.
template <int dim>
Tensor<1, dim> parameter_speeds(const PatchLayout<dim> &layout, unsigned int k,
                                const Point<dim> &parameter);

/// About how long a box is in space, in each direction.
template <int dim>
Tensor<1, dim> side_lengths(const PatchLayout<dim> &layout, const PatchBox<dim> &box);

/// The patch's diameter times its longest knot span.
template <int dim>
double mesh_size(const PatchLayout<dim> &layout, unsigned int k);

/// About how wide the largest cell of a patch is in space, in its narrowest direction.
template <int dim>
double cell_width(const PatchLayout<dim> &layout, unsigned int k);

/// Whether patch k is part of a patch of the geometry that has a collapsed side.
template <int dim>
bool lies_in_wedge(const PatchLayout<dim> &layout, const unsigned int k)
{
  for (unsigned int side = 0; side < 2 * dim; ++side)
    if (layout.geometry->is_collapsed(layout.patches[k].geometry_patch, side))
      return true;
  return false;
}

/// The length over which to take differences at the Gauss points of a patch.
template <int dim>
double difference_step(const PatchLayout<dim> &layout, const unsigned int k)
{
  return 2e-5 * cell_width(layout, k);
}

/// The form's stiffness at a point near the middle of patch k, where u has the coefficients
/// `state`.
template <int dim>
double typical_stiffness(const PatchLayout<dim> &layout, const WeakForm<dim> &form, unsigned int k,
                         const Vector<double> &state);
} // namespace dealieti::internal
