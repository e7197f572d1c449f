#include "base/disjoint_sets.h"
#include "grid/planar_layout.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

namespace dealieti::internal
{
namespace
{
using Kind = SidePiece::Kind;

/// Boxes have binary fractions for corners, and are exact. Only a joint at a position such as 1/3
/// brings rounding, far below the size of the smallest patch.
constexpr double rounding = 1e-13;

/// A patch's side, as an interval on a parameter line of the geometry's patch.
struct LineSide
{
  unsigned int geometry_patch;
  unsigned int side;
  double level;
  double begin;
  double end;
  unsigned int patch;

  auto line() const { return std::tie(geometry_patch, side, level); }

  /// The patch's own parameter at a position on the line.
  double own_parameter(const double position) const
  {
    if (position - begin < rounding || end - position < rounding)
      return position - begin < rounding ? 0 : 1;
    return (position - begin) / (end - begin);
  }
};

bool is_binary_interval(const SideInterval &interval)
{
  const double length = std::abs(interval.end - interval.begin);
  int exponent = 0;
  return std::frexp(length, &exponent) == 0.5 && std::fmod(interval.begin, length) == 0;
}

class PieceFinder
{
public:
  explicit PieceFinder(const PlanarLayout &layout)
  {
    sides.reserve(sides_per_patch * layout.patches.size());
    for (unsigned int k = 0; k < layout.patches.size(); ++k)
      for (unsigned int side = 0; side < sides_per_patch; ++side) {
        const Patch<2> &patch = layout.patches[k];
        const Point<2> start = patch.to_geometry(on_side(side, 0));
        sides.push_back({patch.geometry_patch, side, start[across(side)], start[along(side)],
                         start[along(side)] + patch.extent[along(side)], k});
      }
    std::sort(sides.begin(), sides.end(), [](const LineSide &a, const LineSide &b) {
      return std::tie(a.geometry_patch, a.side, a.level, a.begin) <
             std::tie(b.geometry_patch, b.side, b.level, b.begin);
    });
    pieces.reserve(sides.size());

    const Geometry<2> &geometry = *layout.geometry;
    for (const LineSide &side : sides)
      if (side.level == side.side % 2) {
        if (geometry.is_collapsed(side.geometry_patch, side.side))
          pieces.push_back({{side.patch, side.side, 0, 1}, Kind::collapsed});
      } else if (side.side % 2 == 1)
        join_inside(side);
    for (const Joint &joint : geometry.joints())
      join_across(joint, 1);
    for (const Seam &seam : geometry.seams())
      join_across(seam.joint, seam.sign);
    for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
      if (geometry.periodic_sign(id) == 0)
        visit(geometry.boundary()[id],
              [&](const LineSide &side, const double begin, const double end) {
                add(side, begin, end, Kind::boundary).partner = id;
              });
  }

  std::vector<SidePiece> pieces;

private:
  /// Calls `work` with each side on a stretch of a line, and with the part of it that is there.
  template <typename Work>
  void visit(const SideInterval &stretch, const double level, const Work &work) const
  {
    const double low = std::min(stretch.begin, stretch.end);
    const double high = std::max(stretch.begin, stretch.end);
    const auto line = std::tie(stretch.patch, stretch.side, level);
    auto side = std::partition_point(sides.begin(), sides.end(), [&](const LineSide &s) {
      return s.line() < line || (s.line() == line && s.end < low + rounding);
    });
    for (; side != sides.end() && side->line() == line && side->begin < high - rounding; ++side)
      work(*side, std::max(low, side->begin), std::min(high, side->end));
  }

  template <typename Work>
  void visit(const SideInterval &stretch, const Work &work) const
  {
    visit(stretch, stretch.side % 2, work);
  }

  SidePiece &add(const LineSide &side, const double begin, const double end, const Kind kind)
  {
    pieces.push_back({{side.patch, side.side, side.own_parameter(std::min(begin, end)),
                       side.own_parameter(std::max(begin, end))},
                      kind});
    return pieces.back();
  }

  void pair_last_two(const bool reversed, const bool aligned, const int sign)
  {
    for (unsigned int i = 0; i < 2; ++i) {
      SidePiece &piece = pieces[pieces.size() - 1 - i];
      piece.partner = pieces.size() - 2 + i;
      piece.reversed = reversed;
      piece.aligned = aligned;
      piece.sign = sign;
    }
  }

  void join_inside(const LineSide &side)
  {
    visit({side.geometry_patch, side.side - 1, side.begin, side.end}, side.level,
          [&](const LineSide &other, const double begin, const double end) {
            add(side, begin, end, Kind::coarse);
            add(other, begin, end, Kind::coarse);
            pair_last_two(false, true, 1);
          });
  }

  void join_across(const Joint &joint, const int sign)
  {
    const auto carry = [](const SideInterval &from, const SideInterval &to, const double position) {
      return to.begin + (position - from.begin) / (from.end - from.begin) * (to.end - to.begin);
    };
    const SideInterval &first = joint.first;
    const SideInterval &second = joint.second;
    visit(first, [&](const LineSide &side, const double begin, const double end) {
      visit({second.patch, second.side, carry(first, second, begin), carry(first, second, end)},
            [&](const LineSide &other, const double other_begin, const double other_end) {
              add(side, carry(second, first, other_begin), carry(second, first, other_end),
                  Kind::coarse);
              add(other, other_begin, other_end, Kind::coarse);
              pair_last_two(second.end < second.begin,
                            is_binary_interval(first) && is_binary_interval(second), sign);
            });
    });
  }

  std::vector<LineSide> sides;
};

void store_by_side(const std::vector<SidePiece> &pieces, PlanarLayout &layout)
{
  const auto side_of = [](const SidePiece &piece) {
    return sides_per_patch * piece.patch + piece.side;
  };
  layout.side_starts.assign(sides_per_patch * layout.patches.size() + 1, 0);
  for (const SidePiece &piece : pieces)
    ++layout.side_starts[side_of(piece) + 1];
  std::partial_sum(layout.side_starts.begin(), layout.side_starts.end(),
                   layout.side_starts.begin());

  std::vector<unsigned int> next = layout.side_starts;
  std::vector<unsigned int> order(pieces.size());
  for (unsigned int i = 0; i < pieces.size(); ++i)
    order[next[side_of(pieces[i])]++] = i;
  for (unsigned int side = 0; side < next.size() - 1; ++side)
    std::sort(order.begin() + layout.side_starts[side], order.begin() + next[side],
              [&](const unsigned int a, const unsigned int b) {
                return pieces[a].begin < pieces[b].begin;
              });

  std::vector<unsigned int> new_index(pieces.size());
  for (unsigned int i = 0; i < pieces.size(); ++i)
    new_index[order[i]] = i;
  layout.pieces.resize(pieces.size());
  for (unsigned int i = 0; i < pieces.size(); ++i) {
    SidePiece &piece = layout.pieces[i] = pieces[order[i]];
    if (piece.is_interface())
      piece.partner = new_index[piece.partner];
    if (i != layout.side_starts[side_of(piece)])
      piece.begin = layout.pieces[i - 1].end;
  }
}

/// Calls `join` with the nodes that are one vertex, and the sign between them. Node 2 i + e is end
/// e of piece i.
template <typename Join>
void join_nodes(const PlanarLayout &layout, const Join &join)
{
  const std::vector<SidePiece> &pieces = layout.pieces;
  for (unsigned int i = 0; i < pieces.size(); ++i) {
    if (pieces[i].begin > 0)
      join(2 * i, 2 * i - 1, 1);
    if (pieces[i].kind == Kind::collapsed)
      join(2 * i, 2 * i + 1, 1);
    for (unsigned int end = 0; end < 2 && pieces[i].is_interface(); ++end)
      join(2 * i + end, 2 * pieces[i].partner + (pieces[i].reversed ? 1 - end : end),
           pieces[i].sign);
  }
  for (unsigned int k = 0; k < layout.patches.size(); ++k) {
    const auto node = [&](const unsigned int side, const unsigned int end) {
      return 2 * layout.side_starts[sides_per_patch * k + side + end] - end;
    };
    for (unsigned int i = 0; i < 2; ++i)
      for (unsigned int j = 0; j < 2; ++j)
        join(node(i, j), node(2 + j, i), 1);
  }
}

void number_vertices(PlanarLayout &layout)
{
  std::vector<SidePiece> &pieces = layout.pieces;
  DisjointSets nodes(2 * pieces.size());
  join_nodes(layout, [&](const unsigned int a, const unsigned int b, int) { nodes.join(a, b); });
  const std::vector<unsigned int> vertices = nodes.classes();
  for (unsigned int i = 0; i < pieces.size(); ++i)
    pieces[i].vertices = {vertices[2 * std::size_t{i}], vertices[2 * std::size_t{i} + 1]};
  layout.n_vertices = *std::max_element(vertices.begin(), vertices.end()) + 1;
  if (layout.geometry->seams().empty())
    return;

  SignedSets values(2 * pieces.size());
  join_nodes(layout, [&](const unsigned int a, const unsigned int b, const int sign) {
    values.join(a, b, sign);
  });
  const std::vector<int> signs = values.signs();
  for (std::size_t i = 0; i < pieces.size(); ++i)
    pieces[i].vertex_signs = {signs[2 * i], signs[2 * i + 1]};
}

/// Ends segments where the boundary touches a side, and so that every interface is a whole
/// segment of one of its two sides.
void find_segments(PlanarLayout &layout)
{
  std::vector<SidePiece> &pieces = layout.pieces;
  std::vector<bool> on_boundary(layout.n_vertices, false);
  for (const SidePiece &piece : pieces)
    if (piece.kind == Kind::boundary)
      on_boundary[piece.vertices[0]] = on_boundary[piece.vertices[1]] = true;
  for (SidePiece &piece : pieces)
    piece.ends_segment = piece.end == 1 || on_boundary[piece.vertices[1]];

  for (unsigned int i = 0; i < pieces.size(); ++i)
    if (pieces[i].is_interface() && !layout.is_whole_segment(i) &&
        !layout.is_whole_segment(pieces[i].partner)) {
      const SidePiece &partner = pieces[pieces[i].partner];
      const unsigned int on_shorter_side =
          pieces[i].end - pieces[i].begin >= partner.end - partner.begin ? i : pieces[i].partner;
      pieces[on_shorter_side].ends_segment = true;
      if (on_shorter_side > 0)
        pieces[on_shorter_side - 1].ends_segment = true;
    }
}
} // namespace

void find_interfaces(PlanarLayout &layout)
{
  store_by_side(PieceFinder(layout).pieces, layout);
  number_vertices(layout);
  find_segments(layout);
}
} // namespace dealieti::internal
