#pragma once

#include "solver/coarse_solver.h"

#include <vector>

namespace dealieti::internal
{
/// A change of the primal unknowns that keeps the value of a stiff floating part exact.
///
/// The matrix of a subdomain with ν = 1e14 maps constants to zero only to within 1e-2, which would
/// outweigh neighbours with ν = 1. So subdomains of like stiffness are joined into clusters, from
/// the stiffest down, and within a cluster all unknowns but one become differences to that one:
/// u_i = v_i + u_parent(i). A subdomain inside the cluster then has no entry at all for its root.
class StiffClusters
{
public:
  /// `blocks` are the primal matrices of this rank's subdomains, which map constants to zero unless
  /// they are `anchored` by fixed functions. Collective.
  StiffClusters(unsigned int n_primal, const std::vector<CoarseSolver::Block> &blocks,
                const std::vector<bool> &anchored, MPI_Comm communicator);

  /// False if the stiffness varies too little to need a change.
  bool changes_unknowns() const { return !parents.empty(); }

  /// Rewrites a block for the new unknowns, and returns the T with u = T v on it.
  DenseMatrix change(CoarseSolver::Block &block, bool anchored) const;

private:
  std::vector<unsigned int> parents;
};
} // namespace dealieti::internal
