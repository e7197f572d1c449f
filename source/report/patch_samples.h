#pragma once

#include "grid/patch_layout.h"
#include "splines/tensor_grid.h"

#include <deal.IETI/numerics/diffusion_problem.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// A function on a grid that covers one patch, for drawing. The first direction is fastest.
struct PatchSamples
{
  std::array<Samples, 2> parameters;
  std::vector<Point<2>> points;
  std::vector<double> values;
  /// Where the map is singular, these are taken a quarter of a step inside.
  std::vector<Tensor<1, 2>> gradients;
  /// Empty without a coefficient.
  std::vector<double> coefficients;
};

/// About `n_steps` steps from 0 to 1, and at least one in each span. A knot at which the gradient
/// may jump is there twice, once for each side.
Samples sample_spans(const KnotVector &knots, double n_steps);

/// `coefficient` may be null.
PatchSamples sample_patch(const PatchLayout<2> &layout, unsigned int k, const double *solution,
                          const PiecewiseFunction<2> *coefficient,
                          std::array<Samples, 2> parameters);
} // namespace dealieti::internal
