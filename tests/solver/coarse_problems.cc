#include <gmock/gmock.h>

#include "base/communication.h"
#include "solver/coarse_solver.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <numeric>
#include <random>

using namespace dealieti;
using dealieti::internal::CoarseSolver;
using dealieti::internal::DenseMatrix;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// A sum of blocks that every rank knows.
struct BlockSum
{
  /// Each cell of a grid joins its corners by springs, and is tied to the ground by `reaction`.
  BlockSum(const unsigned int nx, const unsigned int ny, const double reaction)
      : n_primal((nx + 1) * (ny + 1))
  {
    for (unsigned int y = 0; y < ny; ++y)
      for (unsigned int x = 0; x < nx; ++x) {
        const unsigned int corner = x + y * (nx + 1);
        add_springs({corner, corner + nx + 2, corner + 1, corner + nx + 1}, reaction);
      }
  }

  void add_springs(const std::vector<unsigned int> &unknowns, const double reaction)
  {
    const unsigned int n = unknowns.size();
    const double stiffness = 1.5 + uniform(random);
    DenseMatrix matrix(n, n);
    for (unsigned int i = 0; i < n; ++i)
      for (unsigned int j = 0; j < n; ++j)
        matrix(i, j) = stiffness * (i == j ? n - 1 + reaction : -1);
    blocks.push_back({unknowns, matrix});
  }

  /// Turns A into [-A, W; Wᵀ, h I], with a mode in every fifth block.
  void add_modes(const double h)
  {
    for (unsigned int b = 0; b < blocks.size(); ++b) {
      auto &[unknowns, matrix] = blocks[b];
      const unsigned int n = unknowns.size();
      if (b % 5 == 0)
        unknowns.push_back(n_primal + n_modes++);
      DenseMatrix larger(unknowns.size(), unknowns.size());
      larger.add_block(-1, matrix);
      for (unsigned int i = 0; i <= n && b % 5 == 0; ++i)
        larger(i, n) = larger(n, i) = i == n ? h : uniform(random);
      matrix = larger;
    }
  }

  std::vector<CoarseSolver::Block> own_blocks() const
  {
    std::vector<CoarseSolver::Block> own;
    for (unsigned int b = 0; b < blocks.size(); ++b)
      if (b * dealieti::internal::n_ranks(MPI_COMM_WORLD) / blocks.size() ==
          dealieti::internal::this_rank(MPI_COMM_WORLD))
        own.push_back(blocks[b]);
    return own;
  }

  /// The largest error for the right side of a known solution.
  double error_of(const CoarseSolver &solver) const
  {
    const auto exact = [](const unsigned int i) { return 1 + std::sin(0.7 * i); };
    const dealieti::internal::GhostExchange &layout = solver.layout();
    std::vector<double> buffer(layout.buffer_size());
    for (const auto &[unknowns, matrix] : own_blocks())
      for (unsigned int i = 0; i < unknowns.size(); ++i)
        for (unsigned int j = 0; j < unknowns.size(); ++j)
          buffer[layout.slot(unknowns[i])] += matrix(i, j) * exact(unknowns[j]);
    solver.solve(buffer);
    double largest = 0;
    for (unsigned int slot = 0; slot < buffer.size(); ++slot)
      if (const double error = std::abs(buffer[slot] - exact(layout.index(slot)));
          !(error <= largest))
        largest = std::isnan(error) ? HUGE_VAL : error;
    return largest;
  }

  std::unique_ptr<CoarseSolver> cholesky() const
  {
    return make_cholesky_solver(n_primal, n_modes, own_blocks(), MPI_COMM_WORLD);
  }

  unsigned int n_primal;
  unsigned int n_modes = 0;
  std::vector<CoarseSolver::Block> blocks;
  std::mt19937 random{1};
  std::uniform_real_distribution<double> uniform{-1, 1};
};
} // namespace

TEST(ParallelCoarse, CholeskySolvesGridsChainsAndDenseBlocks)
{
  for (const auto &[nx, ny] : {std::pair(1U, 1U), {30U, 23U}, {3000U, 1U}}) {
    BlockSum sum(nx, ny, 0.01);
    // A second piece, with a dense block and an unknown that a block has twice.
    std::vector<unsigned int> ring(150);
    std::iota(ring.begin(), ring.end(), sum.n_primal);
    sum.n_primal += ring.size();
    sum.add_springs(ring, 1);
    sum.add_springs({ring[3], ring[9], ring[3]}, 0);
    const auto solver = sum.cholesky();
    ASSERT_TRUE(solver);
    EXPECT_TRUE(solver->is_proven_definite());
    EXPECT_LT(sum.error_of(*solver), 1e-11);
  }
}

TEST(ParallelCoarse, CholeskySolvesForModesHoweverSmallTheirOwnBlock)
{
  for (const double h : {1., 1e-2, 1e-12, 0.}) {
    BlockSum sum(20, 17, 0.01);
    sum.add_modes(h);
    const auto solver = sum.cholesky();
    ASSERT_TRUE(solver) << h;
    EXPECT_FALSE(solver->is_proven_definite());
    EXPECT_LT(sum.error_of(*solver), 1e-10) << h;
  }
}

TEST(ParallelCoarse, SingularAndIndefiniteSumsAreReportedOnAllRanks)
{
  using Kind = SolverIETIDP::PrimalSolver;
  for (unsigned int n = 1; n < 12; ++n) {
    const BlockSum floating(n, 5, 0);
    EXPECT_FALSE(floating.cholesky());
    for (const Kind kind : {Kind::serial, Kind::automatic})
      EXPECT_THAT(
          [&] {
            make_coarse_solver(floating.n_primal, 0, floating.own_blocks(), kind, MPI_COMM_WORLD);
          },
          ThrowsMessage<ExcComputationFailed>(HasSubstr("singular or indefinite")));
  }
  const BlockSum indefinite(9, 5, -0.5);
  EXPECT_FALSE(indefinite.cholesky());
  EXPECT_THAT(
      [&] { require_definite_sum(indefinite.n_primal, indefinite.own_blocks(), MPI_COMM_WORLD); },
      ThrowsMessage<ExcComputationFailed>(HasSubstr("not positive definite")));
}
