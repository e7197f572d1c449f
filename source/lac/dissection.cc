#include "lac/dissection.h"

#include <algorithm>
#include <limits>

namespace dealieti::internal
{
namespace
{
/// Cutting fewer functions than this costs more in copies than it saves in arithmetic.
constexpr unsigned int leaf_size = 20;

struct GridBox
{
  std::array<unsigned int, 2> begin;
  std::array<unsigned int, 2> end;

  unsigned int extent(const unsigned int direction) const
  {
    return end[direction] - begin[direction];
  }
};

struct GridDissector
{
  unsigned int n_u;
  unsigned int reach;
  std::vector<bool> in_skeleton;
  Dissection nodes;

  /// Slowest along the box, so that a stretch of a separator is a run of numbers.
  std::vector<unsigned int> dofs_of(const GridBox &box, const unsigned int along) const
  {
    std::vector<unsigned int> dofs;
    std::array<unsigned int, 2> at{};
    for (at[along] = box.begin[along]; at[along] < box.end[along]; ++at[along])
      for (at[1 - along] = box.begin[1 - along]; at[1 - along] < box.end[1 - along];
           ++at[1 - along])
        if (const unsigned int dof = at[0] + n_u * at[1]; !in_skeleton[dof])
          dofs.push_back(dof);
    return dofs;
  }

  unsigned int dissect(const GridBox &box)
  {
    const unsigned int across = box.extent(0) > box.extent(1) ? 0 : 1;
    if (box.extent(0) * box.extent(1) <= leaf_size || box.extent(across) <= 2 * reach) {
      nodes.push_back({dofs_of(box, across), {}});
      return nodes.size() - 1;
    }
    GridBox lower = box;
    GridBox separator = box;
    GridBox upper = box;
    lower.end[across] = separator.begin[across] =
        box.begin[across] + (box.extent(across) - reach) / 2;
    upper.begin[across] = separator.end[across] = separator.begin[across] + reach;
    std::vector<unsigned int> children = {dissect(lower), dissect(upper)};
    nodes.push_back({dofs_of(separator, 1 - across), std::move(children)});
    return nodes.size() - 1;
  }
};

struct GraphDissector
{
  static constexpr unsigned int outside = std::numeric_limits<unsigned int>::max();
  static constexpr unsigned int unvisited = outside - 1;

  const MatrixGraph &graph;
  std::vector<unsigned int> level;
  Dissection nodes;

  /// The functions of `part` that can be reached from `start`, by rising level.
  std::vector<unsigned int> search(const std::vector<unsigned int> &part, const unsigned int start)
  {
    for (const unsigned int dof : part)
      level[dof] = unvisited;
    std::vector<unsigned int> reached = {start};
    level[start] = 0;
    RowEntries row;
    for (unsigned int i = 0; i < reached.size(); ++i) {
      graph(reached[i], row);
      for (const auto &entry : row)
        if (level[entry.first] == unvisited) {
          level[entry.first] = level[reached[i]] + 1;
          reached.push_back(entry.first);
        }
    }
    return reached;
  }

  unsigned int dissect(const std::vector<unsigned int> &part)
  {
    DissectionNode node;
    std::array<std::vector<unsigned int>, 2> halves;
    if (part.size() <= leaf_size)
      node.dofs = part;
    else {
      const std::vector<unsigned int> reached = search(part, search(part, part.front()).back());
      const unsigned int middle = level[reached[reached.size() / 2]];
      for (const unsigned int dof : part) {
        (level[dof] == middle ? node.dofs : halves[level[dof] < middle ? 0 : 1]).push_back(dof);
        level[dof] = outside;
      }
    }
    for (const std::vector<unsigned int> &half : halves)
      if (!half.empty())
        node.children.push_back(dissect(half));
    nodes.push_back(std::move(node));
    return nodes.size() - 1;
  }
};

std::vector<bool> as_mask(const unsigned int n_dofs, const std::vector<unsigned int> &dofs)
{
  std::vector<bool> mask(n_dofs, false);
  for (const unsigned int dof : dofs)
    mask[dof] = true;
  return mask;
}
} // namespace

Dissection dissect_grid(const std::array<unsigned int, 2> size, const unsigned int reach,
                        const std::vector<unsigned int> &skeleton_dofs)
{
  GridDissector dissector{size[0], reach, as_mask(size[0] * size[1], skeleton_dofs), {}};
  GridBox box{{0, 0}, size};
  for (unsigned int d = 0; d < 2; ++d) {
    GridBox first = box;
    GridBox last = box;
    first.end[d] = 1;
    last.begin[d] = size[d] - 1;
    box.begin[d] += dissector.dofs_of(first, d).empty() ? 1 : 0;
    box.end[d] -= dissector.dofs_of(last, d).empty() ? 1 : 0;
  }
  dissector.dissect(box);
  return dissector.nodes;
}

Dissection dissect_graph(const unsigned int n_dofs, const MatrixGraph &graph,
                         const std::vector<unsigned int> &skeleton_dofs)
{
  const std::vector<bool> in_skeleton = as_mask(n_dofs, skeleton_dofs);
  std::vector<unsigned int> interior;
  for (unsigned int dof = 0; dof < n_dofs; ++dof)
    if (!in_skeleton[dof])
      interior.push_back(dof);
  GraphDissector dissector{graph, std::vector<unsigned int>(n_dofs, GraphDissector::outside), {}};
  dissector.dissect(interior);
  return dissector.nodes;
}
} // namespace dealieti::internal
