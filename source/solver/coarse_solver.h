#pragma once

#include "lac/dense_matrix.h"
#include "solver/ghost_exchange.h"

#include <deal.IETI/solver/solver_ietidp.h>

#include <functional>
#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Solves a global sparse system that is a sum of small dense blocks, such as the primal problem.
class CoarseSolver
{
public:
  struct Block
  {
    std::vector<unsigned int> unknowns;
    DenseMatrix matrix;
  };

  virtual ~CoarseSolver() = default;

  /// For vectors over the unknowns of this rank's blocks.
  virtual const GhostExchange &layout() const = 0;

  /// Replaces this rank's contribution to the right side by the solution.
  virtual void solve(std::vector<double> &buffer) const = 0;

  /// For a definite system, a lower bound of its condition number after scaling.
  virtual double least_condition() const = 0;

  /// The time in setting up and in solve().
  virtual double seconds() const = 0;

  /// As solve(), with leave to make a relative error of `accuracy` in the energy norm.
  virtual void solve_roughly(std::vector<double> &buffer, double /*accuracy*/) const
  {
    solve(buffer);
  }

  /// Whether setting up has shown that the matrix is positive definite.
  virtual bool is_proven_definite() const { return false; }

  virtual bool is_multigrid() const { return false; }
};

/// From this condition number on, a definite system may be a singular one with rounding errors.
constexpr double singular_condition = 1e14;

/// Gives the values of the motions of least energy at the unknowns of this rank's i-th block, as a
/// matrix with a column for each motion. Without it, multigrid takes the constant.
using BlockMotions = std::function<DenseMatrix(unsigned int i)>;

/// The solver that suits a problem. Each rank gives its own blocks. Without modes their sum is a
/// positive definite A. With modes it is [-A, W; Wᵀ, H], where H + Wᵀ A⁻¹ W is positive definite
/// too. Throws ExcComputationFailed on all ranks if it is singular or cannot be factored.
std::unique_ptr<CoarseSolver> make_coarse_solver(unsigned int n_primal, unsigned int n_modes,
                                                 const std::vector<CoarseSolver::Block> &blocks,
                                                 SolverIETIDP::PrimalSolver kind,
                                                 MPI_Comm communicator,
                                                 double most_condition = singular_condition,
                                                 const BlockMotions &motions = {});

/// One that factors the system as ± L Lᵀ on the first rank. Null on all ranks if the matrix is not
/// as make_coarse_solver() asks, or needs pivoting.
std::unique_ptr<CoarseSolver> make_cholesky_solver(unsigned int n_primal, unsigned int n_modes,
                                                   const std::vector<CoarseSolver::Block> &blocks,
                                                   MPI_Comm communicator,
                                                   double most_condition = singular_condition);

/// One that factors the system with pivoting, by Trilinos' KLU on one rank or MUMPS on all, and
/// checks the residual of each solve. Throws ExcComputationFailed if it is singular, or plainly
/// not `definite`.
std::unique_ptr<CoarseSolver> make_pivoting_solver(unsigned int size,
                                                   const std::vector<CoarseSolver::Block> &blocks,
                                                   bool definite, SolverIETIDP::PrimalSolver kind,
                                                   MPI_Comm communicator,
                                                   double most_condition = singular_condition);

/// One that iterates with algebraic multigrid on all ranks, for a positive definite sum. Null on
/// all ranks if a trial shows that this would be slow or inaccurate, as for a singular sum.
std::unique_ptr<CoarseSolver> make_multigrid_solver(unsigned int size,
                                                    const std::vector<CoarseSolver::Block> &blocks,
                                                    unsigned int most_trial_steps,
                                                    MPI_Comm communicator,
                                                    const BlockMotions &motions = {});

/// The planar primal unknowns from which on a single rank tries multigrid. Tests lower it.
double &least_multigrid_size();

/// Throws ExcComputationFailed on all ranks unless the sum of all ranks' blocks is positive
/// definite. The first rank finds that out by a Cholesky factorisation.
void require_definite_sum(unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                          MPI_Comm communicator);
} // namespace dealieti::internal
