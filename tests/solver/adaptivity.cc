#include <gmock/gmock.h>

#include "support/problems.h"

#include <deal.IETI/numerics/vector_tools.h>

using namespace layouts;
using StopReason = DiffusionSolver<2>::StopReason;

namespace
{
constexpr double inductor_energy = 17.189450;

std::vector<CycleResult> run_inductor(const Inductor &inductor)
{
  return run({inductor.geometry, MPI_COMM_SELF, inductor.mesh_data}, inductor.problem,
             inductor.options);
}

Geometry<2> l_shape()
{
  return Shapes::rectangles({-1, 0, 1}, {-1, 0, 1}, {1});
}

DiffusionProblem<2> corner_problem()
{
  return manufactured("(x^2 + y^2)^(1 / 3) * sin(2 / 3 * (atan2(y, x) + (y < 0 ? 2 * pi : 0)))",
                      "0");
}
} // namespace

class InductorWithDefaults : public testing::TestWithParam<std::tuple<unsigned int, double>>
{
};

TEST_P(InductorWithDefaults, IterationsStayFlat)
{
  Inductor inductor(std::get<1>(GetParam()));
  inductor.mesh_data.degree = std::get<0>(GetParam());
  inductor.options.max_cycles = 12;
  const std::vector<CycleResult> results = run_inductor(inductor);
  ASSERT_EQ(results.size(), 12);
  for (const CycleResult &result : results) {
    EXPECT_LE(result.iterations, 35) << "cycle " << result.cycle;
    EXPECT_LE(*result.condition, 12) << "cycle " << result.cycle;
  }
}

INSTANTIATE_TEST_SUITE_P(Long, InductorWithDefaults,
                         testing::Combine(testing::Range(2U, 8U), testing::Values(0.025, 0.0025)));

class InductorWithoutCuts : public testing::TestWithParam<std::tuple<unsigned int, double>>
{
};

TEST_P(InductorWithoutCuts, TheBoundHolds)
{
  const auto [degree, bound] = GetParam();
  Inductor inductor;
  inductor.mesh_data.degree = degree;
  inductor.mesh_data.aspect_ratio_limit = 0;
  inductor.options.max_cycles = 12;
  inductor.options.solver.condition_bound = bound;
  for (const CycleResult &result : run_inductor(inductor)) {
    EXPECT_LE(*result.condition, 1.5 * bound) << "cycle " << result.cycle;
    EXPECT_TRUE(bound > 2 || result.iterations <= 13)
        << result.iterations << " in cycle " << result.cycle;
    EXPECT_GT(result.n_modes, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(Long, InductorWithoutCuts,
                         testing::Combine(testing::Range(2U, 5U), testing::Values(2., 4.)));

TEST(Adaptivity, TheInductorReachesItsEnergyWithFewFunctions)
{
  Inductor inductor;
  inductor.options.max_cycles = 40;
  inductor.options.max_dofs = 50000;
  const CycleResult last = run_inductor(inductor).back();
  EXPECT_LE(last.n_dofs, 50000);
  EXPECT_NEAR(last.energy_norm * last.energy_norm / inductor_energy, 1, 1e-5);
}

TEST(Adaptivity, TheLShapeConvergesAtTheOptimalRate)
{
  for (const unsigned int p : {2, 3}) {
    const std::vector<CycleResult> results =
        run(mesh_of(l_shape(), p), corner_problem(), tight_options(18));
    const CycleResult &earlier = results[results.size() - 5];
    const double slope = std::log(*earlier.h1_error / *results.back().h1_error) /
                         std::log(1. * results.back().n_dofs / earlier.n_dofs);
    EXPECT_GE(slope, 0.9 * p / 2);
    std::vector<double> ratios;
    ratios.reserve(results.size());
    for (const CycleResult &result : results)
      ratios.push_back(*result.estimate / *result.h1_error);
    EXPECT_LE(*std::max_element(ratios.begin(), ratios.end()),
              3 * *std::min_element(ratios.begin(), ratios.end()));
  }
}

TEST(Adaptivity, TJunctionsAtAnyPositionSurviveRefinementAlongThem)
{
  for (const double at : {1. / 3, 0.37, 0.333333, 1 / std::sqrt(2.), 0.02}) {
    const Geometry<2> geometry({rectangle({0, 0}, {0.5, 1}, 3), rectangle({0.5, 0}, {1, at}, 4),
                                rectangle({0.5, at}, {1, 1}, 1)});
    const std::string u = "exp(-400 * ((x - 0.5)^2 + (y - 0.4)^2))";
    const std::vector<CycleResult> results =
        run(mesh_of(geometry, 3),
            manufactured(u, "1600 * (1 - 400 * ((x - 0.5)^2 + (y - 0.4)^2)) * " + u),
            tight_options(10));
    EXPECT_LT(*results.back().h1_error, 1e-3) << at;
    EXPECT_LT(results.back().n_dofs, 60000) << at;
    EXPECT_LT(*results.back().condition, 30) << at;
  }
}

TEST(Adaptivity, OnlyChangedPatchesAreCondensedAgain)
{
  PatchMesh<2> mesh = mesh_of(l_shape(), 2, 1);
  DiffusionSolver<2> solver(mesh, corner_problem(), tight_options());
  EXPECT_EQ(solver.solve().n_condensed, 12);
  std::vector<bool> flags(12, false);
  flags[3] = true;
  mesh.refine(flags);
  const CycleResult result = solver.solve();
  EXPECT_EQ(result.n_condensed, 4);
  EXPECT_NEAR(*result.h1_error, *run(mesh, corner_problem()).front().h1_error, 1e-12);
}

TEST(Adaptivity, SaysWhyItStopped)
{
  const auto outcome = [](const Geometry<2> &geometry, const DiffusionProblem<2> &problem,
                          const auto &adjust) {
    PatchMesh<2> mesh = mesh_of(geometry, 2);
    DiffusionSolver<2> solver(mesh, problem, tight_options(60));
    adjust(solver.options());
    CycleResult last;
    const StopReason reason = solver.run([&](const CycleResult &result) { last = result; }).reason;
    EXPECT_EQ(last.n_patches, mesh.n_patches());
    EXPECT_EQ(last.n_patches, solver.space().n_patches());
    return std::pair(reason, last);
  };
  EXPECT_EQ(
      outcome(l_shape(), corner_problem(), [](auto &options) { options.max_cycles = 2; }).first,
      StopReason::cycles);
  EXPECT_EQ(
      outcome(l_shape(), corner_problem(), [](auto &options) { options.max_dofs = 500; }).first,
      StopReason::dofs);
  EXPECT_EQ(outcome(l_shape(), corner_problem(), [](auto &options) { options.memory_budget = 1e6; })
                .first,
            StopReason::memory);
  const auto [reason, last] =
      outcome(l_shape(), corner_problem(), [](auto &options) { options.relative_estimate = 0.02; });
  EXPECT_EQ(reason, StopReason::estimate);
  EXPECT_LE(*last.estimate, 0.02 * last.energy_norm);

  // A jump in the boundary values has infinite energy, and draws all refinement.
  for (const double offset : {0., 1e7}) {
    const Geometry<2> square = Shapes::rectangles({offset, offset + 1}, {0, 1});
    DiffusionProblem<2> jump;
    jump.dirichlet.set(square.boundaries.at("left"), 1.);
    EXPECT_EQ(outcome(square, jump, [](auto &options) { options.marking_fraction = 0.3; }).first,
              StopReason::refinement_limit);
  }
}

TEST(Marking, TakesTheFewestPatchesAndTheirTies)
{
  const MultiPatchSpace<2> space(mesh_of(Shapes::rectangles({0, 1, 2}, {0, 1, 2}), 1));
  using testing::ElementsAre;
  EXPECT_THAT(mark_patches(space, Vector<double>{1., 4., 2., 3.}, 0.8),
              ElementsAre(false, true, false, true));
  EXPECT_THAT(mark_patches(space, Vector<double>{1., 4., 3 - 1e-9, 3.}, 0.6),
              ElementsAre(false, true, true, true));
  EXPECT_THAT(mark_patches(space, Vector<double>{0., 4., 0., 3.}, 1.),
              ElementsAre(true, true, true, true));
}

TEST(MemoryBudget, DroppedFactorsGiveTheSameSolution)
{
  auto options = tight_options();
  const CycleResult kept = run(random_mesh(1, 3, 4, 2), smooth_problem(), options).front();
  options.memory_budget = 1;
  const CycleResult dropped = run(random_mesh(1, 3, 4, 2), smooth_problem(), options).front();
  EXPECT_EQ(kept.n_recomputed, 0);
  EXPECT_EQ(dropped.n_recomputed, dropped.n_patches);
  EXPECT_NEAR(*dropped.h1_error, *kept.h1_error, 1e-13);
}

TEST(MemoryBudget, ALastCycleKeepsOnlyFactorsThatAreCostly)
{
  auto options = tight_options();
  PatchMesh<2>::AdditionalData data;
  data.degree = 2;
  data.splits = 2;
  data.knot_spans = {64};
  const PatchMesh<2> large_patches(Shapes::rectangles({0, 1}, {0, 1}), MPI_COMM_SELF, data);
  const CycleResult kept = run(large_patches, smooth_problem(), options).front();
  options.keep_last_factors = false;
  const CycleResult spared = run(large_patches, smooth_problem(), options).front();
  EXPECT_EQ(kept.n_recomputed, 0);
  EXPECT_GT(spared.n_recomputed, spared.n_patches / 2);
  EXPECT_NEAR(*spared.h1_error, *kept.h1_error, 1e-12);

  options.max_cycles = 2;
  options.marking_fraction = 0.01;
  EXPECT_EQ(run(large_patches, smooth_problem(), options).front().n_recomputed, 0);
}
