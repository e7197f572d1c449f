#pragma once

#include <optional>

namespace dealieti::internal
{
/// Turns the residual estimate η of each of a row of nested meshes into the error e in the energy
/// norm. The ratio e / η depends on the problem and the mesh, and is measured: the distance d
/// between two solutions has d² = e_coarse² - e_fine², by Galerkin orthogonality.
class ErrorCalibration
{
public:
  /// `dimension` and `degree` give the ratio to assume until one is measured.
  ErrorCalibration(unsigned int dimension, unsigned int degree);

  /// The e of the next solution. `distance` is that to the last, if both solve the same problem.
  double next_error(double estimate, std::optional<double> distance);

private:
  double least_ratio;
  double ratio;
  double last_estimate = 0;
};
} // namespace dealieti::internal
