#include "numerics/energy_error.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
ErrorCalibration::ErrorCalibration(const unsigned int dimension, const unsigned int degree)
    : least_ratio((degree == 1 ? 0.4 : 0.3) / std::sqrt(dimension)), ratio(least_ratio)
{
}

double ErrorCalibration::next_error(const double estimate, const std::optional<double> distance)
{
  if (distance && estimate > 0) {
    // With e_fine² = q e_coarse². An estimate that stalls counts as one that falls slowly.
    const double q = estimate < 0.95 * last_estimate ? std::pow(estimate / last_estimate, 2) : 0.9;
    ratio = std::max(least_ratio, *distance * std::sqrt(q / (1 - q)) / estimate);
  }
  last_estimate = estimate;
  return ratio * estimate;
}
} // namespace dealieti::internal
