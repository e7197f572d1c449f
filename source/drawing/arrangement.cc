#include "drawing/arrangement.h"

#include "base/point_text.h"
#include "drawing/curve_paths.h"
#include "grid/box_search.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>

namespace dealieti::internal
{
namespace
{
class Arranger
{
public:
  Arranger(const std::vector<Drawing::Curve> &curves, const std::vector<Point<2>> &points,
           const double tolerance)
  {
    for (unsigned int c = 0; c < curves.size(); ++c) {
      const std::vector<Path> paths = paths_of(curves[c]);
      const double n = paths.size();
      for (unsigned int i = 0; i < paths.size(); ++i)
        edges.push_back({{}, paths[i], {{c, {i / n, (i + 1) / n}}}});
      check_size(edges.size());
    }
    measure(tolerance);
    for (Edge &edge : edges)
      for (unsigned int end = 0; end < 2; ++end)
        edge.vertices[end] = vertex_at(edge.path.end(end));
    for (const Point<2> &point : points) {
      check_coordinates(point);
      result.point_vertices.push_back(contains(result.box, point) ? vertex_at(point) : no_index);
    }
  }

  Arrangement run()
  {
    tidy();
    move_loose_ends_onto_edges();
    // Each cut bends an edge by up to the tolerance, and so may bring new contacts.
    for (unsigned int pass = 0; pass < 24; ++pass) {
      cuts.assign(edges.size(), {});
      last_cut.reset();
      cut_at_vertices();
      if (!last_cut)
        cut_at_crossings();
      if (!last_cut)
        return std::move(result);
      apply_cuts();
      tidy();
    }
    refuse("the curves near ", point_text(*last_cut),
           " are tangled on the scale of the tolerance; redraw them, or change the tolerance");
  }

private:
  using Edge = Arrangement::Edge;
  using GridCell = std::pair<std::int64_t, std::int64_t>;

  static void check_size(const std::size_t n)
  {
    if (n > most_drawing_vertices)
      refuse("the drawing has more than ", most_drawing_vertices,
             " pieces of curves or points where they meet; leave out some detail");
  }

  void count_comparisons(const std::size_t n)
  {
    if ((n_comparisons += n) > 20000000)
      refuse("too many curves of the drawing lie across each other; leave out some detail");
  }

  void measure(const double tolerance)
  {
    if (edges.empty())
      refuse("the drawing has no curves");
    std::vector<Point<2>> corners;
    for (const Edge &edge : edges) {
      const Box<2> box = edge.path.box(0);
      corners.insert(corners.end(), {box.first, box.second});
    }
    const Box<2> box = box_around(corners, 0);
    const double size = box.first.distance(box.second);
    const double rounding = 16 * std::numeric_limits<double>::epsilon() *
                            std::max({size, box.first.norm(), box.second.norm()});
    if (!(size > 1e-30 && size < 1e31 && size > 1e6 * rounding))
      refuse("the drawing has no extent, or is too small for its distance from the origin");
    if (!(tolerance >= 0 && tolerance < size))
      refuse_option("tolerance", "the tolerance must be from 0 to the size of the drawing, ", size);
    const double fine = std::max(1e-9 * size, 16 * rounding);
    result.tolerances = {rounding, fine, std::max(fine, tolerance)};
    result.box = box_around(corners, result.tolerances.gap);
  }

  GridCell cell_of(const Point<2> &point) const
  {
    const Tensor<1, 2> place = (point - result.box.first) / result.tolerances.gap;
    return {std::llround(place[0]), std::llround(place[1])};
  }

  unsigned int add_vertex(const Point<2> &point)
  {
    check_size(vertices.size());
    grid.emplace(cell_of(point), vertices.size());
    vertices.push_back(point);
    return vertices.size() - 1;
  }

  /// The nearest vertex within the tolerance, or a new one.
  unsigned int vertex_at(const Point<2> &point)
  {
    const auto [x, y] = cell_of(point);
    std::pair<double, unsigned int> nearest(result.tolerances.gap, no_index);
    for (std::int64_t column = x - 1; column <= x + 1; ++column)
      for (auto entry = grid.lower_bound({column, y - 1});
           entry != grid.end() && entry->first <= GridCell(column, y + 1); ++entry)
        nearest = std::min(nearest, {point.distance(vertices[entry->second]), entry->second});
    return nearest.second != no_index ? nearest.second : add_vertex(point);
  }

  bool coincide(const Path &a, const Path &b) const
  {
    const auto shares = {0.5, 0.15, 0.3, 0.7, 0.85};
    return std::all_of(shares.begin(), shares.end(), [&](const double t) {
      return b.distance(a.value(t)) <= result.tolerances.gap;
    });
  }

  /// Puts the ends of edges on their vertices, and drops edges of no length and second copies.
  void tidy()
  {
    std::vector<Edge> kept;
    std::map<std::pair<unsigned int, unsigned int>, std::vector<unsigned int>> by_ends;
    for (Edge &edge : edges) {
      const auto [from, to] = edge.vertices;
      if (from == to)
        continue;
      edge.path = edge.path.with_ends(vertices[from], vertices[to]);
      std::vector<unsigned int> &rivals = by_ends[std::minmax(from, to)];
      count_comparisons(rivals.size());
      const auto copy = std::find_if(rivals.begin(), rivals.end(), [&](const unsigned int e) {
        return coincide(edge.path, kept[e].path);
      });
      if (copy == rivals.end()) {
        rivals.push_back(kept.size());
        kept.push_back(std::move(edge));
        continue;
      }
      count_comparisons(edge.origins.size());
      for (Arrangement::Origin origin : edge.origins) {
        if (kept[*copy].vertices[0] != from)
          std::swap(origin.fractions[0], origin.fractions[1]);
        kept[*copy].origins.push_back(origin);
      }
    }
    edges = std::move(kept);
  }

  /// Calls `found` with each edge, each vertex that lies on it between its ends, and its parameter.
  template <typename Found>
  void find_vertices_on_edges(const Found &found)
  {
    std::vector<Box<2>> boxes;
    boxes.reserve(vertices.size());
    for (const Point<2> &vertex : vertices)
      boxes.emplace_back(vertex, vertex);
    const BoxSearch<2> search(boxes);
    const double gap = result.tolerances.gap;
    for (unsigned int e = 0; e < edges.size(); ++e) {
      const Path &path = edges[e].path;
      const std::vector<unsigned int> near = search.touching(path.box(gap));
      count_comparisons(near.size() * (path.is_spline() ? 8 : 1));
      for (const unsigned int v : near)
        if (vertices[v].distance(path.end(0)) > gap && vertices[v].distance(path.end(1)) > gap)
          if (const Path::Foot foot = path.foot(vertices[v]);
              foot.parameter > 0 && foot.parameter < 1 && std::abs(foot.offset) <= gap)
            found(e, v, foot.parameter);
    }
  }

  /// An end that narrowly misses a curve goes to the curve, which keeps its shape.
  void move_loose_ends_onto_edges()
  {
    std::vector<unsigned int> valences(vertices.size());
    for (const Edge &edge : edges)
      for (const unsigned int v : edge.vertices)
        ++valences[v];
    std::vector<Point<2>> moved = vertices;
    find_vertices_on_edges([&](const unsigned int e, const unsigned int v, const double t) {
      const Point<2> target = edges[e].path.value(t);
      if (valences[v] <= 1 && target.distance(vertices[v]) > result.tolerances.rounding)
        moved[v] = target;
    });
    grid.clear();
    vertices.clear();
    std::vector<unsigned int> numbers;
    numbers.reserve(moved.size());
    for (const Point<2> &point : moved)
      numbers.push_back(vertex_at(point));
    for (Edge &edge : edges)
      for (unsigned int &v : edge.vertices)
        v = numbers[v];
    for (unsigned int &v : result.point_vertices)
      v = v == no_index ? v : numbers[v];
    tidy();
  }

  void cut(const unsigned int e, const unsigned int v, const double t)
  {
    if (v != edges[e].vertices[0] && v != edges[e].vertices[1]) {
      cuts[e].emplace_back(t, v);
      last_cut = vertices[v];
    }
  }

  void cut_at_vertices()
  {
    find_vertices_on_edges(
        [&](const unsigned int e, const unsigned int v, const double t) { cut(e, v, t); });
  }

  void cut_at_crossings()
  {
    std::vector<Box<2>> boxes;
    boxes.reserve(edges.size());
    for (const Edge &edge : edges)
      boxes.push_back(edge.path.box(result.tolerances.gap));
    const BoxSearch<2> search(boxes);
    for (unsigned int a = 0; a < edges.size(); ++a)
      for (const unsigned int b : search.touching(boxes[a])) {
        if (b <= a)
          continue;
        count_comparisons(edges[a].path.is_spline() && edges[b].path.is_spline() ? 100 : 4);
        for (const Point<2> &point :
             find_crossings(edges[a].path, edges[b].path, result.tolerances)) {
          unsigned int v = vertex_at(point);
          const auto ends_there = [&](const unsigned int e) {
            return edges[e].vertices[0] == v || edges[e].vertices[1] == v;
          };
          // A second crossing beside a common end stays a crossing, however near it is.
          if (ends_there(a) && ends_there(b) &&
              point.distance(vertices[v]) > result.tolerances.fine)
            v = add_vertex(point);
          for (const unsigned int e : {a, b})
            cut(e, v, std::clamp(edges[e].path.foot(point).parameter, 1e-12, 1 - 1e-12));
        }
      }
  }

  void apply_cuts()
  {
    std::vector<Edge> pieces;
    for (unsigned int e = 0; e < edges.size(); ++e) {
      const Edge &edge = edges[e];
      std::sort(cuts[e].begin(), cuts[e].end());
      cuts[e].emplace_back(1, edge.vertices[1]);
      std::pair<double, unsigned int> from(0, edge.vertices[0]);
      for (const auto &to : cuts[e]) {
        if (to.second == from.second)
          continue;
        count_comparisons(edge.origins.size());
        Edge piece{{from.second, to.second}, edge.path.part(from.first, to.first), edge.origins};
        for (Arrangement::Origin &origin : piece.origins) {
          const auto [begin, end] = origin.fractions;
          origin.fractions = {begin + (end - begin) * from.first, begin + (end - begin) * to.first};
        }
        pieces.push_back(std::move(piece));
        from = to;
      }
      check_size(pieces.size() / 2);
    }
    edges = std::move(pieces);
  }

  Arrangement result;
  std::vector<Point<2>> &vertices = result.vertices;
  std::vector<Edge> &edges = result.edges;
  std::multimap<GridCell, unsigned int> grid;
  /// For each edge, the parameters and vertices at which it is to be cut.
  std::vector<std::vector<std::pair<double, unsigned int>>> cuts;
  std::optional<Point<2>> last_cut;
  std::size_t n_comparisons = 0;
};
} // namespace

std::vector<Point<2>> Arrangement::loose_ends() const
{
  std::vector<unsigned int> valences(vertices.size());
  for (const Edge &edge : edges)
    for (const unsigned int v : edge.vertices)
      ++valences[v];
  std::vector<Point<2>> ends;
  for (unsigned int v = 0; v < vertices.size(); ++v)
    if (valences[v] == 1)
      ends.push_back(vertices[v]);
  return ends;
}

Arrangement arrange(const std::vector<Drawing::Curve> &curves, const std::vector<Point<2>> &points,
                    const double tolerance)
{
  return Arranger(curves, points, tolerance).run();
}
} // namespace dealieti::internal
