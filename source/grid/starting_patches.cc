#include "grid/starting_patches.h"

#include "grid/admissibility.h"
#include "grid/cut_budget.h"
#include "grid/patch_cutter.h"
#include "grid/patch_shape.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/patch_mesh.h>

#include <algorithm>
#include <cmath>
#include <limits>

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

/// Cuts long patches, and gives up once the pieces have more than `most_functions`.
class LongPatchCutter
{
public:
  LongPatchCutter(const double limit, const double most_functions)
      : limit(limit), functions_left(most_functions)
  {
  }

  void add(const NURBSPatch<2> &map, const Patch<2> &patch)
  {
    if (has_given_up())
      return;
    const Elongation whole(map, patch);
    if (whole.ratio > limit * (1 + 1e-6) && patch.extent[whole.direction] > shortest_cut) {
      const std::array<Patch<2>, 2> halves = {cutter.half(patch, whole.direction, false),
                                              cutter.half(patch, whole.direction, true)};
      // The tip of a wedge has the shape of the wedge, and cutting it would never end.
      if (std::max(Elongation(map, halves[0]).ratio, Elongation(map, halves[1]).ratio) <
          0.95 * whole.ratio) {
        for (const Patch<2> &half : halves)
          add(map, half);
        return;
      }
    }
    pieces.push_back(patch);
    functions_left -= patch.n_dofs();
  }

  bool has_given_up() const { return functions_left < 0; }

  std::vector<Patch<2>> pieces;

private:
  double limit;
  double functions_left;
  PatchCutter cutter;
};

std::vector<Patch<2>> quarter_flagged(const std::vector<Patch<2>> &patches,
                                      const std::vector<bool> &flags)
{
  PatchCutter cutter;
  std::vector<Patch<2>> result;
  for (unsigned int k = 0; k < patches.size(); ++k) {
    if (!flags[k])
      result.push_back(patches[k]);
    for (unsigned int child = 0; child < 4 && flags[k]; ++child)
      result.push_back(cutter.half(cutter.half(patches[k], 0, child % 2 == 1), 1, child >= 2));
  }
  return result;
}

/// Whether the first mesh from these patches has at most `most_functions`. It rehearses the splits
/// and the nesting of PatchMesh, which may multiply the pieces of a thin layer many times over.
bool first_mesh_fits(const Geometry<2> &geometry, const PatchMesh<2>::AdditionalData &data,
                     std::vector<Patch<2>> patches, const double most_functions)
{
  std::vector<double> coefficients = data.coefficients;
  coefficients.resize(geometry.n_patches(), 1.);
  PlanarLayout layout;
  layout.geometry = {std::shared_ptr<void>(), &geometry}; // Lent, not owned.
  for (unsigned int round = 0; count_functions(patches) <= most_functions; ++round) {
    std::vector<bool> flags(patches.size(), true);
    if (round >= data.splits) {
      layout.patches = patches;
      try {
        find_interfaces(layout);
        flags = nest_and_find_inadmissible(layout, coefficients, data.admissibility_margin,
                                           data.consistency_splitting);
      } catch (const ExcInvalidInput &) {
        return false; // If the cuts are not the cause, the mesh meets it again.
      }
      if (std::count(flags.begin(), flags.end(), true) == 0)
        return count_functions(layout.patches) <= most_functions;
    }
    patches = quarter_flagged(patches, flags);
  }
  return false;
}

} // namespace

template <int dim>
std::vector<Patch<dim>> whole_patches(const Geometry<dim> &geometry,
                                      const typename PatchMesh<dim>::AdditionalData &data)
{
  if (data.degree < 1 || data.degree > KnotVector::max_degree)
    refuse_option("degree", "the degree must be from 1 to ", KnotVector::max_degree);
  if (data.knot_spans.size() > 1 && data.knot_spans.size() != geometry.n_patches())
    refuse_option("knot_spans", "there are ", data.knot_spans.size(), " numbers of knot spans for ",
                  geometry.n_patches(), " patches");
  if (std::count(data.knot_spans.begin(), data.knot_spans.end(), 0) > 0)
    refuse_option("knot_spans", "the number of knot spans must be at least 1");

  KnotPool pool;
  std::vector<Patch<dim>> patches;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k) {
    const NURBSPatch<dim> &map = geometry.patch(k);
    const unsigned int n_parts =
        data.knot_spans.empty() ? data.degree + 1 : data.knot_spans[k % data.knot_spans.size()];
    Patch<dim> &patch = patches.emplace_back();
    patch.geometry_patch = k;
    for (unsigned int d = 0; d < dim; ++d) {
      patch.extent[d] = 1;
      patch.knots[d] = patch.own_knots[d] =
          pool.share(discretization_knots(map.knots(d), data.degree, n_parts));
    }
  }
  return patches;
}

template std::vector<Patch<3>> whole_patches(const Geometry<3> &,
                                             const PatchMesh<3>::AdditionalData &);

std::vector<Patch<2>> make_starting_patches(const Geometry<2> &geometry,
                                            const PatchMesh<2>::AdditionalData &data)
{
  std::vector<Patch<2>> uncut = whole_patches(geometry, data);
  if (!(data.aspect_ratio_limit > 0))
    return uncut;

  const double most_functions =
      data.cut_only_if_cheap
          ? most_functions_after_cuts(count_functions(uncut) * std::pow(4., data.splits))
          : std::numeric_limits<double>::infinity();
  LongPatchCutter cutter(data.aspect_ratio_limit, most_functions);
  for (const Patch<2> &patch : uncut)
    cutter.add(geometry.patch(patch.geometry_patch), patch);

  // All cuts or none: a part of them would leave long patches, and add T-junctions to them.
  if (cutter.has_given_up() || (data.cut_only_if_cheap && cutter.pieces.size() > uncut.size() &&
                                !first_mesh_fits(geometry, data, cutter.pieces, most_functions)))
    return uncut;
  return std::move(cutter.pieces);
}
} // namespace dealieti::internal
