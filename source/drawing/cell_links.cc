#include "drawing/cell_links.h"

#include <algorithm>

namespace dealieti::internal
{
CellLinks::CellLinks(CellComplex &complex, const Arrangement &arrangement,
                     const std::vector<bool> &is_frozen)
    : cells(complex.cells), at_nodes(complex.nodes.size()),
      on_edges(at_nodes.size(), {no_index, no_index}), is_fixed(at_nodes.size())
{
  std::fill_n(is_fixed.begin(), arrangement.vertices.size(), true);
  for (unsigned int s = 0; s < complex.segments.size(); ++s)
    for (unsigned int end = 0; end < 2; ++end) {
      const unsigned int node = complex.segments[s].ends[end];
      on_edges[node][1 - end] = s;
      is_fixed[node] = is_fixed[node] || is_frozen[complex.segments[s].edge];
    }
}

unsigned int CellLinks::across(const CellSide &side) const
{
  for (const unsigned int c : at_nodes[side.to])
    for (const CellSide &other : cells[c])
      if (other.from == side.to && other.to == side.from && other.segment == no_index)
        return c;
  return no_index;
}

CellPolygon CellLinks::outline_of(const Group &group) const
{
  CellPolygon sides;
  sides.reserve(4 * group.size());
  Group inner_nodes;
  inner_nodes.reserve(4 * group.size());
  for (const unsigned int c : group)
    for (const CellSide &side : cells[c]) {
      const auto back = std::find_if(sides.begin(), sides.end(), [&](const CellSide &other) {
        return other.from == side.to && other.to == side.from && other.segment == no_index &&
               side.segment == no_index;
      });
      if (back == sides.end())
        sides.push_back(side);
      else {
        sides.erase(back);
        inner_nodes.insert(inner_nodes.end(), {side.from, side.to});
      }
    }
  const auto starts_at = [](const unsigned int node) {
    return [node](const CellSide &side) { return side.from == node; };
  };
  for (const unsigned int node : inner_nodes)
    if (!is_free(node) && std::none_of(sides.begin(), sides.end(), starts_at(node)))
      return {};
  for (auto side = sides.begin(); side + 1 < sides.end(); ++side) {
    if (std::count_if(sides.begin(), sides.end(), starts_at(side->to)) != 1)
      return {};
    const auto next = std::find_if(side + 1, sides.end(), starts_at(side->to));
    if (next == sides.end())
      return {};
    std::iter_swap(side + 1, next);
  }
  return sides;
}

std::vector<CellLinks::Group> CellLinks::fans_at(const unsigned int node) const
{
  std::vector<Group> fans;
  const auto side_at = [&](const unsigned int c, unsigned int CellSide::*end) {
    return *std::find_if(cells[c].begin(), cells[c].end(),
                         [&](const CellSide &side) { return side.*end == node; });
  };
  for (const unsigned int first : at_nodes[node])
    if (side_at(first, &CellSide::from).segment != no_index) {
      Group &fan = fans.emplace_back(1, first);
      while (side_at(fan.back(), &CellSide::to).segment == no_index)
        fan.push_back(across(side_at(fan.back(), &CellSide::to)));
    }
  if (fans.empty())
    fans.push_back(at_nodes[node]);
  return fans;
}

CellLinks::Group CellLinks::rung_through(const unsigned int node) const
{
  Group rung = {node};
  for (unsigned int i = 0; i < rung.size(); ++i)
    for (const Group &fan : fans_at(rung[i]))
      if (fan.size() == 2 && cells[fan[0]].n_sides == 4 && cells[fan[1]].n_sides == 4)
        for (const CellSide &side : cells[fan[1]])
          if (side.from == rung[i] && !is_fixed[side.to] && !is_free(side.to) &&
              std::find(rung.begin(), rung.end(), side.to) == rung.end())
            rung.push_back(side.to);
  return rung;
}

std::vector<CellLinks::Group> CellLinks::joined_fans_at(const Group &some) const
{
  std::vector<Group> all;
  for (const unsigned int node : some)
    for (Group fan : fans_at(node)) {
      for (auto other = all.begin(); other != all.end();)
        if (std::find_first_of(fan.begin(), fan.end(), other->begin(), other->end()) != fan.end()) {
          fan.insert(fan.end(), other->begin(), other->end());
          other = all.erase(other);
        } else
          ++other;
      std::sort(fan.begin(), fan.end());
      fan.erase(std::unique(fan.begin(), fan.end()), fan.end());
      all.push_back(fan);
    }
  return all;
}
} // namespace dealieti::internal
