#pragma once

namespace dealieti
{
/// One component of a function at a corner of a patch of the geometry.
///
///     form->point_loads.emplace_back(PatchCorner{patch, 3}, 1.);
struct PatchCorner
{
  /// The number of the patch.
  unsigned int patch;
  /// Bit d is the parameter t_d of the corner.
  unsigned int corner;
  /// The component.
  unsigned int component = 0;
};
} // namespace dealieti
