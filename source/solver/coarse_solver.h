#pragma once

#include "lac/dense_matrix.h"
#include "solver/ghost_exchange.h"

#include <deal.IETI/solver/solver_ietidp.h>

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

  /// The time in setting up and in solve().
  virtual double seconds() const = 0;
};

/// One that factors the system with Trilinos, and checks the residual of each solve. Each rank
/// gives its own blocks. Their sum must be symmetric, and positive definite if `definite` is set.
/// Throws ExcComputationFailed if it is singular or cannot be factored.
std::unique_ptr<CoarseSolver> make_direct_solver(unsigned int size,
                                                 const std::vector<CoarseSolver::Block> &blocks,
                                                 bool definite, SolverIETIDP::PrimalSolver kind,
                                                 MPI_Comm communicator);

/// Throws ExcComputationFailed on all ranks unless the sum of all ranks' blocks is positive
/// definite. The first rank finds that out by a Cholesky factorisation.
void require_definite_sum(unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                          MPI_Comm communicator);
} // namespace dealieti::internal
