#pragma once

#include "lac/dense_matrix.h"
#include "lac/elimination_plan.h"
#include "lac/large_buffer.h"
#include "lac/symmetric_matrix.h"

#include <deal.IETI/lac/patch_matrix.h>

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>

namespace dealii
{
template <typename Number>
class SparseMatrix;
}

namespace dealieti::internal
{
/// The plans for patch matrices, made once for each size and skeleton. Safe to share by threads.
class PlanCache
{
public:
  std::shared_ptr<const EliminationPlan> get(const PatchMatrix::Shape &shape,
                                             const std::vector<unsigned int> &skeleton_dofs,
                                             unsigned int n_detached = 0);

  /// For one component.
  template <std::size_t dim>
  std::shared_ptr<const EliminationPlan> get(const std::array<unsigned int, dim> &size,
                                             const unsigned int degree,
                                             const std::vector<unsigned int> &skeleton_dofs)
  {
    return get(PatchMatrix::Shape::of(size, degree), skeleton_dofs);
  }

  /// Forgets the plans that no Condensation holds.
  void drop_unused();

private:
  struct Slot
  {
    std::once_flag made;
    std::shared_ptr<const EliminationPlan> plan;
  };

  std::mutex mutex;
  /// The size, the degree, the number of components, the detached functions and the skeleton.
  using Key = std::tuple<std::array<unsigned int, 3>, unsigned int, unsigned int, unsigned int,
                         std::vector<unsigned int>>;
  std::map<Key, Slot, std::less<>> slots;
};

/// One subdomain's matrix with its interior eliminated: the dense Schur complement
/// S = A_ΓΓ - A_ΓI A_II⁻¹ A_IΓ, and the factors that lead to the skeleton Γ and back.
///
/// A PatchMatrix of high degree is stabilised first.
///
/// The constructors throw ExcComputationFailed unless A is symmetric and A_II positive definite.
class Condensation
{
public:
  /// How to get back factors that are not stored.
  struct Recomputation
  {
    std::function<PatchMatrix()> assemble;
    /// Hold half of them at a time, at the price of computing one half twice.
    bool in_halves = false;
  };

  /// The first `n_detached` functions of the skeleton get zeros in S, which saves their share of
  /// the work. They must be fixed, and each load must go through subtract_detached(). Such an
  /// object can neither drop its factors nor be written.
  Condensation(const PatchMatrix &matrix, const std::vector<unsigned int> &skeleton_dofs,
               PlanCache &plans, unsigned int n_detached = 0);
  /// Never stores the factors, as if drop_factors() followed, and so reduces `loads` now.
  Condensation(const PatchMatrix &matrix, std::shared_ptr<const EliminationPlan> plan,
               Recomputation how, const std::vector<double *> &loads);
  Condensation(const SparseMatrix<double> &matrix, const std::vector<unsigned int> &skeleton_dofs);
  /// Without an interior.
  explicit Condensation(DenseMatrix matrix);
  /// Reads what write() wrote.
  Condensation(std::shared_ptr<const EliminationPlan> plan, Message &message);

  unsigned int n_dofs() const { return plan->order.size(); }

  const std::vector<unsigned int> &skeleton_dofs() const { return plan->skeleton_dofs(); }

  /// The row of S that belongs to a function. Not below the size of S for an interior one.
  unsigned int skeleton_position(const unsigned int dof) const
  {
    return plan->order[dof] - (n_dofs() - schur.n_rows());
  }

  const SymmetricMatrix &schur_complement() const { return schur; }

  const EliminationPlan &elimination_plan() const { return *plan; }

  /// Takes from a load what the values of the detached functions in `u` cause.
  void subtract_detached(const double *u, double *load) const;

  /// Turns a load f into its reduced form, which has g = f_Γ - A_ΓI A_II⁻¹ f_I on the skeleton.
  void reduce(double *load) const;

  /// Turns a reduced load, with u_Γ in place of g, into the solution.
  void expand(double *vector) const;

  bool has_factors() const { return factors != nullptr; }

  /// Frees the factors. Each later reduce() computes them again, and expand() those of A_II.
  void drop_factors(Recomputation how);

  void write(Message &message) const;

  /// Optional: independent vectors that S maps to zero but for rounding. write() leaves them out.
  DenseMatrix kernel;

private:
  unsigned int n_panels() const { return plan->fronts.size() - 1; }

  /// Factors the fronts before `end`, and returns the panels from `first_kept` on. It reduces
  /// `loads` on the way, and sets `schur` if that is given.
  static LargeBuffer factor(const EliminationPlan &plan, const double *values,
                            unsigned int first_kept, unsigned int end,
                            const std::vector<double *> &loads = {},
                            SymmetricMatrix *schur = nullptr);
  void factor_and_condense(const double *values, const std::vector<double *> &loads = {});
  /// With the panels of the fronts from `first` to `end` - 1.
  static void substitute_back(const EliminationPlan &plan, double *panels, unsigned int first,
                              unsigned int end, double *vector);

  std::shared_ptr<const EliminationPlan> plan;
  LargeBuffer factors;
  SymmetricMatrix schur;
  /// For each entry of the plan's border.
  std::vector<double> border_values;
  Recomputation recomputation;
};
} // namespace dealieti::internal
