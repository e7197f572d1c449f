#pragma once

#include <deal.IETI/base/config.h>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace dealieti
{
/// The figures of one solve. They are the same on all ranks.
struct CycleResult
{
  unsigned int cycle = 0;          ///< From 0.
  unsigned int n_patches = 0;      ///< After all splitting.
  std::size_t n_dofs = 0;          ///< The sum of the numbers of B-splines on all patches.
  unsigned int n_multipliers = 0;  ///< Rows of the jump matrix.
  unsigned int n_primal = 0;       ///< Free vertices and T-junctions.
  unsigned int n_modes = 0;        ///< Modes in the adaptive coarse space.
  unsigned int n_condensed = 0;    ///< Patches that had to be assembled and condensed.
  unsigned int n_recomputed = 0;   ///< Patches whose factors did not fit in the memory budget.
  unsigned int iterations = 0;     ///< Of the conjugate gradient method.
  std::optional<double> condition; ///< Its estimate of the condition number, if it took a step.
  double area = 0;                 ///< ∫ 1.
  double energy_norm = 0;          ///< sqrt(∫ ν |∇u_h|²).
  std::optional<double> estimate;  ///< sqrt(Σ η_k²).
  std::optional<double> l2_error;  ///< Against the exact solution.
  std::optional<double> h1_error;  ///< The same in the seminorm.
  double seconds = 0;              ///< Wall time, with the refinement that led to this mesh.
  /// Reasons to distrust this solve, in words, such as a source too narrow for the mesh.
  std::vector<std::string> warnings;
  /// The steps of Newton's method, or 0 for a linear form. `iterations` is the most that one took.
  unsigned int nonlinear_steps = 0;
  /// The estimated relative error of the energy.
  std::optional<double> energy_error = std::nullopt;
};
} // namespace dealieti
