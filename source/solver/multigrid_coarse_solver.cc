#include "base/communication.h"
#include "base/threads.h"
#include "solver/coarse_rows.h"
#include "solver/coarse_solver.h"
#include "solver/distributed_vector.h"

#include <deal.IETI/base/exceptions.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// The relative error in the energy norm of a solve that stands in for an exact one.
constexpr double rounding_accuracy = 1e-13;

/// Far more than a matrix takes that has passed the trial.
constexpr unsigned int most_solve_steps = 1000;

/// Beyond this ratio of diagonal entries, or this condition number, an error that is small in the
/// energy norm may be large in some unknowns.
constexpr double most_spread = 1e9;

/// Conjugate gradients with a V-cycle of smoothed aggregation.
class MultigridCoarseSolver final : public CoarseSolver
{
public:
  MultigridCoarseSolver(const unsigned int size, const std::vector<Block> &blocks,
                        const unsigned int most_trial_steps, MPI_Comm communicator,
                        const BlockMotions &motions)
      : unknowns(share_evenly(size, blocks, communicator)),
        solution(unknowns.n_owned(), communicator), residual(solution), direction(solution),
        image(solution)
  {
    const double start = MPI_Wtime();
    // Not scaled, since aggregation builds on the constants.
    const std::vector<double> ones(unknowns.buffer_size(), 1);
    const std::vector<double> diagonal =
        fill_matrix(assemble_rows(size, blocks, unknowns, ones, communicator), communicator);
    is_suited = has_even_diagonal(diagonal, communicator) &&
                build_levels(owned_motions(blocks, motions, communicator), communicator) &&
                passes_trial(diagonal, most_trial_steps);
    elapsed = MPI_Wtime() - start;
  }

  bool suits_matrix() const { return is_suited; }

  const GhostExchange &layout() const override { return unknowns; }

  void solve(std::vector<double> &buffer) const override { solve_roughly(buffer, 0); }

  void solve_roughly(std::vector<double> &buffer, const double accuracy) const override
  {
    const double start = MPI_Wtime();
    unknowns.add_to_owners(buffer);
    std::copy_n(buffer.begin(), unknowns.n_owned(), residual.begin());
    if (!iterate(std::max(accuracy, rounding_accuracy), most_solve_steps))
      fail("multigrid did not converge on the primal problem; choose the serial or the parallel "
           "primal solver");
    std::copy(solution.begin(), solution.end(), buffer.begin());
    unknowns.update_ghosts(buffer);
    elapsed += MPI_Wtime() - start;
  }

  double least_condition() const override { return condition; }

  bool is_multigrid() const override { return true; }

  double seconds() const override { return elapsed; }

private:
  /// Returns this rank's part of the diagonal.
  std::vector<double> fill_matrix(const std::vector<CoarseRow> &rows, MPI_Comm communicator)
  {
    matrix.emplace(rows, communicator);
    std::vector<double> diagonal(rows.size());
    for (unsigned int i = 0; i < rows.size(); ++i)
      for (const auto &[column, entry] : rows[i])
        diagonal[i] += column == unknowns.index(i) ? entry : 0;
    return diagonal;
  }

  /// For each unknown of this rank, the mean of what the blocks give.
  DenseMatrix owned_motions(const std::vector<Block> &blocks, const BlockMotions &motions,
                            MPI_Comm communicator) const
  {
    std::vector<std::vector<double>> sums;
    std::vector<double> counts(unknowns.buffer_size());
    for (unsigned int b = 0; motions && b < blocks.size(); ++b) {
      const DenseMatrix values = motions(b);
      while (sums.size() < values.n_columns())
        sums.emplace_back(counts.size());
      for (unsigned int i = 0; i < values.n_rows(); ++i) {
        const unsigned int slot = unknowns.slot(blocks[b].unknowns[i]);
        ++counts[slot];
        for (unsigned int j = 0; j < values.n_columns(); ++j)
          sums[j][slot] += values(i, j);
      }
    }
    sums.resize(Utilities::MPI::max<unsigned int>(sums.size(), communicator),
                std::vector<double>(counts.size()));
    unknowns.add_to_owners(counts);
    DenseMatrix means(unknowns.n_owned(), sums.size());
    for (unsigned int j = 0; j < sums.size(); ++j) {
      unknowns.add_to_owners(sums[j]);
      for (unsigned int i = 0; i < means.n_rows(); ++i)
        means(i, j) = sums[j][i] / std::max(counts[i], 1.);
    }
    return means;
  }

  static bool has_even_diagonal(const std::vector<double> &diagonal, MPI_Comm communicator)
  {
    double least = std::numeric_limits<double>::max();
    double greatest = 0;
    for (const double entry : diagonal) {
      least = std::min(least, std::isfinite(entry) ? entry : 0);
      greatest = std::max(greatest, entry);
    }
    least = Utilities::MPI::min(least, communicator);
    return Utilities::MPI::max(greatest, communicator) / most_spread < least;
  }

  bool build_levels(const DenseMatrix &motions, MPI_Comm communicator)
  {
    const SerialBlasScope serial_blas;
    try {
      collectively(communicator, [&] { cycle = matrix->multigrid_cycle(motions); });
    } catch (const ExcComputationFailed &) {
      return false;
    }
    return true;
  }

  /// One step of inverse iteration on the matrix scaled to a unit diagonal. Its load is uneven, so
  /// that the steps it takes speak for other loads too.
  bool passes_trial(const std::vector<double> &diagonal, const unsigned int most_trial_steps)
  {
    std::vector<double> load(diagonal.size());
    for (unsigned int i = 0; i < load.size(); ++i)
      load[i] = std::sqrt(diagonal[i]) * (1 + std::sin(1. * unknowns.index(i) * unknowns.index(i)));
    std::copy(load.begin(), load.end(), residual.begin());
    if (!iterate(rounding_accuracy, most_trial_steps))
      return false;
    std::copy(load.begin(), load.end(), residual.begin());
    std::transform(diagonal.begin(), diagonal.end(), solution.begin(), image.begin(),
                   std::multiplies<>());
    condition = (solution * image) / (solution * residual);
    return condition > 0 && condition < most_spread;
  }

  /// Solves for the load in `residual`. With a good cycle M, sqrt(r · M r) is the energy norm of
  /// the error.
  bool iterate(const double accuracy, const unsigned int most_steps) const
  {
    const SerialBlasScope serial_blas;
    solution.fill(0);
    direction.fill(0);
    double goal = 0;
    double previous_product = 1;
    for (unsigned int step = 0; step <= most_steps; ++step) {
      cycle(image.begin(), residual.begin());
      const double product = residual * image;
      if (step == 0)
        goal = accuracy * accuracy * product;
      if (!(product > goal))
        return product >= 0 && std::isfinite(product);
      direction.sadd(step == 0 ? 0 : product / previous_product, image);
      matrix->vmult(image.begin(), direction.begin());
      const double length = product / (direction * image);
      if (!(length > 0 && std::isfinite(length)))
        return false;
      solution.add(length, direction);
      residual.add(-length, image);
      previous_product = product;
    }
    return false;
  }

  GhostExchange unknowns;
  std::optional<DistributedMatrix> matrix;
  DistributedMatrix::Operator cycle;
  mutable DistributedVector solution;
  mutable DistributedVector residual;
  mutable DistributedVector direction;
  mutable DistributedVector image;
  bool is_suited = false;
  double condition = 1;
  mutable double elapsed = 0;
};
} // namespace

std::unique_ptr<CoarseSolver> make_multigrid_solver(const unsigned int size,
                                                    const std::vector<CoarseSolver::Block> &blocks,
                                                    const unsigned int most_trial_steps,
                                                    MPI_Comm communicator,
                                                    const BlockMotions &motions)
{
  if (size < n_ranks(communicator))
    return nullptr;
  auto solver = std::make_unique<MultigridCoarseSolver>(size, blocks, most_trial_steps,
                                                        communicator, motions);
  return solver->suits_matrix() ? std::move(solver) : nullptr;
}
} // namespace dealieti::internal
