#pragma once

#include "drawing/crossings.h"
#include "drawing/path.h"

#include <deal.IETI/drawing/drawing.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// Stands for a missing vertex, segment, face or triangle.
constexpr unsigned int no_index = static_cast<unsigned int>(-1);

/// No drawing, and no mesh of one, may have more vertices.
constexpr unsigned int most_drawing_vertices = 200000;

/// The curves of a drawing, cut where they meet: edges that share nothing but their ends.
struct Arrangement
{
  /// The stretch of a curve that an edge is, in fractions of the curve. It may run backwards.
  struct Origin
  {
    unsigned int curve;
    std::array<double, 2> fractions;
  };

  struct Edge
  {
    std::array<unsigned int, 2> vertices;
    Path path;
    /// More than one where curves lie on each other.
    std::vector<Origin> origins;
  };

  /// The ends of edges that meet no other.
  std::vector<Point<2>> loose_ends() const;

  std::vector<Point<2>> vertices;
  std::vector<Edge> edges;
  /// For each of the given points its vertex, or no_index if it is far from all curves.
  std::vector<unsigned int> point_vertices;
  DrawingTolerances tolerances{};
  Box<2> box;
};

/// Throws ExcInvalidInput if there is no curve, if one is invalid, or if they cross too often.
Arrangement arrange(const std::vector<Drawing::Curve> &curves, const std::vector<Point<2>> &points,
                    double tolerance);
} // namespace dealieti::internal
