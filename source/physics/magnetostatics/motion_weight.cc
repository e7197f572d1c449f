#include "physics/magnetostatics/motion_weight.h"

#include "physics/magnetostatics/magnetic_device.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <queue>

namespace dealieti::internal
{
namespace
{
constexpr double vertex_tolerance = 1e-7;
}

MotionWeight::MotionWeight(const Geometry<2> &geometry, const bool across_seams)
    : sides(geometry.n_patches())
{
  for (unsigned int patch = 0; patch < sides.size(); ++patch) {
    for (unsigned int corner = 0; corner < 4; ++corner)
      vertices.push_back({geometry.patch(patch).value(on_side(2 + corner / 2, corner % 2))});
    for (unsigned int side = 0; side < sides_per_patch; ++side)
      for (unsigned int end = 0; end < 2; ++end)
        sides[patch][side][end] = 4 * patch + corner_of(side, end);
  }
  const auto vertex_at = [&](const SideInterval &side, const double t) -> unsigned int {
    std::map<double, unsigned int> &known = sides[side.patch][side.side];
    if (const auto next = known.lower_bound(t - vertex_tolerance);
        next != known.end() && next->first < t + vertex_tolerance)
      return next->second;
    vertices.push_back({geometry.patch(side.patch).value(on_side(side.side, t))});
    return known[t] = vertices.size() - 1;
  };
  std::vector<Joint> joints = geometry.joints();
  for (const Seam &seam : geometry.seams())
    if (across_seams)
      joints.push_back(seam.joint);
  for (const auto &[first, second] : joints)
    for (const auto end : {&SideInterval::begin, &SideInterval::end}) {
      const unsigned int own = vertex_at(first, first.*end);
      connect(own, vertex_at(second, second.*end), 0);
    }

  for (unsigned int patch = 0; patch < sides.size(); ++patch)
    for (unsigned int side = 0; side < sides_per_patch; ++side)
      for (auto end = sides[patch][side].begin(), begin = end++; end != sides[patch][side].end();
           begin = end++) {
        const Point<2> middle = point_along(geometry, {patch, side, begin->first, end->first}, 0.5);
        connect(begin->second, end->second,
                geometry.is_collapsed(patch, side)
                    ? 0
                    : middle.distance(vertices[begin->second].point) +
                          middle.distance(vertices[end->second].point));
      }
}

void MotionWeight::connect(const unsigned int first, const unsigned int second,
                           const double distance)
{
  vertices[first].neighbors.emplace_back(second, distance);
  vertices[second].neighbors.emplace_back(first, distance);
}

std::vector<unsigned int> MotionWeight::vertices_on(const SideInterval &side) const
{
  std::vector<unsigned int> numbers;
  for (const auto &[t, vertex] : sides[side.patch][side.side])
    if (t > std::min(side.begin, side.end) - vertex_tolerance &&
        t < std::max(side.begin, side.end) + vertex_tolerance)
      numbers.push_back(vertex);
  return numbers;
}

void MotionWeight::mark(const SideInterval &side, const bool moves)
{
  for (const unsigned int vertex : vertices_on(side))
    (moves ? vertices[vertex].moves : vertices[vertex].stays) = true;
}

void MotionWeight::mark_patch(const unsigned int patch, const bool moves)
{
  for (unsigned int side = 0; side < sides_per_patch; ++side)
    mark({patch, side, 0, 1}, moves);
}

void MotionWeight::mark_point(const Point<2> &point, const bool moves)
{
  Vertex &nearest =
      *std::min_element(vertices.begin(), vertices.end(), [&](const Vertex &a, const Vertex &b) {
        return a.point.distance_square(point) < b.point.distance_square(point);
      });
  (moves ? nearest.moves : nearest.stays) = true;
}

void MotionWeight::hold(const SideInterval &side)
{
  for (const unsigned int vertex : vertices_on(side))
    vertices[vertex].is_held = true;
}

std::vector<double> MotionWeight::distances_from(bool Vertex::*flag) const
{
  using Reached = std::pair<double, unsigned int>;
  std::priority_queue<Reached, std::vector<Reached>, std::greater<>> open;
  for (unsigned int i = 0; i < vertices.size(); ++i)
    if (vertices[i].*flag)
      open.emplace(0, i);
  std::vector<double> distances(vertices.size(), std::numeric_limits<double>::infinity());
  while (!open.empty()) {
    const auto [distance, vertex] = open.top();
    open.pop();
    if (distance >= distances[vertex])
      continue;
    distances[vertex] = distance;
    for (const auto &[other, step] : vertices[vertex].neighbors)
      open.emplace(distance + step, other);
  }
  return distances;
}

std::optional<Point<2>> MotionWeight::complete()
{
  const std::vector<double> to_moving = distances_from(&Vertex::moves);
  for (unsigned int i = 0; i < vertices.size(); ++i) {
    if (vertices[i].stays && to_moving[i] == 0)
      return vertices[i].point;
    vertices[i].stays = vertices[i].stays || (vertices[i].is_held && to_moving[i] > 0);
  }
  const std::vector<double> to_staying = distances_from(&Vertex::stays);
  for (unsigned int i = 0; i < vertices.size(); ++i) {
    const double nearness = std::isinf(to_moving[i]) ? 0 : 1 / (1 + to_moving[i] / to_staying[i]);
    vertices[i].value = std::clamp(0.5 + 3 * (nearness - 0.5), 0., 1.);
  }
  return std::nullopt;
}

std::pair<double, double> MotionWeight::range(const SideInterval &side) const
{
  std::pair<double, double> ends(1, 0);
  for (const unsigned int i : vertices_on(side))
    ends = {std::min(ends.first, vertices[i].value), std::max(ends.second, vertices[i].value)};
  return ends;
}

std::pair<double, double> MotionWeight::range_on_patch(const unsigned int patch) const
{
  std::pair<double, double> ends(1, 0);
  for (unsigned int side = 0; side < sides_per_patch; ++side) {
    const auto [least, most] = range({patch, side, 0, 1});
    ends = {std::min(ends.first, least), std::max(ends.second, most)};
  }
  return ends;
}

std::pair<double, Tensor<1, 2>> MotionWeight::evaluate(const unsigned int patch,
                                                       const Point<2> &parameter) const
{
  // Coons' blend. The bilinear part is taken from the sides at half weight, once for each
  // direction.
  double blend = 0;
  Tensor<1, 2> gradient;
  for (unsigned int side = 0; side < sides_per_patch; ++side) {
    const std::map<double, unsigned int> &known = sides[patch][side];
    const double t = parameter[along(side)];
    const auto end = known.upper_bound(std::clamp(t, 0., 1 - vertex_tolerance));
    const auto begin = std::prev(end);
    const double slope =
        (vertices[end->second].value - vertices[begin->second].value) / (end->first - begin->first);
    const double first = vertices[known.begin()->second].value;
    const double rise = vertices[known.rbegin()->second].value - first;
    const double value =
        vertices[begin->second].value + slope * (t - begin->first) - (first + rise * t) / 2;
    const double share = side % 2 == 1 ? parameter[across(side)] : 1 - parameter[across(side)];
    blend += share * value;
    gradient[along(side)] += share * (slope - rise / 2);
    gradient[across(side)] += side % 2 == 1 ? value : -value;
  }
  return {blend * blend * (3 - 2 * blend), 6 * blend * (1 - blend) * gradient};
}
} // namespace dealieti::internal
