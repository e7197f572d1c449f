#include "grid/patch_cutter.h"
#include "grid/patch_shape.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// With p4est's levels on top, boxes of this extent stay well above the rounding of their corners.
constexpr double shortest_cut = 1. / 4096;

struct Elongation
{
  Elongation(const NURBSPatch<2> &map, const Patch<2> &patch)
  {
    const auto lengths = mean_lengths(map, patch.lower, patch.extent);
    direction = lengths[0] > lengths[1] ? 0 : 1;
    ratio = lengths[direction] / lengths[1 - direction];
  }

  unsigned int direction;
  double ratio;
};

void cut_until_short(const NURBSPatch<2> &map, const Patch<2> &patch, const double limit,
                     PatchCutter &cutter, std::vector<Patch<2>> &pieces)
{
  const Elongation whole(map, patch);
  if (whole.ratio > limit * (1 + 1e-6) && patch.extent[whole.direction] > shortest_cut) {
    const std::array<Patch<2>, 2> halves = {cutter.half(patch, whole.direction, false),
                                            cutter.half(patch, whole.direction, true)};
    // The tip of a wedge has the shape of the wedge, and cutting it would never end.
    if (std::max(Elongation(map, halves[0]).ratio, Elongation(map, halves[1]).ratio) <
        0.95 * whole.ratio) {
      for (const Patch<2> &half : halves)
        cut_until_short(map, half, limit, cutter, pieces);
      return;
    }
  }
  pieces.push_back(patch);
}
} // namespace

std::vector<Patch<2>> make_starting_patches(const Geometry<2> &geometry,
                                            const PatchMesh<2>::AdditionalData &data)
{
  if (data.degree < 1 || data.degree > KnotVector::max_degree)
    refuse("the degree must be from 1 to ", KnotVector::max_degree);
  if (data.knot_spans.size() > 1 && data.knot_spans.size() != geometry.n_patches())
    refuse("there are ", data.knot_spans.size(), " numbers of knot spans for ",
           geometry.n_patches(), " patches");
  if (std::count(data.knot_spans.begin(), data.knot_spans.end(), 0) > 0)
    refuse("the number of knot spans must be at least 1");

  KnotPool pool;
  PatchCutter cutter;
  std::vector<Patch<2>> patches;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k) {
    const NURBSPatch<2> &map = geometry.patch(k);
    const unsigned int n_parts =
        data.knot_spans.empty() ? data.degree + 1 : data.knot_spans[k % data.knot_spans.size()];
    const std::array<KnotVector, 2> knots = {
        pool.share(discretization_knots(map.knots(0), data.degree, n_parts)),
        pool.share(discretization_knots(map.knots(1), data.degree, n_parts))};
    const Patch<2> whole{k, {}, Point<2>(1, 1), knots, knots};
    if (data.aspect_ratio_limit > 0)
      cut_until_short(map, whole, data.aspect_ratio_limit, cutter, patches);
    else
      patches.push_back(whole);
  }
  return patches;
}
} // namespace dealieti::internal
