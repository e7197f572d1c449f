#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/shapes.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace dealieti
{
namespace
{
/// `cells` has the column and row of each patch in a grid of the given size.
void name_outer_sides(Geometry<2> &geometry, const std::vector<std::array<std::size_t, 2>> &cells,
                      const std::array<std::size_t, 2> size,
                      const std::array<std::string, 4> &names)
{
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
    const SideInterval &segment = geometry.boundary()[id];
    const unsigned int direction = internal::across(segment.side);
    if (cells[segment.patch][direction] == segment.side % 2 * (size[direction] - 1))
      geometry.boundaries[names[segment.side]].push_back(id);
  }
}

/// Built-in shapes have no rounded coordinates, so a narrow gap in one is meant.
Geometry<2> match_exactly(std::vector<NURBSPatch<2>> patches)
{
  Geometry<2>::AdditionalData data;
  data.allow_gaps = true;
  return Geometry<2>(std::move(patches), data);
}

NURBSPatch<2> annulus_map(const std::array<double, 2> radii, const double angle)
{
  const auto n_arcs = static_cast<unsigned int>(std::ceil(angle / numbers::PI_2 - 1e-9));
  const double half_arc = angle / (2 * n_arcs);
  const auto exact_on_axes = [](const double x) { return std::abs(x) < 1e-15 ? 0 : x; };
  std::vector<double> knots = {0};
  for (unsigned int arc = 0; arc < n_arcs + 1; ++arc)
    knots.insert(knots.end(), 2, arc);
  knots.push_back(n_arcs);

  std::vector<Point<2>> points;
  std::vector<double> weights;
  for (unsigned int j = 0; j < 2 * n_arcs + 1; ++j)
    for (const double radius : radii) {
      weights.push_back(j % 2 == 0 ? 1 : std::cos(half_arc));
      points.push_back(
          radius / weights.back() *
          Point<2>(exact_on_axes(std::cos(j * half_arc)), exact_on_axes(std::sin(j * half_arc))));
    }
  return {{KnotVector(1, 1), KnotVector(2, knots)}, points, weights};
}
} // namespace

Geometry<2> Shapes::rectangles(const std::vector<double> &x, const std::vector<double> &y,
                               const std::vector<unsigned int> &removed)
{
  for (const std::vector<double> *lines : {&x, &y})
    if (lines->size() < 2 ||
        std::adjacent_find(lines->begin(), lines->end(), std::greater_equal<>()) != lines->end())
      internal::refuse(
          "a grid of rectangles needs two or more rising coordinates in each direction");
  const std::array<std::size_t, 2> size = {x.size() - 1, y.size() - 1};
  const std::set<std::size_t> skipped(removed.begin(), removed.end());
  if (!skipped.empty() && *skipped.rbegin() >= size[0] * size[1])
    internal::refuse("there is no rectangle ", *skipped.rbegin(), " to remove");

  const KnotVector linear(1, 1);
  std::vector<NURBSPatch<2>> patches;
  std::vector<std::array<std::size_t, 2>> cells;
  for (unsigned int j = 0; j < size[1]; ++j)
    for (unsigned int i = 0; i < size[0]; ++i)
      if (skipped.count(i + j * size[0]) == 0) {
        patches.push_back(
            {{linear, linear},
             {{x[i], y[j]}, {x[i + 1], y[j]}, {x[i], y[j + 1]}, {x[i + 1], y[j + 1]}}});
        cells.push_back({i, j});
      }
  Geometry<2> geometry = match_exactly(std::move(patches));
  name_outer_sides(geometry, cells, size, {"left", "right", "bottom", "top"});
  return geometry;
}

Geometry<2> Shapes::annulus_sector(const double inner_radius, const double outer_radius,
                                   const double angle, const unsigned int n_radial,
                                   const unsigned int n_angular)
{
  if (!(inner_radius >= 0 && outer_radius > inner_radius))
    internal::refuse("an annulus needs 0 <= inner radius < outer radius");
  if (!(angle > 1e-6 && angle <= 2 * numbers::PI + 1e-12))
    internal::refuse("the angle of an annulus sector must be positive and at most a full turn");
  if (n_radial == 0 || n_angular == 0)
    internal::refuse("an annulus sector needs at least one patch in each direction");
  const NURBSPatch<2> whole = annulus_map({inner_radius, outer_radius}, angle);
  std::vector<NURBSPatch<2>> patches;
  std::vector<std::array<std::size_t, 2>> cells;
  for (unsigned int j = 0; j < n_angular; ++j)
    for (unsigned int i = 0; i < n_radial; ++i) {
      patches.push_back(whole.restricted({1. * i / n_radial, 1. * j / n_angular},
                                         {(i + 1.) / n_radial, (j + 1.) / n_angular}));
      cells.push_back({i, j});
    }
  Geometry<2> geometry = match_exactly(std::move(patches));
  name_outer_sides(geometry, cells, {n_radial, n_angular}, {"inner", "outer", "start", "end"});
  return geometry;
}
} // namespace dealieti
