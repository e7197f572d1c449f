#pragma once

#include "drawing/arrangement.h"

#include <array>
#include <optional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// A constrained Delaunay triangulation of points, and of three more far around them. The points
/// are rounded to a fine grid, on which tests of orientation are exact.
class Delaunay
{
public:
  /// The corners go anticlockwise, and side i lies opposite corner i.
  struct Triangle
  {
    std::array<unsigned int, 3> corners;
    std::array<unsigned int, 3> neighbours;
    /// The constraint on each side, or no_index.
    std::array<unsigned int, 3> segments;
  };

  /// A triangle and one of its sides.
  using HalfEdge = std::pair<unsigned int, unsigned int>;

  /// The points lie in the box. Throws ExcInvalidInput if two cannot be told apart.
  Delaunay(const std::vector<Point<2>> &points, const Box<2> &box);

  /// Makes the line between two points a side, unless a point or a constraint is in the way.
  bool constrain(unsigned int from, unsigned int to, unsigned int segment);
  /// Restores the Delaunay property after the last constraint.
  void finish();

  const std::vector<Triangle> &triangles() const { return all; }

  /// The side from one point to another, in the triangle on its left.
  std::optional<HalfEdge> find_side(unsigned int from, unsigned int to) const;
  /// The triangle around a point of the box, searched from `start`.
  unsigned int locate(const Point<2> &point, unsigned int start) const;

  /// One of the triangles at a point. The three outer points come after the given ones.
  unsigned int triangle_at(const unsigned int point) const { return first_triangles[point]; }

  /// Whether a point is clearly inside the circle through a triangle's corners.
  bool circle_holds(unsigned int triangle, const Point<2> &point) const;

private:
  Point<2> on_grid(const Point<2> &point) const;
  double turn(unsigned int a, unsigned int b, unsigned int c) const;
  unsigned int walk(const Point<2> &target, unsigned int start) const;
  unsigned int corner_number(unsigned int triangle, unsigned int point) const;
  HalfEdge opposite(const HalfEdge &side) const;
  void store(unsigned int number, const Triangle &triangle);
  void relink(unsigned int triangle, unsigned int from, unsigned int to);
  void insert(unsigned int point, unsigned int triangle);
  bool can_flip(const HalfEdge &side) const;
  void flip(const HalfEdge &side);
  void flip_pending();
  std::optional<std::vector<std::array<unsigned int, 2>>> sides_across(unsigned int from,
                                                                       unsigned int to) const;

  Point<2> centre;
  double magnification;
  std::vector<Point<2>> places;
  std::vector<Triangle> all;
  std::vector<unsigned int> first_triangles;
  std::vector<HalfEdge> pending;
};

/// The corner or side of a triangle after `i`, anticlockwise.
constexpr unsigned int after(const unsigned int i)
{
  return i == 2 ? 0 : i + 1;
}

/// The one before `i`.
constexpr unsigned int before(const unsigned int i)
{
  return i == 0 ? 2 : i - 1;
}
} // namespace dealieti::internal
