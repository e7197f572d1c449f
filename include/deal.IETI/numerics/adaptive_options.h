#pragma once

#include <deal.IETI/solver/solver_ietidp.h>

#include <cstddef>
#include <functional>
#include <string>

namespace dealieti
{
/// How the matrices are computed. Both give the same to rounding.
enum class Assembler
{
  sum_factorization,
  fe_values
};

/// The residual error estimator: the one that measures the energy norm, or the unweighted one.
enum class Estimator
{
  weighted,
  plain
};

/// The options of AdaptiveSolver and of the solvers that are built on it.
struct AdaptiveOptions
{
  /// For the linear solver.
  SolverIETIDP::AdditionalData solver;
  /// The factor by which the preconditioned residual must fall.
  double tolerance = 1e-8;
  /// More iterations than this count as no convergence.
  unsigned int max_iterations = 2000;
  /// How to compute the matrices.
  Assembler assembler = Assembler::sum_factorization;
  /// How to estimate the error.
  Estimator estimator = Estimator::weighted;
  /// Whether to estimate the error although there is only one cycle.
  bool estimate_single_cycle = true;
  /// The number of solves in run(), at most.
  unsigned int max_cycles = 1;
  /// The share of the squared estimate that the marked patches carry. 1 refines everywhere.
  double marking_fraction = 0.8;
  /// Stop when the estimate is at most this times the energy norm. 0 for never.
  double relative_estimate = 0;
  /// Stop rather than solve on a refined mesh with more functions than this. 0 for no limit.
  std::size_t max_dofs = 0;
  /// Bytes for each rank. Factors that do not fit are computed a second time instead of being
  /// kept. 0 for most of what the machine or its cgroup has free.
  double memory_budget = 0;
  /// Hears the name of a phase and the share of it that this rank has done, from one thread at
  /// a time. Each phase is reported at 0 and at 1. It may be given on some ranks only, and must
  /// not communicate. An exception from it ends the solve on all ranks.
  std::function<void(const std::string &phase, double done)> progress;
  /// Newton's method ends when the error that it leaves is below this share of the solution, both
  /// in the energy norm.
  double nonlinear_tolerance = 1e-8;
  /// More of its steps than this on one mesh count as no convergence.
  unsigned int max_nonlinear_steps = 100;
  /// Whether to compare the form's derivatives with differences, as a Debug build does by default.
#ifdef DEBUG
  bool check_derivatives = true;
#else
  bool check_derivatives = false;
#endif
  /// Stop when CycleResult::energy_error is below this. 0 for never.
  double energy_tolerance = 0;
  /// False says that no solve will follow the last of `max_cycles`. A linear scalar problem then
  /// keeps only those factors that would take longer to compute again than to store.
  bool keep_last_factors = true;
};

/// Why an adaptive run ended.
enum class AdaptiveStop
{
  cycles,
  estimate,
  dofs,
  refinement_limit,
  memory
};

/// How an adaptive run ended.
struct AdaptiveOutcome
{
  /// The kind of reason.
  AdaptiveStop reason;
  /// The reason in words.
  std::string message;
};
} // namespace dealieti
