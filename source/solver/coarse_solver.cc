#include "solver/coarse_solver.h"

#include "base/communication.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// From this number of ranks on, a factorisation on one of them is the bottleneck.
constexpr unsigned int many_ranks = 8;

/// MUMPS repays its overhead only with many ranks and large fronts.
constexpr double least_parallel_entries = 1e7;

/// A few large blocks make a problem dense rather than large, so their rows count only in part.
double count_entries(const std::vector<CoarseSolver::Block> &blocks, MPI_Comm communicator)
{
  constexpr double longest_row = 100;
  double n_entries = 0;
  for (const CoarseSolver::Block &block : blocks)
    n_entries += block.unknowns.size() * std::min<double>(block.unknowns.size(), longest_row);
  return sum_over_ranks(n_entries, communicator);
}
} // namespace

double &least_multigrid_entries()
{
  static double entries = 1e8;
  return entries;
}

std::unique_ptr<CoarseSolver> make_coarse_solver(const unsigned int n_primal,
                                                 const unsigned int n_modes,
                                                 const std::vector<CoarseSolver::Block> &blocks,
                                                 SolverIETIDP::PrimalSolver kind,
                                                 MPI_Comm communicator, const double most_condition)
{
  using Kind = SolverIETIDP::PrimalSolver;
  if (kind == Kind::automatic) {
    const double n_entries = count_entries(blocks, communicator);
    // A factorisation takes at least the power 1.5 of the size, and multigrid the size over the
    // ranks.
    const double ranks = std::min(n_ranks(communicator), many_ranks);
    if (n_modes == 0 && n_entries * ranks * ranks > least_multigrid_entries())
      if (auto solver = make_multigrid_solver(n_primal, blocks, communicator))
        return solver;
    if (ranks == many_ranks && n_entries > least_parallel_entries && has_parallel_factorisation())
      kind = Kind::parallel;
  }
  if (kind != Kind::parallel)
    if (auto solver = make_cholesky_solver(n_primal, n_modes, blocks, communicator, most_condition))
      return solver;
  return make_pivoting_solver(n_primal + n_modes, blocks, n_modes == 0, kind, communicator,
                              most_condition);
}
} // namespace dealieti::internal
