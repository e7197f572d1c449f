#pragma once

#include <deal.IETI/lac/dense_matrix.h>
#include <deal.IETI/lac/elimination_plan.h>
#include <deal.IETI/lac/large_buffer.h>

#include <array>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <tuple>

namespace dealieti
{
class PatchMatrix;
}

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
  std::shared_ptr<const EliminationPlan> get(std::array<unsigned int, 2> size, unsigned int degree,
                                             const std::vector<unsigned int> &skeleton_dofs);

  /// Forgets the plans that no Condensation holds.
  void drop_unused();

private:
  struct Slot
  {
    std::once_flag made;
    std::shared_ptr<const EliminationPlan> plan;
  };

  std::mutex mutex;
  std::map<std::tuple<std::array<unsigned int, 2>, unsigned int, std::vector<unsigned int>>, Slot,
           std::less<>>
      slots;
};

/// One subdomain's matrix with its interior eliminated: the dense Schur complement
/// S = A_ΓΓ - A_ΓI A_II⁻¹ A_IΓ, and the factors that lead to the skeleton Γ and back.
///
/// The constructors throw ExcComputationFailed unless A is symmetric and A_II positive definite.
class Condensation
{
public:
  Condensation(const PatchMatrix &matrix, const std::vector<unsigned int> &skeleton_dofs,
               PlanCache &plans);
  /// Never stores the factors, as if drop_factors(assemble) followed, and so reduces `loads` now.
  Condensation(const PatchMatrix &matrix, std::shared_ptr<const EliminationPlan> plan,
               std::function<PatchMatrix()> assemble, const std::vector<double *> &loads);
  Condensation(const SparseMatrix<double> &matrix, const std::vector<unsigned int> &skeleton_dofs);
  /// Reads what write() wrote.
  Condensation(std::shared_ptr<const EliminationPlan> plan, Message &message);

  unsigned int n_dofs() const { return plan->order.size(); }

  const std::vector<unsigned int> &skeleton_dofs() const { return plan->skeleton_dofs(); }

  /// The row of S that belongs to a function. Not below the size of S for an interior one.
  unsigned int skeleton_position(const unsigned int dof) const
  {
    return plan->order[dof] - (n_dofs() - schur.n_rows());
  }

  const DenseMatrix &schur_complement() const { return schur; }

  const EliminationPlan &elimination_plan() const { return *plan; }

  /// Turns a load f into its reduced form, which has g = f_Γ - A_ΓI A_II⁻¹ f_I on the skeleton.
  void reduce(double *load) const;

  /// Turns a reduced load, with u_Γ in place of g, into the solution.
  void expand(double *vector) const;

  bool has_factors() const { return factors != nullptr; }

  /// Frees the factors. Each later reduce() or expand() computes them from `assemble()`.
  void drop_factors(std::function<PatchMatrix()> assemble);

  void write(Message &message) const;

private:
  using PanelUser = std::function<void(const EliminationPlan::Front &, const double *)>;

  /// Returns the factors, unless `use_once` takes each panel. Adds S to `schur_sum` if that is
  /// given.
  LargeBuffer factor(const double *values, DenseMatrix *schur_sum,
                     const PanelUser &use_once = {}) const;
  void factor_and_condense(const double *values, const PanelUser &use_once = {});
  void sweep(double *vector, bool forward) const;

  std::shared_ptr<const EliminationPlan> plan;
  LargeBuffer factors;
  DenseMatrix schur;
  std::function<PatchMatrix()> reassemble;
};
} // namespace dealieti::internal
