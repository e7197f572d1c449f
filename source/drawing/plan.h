#pragma once

#include "drawing/faces.h"
#include "drawing/outline.h"

#include <deal.IETI/drawing/drawing.h>

#include <vector>

namespace dealieti::internal
{
/// A drawing cut into edges and faces, and which of these belong to the domain.
struct DrawingPlan
{
  /// `more_points` become vertices too.
  DrawingPlan(const Drawing &drawing, const DrawingPatches::AdditionalData &data,
              const std::vector<Point<2>> &more_points = {});

  /// Whether the domain lies on the left (0) or the right (1) of an edge.
  bool has_domain(const unsigned int edge, const unsigned int side) const
  {
    return is_in_domain[faces.beside[edge][side]];
  }

  Arrangement arrangement;
  Faces faces;
  /// By face.
  std::vector<bool> is_in_domain;
  std::vector<unsigned int> labels;
  std::vector<Point<2>> unlabelled_faces;
};

/// For each vertex, how long the sides at it should be at most. That is infinite except at corners
/// between media.
std::vector<double> corner_sizes(const Drawing &drawing, const DrawingPlan &plan);

/// The points that the curves of periodic pairs lack for their vertices to face each other. Throws
/// ExcInvalidInput if a pair does not fit.
std::vector<Point<2>> missing_periodic_points(const Drawing &drawing, const DrawingPlan &plan);

/// The twin of each edge, once no point is missing.
std::vector<Twin> find_twins(const Drawing &drawing, const DrawingPlan &plan);
} // namespace dealieti::internal
