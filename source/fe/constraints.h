#pragma once

#include "grid/patch_layout.h"

#include <deal.IETI/base/coupling.h>

namespace dealieti::internal
{
/// The B-splines of a patch along a stretch of a side that begins and ends at C⁰ knots.
std::vector<unsigned int> side_dofs(const Patch<2> &patch, const SideInterval &stretch);

/// The constraints that make the functions of a layout continuous. `is_fixed` marks the vertices
/// with prescribed values, and `is_dirichlet` the boundary ids.
Coupling make_coupling(const PatchLayout<2> &layout, const std::vector<bool> &is_fixed,
                       const std::vector<bool> &is_dirichlet);
} // namespace dealieti::internal
