#include "base/point_text.h"
#include "drawing/meshing.h"
#include "drawing/plan.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/drawing/drawing.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace dealieti
{
namespace internal
{
namespace
{
void check_drawing_options(const Drawing &drawing, const DrawingPatches::AdditionalData &data)
{
  if (!(data.scale > 1e-15 && data.scale < 1e15))
    refuse_option("scale", "the scale must be from 1e-15 to 1e15");
  if (!(data.elongation >= 3 && data.elongation <= 1000))
    refuse_option("elongation", "the elongation must be from 3 to 1000");
  if (data.default_label != DrawingPatches::no_label && data.default_label >= drawing.labels.size())
    refuse_option("default_label", "the drawing has no label ", data.default_label);
  for (const Drawing::Curve &curve : drawing.curves)
    if (!(curve.longest_side >= 0))
      refuse("the longest side on a curve must not be negative");
}

/// Names the first few of some points.
std::string some_points(const std::vector<Point<2>> &points)
{
  constexpr std::size_t most = 4;
  std::string text;
  for (std::size_t i = 0; i < std::min(points.size(), most); ++i)
    text += (i == 0 ? "" : i + 1 == points.size() ? " and " : ", ") + point_text(points[i]);
  return points.size() > most ? concatenate(text, " and ", points.size() - most, " more") : text;
}

void check_domain(const DrawingPlan &plan, const DrawingPatches::AdditionalData &data)
{
  if (data.unlabelled == DrawingPatches::Unlabelled::refuse && !plan.unlabelled_faces.empty())
    refuse(plan.unlabelled_faces.size() == 1 ? "the region around " : "the regions around ",
           some_points(plan.unlabelled_faces), plan.unlabelled_faces.size() == 1 ? " has" : " have",
           " no label; give each region a label, or mark it as a hole");
  if (std::count(plan.is_in_domain.begin(), plan.is_in_domain.end(), true) > 0)
    return;
  const std::vector<Point<2>> ends = plan.arrangement.loose_ends();
  refuse(plan.is_in_domain.size() == 1 ? "the curves enclose no region"
                                       : "every region that the curves enclose is left out",
         ends.empty() ? "" : "; they are open at " + some_points(ends));
}

/// Turns the cells of a plan into a geometry, and notes where the parts of the drawing went.
class PatchCollector
{
public:
  PatchCollector(const Drawing &drawing, const DrawingPlan &plan, const CellComplex &complex)
      : drawing(drawing), plan(plan), complex(complex), on_edges(plan.arrangement.edges.size())
  {
    for (const DrawingCell &cell : complex.cells)
      cells.push_back(complex.from_tip(cell));
    std::stable_sort(cells.begin(), cells.end(), [&](const DrawingCell &a, const DrawingCell &b) {
      return std::pair(plan.labels[a.face], a.face) < std::pair(plan.labels[b.face], b.face);
    });
    for (unsigned int k = 0; k < cells.size(); ++k)
      for (unsigned int i = 0; i < cells[k].n_sides; ++i)
        if (const unsigned int s = cells[k].sides[i].segment; s != no_index)
          on_edges[complex.segments[s].edge].emplace(complex.segments[s].parameters[0],
                                                     PatchSide(k, CellComplex::patch_sides[i]));
  }

  DrawingPatches run(const std::vector<Twin> &twins,
                     const DrawingPatches::AdditionalData &data) const
  {
    const double scale = data.scale;
    DrawingPatches result{make_geometry(scale, data.periodic_tolerance),
                          {},
                          {},
                          {},
                          {},
                          plan.unlabelled_faces,
                          plan.arrangement.loose_ends()};
    for (unsigned int k = 0; k < cells.size(); ++k) {
      const unsigned int label = result.labels.emplace_back(plan.labels[cells[k].face]);
      if (label != DrawingPatches::no_label && !drawing.labels[label].name.empty())
        result.geometry.regions[drawing.labels[label].name].push_back(k);
    }
    note_curves(result);
    join_twins(twins, result.geometry);
    std::vector<bool> is_corner(complex.nodes.size());
    for (const DrawingCell &cell : cells)
      for (const CellSide &side : cell)
        is_corner[side.from] = true;
    result.points.resize(drawing.points.size());
    for (unsigned int i = 0; i < drawing.points.size(); ++i)
      if (const unsigned int v = plan.arrangement.point_vertices[i]; v != no_index && is_corner[v])
        result.points[i] = complex.nodes[v] * scale;
    for (unsigned int face = 1; face < plan.is_in_domain.size(); ++face)
      result.area += plan.is_in_domain[face] ? plan.faces.areas[face] * scale * scale : 0;
    result.marked_faces = plan.faces.around_marks;
    return result;
  }

private:
  bool is_boundary(const unsigned int e) const
  {
    const auto &origins = plan.arrangement.edges[e].origins;
    return plan.has_domain(e, 0) != plan.has_domain(e, 1) ||
           std::any_of(origins.begin(), origins.end(),
                       [&](const auto &origin) { return drawing.curves[origin.curve].cut; });
  }

  Geometry<2> make_geometry(const double scale, const double tolerance) const
  {
    std::vector<NURBSPatch<2>> patches;
    patches.reserve(cells.size());
    for (const DrawingCell &cell : cells)
      patches.push_back(complex.patch(cell, scale));
    Geometry<2>::AdditionalData data;
    data.allow_gaps = true;
    data.tolerance = tolerance * scale;
    for (unsigned int e = 0; e < on_edges.size(); ++e)
      if (is_boundary(e))
        for (const auto &[parameter, side] : on_edges[e])
          data.boundary_sides.push_back(side);
    Geometry<2> geometry(std::move(patches), data);
    for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
      if (const SideInterval &found = geometry.boundary()[id];
          std::count(data.boundary_sides.begin(), data.boundary_sides.end(),
                     PatchSide(found.patch, found.side)) == 0)
        Outline::give_up(geometry.boundary_midpoint(id) / scale);
    return geometry;
  }

  void note_curves(DrawingPatches &result) const
  {
    Geometry<2> &geometry = result.geometry;
    result.sides.resize(drawing.curves.size());
    result.boundary_ids.resize(drawing.curves.size());
    for (unsigned int e = 0; e < on_edges.size(); ++e)
      for (const Arrangement::Origin &origin : plan.arrangement.edges[e].origins) {
        const std::string &tag = drawing.curves[origin.curve].tag;
        for (auto entry = on_edges[e].begin(); entry != on_edges[e].end(); ++entry) {
          const PatchSide &side = entry->second;
          result.sides[origin.curve].push_back(side);
          for (const unsigned int id : geometry.boundary_ids(side.first, side.second)) {
            result.boundary_ids[origin.curve].push_back(id);
            if (!tag.empty())
              geometry.boundaries[tag].push_back(id);
          }
          if (const auto next = std::next(entry); !tag.empty() && !is_boundary(e) &&
                                                  next != on_edges[e].end() &&
                                                  next->first == entry->first)
            geometry.inner_parts[tag].joints.emplace(std::minmax(side, next->second));
        }
      }
    for (auto &[name, ids] : geometry.boundaries) {
      std::sort(ids.begin(), ids.end());
      ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    }
  }

  void join_twins(const std::vector<Twin> &twins, Geometry<2> &geometry) const
  {
    const auto ids_on = [&](const unsigned int e) {
      std::vector<unsigned int> ids;
      for (const auto &[parameter, side] : on_edges[e])
        ids.push_back(geometry.boundary_ids(side.first, side.second).at(0));
      return ids;
    };
    for (unsigned int e = 0; e < twins.size(); ++e)
      if (twins[e].edge < e) {
        const std::vector<unsigned int> first = ids_on(twins[e].edge);
        const std::vector<unsigned int> second = ids_on(e);
        AssertDimension(first.size(), second.size());
        for (unsigned int i = 0; i < first.size(); ++i)
          geometry.join_periodic(first[i], second[twins[e].reversed ? first.size() - 1 - i : i],
                                 twins[e].antiperiodic ? -1 : 1);
      }
  }

  const Drawing &drawing;
  const DrawingPlan &plan;
  const CellComplex &complex;
  std::vector<DrawingCell> cells;
  /// For each edge, the sides of patches by the parameter at which they start.
  std::vector<std::multimap<double, PatchSide>> on_edges;
};
} // namespace
} // namespace internal

DrawingPatches make_patches(const Drawing &drawing, const DrawingPatches::AdditionalData &data)
{
  using namespace internal;
  check_drawing_options(drawing, data);
  DrawingPlan plan(drawing, data);
  check_domain(plan, data);
  if (const std::vector<Point<2>> more = missing_periodic_points(drawing, plan); !more.empty())
    plan = DrawingPlan(drawing, data, more);
  const std::vector<Twin> twins = find_twins(drawing, plan);

  const unsigned int n_edges = twins.size();
  std::vector<bool> is_used(n_edges);
  std::vector<bool> is_frozen(n_edges);
  std::vector<double> longest_sides(n_edges);
  for (unsigned int e = 0; e < n_edges; ++e) {
    for (const Arrangement::Origin &origin : plan.arrangement.edges[e].origins)
      if (const double longest = drawing.curves[origin.curve].longest_side; longest > 0)
        longest_sides[e] = longest_sides[e] > 0 ? std::min(longest_sides[e], longest) : longest;
    is_used[e] = plan.has_domain(e, 0) || plan.has_domain(e, 1);
    is_frozen[e] = twins[e].edge != no_index || longest_sides[e] > 0;
  }
  Outline outline(plan.arrangement, is_used, twins);
  outline.divide(longest_sides);
  const std::vector<double> sizes = corner_sizes(drawing, plan);
  CellComplex complex =
      fill_with_triangles(outline, plan.faces, plan.is_in_domain, sizes, data.elongation);
  improve_cells(complex, plan.arrangement, is_frozen, data.elongation);
  return PatchCollector(drawing, plan, complex).run(twins, data);
}
} // namespace dealieti
