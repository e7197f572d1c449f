#include "solver/conjugate_gradients.h"

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cmath>

namespace dealieti::internal
{
double conjugate_gradients(const Skeleton &skeleton, const MultiplierMap &matrix,
                           const MultiplierMap &preconditioner, SolverControl &control,
                           std::vector<double> &lambda)
{
  const unsigned int first = sum_over_lower_ranks(lambda.size(), skeleton.communicator);
  IndexSet owned(static_cast<unsigned int>(sum_over_ranks(lambda.size(), skeleton.communicator)));
  owned.add_range(first, first + lambda.size());
  TrilinosWrappers::MPI::Vector solution(owned, skeleton.communicator);
  TrilinosWrappers::MPI::Vector residual(solution);
  TrilinosWrappers::MPI::Vector direction(solution);
  TrilinosWrappers::MPI::Vector image(solution);
  std::copy(lambda.begin(), lambda.end(), residual.begin());

  std::vector<double> diagonal;
  std::vector<double> off_diagonal;
  double previous_product = 1;
  double step_length = 1;
  for (unsigned int step = 0;; ++step) {
    preconditioner(image.begin(), residual.begin());
    // At the exact solution, rounding may leave this just below zero.
    const double product = residual * image;
    const SolverControl::State state = control.check(step, std::sqrt(std::abs(product)));
    if (state == SolverControl::success)
      break;
    if (state == SolverControl::failure || !(product > 0))
      throw SolverControl::NoConvergence(step, control.last_value());

    const double beta = step == 0 ? 0 : product / previous_product;
    direction.sadd(beta, image);
    matrix(image.begin(), direction.begin());
    const double curvature = direction * image;
    if (!(curvature > 0))
      throw SolverControl::NoConvergence(step, control.last_value());
    if (step > 0)
      off_diagonal.push_back(std::sqrt(beta) / step_length);
    diagonal.push_back(curvature / product + beta / step_length);
    step_length = product / curvature;
    previous_product = product;
    solution.add(step_length, direction);
    residual.add(-step_length, image);
  }

  std::copy(solution.begin(), solution.end(), lambda.begin());
  if (diagonal.empty())
    return 1;
  const std::vector<double> eigenvalues = tridiagonal_eigenvalues(diagonal, off_diagonal);
  return eigenvalues.back() / eigenvalues.front();
}
} // namespace dealieti::internal
