#include "drawing/cell_links.h"
#include "drawing/meshing.h"
#include "drawing/polygon_filling.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// A local search. Each step replaces a few cells by cheaper ones with the same outline. Cells with
/// positive Jacobians cannot overlap inside a fixed outline, so the mesh stays valid throughout.
class CellImprover : CellLinks
{
public:
  CellImprover(CellComplex &complex, const Arrangement &arrangement,
               const std::vector<bool> &is_frozen, const double elongation)
      : CellLinks(complex, arrangement, is_frozen), complex(complex), nodes(complex.nodes),
        arrangement(arrangement), elongation(elongation), is_stale(nodes.size(), true)
  {
    for (const DrawingCell &cell : std::exchange(cells, {}))
      add(cell);
  }

  void run()
  {
    join_triangles();
    for (unsigned int sweep = 0; sweep < 12; ++sweep)
      for (unsigned int node = nodes.size(); node-- > 0;)
        if (is_stale[node] && !at_nodes[node].empty()) {
          is_stale[node] = false;
          improve_at(node);
        }
    cells.erase(std::remove_if(cells.begin(), cells.end(),
                               [](const DrawingCell &cell) { return cell.n_sides == 0; }),
                cells.end());
  }

private:
  /// A step must gain this much, so that the search ends.
  static constexpr double least_gain = 0.01;

  void add(const DrawingCell &cell)
  {
    for (const CellSide &side : cell) {
      at_nodes[side.from].push_back(cells.size());
      is_stale[side.from] = true;
    }
    cells.push_back(cell);
    prices.push_back(complex.price(cell, elongation));
  }

  double price_of(const Group &group) const
  {
    double sum = 0;
    for (const unsigned int c : group)
      sum += prices[c];
    return sum;
  }

  bool replace(const Group &group, const Filling &filling)
  {
    if (!(filling.price < price_of(group) - least_gain) ||
        !std::all_of(filling.cells.begin(), filling.cells.end(),
                     [&](const DrawingCell &cell) { return complex.is_unfolded(cell); }))
      return false;
    for (const unsigned int c : group) {
      for (const CellSide &side : cells[c]) {
        Group &around = at_nodes[side.from];
        around.erase(std::find(around.begin(), around.end(), c));
      }
      cells[c].n_sides = 0;
    }
    for (const DrawingCell &cell : filling.cells)
      add(cell);
    return true;
  }

  Filling by_diagonals(const Group &group) const
  {
    return fill_by_diagonals(complex, outline_of(group), cells[group[0]].face, elongation,
                             price_of(group) - least_gain);
  }

  /// Fills the group's outline anew, with no node inside or with one.
  bool refill(const Group &group)
  {
    const CellPolygon polygon = outline_of(group);
    const unsigned int face = cells[group[0]].face;
    const double limit = price_of(group) - least_gain;
    if (replace(group, fill_by_diagonals(complex, polygon, face, elongation, limit)))
      return true;
    if (polygon.empty() || limit < std::max(3., polygon.size() / 2.) + 0.3)
      return false;
    if (!at_nodes.back().empty() || !is_free(nodes.size() - 1)) {
      nodes.emplace_back();
      at_nodes.emplace_back();
      on_edges.push_back({no_index, no_index});
      is_fixed.push_back(false);
      is_stale.push_back(false);
    }
    nodes.back() = {};
    for (const CellSide &side : polygon)
      nodes.back() += nodes[side.from] / static_cast<double>(polygon.size());
    return replace(group, fill_around(complex, polygon, nodes.size() - 1, face, elongation));
  }

  /// The best quadrilaterals come first.
  void join_triangles()
  {
    std::vector<std::tuple<double, unsigned int, unsigned int>> pairs;
    for (unsigned int c = 0; c < cells.size(); ++c)
      for (const CellSide &side : cells[c])
        if (side.segment == no_index && side.from < side.to) {
          const unsigned int other = across(side);
          if (const Filling joined = by_diagonals({c, other}); joined.cells.size() == 1)
            pairs.emplace_back(joined.price - prices[c] - prices[other], c, other);
        }
    std::sort(pairs.begin(), pairs.end());
    for (const auto &[change, a, b] : pairs)
      if (cells[a].n_sides > 0 && cells[b].n_sides > 0)
        replace({a, b}, by_diagonals({a, b}));
  }

  void improve_at(const unsigned int node)
  {
    if (!is_fixed[node] && !is_free(node))
      if (const Group rung = rung_through(node);
          (rung.size() > 1 && remove_from_edges(rung)) || remove_from_edges({node}))
        return;
    for (const Group &fan : fans_at(node))
      if (fan.size() > 2 || is_free(node))
        refill(fan);
    if (!is_fixed[node] && !at_nodes[node].empty())
      move(node);
    for (const unsigned int c : Group(at_nodes[node]))
      for (const CellSide side : DrawingCell(cells[c]))
        if (side.from == node && side.segment == no_index && cells[c].n_sides > 0 &&
            !refill({c, across(side)}) && is_free(node) && is_free(side.to)) {
          Group both = at_nodes[node];
          for (const unsigned int other : at_nodes[side.to])
            if (std::find(both.begin(), both.end(), other) == both.end())
              both.push_back(other);
          refill(both);
        }
  }

  /// Takes nodes off their edges, all or none.
  bool remove_from_edges(const Group &some)
  {
    std::vector<Segment> &segments = complex.segments;
    for (const unsigned int node : some)
      if (const auto [first, second] = on_edges[node];
          segments[first].turning + segments[second].turning > most_turning ||
          std::find(some.begin(), some.end(), segments[first].ends[0]) != some.end())
        return false;
    const unsigned int first_joined = segments.size();
    for (const unsigned int node : some) {
      const Segment &first = segments[on_edges[node][0]];
      const Segment &second = segments[on_edges[node][1]];
      segments.push_back(Segment(arrangement, first.edge,
                                 {first.parameters[0], second.parameters[1]},
                                 {first.ends[0], second.ends[1]}, nodes));
    }
    const std::vector<Group> fans = joined_fans_at(some);
    Group group;
    for (const Group &fan : fans)
      group.insert(group.end(), fan.begin(), fan.end());
    Filling all{{}, 0};
    for (const Group &fan : fans) {
      CellPolygon polygon = outline_of(fan);
      for (unsigned int i = 0; i < some.size(); ++i)
        if (const auto out =
                std::find_if(polygon.begin(), polygon.end(),
                             [&](const CellSide &side) { return side.from == some[i]; });
            out != polygon.end()) {
          std::rotate(polygon.begin(), out, polygon.end());
          polygon.front() = {polygon.back().from, polygon.front().to, first_joined + i};
          polygon.pop_back();
        }
      const Filling filling = fill_by_diagonals(complex, polygon, cells[fan[0]].face, elongation,
                                                price_of(group) - all.price);
      all.price += filling.price;
      all.cells.insert(all.cells.end(), filling.cells.begin(), filling.cells.end());
    }
    if (!replace(group, all)) {
      segments.erase(segments.begin() + first_joined, segments.end());
      return false;
    }
    for (unsigned int s = first_joined; s < segments.size(); ++s)
      on_edges[segments[s].ends[0]][1] = on_edges[segments[s].ends[1]][0] = s;
    return true;
  }

  /// Puts a free node at a point, or one on an edge at the parameter `place[0]`.
  void put(const unsigned int node, const Point<2> &place)
  {
    if (is_free(node)) {
      nodes[node] = place;
      return;
    }
    for (unsigned int i = 0; i < 2; ++i) {
      Segment &segment = complex.segments[on_edges[node][i]];
      nodes[node] = arrangement.edges[segment.edge].path.value(place[0]);
      segment.parameters[1 - i] = place[0];
      segment = Segment(arrangement, segment.edge, segment.parameters, segment.ends, nodes);
    }
  }

  double present_price(const unsigned int node) const
  {
    double sum = 0;
    for (const unsigned int c : at_nodes[node])
      sum += complex.price(cells[c], elongation);
    for (const unsigned int s : on_edges[node])
      if (s != no_index && complex.segments[s].turning > most_turning)
        return Filling().price;
    return sum;
  }

  /// A compass search, in the plane or along the node's edge.
  void move(const unsigned int node)
  {
    Point<2> start = nodes[node];
    std::array<double, 2> range = {-Filling().price, Filling().price};
    double step = range[1];
    if (is_free(node)) {
      for (const unsigned int c : at_nodes[node])
        for (const CellSide &side : cells[c])
          if (side.from == node)
            step = std::min(step, 0.3 * start.distance(nodes[side.to]));
    } else {
      const auto [first, second] = on_edges[node];
      start = {complex.segments[first].parameters[1], 0};
      range = {complex.segments[first].parameters[0], complex.segments[second].parameters[1]};
      step = 0.3 * std::min(start[0] - range[0], range[1] - start[0]);
    }
    const double old_price = price_of(at_nodes[node]);
    std::pair<double, Point<2>> best(old_price, start);
    for (unsigned int trial = 0, n_halvings = 0; trial < 8 && n_halvings < 3; ++trial) {
      const double before_trial = best.first;
      for (unsigned int way = 0; way < (is_free(node) ? 4 : 2); ++way) {
        Point<2> place = best.second;
        place[way / 2] += way % 2 == 0 ? step : -step;
        if (place[0] - step / 2 <= range[0] || place[0] + step / 2 >= range[1])
          continue;
        put(node, place);
        if (const double price = present_price(node); price < best.first) {
          best = {price, place};
          way |= 1U;
        }
      }
      if (best.first == before_trial) {
        step /= 3;
        ++n_halvings;
      }
    }
    put(node, best.second);
    if (!(best.first < old_price - 3 * least_gain) ||
        !std::all_of(at_nodes[node].begin(), at_nodes[node].end(),
                     [&](const unsigned int c) { return complex.is_unfolded(cells[c]); })) {
      put(node, start);
      return;
    }
    for (const unsigned int c : at_nodes[node]) {
      prices[c] = complex.price(cells[c], elongation);
      for (const CellSide &side : cells[c])
        is_stale[side.from] = true;
    }
  }

  static constexpr double most_turning = 1.6;

  CellComplex &complex;
  std::vector<Point<2>> &nodes;
  const Arrangement &arrangement;
  double elongation;
  std::vector<double> prices;
  /// Whether the cells at a node have changed since it was last looked at.
  std::vector<bool> is_stale;
};
} // namespace

void improve_cells(CellComplex &complex, const Arrangement &arrangement,
                   const std::vector<bool> &is_frozen, const double elongation)
{
  CellImprover(complex, arrangement, is_frozen, elongation).run();
}
} // namespace dealieti::internal
