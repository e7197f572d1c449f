#include <gmock/gmock.h>

#include "base/communication.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

using namespace layouts;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// Solves on all ranks and on each alone, with the same meshes and solutions.
void expect_same_as_alone(const std::function<PatchMesh<2>(MPI_Comm)> &make_mesh,
                          const DiffusionProblem<2> &problem,
                          const DiffusionSolver<2>::AdditionalData &options)
{
  PatchMesh<2> shared_mesh = make_mesh(MPI_COMM_WORLD);
  PatchMesh<2> own_mesh = make_mesh(MPI_COMM_SELF);
  DiffusionSolver<2> shared(shared_mesh, problem, options);
  DiffusionSolver<2> alone(own_mesh, problem, options);
  const std::vector<CycleResult> results = run(shared);
  const std::vector<CycleResult> expected = run(alone);
  ASSERT_EQ(results.size(), expected.size());
  const auto counts = [](const CycleResult &r) {
    return std::tuple(r.n_patches, r.n_dofs, r.n_multipliers, r.n_primal, r.n_modes, r.n_condensed);
  };
  for (unsigned int i = 0; i < results.size(); ++i) {
    ASSERT_EQ(counts(results[i]), counts(expected[i]));
    EXPECT_NEAR(results[i].iterations, expected[i].iterations, 1 + 0.05 * expected[i].iterations);
    EXPECT_NEAR(*results[i].estimate, *expected[i].estimate, 1e-7 * *expected[i].estimate);
  }
  double largest = 0;
  for (const Vector<double> &patch : alone.solution())
    largest = std::max(largest, patch.linfty_norm());
  for (unsigned int k = 0; k < own_mesh.n_patches(); ++k) {
    EXPECT_EQ(shared_mesh.patch(k).lower, own_mesh.patch(k).lower);
    for (unsigned int i = 0; i < shared.solution()[k].size(); ++i)
      EXPECT_NEAR(shared.solution()[k][i], alone.solution()[k][i], 1e-8 * largest);
  }
}

PatchMesh<2> one_patch(MPI_Comm communicator)
{
  return mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 2, 0, communicator);
}
} // namespace

TEST(Parallel, TheInductorWithEverySolver)
{
  Inductor inductor;
  inductor.mesh_data.degree = 2;
  inductor.options.max_cycles = 3;
  using Solver = SolverIETIDP;
  for (const Solver::AdditionalData &solver : std::vector<Solver::AdditionalData>{
           {},
           {Solver::Preconditioner::edge},
           {Solver::Preconditioner::selection},
           {Solver::Preconditioner::deluxe, 2},
           {Solver::Preconditioner::deluxe, 0, Solver::PrimalSolver::parallel},
           {Solver::Preconditioner::deluxe, 2, Solver::PrimalSolver::parallel}}) {
    inductor.options.solver = solver;
    expect_same_as_alone(
        [&](MPI_Comm communicator) {
          return PatchMesh<2>(inductor.geometry, communicator, inductor.mesh_data);
        },
        inductor.problem, inductor.options);
  }
}

TEST(Parallel, RandomLayoutsWithBoundaryValues)
{
  for (unsigned int seed = 0; seed < 4; ++seed)
    expect_same_as_alone(
        [&](MPI_Comm communicator) { return random_mesh(seed, 1 + seed, 5, 3, communicator); },
        manufactured("sin(9 * x * y)", "x"), tight_options(3));
}

TEST(Parallel, OnePatchAndMoreRanksThanPatches)
{
  expect_same_as_alone(one_patch, smooth_problem(), tight_options(1));
  expect_same_as_alone(one_patch, smooth_problem(), tight_options(3));
}

TEST(Parallel, OnlyNeumannSidesWithDroppedFactors)
{
  DiffusionProblem<2> problem;
  problem.source = formula("cos(pi * x)");
  problem.neumann = 0.;
  auto options = tight_options();
  options.memory_budget = 1;
  expect_same_as_alone([](MPI_Comm communicator) { return random_mesh(3, 2, 5, 3, communicator); },
                       problem, options);
}

TEST(Parallel, AZeroLoadGivesZero)
{
  for (const CycleResult &result :
       run(random_mesh(2, 2, 4, 2, MPI_COMM_WORLD), {}, tight_options(2))) {
    EXPECT_EQ(result.energy_norm, 0);
    EXPECT_EQ(result.iterations, 0);
  }
}

TEST(Parallel, AFailureOnOnePatchReachesAllRanks)
{
  DiffusionProblem<2> problem;
  problem.coefficient.set({4}, -1);
  EXPECT_THAT([&] { run(random_mesh(2, 2, 4, 0, MPI_COMM_WORLD), problem); },
              ThrowsMessage<ExcInvalidInput>(HasSubstr("in patch 4")));
  auto options = tight_options();
  options.max_iterations = 1;
  EXPECT_THROW(run(random_mesh(2, 2, 4, 2, MPI_COMM_WORLD), smooth_problem(), options),
               SolverControl::NoConvergence);
}

TEST(Parallel, FunctionsAreProjectedCarriedAndEvaluated)
{
  for (unsigned int seed = 0; seed < 4; ++seed) {
    std::mt19937 random(seed);
    PatchMesh<2> mesh = random_mesh(seed, 3, 4, 2, MPI_COMM_WORLD);
    const MultiPatchSpace<2> coarse(mesh);
    refine_randomly(mesh, random, 6);
    const MultiPatchSpace<2> fine(mesh);
    std::vector<Point<2>> points = {{0, 0}, {1, 0.5}, {0.5, 0.5}};
    for (unsigned int i = 0; i < 100; ++i)
      points.emplace_back(std::fmod(0.6180339 * i + 0.01, 1), std::fmod(0.7548776 * i + 0.02, 1));

    const auto cubic = formula("x^3 - 2 * x * y^2 + y");
    const auto exact = evaluate_at_points(coarse, project(coarse, *cubic), points);
    const PatchVectors rough = project(coarse, *formula("sin(40 * x * y)"));
    const auto before = evaluate_at_points(coarse, rough, points);
    const auto after = evaluate_at_points(fine, transfer(coarse, rough, fine), points);
    for (unsigned int i = 0; i < points.size(); ++i) {
      EXPECT_NEAR(exact[i].value().value, cubic->value(points[i]), 1e-10);
      EXPECT_LT((exact[i].value().gradient - cubic->gradient(points[i])).norm(), 1e-7);
      EXPECT_NEAR(after[i].value().value, before[i].value().value, 1e-10);
    }
    EXPECT_FALSE(evaluate_at_points(coarse, rough, {{1.01, 0.5}}).front());
    EXPECT_THROW(transfer(fine, fine.make_vectors(), coarse), ExcInvalidInput);
  }
}
