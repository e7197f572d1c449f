#include "drawing/outline.h"

#include "base/point_text.h"
#include "grid/box_search.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
Segment::Segment(const Arrangement &arrangement, const unsigned int edge,
                 const std::array<double, 2> &parameters, const std::array<unsigned int, 2> &ends,
                 const std::vector<Point<2>> &nodes)
    : edge(edge), parameters(parameters), ends(ends),
      path(arrangement.edges[edge]
               .path.part(parameters[0], parameters[1])
               .with_ends(nodes[ends[0]], nodes[ends[1]])),
      directions{path.direction(0), path.direction(1)}, length(path.length()),
      turning(path.turning())
{
}

bool bulge_holds(const Path &path, const Point<2> &point)
{
  const Path::Foot on_chord = Path(path.end(0), path.end(1)).foot(point);
  if (path.is_line() || !(on_chord.parameter > 0 && on_chord.parameter < 1) ||
      std::abs(on_chord.offset) > path.length() / 2)
    return false;
  const double margin = 1e-13 * path.length();
  const Path::Foot on_path = path.foot(point);
  return on_path.parameter > 0 && on_path.parameter < 1 &&
         (on_path.offset > 0 ? on_chord.offset < margin : on_chord.offset > -margin);
}

Outline::Outline(const Arrangement &arrangement, const std::vector<bool> &used,
                 std::vector<Twin> twins)
    : arrangement(arrangement), twins(std::move(twins)), nodes(arrangement.vertices),
      stops(arrangement.edges.size())
{
  this->twins.resize(stops.size());
  for (unsigned int e = 0; e < stops.size(); ++e)
    if (used[e])
      stops[e] = {{0., arrangement.edges[e].vertices[0]}, {1., arrangement.edges[e].vertices[1]}};
}

void Outline::give_up(const Point<2> &place)
{
  refuse("no patches fit between the curves near ", point_text(place),
         "; redraw them there, or raise the tolerance to join them");
}

void Outline::add_node(const Point<2> &point)
{
  if (nodes.size() >= most_drawing_vertices)
    refuse("the drawing needs more than ", most_drawing_vertices,
           " patches, the last of them near ", point_text(point),
           "; leave out some detail, or raise the tolerance to close thin gaps");
  nodes.push_back(point);
}

void Outline::add_stop(const unsigned int edge, const double t)
{
  const auto add = [&](const unsigned int e, const double parameter) {
    stops[e].emplace(parameter, nodes.size());
    add_node(arrangement.edges[e].path.value(parameter));
  };
  add(edge, t);
  if (const Twin &twin = twins[edge]; twin.edge != no_index)
    add(twin.edge, twin.reversed ? 1 - t : t);
}

void Outline::divide(const std::vector<double> &longest_sides)
{
  const auto n_parts = [&](const unsigned int e) {
    const Path &path = arrangement.edges[e].path;
    const double by_length =
        longest_sides.empty() || longest_sides[e] == 0 ? 1 : path.length() / longest_sides[e];
    return std::ceil(std::min(std::max(path.turning() / 0.8, by_length), 1e6) - 1e-9);
  };
  for (unsigned int e = 0; e < stops.size(); ++e)
    if (stops[e].size() == 2) {
      const unsigned int n =
          std::max(n_parts(e), twins[e].edge == no_index ? 1 : n_parts(twins[e].edge));
      for (unsigned int i = 1; i < n; ++i)
        add_stop(e, 1. * i / n);
    }
}

bool Outline::split(const unsigned int segment, double t)
{
  const Segment &part = segments[segment];
  const auto [from, to] = part.parameters;
  if (std::min(t, 1 - t) * part.length < arrangement.tolerances.fine / 8 ||
      stops[part.edge].upper_bound(from)->first != to)
    return false;
  // A part of a spline has a parametrisation of its own.
  t = part.path.is_spline() ? arrangement.edges[part.edge].path.foot(part.path.value(t)).parameter
                            : from + (to - from) * t;
  add_stop(part.edge, t > from && t < to ? t : (from + to) / 2);
  return true;
}

void Outline::update_segments()
{
  std::vector<Segment> old = std::move(segments);
  segments.clear();
  auto known = old.begin();
  for (unsigned int e = 0; e < stops.size(); ++e)
    for (auto to = stops[e].begin(); to != stops[e].end(); ++to) {
      if (to == stops[e].begin())
        continue;
      const auto from = std::prev(to);
      const bool ends_known = known != old.end() && known->ends[1] == to->second;
      if (ends_known && known->ends[0] == from->second)
        segments.push_back(std::move(*known));
      else
        segments.emplace_back(arrangement, e, std::array{from->first, to->first},
                              std::array{from->second, to->second}, nodes);
      known += ends_known ? 1 : 0;
    }
}

bool Outline::clear_bulges(const std::vector<Point<2>> &marks)
{
  std::vector<Box<2>> boxes;
  for (const std::vector<Point<2>> *points : {&std::as_const(nodes), &marks})
    for (const Point<2> &point : *points)
      boxes.emplace_back(point, point);
  const unsigned int n_nodes = nodes.size();
  const BoxSearch<2> search(boxes);
  bool is_clear = true;
  for (unsigned int s = 0; s < segments.size(); ++s) {
    const Path &path = segments[s].path;
    if (path.is_line())
      continue;
    // The node nearest to the middle gets a partner on the path.
    std::pair<double, double> best(1, 0.5);
    for (const unsigned int i : search.touching(path.box(arrangement.tolerances.rounding)))
      if (i != segments[s].ends[0] && i != segments[s].ends[1] && bulge_holds(path, boxes[i].first))
        if (const Path::Foot foot = path.foot(boxes[i].first);
            i < n_nodes || std::abs(foot.offset) > arrangement.tolerances.fine)
          best = std::min(best, {std::abs(foot.parameter - 0.5), foot.parameter});
    if ((best.first < 1 || segments[s].turning > 1) &&
        (split(s, best.first < 0.45 ? best.second : 0.5)))
      is_clear = false;
  }
  return is_clear;
}

Delaunay Outline::triangulate(const std::vector<Point<2>> &marks)
{
  for (unsigned int round = 0;; ++round) {
    update_segments();
    if (round == 100)
      give_up(nodes.back());
    if (!clear_bulges(marks))
      continue;
    Delaunay delaunay(nodes, arrangement.box);
    // What is left in the way is the other side of a lens, so curved segments come last.
    std::vector<unsigned int> blocked;
    for (const bool is_line : {true, false})
      for (unsigned int s = 0; s < segments.size(); ++s)
        if (segments[s].path.is_line() == is_line &&
            !delaunay.constrain(segments[s].ends[0], segments[s].ends[1], s))
          blocked.push_back(s);
    if (blocked.empty()) {
      delaunay.finish();
      return delaunay;
    }
    const std::size_t n_nodes = nodes.size();
    for (const unsigned int s : blocked)
      if (!segments[s].path.is_line())
        split(s, 0.5);
    if (nodes.size() == n_nodes)
      give_up(segments[blocked[0]].path.value(0.5));
  }
}
} // namespace dealieti::internal
