#pragma once

#include <deal.IETI/lac/patch_matrix.h>

#include <vector>

namespace dealieti::internal
{
/// The values of a patch matrix as they are factored.
///
/// The condition number of the B-splines grows like 4^(p dim). At high degrees, coefficients that
/// alternate in sign give functions whose energy is below the rounding errors of the matrix, and
/// Cholesky's method fails. There each five neighbours on a line of the grid add
///
///     ε min A_ii (x_0 - 4 x_1 + 6 x_2 - 4 x_3 + x_4)²
///
/// to the energy. Unlike a shift of the diagonal, this keeps constants in the kernel, and changes
/// the energy of a smooth function by less than rounding does, however fine or thin the patch is.
class StableValues
{
public:
  /// The matrix must outlive this object.
  explicit StableValues(const PatchMatrix &matrix);

  const double *get() const { return changed.empty() ? original : changed.data(); }

private:
  const double *original;
  std::vector<double> changed;
};
} // namespace dealieti::internal
