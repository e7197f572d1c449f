#pragma once

#include <deal.IETI/grid/geometry.h>

#include <array>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// A continuous function on a planar geometry that is 1 on what moves and 0 on what stays.
///
/// It has values at the vertices, by their distances from both, which are blended over the patches.
/// It changes midway, and has no gradient where it reaches 0 or 1. So it keeps clear of the corners
/// of bodies, where the field is least accurate.
class MotionWeight
{
public:
  /// With `across_seams` it is also continuous across periodic sides.
  MotionWeight(const Geometry<2> &geometry, bool across_seams);

  /// Puts the weight 1 on a stretch, or else 0.
  void mark(const SideInterval &side, bool moves);
  /// The same for a patch.
  void mark_patch(unsigned int patch, bool moves);
  /// The same for a vertex.
  void mark_point(const Point<2> &point, bool moves);
  /// Puts the weight 0 on those vertices of a stretch that do not move.
  void hold(const SideInterval &side);

  /// Finds the other values. If something both moves and stays, it returns where.
  std::optional<Point<2>> complete();

  /// The least and the largest value on a stretch.
  std::pair<double, double> range(const SideInterval &side) const;
  /// The same on a patch.
  std::pair<double, double> range_on_patch(unsigned int patch) const;

  /// The value, and the gradient by the parameters of the patch.
  std::pair<double, Tensor<1, 2>> evaluate(unsigned int patch, const Point<2> &parameter) const;

private:
  struct Vertex
  {
    Point<2> point;
    /// With their distances.
    std::vector<std::pair<unsigned int, double>> neighbors = {};
    bool moves = false;
    bool stays = false;
    bool is_held = false;
    double value = 0;
  };

  void connect(unsigned int first, unsigned int second, double distance);
  std::vector<unsigned int> vertices_on(const SideInterval &side) const;
  std::vector<double> distances_from(bool Vertex::*flag) const;

  std::vector<Vertex> vertices;
  /// By patch and side, the vertices by their parameters.
  std::vector<std::array<std::map<double, unsigned int>, 4>> sides;
};
} // namespace dealieti::internal
