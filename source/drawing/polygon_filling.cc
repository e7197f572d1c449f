#include "drawing/polygon_filling.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
constexpr unsigned int most_polygon_sides = 12;

template <typename Entry>
using ByCorner = std::array<Entry, most_polygon_sides>;

SideShape turned_round(SideShape shape)
{
  shape.directions = {-shape.directions[1], -shape.directions[0]};
  return shape;
}

/// The least price of a polygon with that many sides.
double least_price(const unsigned int n_sides)
{
  return (n_sides - 1) / 2; // NOLINT(bugprone-integer-division)
}
} // namespace

Filling fill_by_diagonals(const CellComplex &complex, const CellPolygon &polygon,
                          const unsigned int face, const double elongation, const double limit)
{
  const unsigned int n = polygon.size();
  if (n < 3 || n > most_polygon_sides || least_price(n) >= limit)
    return {};
  const auto side = [&](const unsigned int i, const unsigned int j) {
    return j == (i + 1) % n ? polygon[i] : CellSide{polygon[i].from, polygon[j].from};
  };

  // Entry [i][j] is for the part with the corners i to j. Its cell on the side from j to i has the
  // further corners k and l, which are the same for a triangle.
  struct Part
  {
    SideShape forwards;
    double price;
    unsigned int k;
    unsigned int l;
  };

  ByCorner<ByCorner<Part>> parts;
  for (unsigned int width = 1; width < n; ++width)
    for (unsigned int i = 0, j = width; j < n; ++i, ++j) {
      Part &part = parts[i][j];
      part = {complex.shape(side(i, j)), 0, no_index, no_index};
      if (width == 1)
        continue;
      const SideShape closing =
          width + 1 == n ? complex.shape(polygon.back()) : turned_round(part.forwards);
      part.price = limit - least_price(n - width + 1);
      for (unsigned int k = i + 1; k < j; ++k) {
        if (parts[i][k].price + 1 >= part.price ||
            wedge(closing.directions[1], parts[i][k].forwards.directions[0]) < -1e-3)
          continue;
        for (unsigned int l = k; l < j; ++l) {
          double price = parts[i][k].price + (l > k ? parts[k][l].price : 0) + parts[l][j].price;
          if (price + 1 >= part.price)
            continue;
          const SideShape *first = &parts[i][k].forwards;
          const SideShape *last = &parts[l][j].forwards;
          price += cell_price(l > k ? CellShape{first, &parts[k][l].forwards, last, &closing}
                                    : CellShape{first, last, &closing, nullptr},
                              elongation);
          if (price < part.price)
            part = {part.forwards, price, k, l};
        }
      }
      if (part.k == no_index)
        part.price = Filling().price;
    }

  Filling filling;
  if (parts[0][n - 1].k == no_index)
    return filling;
  filling.price = parts[0][n - 1].price;
  for (std::vector<std::pair<unsigned int, unsigned int>> open = {{0, n - 1}}; !open.empty();) {
    const auto [i, j] = open.back();
    open.pop_back();
    if (j <= i + 1)
      continue;
    const unsigned int k = parts[i][j].k;
    const unsigned int l = parts[i][j].l;
    filling.cells.push_back(
        l > k ? DrawingCell{4, {side(i, k), side(k, l), side(l, j), side(j, i)}, face}
              : DrawingCell{3, {side(i, k), side(k, j), side(j, i), {}}, face});
    open.insert(open.end(), {{i, k}, {k, l}, {l, j}});
  }
  return filling;
}

Filling fill_around(const CellComplex &complex, const CellPolygon &polygon,
                    const unsigned int centre, const unsigned int face, const double elongation)
{
  const unsigned int n = polygon.size();
  if (n < 3 || n > most_polygon_sides)
    return {};
  ByCorner<SideShape> rim;
  ByCorner<SideShape> spokes;
  for (unsigned int i = 0; i < n; ++i) {
    rim[i] = complex.shape(polygon[i]);
    spokes[i] = complex.shape({centre, polygon[i].from});
  }
  // The prices of the cells that take one side, and two sides, from each corner on.
  ByCorner<std::array<double, 2>> prices{};
  for (unsigned int i = 0; i < n; ++i) {
    const SideShape near = turned_round(spokes[(i + 1) % n]);
    const SideShape far = turned_round(spokes[(i + 2) % n]);
    prices[i] = {cell_price({&spokes[i], &rim[i], &near, nullptr}, elongation),
                 cell_price({&spokes[i], &rim[i], &rim[(i + 1) % n], &far}, elongation)};
  }
  Filling best;
  // One of two neighbouring corners has a spoke.
  for (unsigned int start = 0; start < 2; ++start) {
    std::array<std::pair<double, unsigned int>, most_polygon_sides + 1> up_to{};
    for (unsigned int i = 1; i <= n; ++i) {
      up_to[i] = {up_to[i - 1].first + prices[(start + i - 1) % n][0], 1};
      if (i > 1)
        up_to[i] = std::min(up_to[i], {up_to[i - 2].first + prices[(start + i - 2) % n][1], 2});
    }
    if (!(up_to[n].first < best.price))
      continue;
    best = {{}, up_to[n].first};
    for (unsigned int i = n; i > 0; i -= up_to[i].second) {
      const CellSide &first = polygon[(start + i - up_to[i].second) % n];
      const CellSide &last = polygon[(start + i - 1) % n];
      const CellSide out{centre, first.from};
      const CellSide in{last.to, centre};
      best.cells.push_back(up_to[i].second == 2 ? DrawingCell{4, {out, first, last, in}, face}
                                                : DrawingCell{3, {out, first, in, {}}, face});
    }
  }
  return best;
}
} // namespace dealieti::internal
