#include "grid/patch_cutter.h"

namespace dealieti::internal
{
template <int dim>
Patch<dim> PatchCutter::half(Patch<dim> patch, const unsigned int direction, const bool upper)
{
  KnotVector &knots = patch.knots[direction];
  KnotVector &own_knots = patch.own_knots[direction];
  const auto key = std::tuple(knots.identity(), own_knots.identity(), upper);
  auto found = known.find(key);
  if (found == known.end()) {
    const KnotVector own_half = pool.share(halve_and_cut(own_knots, upper));
    // Inserted knots stay, so that the children's space contains the parent's.
    const KnotVector all =
        merge_knots(own_half, restrict_knots(knots, upper ? 0.5 : 0, upper ? 1 : 0.5));
    found = known.emplace(key, Halves{{knots, own_knots}, pool.share(all), own_half}).first;
  }
  knots = found->second.knots;
  own_knots = found->second.own_knots;
  patch.extent[direction] /= 2;
  patch.lower[direction] += upper ? patch.extent[direction] : 0;
  return patch;
}

template Patch<2> PatchCutter::half(Patch<2>, unsigned int, bool);
template Patch<3> PatchCutter::half(Patch<3>, unsigned int, bool);
} // namespace dealieti::internal
