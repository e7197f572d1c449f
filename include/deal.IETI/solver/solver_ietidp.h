#pragma once

#include <deal.IETI/base/interface_constraints.h>
#include <deal.IETI/lac/patch_matrix.h>

#include <deal.II/lac/solver_control.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <memory>
#include <vector>

namespace dealieti
{
namespace internal
{
class Condensation;
}

/// The dual-primal tearing and interconnecting method for a symmetric positive definite problem
/// that is given by subdomain matrices A_k and InterfaceConstraints or a Coupling.
///
/// It eliminates each interior, which leaves the Schur complements S_k, and solves
/// B S̃⁻¹ Bᵀ λ = B S̃⁻¹ g for the Lagrange multipliers by preconditioned conjugate gradients. B holds
/// the jumps, and S̃ is diag(S_k) on the functions that meet the primal constraints.
///
/// The SolverControl sees the preconditioned residual norm sqrt(r · M r), from λ = 0, so a
/// ReductionControl gives a relative tolerance. All functions that compute are collective, and
/// throw on all ranks if they do on one. Lists have an entry for every subdomain, of which only
/// those of this rank are used.
///
///     ReductionControl control(200, 0, 1e-8);
///     SolverIETIDP solver(control);
///     solver.initialize(space.interface_constraints(), matrices);
///     solver.solve(solution, load);
class SolverIETIDP
{
public:
  /// The preconditioner M.
  enum class Preconditioner
  {
    /// Shares each jump between its sides with the least energy. Robust for any coefficients.
    deluxe,
    /// Puts each jump on its fine side. Needs the higher coefficient on the coarse side.
    selection,
    /// One block for each interface, without coupling between interfaces.
    edge
  };

  /// The solver for the primal problem.
  enum class PrimalSolver
  {
    /// A sparse Cholesky factorisation, on one rank.
    serial,
    /// MUMPS, on all ranks. Where Trilinos lacks it, KLU on one.
    parallel,
    /// One of those or multigrid, chosen by the size of the problem and the number of ranks.
    automatic
  };

  /// The options.
  struct AdditionalData
  {
    /// The default suits every mesh and material.
    Preconditioner preconditioner = Preconditioner::deluxe;
    /// Above 1: add the modes of each interface whose eigenvalue exceeds it to the coarse space,
    /// which keeps the condition number near it. Needs the deluxe preconditioner. 0 for none.
    double condition_bound = 0;
    /// How to solve for the primal unknowns and the modes.
    PrimalSolver primal_solver = PrimalSolver::serial;
    /// With the deluxe preconditioner and no condition bound: add modes as soon as the iteration
    /// shows that it would otherwise take more than about five steps for each digit.
    bool automatic_modes = false;
  };

  /// Sizes and costs. Counts are over all ranks.
  struct Statistics
  {
    /// The rank of B where the primal constraints hold.
    unsigned int n_multipliers = 0;
    /// Primal unknowns.
    unsigned int n_primal = 0;
    /// Modes in the adaptive coarse space.
    unsigned int n_modes = 0;
    /// Of the last solve: the ratio of the extreme eigenvalues of its Lanczos matrix, or 1 if it
    /// took no step.
    double condition_number = 1;
    /// This rank's time in factoring and solving the primal problem so far.
    double primal_seconds = 0;
    /// What this rank sent in a step of the last solve, apart from the primal solver's own traffic.
    double bytes_sent_per_iteration = 0;
    /// Whether the primal problem is solved by multigrid, and not factored.
    bool primal_by_multigrid = false;
  };

  /// The control must outlive the solver.
  explicit SolverIETIDP(SolverControl &control);
  /// The same, with options.
  SolverIETIDP(SolverControl &control, const AdditionalData &data);
  ~SolverIETIDP();

  /// Factors the matrices of spline patches. Neither argument is needed afterwards. Throws
  /// ExcComputationFailed, naming the patch, if a matrix is not symmetric or not definite.
  void initialize(const InterfaceConstraints &constraints,
                  const std::vector<PatchMatrix> &matrices);

  /// The same for subdomains of any kind.
  void initialize(const InterfaceConstraints &constraints,
                  const std::vector<SparseMatrix<double>> &matrices);

  /// For spline patches that are joined along curves.
  void initialize(const Coupling &coupling, const std::vector<PatchMatrix> &matrices);

  /// For subdomains of any kind that are joined along curves.
  void initialize(const Coupling &coupling, const std::vector<SparseMatrix<double>> &matrices);

  /// Solves for one load, as often as needed. On entry `solution` holds the values of the fixed
  /// functions, and its other entries are ignored. Throws SolverControl::NoConvergence, and then
  /// leaves `solution` as it was.
  void solve(std::vector<Vector<double>> &solution, const std::vector<Vector<double>> &load);

  /// The control given to the constructor.
  SolverControl &control() const { return solver_control; }

  /// Valid after initialize().
  const Statistics &statistics() const { return counts; }

  /// @cond internal
  using Condensations = ListView<std::shared_ptr<const internal::Condensation>>;
  void initialize(const InterfaceConstraints &constraints, const Condensations &condensations);
  /// For loads that went through Condensation::reduce(). Without `expand`, `solution` stays.
  void solve_reduced(OwnedList<Vector<double>> &solution,
                     const ListView<Vector<double>> &reduced_load, bool expand = true);
  /// The same for a step of Newton's method, whose loads are residuals that nearly cancel between
  /// subdomains. The tolerance refers to what is left of them, and the result has no jumps.
  void solve_correction(OwnedList<Vector<double>> &solution,
                        const ListView<Vector<double>> &reduced_load);
  /// Throws ExcComputationFailed unless the primal problem is positive definite, which its LU
  /// factors do not show. That makes the whole problem so.
  void require_definite() const;
  /// @endcond

private:
  struct Operators;

  template <typename Vectors>
  void solve_skeleton(Vectors &solution, const ListView<Vector<double>> &reduced_load, bool expand,
                      bool is_correction);

  void check_vectors(const ListView<Vector<double>> &vectors) const;

  SolverControl &solver_control;
  AdditionalData data;
  Statistics counts;
  std::unique_ptr<Operators> operators;
};
} // namespace dealieti
