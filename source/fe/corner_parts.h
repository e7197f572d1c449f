#pragma once

#include "grid/patch_layout.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/patch_corner.h>

#include <algorithm>

namespace dealieti::internal
{
/// The index of the vertex, among the parts of a layout, that is a corner of the geometry's patch.
template <int dim>
unsigned int part_at_corner(const PatchLayout<dim> &layout, const PatchCorner &corner)
{
  const auto first = std::partition_point(
      layout.patches.begin(), layout.patches.end(),
      [&](const Patch<dim> &patch) { return patch.geometry_patch < corner.patch; });
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] = (corner.corner >> d) % 2;
  for (auto patch = first; patch != layout.patches.end() && patch->geometry_patch == corner.patch;
       ++patch) {
    if (patch->to_geometry(parameter).distance(parameter) > 1e-3 * patch->extent[0])
      continue;
    const auto [begin, end] = layout.topology.parts_of(patch - layout.patches.begin());
    for (unsigned int i = begin; i < end && corner.corner < (1U << dim); ++i)
      if (const Part<dim> &part = layout.topology.parts[i];
          part.lower == parameter && part.upper == parameter)
        return i;
  }
  refuse("there is no corner ", corner.corner, " of patch ", corner.patch);
}
} // namespace dealieti::internal
