#include "solver/conjugate_gradients.h"

#include "solver/distributed_vector.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// The steps that eight digits may take, and those that each digit takes with automatic modes.
constexpr double step_budget = 39;
constexpr double steps_per_digit = 2.6;
constexpr double steps_to_restart = 3;

/// An eigenvalue above this, within so many steps, shows that the budget will not do. The least
/// eigenvalue is 1.
constexpr double slow_eigenvalue = 25;
constexpr unsigned int early_steps = 12;

/// The tridiagonal matrix whose eigenvalues approach the extreme ones of M F.
class LanczosMatrix
{
public:
  bool empty() const { return diagonal.empty(); }

  void add_step(const double beta, const double length)
  {
    if (!empty())
      off_diagonal.push_back(std::sqrt(beta) / previous_length);
    diagonal.push_back(1 / length + beta / previous_length);
    previous_length = length;
  }

  std::vector<double> eigenvalues() const
  {
    return empty() ? std::vector{1.} : tridiagonal_eigenvalues(diagonal, off_diagonal);
  }

private:
  std::vector<double> diagonal;
  std::vector<double> off_diagonal;
  double previous_length = 1;
};

double goal_of(const SolverControl &control)
{
  const auto *relative = dynamic_cast<const ReductionControl *>(&control);
  return std::max(control.tolerance(),
                  control.initial_value() *
                      std::max(relative != nullptr ? relative->reduction() : 0, 1e-16));
}

/// Whether one more step might leave too few of the budget to finish, even with modes.
bool is_last_chance(const SolverControl &control, const unsigned int later_steps)
{
  const double goal = goal_of(control);
  const double all_digits = std::log10(control.initial_value() / goal);
  const double digits_left = std::min(std::log10(control.last_value() / goal), all_digits);
  return control.last_step() + later_steps + steps_to_restart + steps_per_digit * digits_left >
         step_budget * std::max(1., all_digits / 8);
}
} // namespace

double harmless_error(const SolverControl &control)
{
  // A step is no longer than the error that is left, which the residual bounds. So each product
  // then adds a thousandth of the goal to the error at most.
  return std::min(1e-3 * goal_of(control) / control.last_value(), 1e-5);
}

double conjugate_gradients(const Skeleton &skeleton, const MultiplierMap &matrix,
                           const MultiplierMap &preconditioner,
                           const std::function<void()> &strengthen, SolverControl &control,
                           std::vector<double> &lambda, const double energy,
                           const unsigned int later_steps)
{
  DistributedVector solution(lambda.size(), skeleton.communicator);
  DistributedVector residual(solution);
  DistributedVector direction(solution);
  DistributedVector image(solution);
  std::copy(lambda.begin(), lambda.end(), residual.begin());
  const auto precondition = [&] {
    preconditioner(image.begin(), residual.begin());
    return residual * image;
  };

  LanczosMatrix lanczos;
  bool may_strengthen = bool(strengthen);
  double previous_product = 1;
  double scale = 1;
  double gain = 0;
  for (unsigned int step = 0;; ++step) {
    // At the exact solution, rounding may leave this just below zero.
    double product = precondition();
    double value = scale * std::sqrt(std::abs(product));
    if (energy > 0 && step > 0)
      value /= std::sqrt(std::max(std::abs(1 - gain / energy), 1e-12));
    else if (energy > 0)
      value = std::abs(product) > 1e-28 * energy ? std::sqrt(energy) : 0;
    const SolverControl::State state = control.check(step, value);
    if (state == SolverControl::success)
      break;
    if (state == SolverControl::failure)
      throw SolverControl::NoConvergence(step, control.last_value());

    const bool is_early = step <= early_steps;
    if (may_strengthen && (!(product > 0) || is_last_chance(control, later_steps) ||
                           (is_early && lanczos.eigenvalues().back() > slow_eigenvalue))) {
      may_strengthen = false;
      strengthen();
      lanczos = {};
      // Large eigenvalues have inflated the first residual, so the tolerance must refer to a new
      // one.
      if (is_early) {
        solution.fill(0);
        gain = 0;
        std::copy(lambda.begin(), lambda.end(), residual.begin());
      }
      product = precondition();
      if (is_early && !(energy > 0))
        scale = control.initial_value() / std::sqrt(product);
    }

    const double beta = lanczos.empty() ? 0 : product / previous_product;
    direction.sadd(beta, image);
    matrix(image.begin(), direction.begin());
    const double curvature = direction * image;
    if (!(product > 0 && curvature > 0))
      throw SolverControl::NoConvergence(step, control.last_value());
    const double length = product / curvature;
    lanczos.add_step(beta, length);
    previous_product = product;
    gain += length * product;
    solution.add(length, direction);
    residual.add(-length, image);
  }
  std::copy(solution.begin(), solution.end(), lambda.begin());
  const std::vector<double> eigenvalues = lanczos.eigenvalues();
  return eigenvalues.back() / eigenvalues.front();
}
} // namespace dealieti::internal
