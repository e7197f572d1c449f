#include "numerics/energy_error.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
ErrorCalibration::ErrorCalibration(const unsigned int dimension, const unsigned int degree)
    : least_ratio(degree == 1 ? 0.25 : 1 / (1.5 * M_PI * std::sqrt(dimension))), ratio(least_ratio)
{
}

double ErrorCalibration::next_error(const double estimate, const std::optional<double> distance)
{
  if (distance && estimate < 0.98 * last_estimate) {
    const double gain = last_estimate * std::sqrt(1 - std::pow(estimate / last_estimate, 2));
    ratio = std::max(least_ratio, *distance / gain);
  }
  last_estimate = estimate;
  return ratio * estimate;
}
} // namespace dealieti::internal
