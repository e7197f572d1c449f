#include "solver/coarse_solver.h"

#include "base/communication.h"
#include "solver/distributed_matrix.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// From this number of ranks on, a factorisation on one of them is the bottleneck.
constexpr unsigned int many_ranks = 8;

/// MUMPS repays its overhead only with many ranks and large fronts.
constexpr double least_parallel_entries = 1e7;

struct BlockCounts
{
  BlockCounts(const std::vector<CoarseSolver::Block> &blocks, MPI_Comm communicator)
  {
    // A few large blocks make a problem dense rather than large, so their rows count only in part.
    constexpr double longest_row = 100;
    for (const CoarseSolver::Block &block : blocks) {
      n_rows += block.unknowns.size();
      n_entries += block.unknowns.size() * std::min<double>(block.unknowns.size(), longest_row);
    }
    n_rows = sum_over_ranks(n_rows, communicator);
    n_entries = sum_over_ranks(n_entries, communicator);
  }

  /// A patch has about 4 primal unknowns for each component in the plane, and 20 in a volume.
  bool suggest_volume() const { return n_entries > 14 * n_rows; }

  double n_rows = 0;
  double n_entries = 0;
};

/// The steps in which multigrid must converge to be quicker than a factorisation, or 0 if it cannot
/// be. Its time goes with the size over the ranks. That of a factorisation goes with the size to
/// the power 1.5 in the plane, and 2 in a volume.
unsigned int affordable_steps(const unsigned int size, const BlockCounts &counts,
                              const double ranks)
{
  // Multigrid pays for each entry, so the long rows of several components favour a factorisation.
  const double weight =
      size * ranks * (counts.suggest_volume() ? 1500 * counts.n_rows / counts.n_entries : ranks);
  if (!(weight > least_multigrid_size()))
    return 0;
  return static_cast<unsigned int>(
      25 * std::sqrt(weight / std::max(least_multigrid_size(), weight / 16)));
}
} // namespace

double &least_multigrid_size()
{
  static double size = 6e6;
  return size;
}

std::unique_ptr<CoarseSolver>
make_coarse_solver(const unsigned int n_primal, const unsigned int n_modes,
                   const std::vector<CoarseSolver::Block> &blocks, SolverIETIDP::PrimalSolver kind,
                   MPI_Comm communicator, const double most_condition, const BlockMotions &motions)
{
  using Kind = SolverIETIDP::PrimalSolver;
  if (kind == Kind::automatic) {
    const BlockCounts counts(blocks, communicator);
    const unsigned int ranks = std::min(n_ranks(communicator), many_ranks);
    if (const unsigned int steps = affordable_steps(n_primal, counts, ranks);
        steps > 0 && n_modes == 0)
      if (auto solver = make_multigrid_solver(n_primal, blocks, steps, communicator, motions))
        return solver;
    if (ranks == many_ranks && counts.n_entries > least_parallel_entries &&
        DistributedMatrix::can_factor_on_all_ranks())
      kind = Kind::parallel;
  }
  if (kind != Kind::parallel)
    if (auto solver = make_cholesky_solver(n_primal, n_modes, blocks, communicator, most_condition))
      return solver;
  return make_pivoting_solver(n_primal + n_modes, blocks, n_modes == 0, kind, communicator,
                              most_condition);
}
} // namespace dealieti::internal
