#include "base/threads.h"
#include "solver/coarse_rows.h"
#include "solver/coarse_solver.h"
#include "solver/distributed_vector.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace dealieti::internal
{
namespace
{
[[noreturn]] void fail_as_singular()
{
  fail("the primal problem is singular or indefinite; a part of the domain may lack a Dirichlet "
       "boundary");
}

/// KLU has neither dense kernels nor ranks, and MUMPS repays its overhead once the fronts are
/// large. The size times the squared length of a row stands for that. With the short rows of a
/// planar mesh it also takes a second rank.
bool suits_mumps(const unsigned int size, const std::vector<CoarseRow> &rows, MPI_Comm communicator)
{
  constexpr double least_weight = 1e7;
  constexpr double long_row = 15;
  double n_entries = 0;
  for (const CoarseRow &row : rows)
    n_entries += row.size();
  const double row_length = sum_over_ranks(n_entries, communicator) / size;
  return size * row_length * row_length > least_weight &&
         (row_length > long_row || n_ranks(communicator) > 1);
}

/// A matrix with a unit diagonal, factored with pivoting.
class PivotedFactors
{
public:
  PivotedFactors(const unsigned int n_owned, const bool use_mumps, MPI_Comm communicator)
      : solution(n_owned, communicator), load(solution), residual(solution), use_mumps(use_mumps),
        communicator(communicator)
  {
  }

  /// Factors the rows with their diagonal multiplied by `factor`. Returns what went wrong, if
  /// anything did on any rank.
  std::string factor(std::vector<CoarseRow> rows, const double factor)
  {
    const unsigned int first = sum_over_lower_ranks(rows.size(), communicator);
    for (unsigned int i = 0; i < rows.size(); ++i)
      for (auto &[column, entry] : rows[i])
        entry *= column == first + i ? factor : 1;
    matrix.emplace(rows, communicator);
    const SerialBlasScope serial_blas;
    try {
      collectively(communicator, [&] { inverse = matrix->factor(use_mumps); });
    } catch (const ExcComputationFailed &error) {
      return error.what();
    }
    return {};
  }

  /// The factors do not tell how well they have solved, so it is measured here.
  void solve()
  {
    const SerialBlasScope serial_blas;
    inverse(solution.begin(), load.begin());
    matrix->vmult(residual.begin(), solution.begin());
    residual.add(-1, load);
    const double error = residual.l2_norm();
    if (!(error <= 1e-8 * (load.l2_norm() + solution.l2_norm())))
      fail("the solver of the primal problem left a residual of ", error / load.l2_norm());
  }

  /// A lower bound of the norm of the inverse.
  double amplification()
  {
    const SerialBlasScope serial_blas;
    load.fill(1);
    inverse(solution.begin(), load.begin());
    return solution.l2_norm() / load.l2_norm();
  }

  DistributedVector solution;
  DistributedVector load;

private:
  DistributedVector residual;
  bool use_mumps;
  MPI_Comm communicator;
  std::optional<DistributedMatrix> matrix;
  DistributedMatrix::Operator inverse;
};

class DirectCoarseSolver final : public CoarseSolver
{
public:
  DirectCoarseSolver(const unsigned int size, const std::vector<Block> &blocks, const bool definite,
                     const SolverIETIDP::PrimalSolver kind, MPI_Comm communicator,
                     const double most_condition)
  {
    const double start = MPI_Wtime();
    unknowns = share_evenly(size, blocks, communicator);
    if (size == 0)
      return;

    find_scaling(blocks, communicator);
    const std::vector<CoarseRow> rows =
        assemble_rows(size, blocks, unknowns, scaling, communicator);
    const bool use_mumps = DistributedMatrix::can_factor_on_all_ranks() &&
                           (kind == SolverIETIDP::PrimalSolver::automatic
                                ? suits_mumps(size, rows, communicator)
                                : kind == SolverIETIDP::PrimalSolver::parallel);
    factors = std::make_unique<PivotedFactors>(unknowns.n_owned(), use_mumps, communicator);
    if (const std::string failure = factors->factor(rows, 1); !failure.empty()) {
      // Amesos calls every failure a singular matrix. With a heavier diagonal it cannot be one.
      if (factors->factor(rows, 2).empty())
        fail_as_singular();
      fail(use_mumps ? "MUMPS" : "KLU", " could not factor the primal problem of ", size,
           " unknowns, which may be too large for the memory; try the other primal solver. The "
           "cause: ",
           failure);
    }
    // KLU accepts small pivots, and an ill-conditioned saddle-point matrix cannot spare the digits.
    if (!definite && !use_mumps && kind == SolverIETIDP::PrimalSolver::automatic &&
        factors->amplification() > 1e7 && DistributedMatrix::can_factor_on_all_ranks())
      if (auto careful = std::make_unique<PivotedFactors>(unknowns.n_owned(), true, communicator);
          careful->factor(rows, 1).empty())
        factors = std::move(careful);
    if (definite) {
      // An LU factorisation passes over a kernel by rounding. One step of inverse iteration finds
      // it.
      factors->load.fill(1);
      factors->solve();
      condition = (factors->solution * factors->solution) / (factors->solution * factors->load);
      if (!(condition > 0 && condition < most_condition))
        fail_as_singular();
    }
    elapsed = MPI_Wtime() - start;
  }

  const GhostExchange &layout() const override { return unknowns; }

  void solve(std::vector<double> &buffer) const override
  {
    if (!factors)
      return;
    const double start = MPI_Wtime();
    unknowns.add_to_owners(buffer);
    const auto owned_end = scaling.begin() + unknowns.n_owned();
    std::transform(scaling.begin(), owned_end, buffer.begin(), factors->load.begin(),
                   std::multiplies<>());
    factors->solve();
    std::transform(scaling.begin(), owned_end, factors->solution.begin(), buffer.begin(),
                   std::multiplies<>());
    unknowns.update_ghosts(buffer);
    elapsed += MPI_Wtime() - start;
  }

  double least_condition() const override { return condition; }

  double seconds() const override { return elapsed; }

private:
  void find_scaling(const std::vector<Block> &blocks, MPI_Comm communicator)
  {
    scaling.resize(unknowns.buffer_size());
    for (const Block &block : blocks)
      for (unsigned int i = 0; i < block.unknowns.size(); ++i)
        scaling[unknowns.slot(block.unknowns[i])] += std::abs(block.matrix(i, i));
    unknowns.add_to_owners(scaling);
    unknowns.update_ghosts(scaling);
    if (sum_over_ranks(std::count(scaling.begin(), scaling.end(), 0.), communicator) > 0)
      fail_as_singular();
    for (double &entry : scaling)
      entry = 1 / std::sqrt(entry);
  }

  GhostExchange unknowns;
  /// 1 / sqrt|a_ii| for each slot, since coefficients span many decades.
  std::vector<double> scaling;
  std::unique_ptr<PivotedFactors> factors;
  double condition = 1;
  mutable double elapsed = 0;
};
} // namespace

std::unique_ptr<CoarseSolver>
make_pivoting_solver(const unsigned int size, const std::vector<CoarseSolver::Block> &blocks,
                     const bool definite, const SolverIETIDP::PrimalSolver kind,
                     MPI_Comm communicator, const double most_condition)
{
  return std::make_unique<DirectCoarseSolver>(size, blocks, definite, kind, communicator,
                                              most_condition);
}
} // namespace dealieti::internal
