#include "solver/coarse_solver.h"

#include "base/communication.h"

namespace dealieti::internal
{
namespace
{
/// MUMPS has a large overhead, and repays it only with many ranks and large fronts.
bool suits_all_ranks(const std::vector<CoarseSolver::Block> &blocks, MPI_Comm communicator)
{
  constexpr unsigned int least_ranks = 8;
  constexpr double least_entries = 1e7;
  if (n_ranks(communicator) < least_ranks)
    return false;
  double n_entries = 0;
  for (const CoarseSolver::Block &block : blocks)
    n_entries += 1. * block.unknowns.size() * block.unknowns.size();
  return sum_over_ranks(n_entries, communicator) > least_entries && has_parallel_factorisation();
}
} // namespace

std::unique_ptr<CoarseSolver> make_coarse_solver(const unsigned int n_primal,
                                                 const unsigned int n_modes,
                                                 const std::vector<CoarseSolver::Block> &blocks,
                                                 SolverIETIDP::PrimalSolver kind,
                                                 MPI_Comm communicator)
{
  using Kind = SolverIETIDP::PrimalSolver;
  if (kind == Kind::automatic && suits_all_ranks(blocks, communicator))
    kind = Kind::parallel;
  if (kind != Kind::parallel)
    if (auto solver = make_cholesky_solver(n_primal, n_modes, blocks, communicator))
      return solver;
  return make_pivoting_solver(n_primal + n_modes, blocks, n_modes == 0, kind, communicator);
}
} // namespace dealieti::internal
