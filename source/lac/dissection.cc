#include "lac/dissection.h"

#include "base/tensor_index.h"

#include <algorithm>
#include <array>
#include <limits>

namespace dealieti::internal
{
namespace
{
/// Cutting fewer functions than this costs more in copies than it saves in arithmetic.
constexpr unsigned int leaf_size = 20;

struct GridBox
{
  std::array<unsigned int, 3> begin;
  std::array<unsigned int, 3> end;

  unsigned int extent(const unsigned int direction) const
  {
    return end[direction] - begin[direction];
  }

  /// From the shortest to the longest, and among equals in their order.
  std::array<unsigned int, 3> directions() const
  {
    std::array<unsigned int, 3> sorted = {0, 1, 2};
    std::sort(sorted.begin(), sorted.end(), [&](const unsigned int a, const unsigned int b) {
      return std::pair(extent(a), a) < std::pair(extent(b), b);
    });
    return sorted;
  }
};

struct GridDissector
{
  PatchMatrix::Shape shape;
  std::vector<bool> in_skeleton;
  Dissection nodes;

  /// The components are fastest, and then come the directions in the given order.
  std::vector<unsigned int> dofs_of(const GridBox &box,
                                    const std::array<unsigned int, 3> &order) const
  {
    const TensorIndex<3> grid(shape.size);
    std::vector<unsigned int> dofs;
    for (const auto &step :
         TensorIndex<3>({box.extent(order[0]), box.extent(order[1]), box.extent(order[2])})) {
      std::array<unsigned int, 3> at = box.begin;
      for (unsigned int d = 0; d < 3; ++d)
        at[order[d]] += step[d];
      for (unsigned int dof = grid(at); dof < shape.n_rows(); dof += shape.n_functions())
        if (!in_skeleton[dof])
          dofs.push_back(dof);
    }
    return dofs;
  }

  unsigned int dissect(const GridBox &box)
  {
    const unsigned int reach = shape.degree;
    const auto [shortest, middle, across] = box.directions();
    const unsigned int section = box.extent(shortest) * box.extent(middle) * shape.n_components;
    const unsigned int half = (std::max(box.extent(across), reach) - reach) / 2;
    // A separator that is most of the box pays only if the halves are still large.
    if (section * box.extent(across) <= leaf_size ||
        (box.extent(across) <= 2 * reach && section * half < 2 * leaf_size)) {
      nodes.push_back({dofs_of(box, {shortest, middle, across}), {}});
      return nodes.size() - 1;
    }
    GridBox lower = box;
    GridBox separator = box;
    GridBox upper = box;
    lower.end[across] = separator.begin[across] = box.begin[across] + half;
    upper.begin[across] = separator.end[across] = separator.begin[across] + reach;
    std::vector<unsigned int> children = {dissect(lower), dissect(upper)};
    // Slowest along the separator, so that a stretch of it is a run of numbers.
    nodes.push_back({dofs_of(separator, {across, shortest, middle}), std::move(children)});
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

Dissection dissect_grid(const PatchMatrix::Shape &shape,
                        const std::vector<unsigned int> &skeleton_dofs)
{
  GridDissector dissector{shape, as_mask(shape.n_rows(), skeleton_dofs), {}};
  // Sides that lie in the skeleton are left out, so that the cuts halve the interior.
  GridBox box{{0, 0, 0}, shape.size};
  for (unsigned int d = 0; d < 3; ++d) {
    if (shape.size[d] < 2)
      continue;
    GridBox first = box;
    GridBox last = box;
    first.end[d] = 1;
    last.begin[d] = shape.size[d] - 1;
    box.begin[d] += dissector.dofs_of(first, {0, 1, 2}).empty() ? 1 : 0;
    box.end[d] -= dissector.dofs_of(last, {0, 1, 2}).empty() ? 1 : 0;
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
