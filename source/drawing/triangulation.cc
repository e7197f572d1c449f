#include "drawing/triangulation.h"

#include "base/point_text.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <random>
#include <tuple>

namespace dealieti::internal
{
namespace
{
constexpr double grid_extent = 0x1p48;

/// Positive for a left turn. Differences on the grid are exact, and then so is the sign of Kahan's
/// determinant.
double exact_turn(const Point<2> &a, const Point<2> &b, const Point<2> &c)
{
  const Tensor<1, 2> u = b - a;
  const Tensor<1, 2> v = c - a;
  const double product = u[1] * v[0];
  return std::fma(u[0], v[1], -product) + std::fma(-u[1], v[0], product);
}

/// False where rounding leaves a doubt, so that no flip is ever undone.
bool is_in_circle(const std::array<Point<2>, 3> &corners, const Point<2> &point)
{
  double determinant = 0;
  double magnitude = 0;
  for (unsigned int i = 0; i < 3; ++i) {
    const double lift = corners[i].distance_square(point);
    const Tensor<1, 2> u = corners[after(i)] - point;
    const Tensor<1, 2> v = corners[before(i)] - point;
    determinant += lift * wedge(u, v);
    magnitude += lift * (std::abs(u[0] * v[1]) + std::abs(u[1] * v[0]));
  }
  return determinant > 1e-14 * magnitude;
}

/// Random rounds of growing size keep flips few, and a Z curve within each keeps walks short.
std::vector<unsigned int> insertion_order(const std::vector<Point<2>> &places)
{
  std::vector<std::tuple<int, std::uint64_t, unsigned int>> keys;
  std::minstd_rand random; // NOLINT(bugprone-random-generator-seed): every rank needs the same.
  for (unsigned int i = 0; i < places.size(); ++i) {
    int round = 0;
    while (random() % 4 == 0)
      --round;
    std::uint64_t code = 0;
    for (unsigned int d = 0; d < 2; ++d) {
      const auto bits = static_cast<std::uint64_t>((places[i][d] / grid_extent + 1) * 0x1p19);
      for (unsigned int bit = 0; bit < 20; ++bit)
        code |= (bits >> bit & 1) << (2 * bit + d);
    }
    keys.emplace_back(round, code, i);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<unsigned int> order;
  order.reserve(keys.size());
  for (const auto &key : keys)
    order.push_back(std::get<2>(key));
  return order;
}
} // namespace

Delaunay::Delaunay(const std::vector<Point<2>> &points, const Box<2> &box)
    : centre((box.first + box.second) / 2),
      magnification(grid_extent / box.first.distance(box.second)),
      first_triangles(points.size() + 3)
{
  for (const Point<2> &point : points)
    places.push_back(on_grid(point));
  const std::vector<unsigned int> order = insertion_order(places);
  const unsigned int n = points.size();
  constexpr double far = 4 * grid_extent;
  places.insert(places.end(), {{-far, -far}, {far, -far}, {0, far}});
  all.reserve(2 * n + 1);
  all.push_back(
      {{n, n + 1, n + 2}, {no_index, no_index, no_index}, {no_index, no_index, no_index}});
  unsigned int triangle = 0;
  for (const unsigned int point : order) {
    triangle = walk(places[point], triangle);
    for (const unsigned int corner : all[triangle].corners)
      if (places[corner] == places[point])
        refuse("the curves near ", point_text(points[point]),
               " are too close to be told apart; raise the tolerance to join them");
    insert(point, triangle);
  }
}

Point<2> Delaunay::on_grid(const Point<2> &point) const
{
  const Tensor<1, 2> place = (point - centre) * magnification;
  return {std::rint(place[0]), std::rint(place[1])};
}

double Delaunay::turn(const unsigned int a, const unsigned int b, const unsigned int c) const
{
  return exact_turn(places[a], places[b], places[c]);
}

unsigned int Delaunay::walk(const Point<2> &target, unsigned int start) const
{
  // Trying the sides in a random order keeps the walk from going round in circles.
  std::minstd_rand random; // NOLINT(bugprone-random-generator-seed)
  for (unsigned int n_passed = 0, i = 0; n_passed < 3;) {
    const Triangle &triangle = all[start];
    if (exact_turn(places[triangle.corners[after(i)]], places[triangle.corners[before(i)]],
                   target) < 0) {
      start = triangle.neighbours[i];
      n_passed = 0;
      i = random() % 3;
    } else {
      ++n_passed;
      i = after(i);
    }
  }
  return start;
}

unsigned int Delaunay::locate(const Point<2> &point, const unsigned int start) const
{
  return walk(on_grid(point), start);
}

bool Delaunay::circle_holds(const unsigned int triangle, const Point<2> &point) const
{
  const auto [a, b, c] = all[triangle].corners;
  return is_in_circle({places[a], places[b], places[c]}, on_grid(point));
}

unsigned int Delaunay::corner_number(const unsigned int triangle, const unsigned int point) const
{
  const auto &corners = all[triangle].corners;
  return corners[0] == point ? 0 : corners[1] == point ? 1 : 2;
}

Delaunay::HalfEdge Delaunay::opposite(const HalfEdge &side) const
{
  const Triangle &triangle = all[side.first];
  const unsigned int other = triangle.neighbours[side.second];
  return {other, after(corner_number(other, triangle.corners[after(side.second)]))};
}

void Delaunay::store(const unsigned int number, const Triangle &triangle)
{
  all[number] = triangle;
  for (const unsigned int corner : triangle.corners)
    first_triangles[corner] = number;
}

void Delaunay::relink(const unsigned int triangle, const unsigned int from, const unsigned int to)
{
  if (triangle != no_index)
    std::replace(all[triangle].neighbours.begin(), all[triangle].neighbours.end(), from, to);
}

void Delaunay::insert(const unsigned int point, const unsigned int triangle)
{
  const Triangle old = all[triangle];
  const unsigned int n = all.size();
  const std::array<unsigned int, 3> parts = {triangle, n, n + 1};
  all.resize(n + 2);
  for (unsigned int i = 0; i < 3; ++i) {
    store(parts[i], {{point, old.corners[after(i)], old.corners[before(i)]},
                     {old.neighbours[i], parts[after(i)], parts[before(i)]},
                     {no_index, no_index, no_index}});
    relink(old.neighbours[i], triangle, parts[i]);
    pending.emplace_back(parts[i], 0);
  }
  // A point on a side leaves a flat triangle.
  for (unsigned int i = 0; i < 3; ++i)
    if (turn(point, old.corners[after(i)], old.corners[before(i)]) == 0) {
      pending.emplace_back(old.neighbours[i], 0);
      flip({parts[i], 0});
    }
  flip_pending();
}

bool Delaunay::can_flip(const HalfEdge &side) const
{
  const auto &corners = all[side.first].corners;
  const auto [other, j] = opposite(side);
  const unsigned int apex = corners[side.second];
  return turn(apex, corners[after(side.second)], all[other].corners[j]) > 0 &&
         turn(apex, all[other].corners[j], corners[before(side.second)]) > 0;
}

/// Both new triangles have the apex of `side` as corner 0.
void Delaunay::flip(const HalfEdge &side)
{
  const auto [t, i] = side;
  const auto [u, j] = opposite(side);
  const Triangle near = all[t];
  const Triangle far = all[u];
  store(t, {{near.corners[i], near.corners[after(i)], far.corners[j]},
            {far.neighbours[after(j)], u, near.neighbours[before(i)]},
            {far.segments[after(j)], no_index, near.segments[before(i)]}});
  store(u, {{near.corners[i], far.corners[j], near.corners[before(i)]},
            {far.neighbours[before(j)], near.neighbours[after(i)], t},
            {far.segments[before(j)], near.segments[after(i)], no_index}});
  relink(far.neighbours[after(j)], u, t);
  relink(near.neighbours[after(i)], t, u);
}

void Delaunay::flip_pending()
{
  while (!pending.empty()) {
    const HalfEdge side = pending.back();
    pending.pop_back();
    const Triangle &triangle = all[side.first];
    if (triangle.neighbours[side.second] == no_index || triangle.segments[side.second] != no_index)
      continue;
    const auto [other, j] = opposite(side);
    const auto [a, b, c] = triangle.corners;
    if (is_in_circle({places[a], places[b], places[c]}, places[all[other].corners[j]]) &&
        can_flip(side)) {
      flip(side);
      pending.insert(pending.end(), {{side.first, 2}, {other, 1}, {side.first, 0}, {other, 0}});
    }
  }
}

std::optional<Delaunay::HalfEdge> Delaunay::find_side(const unsigned int from,
                                                      const unsigned int to) const
{
  // The triangles at an outer point do not close up around it.
  if (from + 3 >= places.size())
    return opposite(*find_side(to, from));
  unsigned int triangle = first_triangles[from];
  do {
    const unsigned int i = corner_number(triangle, from);
    if (all[triangle].corners[after(i)] == to)
      return HalfEdge(triangle, before(i));
    triangle = all[triangle].neighbours[after(i)];
  } while (triangle != first_triangles[from]);
  return std::nullopt;
}

std::optional<std::vector<std::array<unsigned int, 2>>>
Delaunay::sides_across(const unsigned int from, const unsigned int to) const
{
  HalfEdge side(first_triangles[from], corner_number(first_triangles[from], from));
  const auto right = [&] { return all[side.first].corners[after(side.second)]; };
  const auto left = [&] { return all[side.first].corners[before(side.second)]; };
  while (!(turn(from, to, right()) < 0 && turn(from, to, left()) > 0)) {
    side.first = all[side.first].neighbours[after(side.second)];
    side.second = corner_number(side.first, from);
    if (side.first == first_triangles[from])
      return std::nullopt;
  }
  std::vector<std::array<unsigned int, 2>> sides;
  while (all[side.first].segments[side.second] == no_index) {
    sides.push_back({right(), left()});
    const auto [next, j] = opposite(side);
    if (all[next].corners[j] == to)
      return sides;
    const double way = turn(from, to, all[next].corners[j]);
    if (way == 0)
      break;
    side = {next, way > 0 ? after(j) : before(j)};
  }
  return std::nullopt;
}

bool Delaunay::constrain(const unsigned int from, const unsigned int to, const unsigned int segment)
{
  if (!find_side(from, to)) {
    const auto across = sides_across(from, to);
    if (!across)
      return false;
    // Sloan's method: one of the sides in the way can always be flipped.
    for (std::deque queue(across->begin(), across->end()); !queue.empty(); queue.pop_front()) {
      std::array<unsigned int, 2> ends = queue.front();
      if (const HalfEdge side = *find_side(ends[0], ends[1]); can_flip(side)) {
        flip(side);
        ends = {all[side.first].corners[0], all[side.first].corners[2]};
      }
      if (turn(from, to, ends[0]) * turn(from, to, ends[1]) < 0)
        queue.push_back(ends);
    }
  }
  const HalfEdge side = *find_side(from, to);
  if (all[side.first].segments[side.second] != no_index)
    return false;
  for (const auto &[triangle, i] : {side, opposite(side)})
    all[triangle].segments[i] = segment;
  return true;
}

void Delaunay::finish()
{
  for (unsigned int triangle = 0; triangle < all.size(); ++triangle)
    for (unsigned int i = 0; i < 3; ++i)
      if (all[triangle].neighbours[i] > triangle) {
        pending.emplace_back(triangle, i);
        flip_pending();
      }
}
} // namespace dealieti::internal
