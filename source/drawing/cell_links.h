#pragma once

#include "drawing/polygon_filling.h"

#include <boost/container/small_vector.hpp>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// Which cells and segments meet at each node of a complex. Whoever changes these keeps it current.
struct CellLinks
{
  /// Numbers of cells or of nodes.
  using Group = boost::container::small_vector<unsigned int, 8>;

  /// Knows no cells yet. The arrangement's vertices are fixed, and the nodes of frozen edges.
  CellLinks(CellComplex &complex, const Arrangement &arrangement,
            const std::vector<bool> &is_frozen);

  bool is_free(const unsigned int node) const
  {
    return !is_fixed[node] && on_edges[node][0] == no_index;
  }

  /// The cell across a side that is no segment.
  unsigned int across(const CellSide &side) const;
  /// Empty unless the cells make one polygon, with none but free nodes inside.
  CellPolygon outline_of(const Group &group) const;
  /// The cells at a node, in groups that segments part.
  std::vector<Group> fans_at(unsigned int node) const;
  /// The node, and those that face it across one strip between edges after another.
  Group rung_through(unsigned int node) const;
  /// The fans at some nodes, with those that have a cell in common as one.
  std::vector<Group> joined_fans_at(const Group &some) const;

  /// Those that were replaced have no sides.
  std::vector<DrawingCell> &cells;
  std::vector<Group> at_nodes;
  /// For each node inside an edge, the segments before and after it.
  std::vector<std::array<unsigned int, 2>> on_edges;
  std::vector<bool> is_fixed;
};
} // namespace dealieti::internal
