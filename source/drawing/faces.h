#pragma once

#include "drawing/outline.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// The parts into which an arrangement cuts the plane. Face 0 is the outside.
struct Faces
{
  /// Also finds the faces around the `marks`.
  Faces(const Arrangement &arrangement, const std::vector<Point<2>> &marks);

  /// For each edge, the faces on its left and on its right.
  std::vector<std::array<unsigned int, 2>> beside;
  std::vector<unsigned int> around_marks;
  /// For each vertex, one of the faces at it.
  std::vector<unsigned int> at_vertices;
  /// For each face but the outside, a point well inside it.
  std::vector<Point<2>> inner_points;
  std::vector<double> areas;
  std::vector<double> perimeters;
};

/// Gives `face` to a triangle, and to all without a face that no segment parts from it.
void flood_face(const Delaunay &delaunay, unsigned int triangle, unsigned int face,
                std::vector<unsigned int> &triangle_faces);
} // namespace dealieti::internal
