#pragma once

#include "grid/point_locator.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/patch_corner.h>

#include <optional>

namespace dealieti::internal
{
/// The index, among the parts of a layout, of the vertex at a parameter of patch k. Empty if it is
/// not in this rank's neighbourhood.
template <int dim>
std::optional<unsigned int> part_at_vertex(const PatchLayout<dim> &layout, const unsigned int k,
                                           const Point<dim> &parameter)
{
  const auto [begin, end] = layout.topology.parts_of(k);
  for (unsigned int i = begin; i < end; ++i)
    if (const Part<dim> &part = layout.topology.parts[i];
        part.lower == parameter && part.upper == parameter)
      return i;
  return std::nullopt;
}

/// The same for a corner of the geometry's patch.
template <int dim>
std::optional<unsigned int> part_at_corner(const PatchLayout<dim> &layout,
                                           const PatchCorner &corner)
{
  if (corner.patch >= layout.geometry->n_patches() || corner.corner >= (1U << dim))
    refuse("there is no corner ", corner.corner, " of patch ", corner.patch);
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] = (corner.corner >> d) % 2;
  return part_at_vertex(layout, patch_at_parameter(layout, corner.patch, parameter), parameter);
}
} // namespace dealieti::internal
