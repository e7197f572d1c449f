#pragma once

#include "grid/patch_shape.h"

#include <algorithm>
#include <vector>

namespace dealieti::internal
{
/// The distances by which the sides of patches `k` and `l` are judged. They follow the smaller one.
template <int dim>
class MatchingDistances
{
public:
  MatchingDistances(const std::vector<PatchShape<dim>> &shapes, const double given_tolerance)
      : shapes(shapes), given_tolerance(given_tolerance)
  {
  }

  double size(const unsigned int k, const unsigned int l) const
  {
    return std::min(shapes[k].size, shapes[l].size);
  }

  /// No tolerance is larger, or it would close a patch up.
  double largest_tolerance(const unsigned int k, const unsigned int l) const
  {
    return size(k, l) / 5;
  }

  /// Sides this near are joined.
  double tolerance(const unsigned int k, const unsigned int l) const
  {
    return std::min(
        std::max({1e-7 * size(k, l), shapes[k].resolution, shapes[l].resolution, given_tolerance}),
        largest_tolerance(k, l));
  }

  /// Sides were meant to meet if their corners are this near, and the rest is within bulge().
  double near(const unsigned int k, const unsigned int l) const
  {
    return std::max(1e-3 * size(k, l), tolerance(k, l));
  }

  double bulge(const unsigned int k, const unsigned int l) const
  {
    return std::max(1e-2 * size(k, l), tolerance(k, l));
  }

  /// A shallower overlap is left to the matching of sides.
  double least_depth(const unsigned int k, const unsigned int l) const
  {
    return std::max(
        {1e-4 * size(k, l), tolerance(k, l), shapes[k].resolution, shapes[l].resolution});
  }

private:
  const std::vector<PatchShape<dim>> &shapes;
  double given_tolerance;
};
} // namespace dealieti::internal
