#include <gmock/gmock.h>

#include "base/communication.h"
#include "solver/coarse_solver.h"
#include "support/elastic_bodies.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>
#include <numeric>
#include <random>
#include <utility>

using namespace layouts;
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

/// While it lives, every primal problem counts as large.
struct MultigridForAll
{
  ~MultigridForAll() { dealieti::internal::least_multigrid_size() = before; }

  double before = std::exchange(dealieti::internal::least_multigrid_size(), 0);
};

/// Compares the solves with and without multigrid.
void expect_multigrid_to_match(PatchMesh<2> mesh, const DiffusionProblem<2> &problem,
                               const double condition_bound, const bool suits)
{
  DiffusionSolver<2>::AdditionalData options;
  options.tolerance = 1e-10;
  options.solver.condition_bound = condition_bound;
  options.solver.primal_solver = SolverIETIDP::PrimalSolver::automatic;
  DiffusionSolver<2> direct(mesh, problem, options);
  const CycleResult expected = direct.solve();
  const MultigridForAll lowered;
  DiffusionSolver<2> iterative(mesh, problem, options);
  const CycleResult result = iterative.solve();
  EXPECT_EQ(result.n_modes, expected.n_modes);
  EXPECT_EQ(result.n_modes > 0, condition_bound > 0);
  EXPECT_NEAR(result.iterations, expected.iterations, 1);
  double largest = 0;
  double difference = 0;
  for (unsigned int k = 0; k < mesh.n_patches(); ++k)
    for (unsigned int i = 0; i < direct.solution()[k].size(); ++i) {
      largest = std::max(largest, std::abs(direct.solution()[k][i]));
      difference =
          std::max(difference, std::abs(direct.solution()[k][i] - iterative.solution()[k][i]));
    }
  EXPECT_LE(difference, 1e-8 * largest);
  EXPECT_EQ(iterative.statistics().primal_by_multigrid, suits);
}

/// Without the rigid motions, multigrid fails its trial on a slender body.
template <int dim>
void expect_multigrid_to_bend_a_beam(const unsigned int splits)
{
  const Geometry<dim> geometry = box_of<dim>({8, 1, 1}, {8, 1, 1});
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = dim == 2 ? 2 : 1;
  data.knot_spans = {2};
  data.splits = splits;
  PatchMesh<dim> mesh(geometry, MPI_COMM_WORLD, data);
  ElasticitySolver<dim> direct(mesh, cantilever(geometry));
  const CycleResult expected = direct.solve();
  const MultigridForAll lowered;
  ElasticitySolver<dim> iterative(mesh, cantilever(geometry));
  const CycleResult result = iterative.solve();
  EXPECT_FALSE(direct.statistics().primal_by_multigrid);
  EXPECT_TRUE(iterative.statistics().primal_by_multigrid);
  EXPECT_NEAR(result.iterations, expected.iterations, 1);
  EXPECT_NEAR(result.energy_norm / expected.energy_norm, 1, 1e-7);
}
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

TEST(ParallelCoarse, CholeskySolvesWithFrontsThatCallForNestedDissection)
{
  // Springs between far unknowns leave no small separator.
  BlockSum sum(3500, 1, 0.1);
  for (unsigned int i = 0; i < sum.n_primal; ++i)
    sum.add_springs({i, static_cast<unsigned int>(sum.random() % sum.n_primal)}, 0);
  const auto solver = sum.cholesky();
  ASSERT_TRUE(solver);
  EXPECT_LT(sum.error_of(*solver), 1e-11);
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

TEST(ParallelCoarse, MultigridIsAsAccurateAsAFactorisation)
{
  for (const auto &[nx, ny] : {std::pair(2U, 2U), {90U, 70U}, {3000U, 1U}}) {
    const BlockSum sum(nx, ny, 0.01);
    const auto solver = make_multigrid_solver(sum.n_primal, sum.own_blocks(), 25, MPI_COMM_WORLD);
    ASSERT_TRUE(solver) << nx;
    EXPECT_LT(sum.error_of(*solver), 1e-10) << nx;
  }
}

TEST(ParallelCoarse, MultigridLeavesSingularAndIndefiniteSumsToTheFactorisation)
{
  for (const unsigned int n : {4U, 70U})
    for (const double reaction : {0., -0.5, -4.}) {
      const BlockSum sum(n, n, reaction);
      EXPECT_FALSE(make_multigrid_solver(sum.n_primal, sum.own_blocks(), 25, MPI_COMM_WORLD));
    }
  const MultigridForAll lowered;
  const BlockSum floating(60, 50, 0);
  EXPECT_THAT(
      [&] {
        make_coarse_solver(floating.n_primal, 0, floating.own_blocks(),
                           SolverIETIDP::PrimalSolver::automatic, MPI_COMM_WORLD);
      },
      ThrowsMessage<ExcComputationFailed>(HasSubstr("singular or indefinite")));
}

TEST(ParallelCoarse, TheOuterIterationDoesNotNoticeMultigrid)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2, 3}, {0, 1, 1.1, 2});
  PatchMesh<2>::AdditionalData data;
  data.degree = 2;
  data.splits = 4;
  expect_multigrid_to_match({geometry, MPI_COMM_WORLD, data}, smooth_problem(), 0, true);
  DiffusionProblem<2> problem = random_materials(geometry, 1);
  expect_multigrid_to_match({geometry, MPI_COMM_WORLD, data}, problem, 2, true);
  data.splits = 2;
  problem.coefficient.set({4}, 1e15);
  expect_multigrid_to_match({geometry, MPI_COMM_WORLD, data}, problem, 0, false);
}

TEST(ParallelCoarse, MultigridIsToldOfRigidMotions)
{
  expect_multigrid_to_bend_a_beam<2>(4);
  expect_multigrid_to_bend_a_beam<3>(2);
}

TEST(ParallelCoarse, PivotingSolvesOnOneRankAndOnAll)
{
  using Kind = SolverIETIDP::PrimalSolver;
  for (const unsigned int n : {1U, 20U})
    for (const Kind kind : {Kind::serial, Kind::parallel}) {
      BlockSum sum(n, n, 0.01);
      const auto error = [&] {
        return sum.error_of(*make_pivoting_solver(sum.n_primal + sum.n_modes, sum.own_blocks(),
                                                  sum.n_modes == 0, kind, MPI_COMM_WORLD));
      };
      EXPECT_LT(error(), 1e-10);
      sum.add_modes(1e-2);
      EXPECT_LT(error(), 1e-9);
    }
}
