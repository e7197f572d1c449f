#include "grid/cut_budget.h"
#include "grid/patch_cutter.h"
#include "grid/patch_shape.h"
#include "grid/starting_patches.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// With p8est's levels on top, the corners of boxes stay exact.
constexpr unsigned int most_sheet_cuts = 12;

constexpr double most_cut_patches = 4e6;

/// One direction of one patch.
struct SheetMember
{
  unsigned int patch;
  unsigned int direction;
  /// Against the first member.
  bool reversed;
};

/// Parallel edges of a patch, and through its faces those of its neighbours.
struct EdgeSheet
{
  std::vector<SheetMember> members;
  /// Whether it meets itself backwards.
  bool is_twisted = false;
};

std::vector<EdgeSheet> find_sheets(const Geometry<3> &geometry)
{
  // Node 3 k + d is direction d of patch k.
  std::vector<std::vector<std::pair<unsigned int, bool>>> links(3 *
                                                                std::size_t{geometry.n_patches()});
  std::vector<FaceJoint> joints = geometry.face_joints();
  for (const Seam &seam : geometry.seams())
    joints.push_back(seam.faces());
  for (const FaceJoint &joint : joints)
    for (unsigned int d = 0; d < 3; ++d)
      if (d != joint.face / 2) {
        const unsigned int a = 3 * joint.patch + d;
        const unsigned int b = 3 * joint.other_patch + joint.orientation.axis[d];
        links[a].emplace_back(b, joint.orientation.reversed[d]);
        links[b].emplace_back(a, joint.orientation.reversed[d]);
      }

  std::vector<EdgeSheet> sheets;
  std::vector<std::optional<bool>> reversed(links.size());
  for (unsigned int first = 0; first < links.size(); ++first) {
    if (reversed[first].has_value())
      continue;
    reversed[first] = false;
    EdgeSheet &sheet = sheets.emplace_back(EdgeSheet{{{first / 3, first % 3, false}}});
    for (unsigned int i = 0; i < sheet.members.size(); ++i) {
      const SheetMember member = sheet.members[i];
      for (const auto &[next, flips] : links[3 * member.patch + member.direction]) {
        if (!reversed[next].has_value()) {
          reversed[next] = member.reversed != flips;
          sheet.members.push_back({next / 3, next % 3, member.reversed != flips});
        }
        sheet.is_twisted = sheet.is_twisted || reversed[next] != (member.reversed != flips);
      }
    }
  }
  return sheets;
}

void merge_sheet_knots(const EdgeSheet &sheet, KnotPool &pool, std::vector<Patch<3>> &patches)
{
  KnotVector merged = patches[sheet.members[0].patch].knots[sheet.members[0].direction];
  for (const auto &[patch, direction, reversed] : sheet.members)
    merged =
        merge_knots(merged, patches[patch].knots[direction], reversed ? 1 : 0, reversed ? 0 : 1);
  if (sheet.is_twisted)
    merged = merge_knots(merged, merged, 1, 0);
  const KnotVector mirrored = restrict_knots(merged, 1, 0);
  const std::array<KnotVector, 2> shared = {pool.share(merged),
                                            pool.share(mirrored == merged ? merged : mirrored)};
  for (const auto &[patch, direction, reversed] : sheet.members)
    patches[patch].knots[direction] = patches[patch].own_knots[direction] =
        shared[reversed ? 1 : 0];
}

/// How often to halve each direction of each patch. A sheet is halved as a whole, for as long as
/// that brings its patches nearer to the limit.
std::vector<std::array<unsigned int, 3>>
count_cuts(const Geometry<3> &geometry, const std::vector<EdgeSheet> &sheets, const double limit)
{
  std::vector<std::array<double, 3>> lengths;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    lengths.push_back(mean_lengths(geometry.patch(k), {}, Point<3>(1, 1, 1)));
  const auto excess = [&](const EdgeSheet &sheet) {
    double sum = 0;
    for (const SheetMember &member : sheet.members) {
      const std::array<double, 3> &of_patch = lengths[member.patch];
      const double allowed =
          (1 + 1e-6) * limit * *std::min_element(of_patch.begin(), of_patch.end());
      for (const double length : of_patch)
        sum += std::log(std::max(1., length / allowed));
    }
    return sum;
  };
  const auto scale = [&](const EdgeSheet &sheet, const double factor) {
    for (const SheetMember &member : sheet.members)
      lengths[member.patch][member.direction] *= factor;
  };

  std::vector<std::array<unsigned int, 3>> cuts(geometry.n_patches());
  for (bool has_cut = true; std::exchange(has_cut, false);)
    for (const EdgeSheet &sheet : sheets) {
      const double before = excess(sheet);
      scale(sheet, 0.5);
      if (cuts[sheet.members[0].patch][sheet.members[0].direction] < most_sheet_cuts &&
          excess(sheet) < before - 1e-9) {
        has_cut = true;
        for (const SheetMember &member : sheet.members)
          ++cuts[member.patch][member.direction];
      } else
        scale(sheet, 2);
    }
  return cuts;
}

void add_pieces(const Patch<3> &patch, std::array<unsigned int, 3> cuts, PatchCutter &cutter,
                std::vector<Patch<3>> &pieces)
{
  const unsigned int d = std::max_element(cuts.begin(), cuts.end()) - cuts.begin();
  if (cuts[d] == 0)
    return pieces.push_back(patch);
  --cuts[d];
  for (const bool upper : {false, true})
    add_pieces(cutter.half(patch, d, upper), cuts, cutter, pieces);
}
} // namespace

std::vector<Patch<3>> make_starting_patches(const Geometry<3> &geometry,
                                            const PatchMesh<3>::AdditionalData &data)
{
  std::vector<Patch<3>> uncut = whole_patches(geometry, data);
  const std::vector<EdgeSheet> sheets = find_sheets(geometry);
  KnotPool pool;
  for (const EdgeSheet &sheet : sheets)
    merge_sheet_knots(sheet, pool, uncut);
  if (!(data.aspect_ratio_limit > 0))
    return uncut;

  const auto cuts = count_cuts(geometry, sheets, data.aspect_ratio_limit);
  double n_pieces = 0;
  for (const auto &[u, v, w] : cuts)
    n_pieces += std::pow(2., u + v + w);
  // Even the least of patches has eight functions.
  if (data.cut_only_if_cheap && 8 * n_pieces > most_functions_after_cuts(most_cut_patches))
    return uncut;
  if (n_pieces > most_cut_patches)
    refuse_option("aspect_ratio_limit", "cutting the long patches would make ", n_pieces,
                  " of them; raise the limit on their aspect ratio");

  PatchCutter cutter;
  std::vector<Patch<3>> pieces;
  for (const Patch<3> &patch : uncut)
    add_pieces(patch, cuts[patch.geometry_patch], cutter, pieces);
  const double growth = std::pow(8., data.splits);
  if (data.cut_only_if_cheap &&
      growth * count_functions(pieces) > most_functions_after_cuts(growth * count_functions(uncut)))
    return uncut;
  return pieces;
}
} // namespace dealieti::internal
