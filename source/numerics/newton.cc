#include "numerics/newton.h"

#include "base/communication.h"
#include "fe/free_motions.h"
#include "numerics/linear_solve.h"
#include "numerics/norms.h"
#include "numerics/ring_systems.h"
#include "numerics/step_mixing.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <numeric>
#include <optional>

namespace dealieti::internal
{
namespace
{
template <int dim>
const std::vector<unsigned int> &fixed_dofs_of(const MultiPatchSpace<dim> &space,
                                               const unsigned int k)
{
  return space.interface_constraints().subdomains[k].fixed_dofs;
}

bool is_refusal(const std::exception_ptr &caught)
{
  try {
    std::rethrow_exception(caught);
  } catch (const ExcInvalidInput &) {
    return true;
  } catch (...) {
    return false;
  }
}

/// The steps of Newton's method, on the function u with its residuals.
template <int dim>
class NewtonSteps
{
public:
  NewtonSteps(FormSolver<dim> &solver, const Function<dim> *guess, const double tolerance,
              OwnedVectors &u)
      : solver(solver), space(*solver.space), guess(guess), tolerance(tolerance), u(u),
        fixed_values(fixed_values_of(space, solver.form)),
        residuals(assemble_residuals(space, solver.form, u))
  {
    if (!std::isfinite(dot(residuals, residuals)))
      refuse_option("initial_guess", "the weak form's flux or source is not finite where Newton's "
                                     "method starts; give it another initial guess");
    if (!solver.form.traits.constants_in_kernel)
      mixing.emplace([this](const OwnedVectors &a, const OwnedVectors &b) { return dot(a, b); });
    // A value that is only pinned may stay where it is.
    for (const unsigned int k : space.owned_patches())
      for (const Motion<dim> &motion : space.free_motions().of_patch(k))
        for (const unsigned int dof : fixed_dofs_of(space, k))
          if (motion.shift[dof / space.patch(k).n_dofs()] != 0)
            fixed_values[k][dof] = u[k][dof];
  }

  NewtonOutcome run()
  {
    for (unsigned int n = 1; n <= solver.options.max_nonlinear_steps; ++n) {
      linearise(concatenate("Newton step ", n));
      if (step())
        return {n, indefinite == nullptr};
    }
    give_up("has not converged at its limit of steps, ", solver.options.max_nonlinear_steps,
            ", and the last step was ", std::setprecision(2), relative_step,
            " of the solution; check the derivative and that the flux rises with the gradient, or "
            "lower the load");
  }

private:
  /// u + t δ with its residuals r. Where the form is undefined, the slope is -∞.
  struct Trial
  {
    double t = 0;
    OwnedVectors u;
    OwnedVectors residuals;
    /// r · δ.
    double slope = -std::numeric_limits<double>::infinity();
  };

  double dot(const OwnedVectors &a, const OwnedVectors &b) const
  {
    double sum = 0;
    for (const unsigned int k : space.owned_patches())
      sum = std::inner_product(a[k].begin(), a[k].end(), b[k].begin(), sum);
    return sum_over_ranks(sum, space.communicator());
  }

  Trial try_length(const double t, const OwnedVectors &direction)
  {
    Trial trial{t, u, {}};
    for (const unsigned int k : space.owned_patches())
      trial.u[k].add(t, direction[k]);
    try {
      trial.residuals = assemble_residuals(space, solver.form, trial.u);
      if (const double slope = dot(trial.residuals, direction); std::isfinite(slope))
        trial.slope = slope;
    } catch (const ExcInvalidInput &) {
      last_refusal = std::current_exception();
    }
    return trial;
  }

  void accept(Trial trial)
  {
    u = std::move(trial.u);
    residuals = std::move(trial.residuals);
  }

  /// A derivative that is not definite is the likelier cause, if there is one.
  template <typename... Parts>
  [[noreturn]] void give_up(const Parts &...parts) const
  {
    if (indefinite)
      std::rethrow_exception(indefinite);
    fail("Newton's method ", parts...);
  }

  [[noreturn]] void fail_as_undefined() const
  {
    if (last_refusal)
      std::rethrow_exception(last_refusal);
    give_up("found no step after which the weak form's flux and source are finite");
  }

  /// Where the derivative at u is not definite, one from nearer the last state or the first guess
  /// serves instead. It still gives a direction in which the energy falls.
  void linearise(const std::string &phase)
  {
    OwnedVectors state = u;
    indefinite = nullptr;
    for (const double share_of_last : {0.5, 1., 0.}) {
      try {
        solver.linearise(state, phase);
        definite_state = std::move(state);
        return;
      } catch (...) {
        solver.progress.rethrow_if_callback_failed();
        if (share_of_last == 0 || is_refusal(std::current_exception()))
          throw;
        indefinite = std::current_exception();
      }
      if (definite_state.empty())
        definite_state = first_guess(space, solver.form, guess);
      for (const unsigned int k : space.owned_patches())
        state[k].sadd(1 - share_of_last, share_of_last, definite_state[k]);
    }
  }

  /// Moves the fixed values to where they belong, and the others as the derivative says. Returns
  /// whether they got there, which they do not if the form is undefined on the way.
  bool approach_fixed_values()
  {
    OwnedVectors direction = space.make_owned_vectors();
    for (const unsigned int k : space.owned_patches())
      for (const unsigned int dof : fixed_dofs_of(space, k))
        direction[k][dof] = fixed_values[k][dof] - u[k][dof];
    if (dot(direction, direction) <= 1e-28 * dot(u, u))
      return true;
    solver.solve_correction(space.make_owned_vectors(), loosest_tolerance, direction);
    for (double t = 1; t > 1e-6; t /= 2)
      if (Trial trial = try_length(t, direction); std::isfinite(trial.slope)) {
        accept(std::move(trial));
        last_full_step = 0;
        return t == 1;
      }
    fail_as_undefined();
  }

  /// Looks for a length at which the slope is at most half of what it is at the start.
  double search_line(const OwnedVectors &direction, const double first_slope)
  {
    Trial short_one{0, {}, {}, first_slope};
    Trial long_one{std::numeric_limits<double>::infinity(), {}, {}};
    double t = 1;
    for (unsigned int n = 0; n < 40; ++n) {
      Trial trial = try_length(t, direction);
      if (std::abs(trial.slope) <= first_slope / 2 || (trial.slope > 0 && (t >= 4 || n >= 8))) {
        accept(std::move(trial));
        return t;
      }
      (trial.slope > 0 ? short_one : long_one) = std::move(trial);
      // The slope of a saturating material stays level and then plunges, which misleads a secant.
      const double secant = short_one.slope / (short_one.slope - long_one.slope);
      t = std::isinf(long_one.t)
              ? 2 * t
              : short_one.t + std::clamp(secant, 0.3, 0.7) * (long_one.t - short_one.t);
    }
    if (short_one.t == 0 && !std::isfinite(long_one.slope))
      fail_as_undefined();
    if (short_one.t == 0)
      give_up("found no step that lowers the residual; the weak form's flux may jump");
    t = short_one.t;
    accept(std::move(short_one));
    return t;
  }

  /// For a flux that depends on u. Returns whether it took a step in place of δ.
  bool take_mixed_step(const OwnedVectors &delta, const double slope)
  {
    if (slope < 0.5 * solution_norm * solution_norm) {
      const OwnedVectors mixed = mixing->mixed_step(u, delta);
      if (mixed.empty())
        return false;
      if (Trial trial = try_length(1, mixed);
          trial.slope >= -4 * std::max(slope, std::abs(dot(residuals, mixed)))) {
        accept(std::move(trial));
        return true;
      }
    }
    mixing->restart();
    return false;
  }

  /// The next step is about as large as the square of the last, and so is its own error.
  double linear_tolerance() const
  {
    const double next = relative_step * relative_step;
    return std::min(loosest_tolerance, std::max({relative_step, 0.1 * tolerance / next, 1e-8}));
  }

  /// One step. Returns whether it was the last.
  bool step()
  {
    if (!approach_fixed_values())
      return false;
    const double forcing = linear_tolerance();
    OwnedVectors direction = space.make_owned_vectors();
    solver.solve_correction(residuals, forcing, direction);
    const double slope = dot(residuals, direction);
    if (dot(direction, direction) / 1e-26 <= std::min(dot(u, u), 1e300))
      return true;
    if (solution_norm == 0 || relative_step > 0.03)
      measure_solution();
    const double size = std::sqrt(std::abs(slope));
    const bool is_small = size <= rounding_ceiling * solution_norm;
    const bool has_stalled = mixing ? is_small && mixing->has_stalled(size)
                                    : last_full_step > 0 && size >= last_full_step;
    const bool stagnates = is_small && (slope <= 0 || has_stalled);
    if (stagnates)
      return true;
    if (!(slope > 0 && std::isfinite(slope + solution_norm)))
      give_up("diverges; lower the load, or check that the flux rises with the gradient");

    // At a small step the slope is mostly rounding, and the full length is right.
    double t = 1;
    if (mixing && take_mixed_step(direction, slope))
      t = 1;
    else if (!is_small)
      t = search_line(direction, slope);
    else if (Trial trial = try_length(1, direction); std::isfinite(trial.slope))
      accept(std::move(trial));
    else
      fail_as_undefined();

    // Steps that shrink by a factor q leave an error of q / (1 - q) times the last. A large step
    // says nothing of q, since much of it is linear, as when a rotor has turned.
    const double q = t == 1 && last_full_step > 0 && relative_step < 0.1
                         ? std::clamp(size / last_full_step, forcing, 0.9)
                         : 0.7;
    last_full_step = t == 1 ? size : 0;
    relative_step = size / std::max(solution_norm, size);
    return size * std::max(t, 1.) * q / (1 - q) <= tolerance * solution_norm;
  }

  void measure_solution()
  {
    const OwnedList<PatchIntegrals> integrals = integrate_solution(space, solver.form, u);
    solution_norm = root_of_squares(
        gather_by_patch(space, [&](const unsigned int k) { return integrals[k].energy_norm; }));
    solution_norm = std::hypot(solution_norm, norm_in_rings(space.rings(), u));
  }

  static constexpr double loosest_tolerance = 1e-2;
  /// A relative step below this that does not shrink comes from rounding.
  static constexpr double rounding_ceiling = 1e-6;

  FormSolver<dim> &solver;
  const MultiPatchSpace<dim> &space;
  const Function<dim> *guess;
  double tolerance;
  OwnedVectors &u;
  OwnedVectors fixed_values;
  OwnedVectors residuals;
  /// Where the last derivative was taken, and why not at u.
  OwnedVectors definite_state;
  std::exception_ptr indefinite;
  std::exception_ptr last_refusal;
  std::optional<StepMixing> mixing;
  double solution_norm = 0;
  double relative_step = 1;
  /// The energy norm of the last step if it had its full length, and otherwise 0.
  double last_full_step = 0;
};
} // namespace

template <int dim>
OwnedVectors first_guess(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                         const Function<dim> *guess)
{
  if (guess != nullptr) {
    OwnedVectors projected;
    project(space, *guess, projected);
    return projected;
  }
  const unsigned int n = space.n_components();
  OwnedVectors u = fixed_values_of(space, form);
  // No constant but zero is antiperiodic.
  const auto &seams = space.geometry().seams();
  if (std::any_of(seams.begin(), seams.end(), [](const Seam &seam) { return seam.sign < 0; }) ||
      space.rings() != nullptr)
    return space.make_owned_vectors();
  std::vector<double> sums_and_counts(2 * n);
  for (const unsigned int k : space.owned_patches())
    for (const unsigned int dof : fixed_dofs_of(space, k)) {
      sums_and_counts[dof / space.patch(k).n_dofs()] += u[k][dof];
      ++sums_and_counts[n + dof / space.patch(k).n_dofs()];
    }
  sum_over_ranks(sums_and_counts, space.communicator());
  for (const unsigned int k : space.owned_patches())
    for (unsigned int dof = 0; dof < u[k].size(); ++dof) {
      const unsigned int c = dof / space.patch(k).n_dofs();
      u[k][dof] = sums_and_counts[c] / std::max(sums_and_counts[n + c], 1.);
    }
  return u;
}

template <int dim>
NewtonOutcome solve_by_newton(FormSolver<dim> &solver, const Function<dim> *guess,
                              const double tolerance, OwnedVectors &u)
{
  return NewtonSteps<dim>(solver, guess, tolerance, u).run();
}

template OwnedVectors first_guess(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                  const Function<2> *);
template OwnedVectors first_guess(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                  const Function<3> *);
template NewtonOutcome solve_by_newton(FormSolver<2> &, const Function<2> *, double,
                                       OwnedVectors &);
template NewtonOutcome solve_by_newton(FormSolver<3> &, const Function<3> *, double,
                                       OwnedVectors &);
} // namespace dealieti::internal
