#pragma once

#include "lac/dense_matrix.h"
#include "solver/ghost_exchange.h"

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// A global sparse system that is a sum of small dense blocks, factored by Trilinos.
class CoarseProblem
{
public:
  struct Block
  {
    std::vector<unsigned int> unknowns;
    DenseMatrix matrix;
  };

  /// Each rank gives its own blocks. The sum must be symmetric, and positive definite unless
  /// `definite` is false. Throws ExcComputationFailed if it is singular.
  CoarseProblem(unsigned int size, const std::vector<Block> &blocks, bool definite, bool parallel,
                MPI_Comm communicator);
  ~CoarseProblem();

  /// For vectors over the unknowns of this rank's blocks.
  const GhostExchange &layout() const { return unknowns; }

  /// Replaces this rank's contribution to the right side by the solution, and checks its residual.
  void solve(std::vector<double> &buffer) const;

  /// The time in the constructor and in solve().
  double seconds() const { return elapsed; }

private:
  struct Factors;

  GhostExchange unknowns;
  /// 1 / sqrt|a_ii| for each slot, since coefficients span many decades.
  std::vector<double> scaling;
  std::unique_ptr<Factors> factors;
  mutable double elapsed = 0;
};
} // namespace dealieti::internal
