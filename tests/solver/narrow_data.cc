#include <gmock/gmock.h>

#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

using namespace layouts;
using dealieti::internal::concatenate;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

namespace
{
struct SquareRun
{
  SquareRun(const DiffusionProblem<2> &problem, const unsigned int cycles,
            const double relative_estimate = 0, const unsigned int splits = 0,
            const unsigned int degree = 3, MPI_Comm communicator = MPI_COMM_SELF)
      : mesh(mesh_of(Shapes::rectangles({0, 1}, {0, 1}), degree, splits, communicator)),
        solver(mesh, problem)
  {
    solver.options().max_cycles = cycles;
    solver.options().relative_estimate = relative_estimate;
    reason = solver.run([&](const CycleResult &result) { results.push_back(result); }).reason;
  }

  double energy() const { return std::pow(results.back().energy_norm, 2); }

  PatchMesh<2> mesh;
  DiffusionSolver<2> solver;
  std::vector<CycleResult> results;
  AdaptiveStop reason;
};

std::vector<unsigned int> square_side(const std::string &name)
{
  return Shapes::rectangles({0, 1}, {0, 1}).boundaries.at(name);
}

std::string distance_squared(const Point<2> &centre)
{
  return concatenate("((x - ", centre[0], ")^2 + (y - ", centre[1], ")^2)");
}

std::string unit_disc_source(const Point<2> &centre, const double radius)
{
  return concatenate("(", distance_squared(centre), " < ", radius, "^2 ? 1 / (pi * ", radius,
                     "^2) : 0)");
}

/// G(c, x) + ln |c - x| / 2π as x → c, on the unit square. It is the sum over the images in y of
/// the Green's function of a strip.
double regular_part_of_green(const Point<2> &c)
{
  const double pi = numbers::PI;
  const auto strip = [&](const double dy) {
    return std::log((std::cosh(pi * dy) - std::cos(2 * pi * c[0])) / (std::cosh(pi * dy) - 1));
  };
  double sum = std::log((1 - std::cos(2 * pi * c[0])) * 2 / (pi * pi));
  for (int n = -6; n <= 6; ++n)
    sum += (n == 0 ? 0 : strip(2 * n)) - strip(2 * n + 2 * c[1]);
  return sum / (4 * pi);
}

double energy_of_disc(const Point<2> &centre, const double radius)
{
  return regular_part_of_green(centre) + (0.25 - std::log(radius)) / (2 * numbers::PI);
}
} // namespace

TEST(NarrowData, ASmallSourceIsFoundAtAnySizeAndPlace)
{
  for (const auto &[centre, radius] : std::vector<std::pair<Point<2>, double>>{
           {{0.4, 0.45}, 1e-2}, {{0.5, 0.5}, 2e-3}, {{0.03, 0.71}, 5e-4}}) {
    DiffusionProblem<2> problem;
    problem.source = formula(unit_disc_source(centre, radius));
    const SquareRun run(problem, 12, 0.02);
    EXPECT_NEAR(run.energy() / energy_of_disc(centre, radius), 1, 5e-3) << radius;
    EXPECT_THAT(run.results.front().warnings, ElementsAre(HasSubstr("the source has a feature")));
    EXPECT_THAT(run.results.back().warnings, IsEmpty());
  }
}

TEST(ParallelNarrowData, ASharpGaussianIsFoundByItsTail)
{
  const Point<2> centre(0.617, 0.283);
  for (const double width : {2e-3, 2e-5}) {
    DiffusionProblem<2> problem;
    problem.source = formula(
        concatenate("exp(-", distance_squared(centre), " / ", width, "^2) / (pi * ", width, "^2)"));
    const SquareRun run(problem, 12, 0.02, 1, 3, MPI_COMM_WORLD);
    const double euler_gamma = 0.5772156649;
    EXPECT_NEAR(run.energy(),
                regular_part_of_green(centre) +
                    (euler_gamma - std::log(2 * width * width)) / (4 * numbers::PI),
                1e-3);
    EXPECT_EQ(run.reason, AdaptiveStop::estimate);
  }
}

TEST(NarrowData, ASmallSourceOnASmoothOneIsFound)
{
  const Point<2> centre(0.4, 0.45);
  DiffusionProblem<2> problem;
  problem.source =
      formula("2 * pi^2 * sin(pi * x) * sin(pi * y) + " + unit_disc_source(centre, 3e-3));
  const double smooth_there = std::sin(0.4 * numbers::PI) * std::sin(0.45 * numbers::PI);
  EXPECT_NEAR(SquareRun(problem, 12, 0.02).energy(),
              numbers::PI * numbers::PI / 2 + 2 * smooth_there + energy_of_disc(centre, 3e-3),
              0.06);
}

TEST(NarrowData, ANarrowFluxIsFoundAndBalancesASource)
{
  // With no flux through the top and the bottom, the mean of u over y is the solution in 1D.
  DiffusionProblem<2> problem;
  problem.neumann.set(square_side("top"), 0.);
  problem.neumann.set(square_side("bottom"), 0.);
  problem.neumann.set(square_side("right"), formula("abs(y - 0.4) < 1e-4 ? 5000 : 0"));
  const SquareRun held(problem, 10, 0.05);
  EXPECT_THAT(held.results.front().warnings, ElementsAre(HasSubstr("the Neumann flux")));
  EXPECT_NEAR(held.solver.integrals()[0].value, 0.5, 0.01);

  problem.neumann.set(square_side("left"), 0.);
  problem.source = -1.;
  EXPECT_GT(SquareRun(problem, 3).energy(), 1);
  problem.source = 0.;
  EXPECT_THROW(SquareRun(problem, 3), ExcInvalidInput);
}

TEST(NarrowData, AThinBarrierIsFound)
{
  // Resistances in series: 1 - 1/256 and 1000/256.
  DiffusionProblem<2> problem;
  problem.coefficient = formula("x > 100 / 256 && x < 101 / 256 ? 1e-3 : 1");
  problem.dirichlet = formula("x");
  problem.neumann.set(square_side("top"), 0.);
  problem.neumann.set(square_side("bottom"), 0.);
  const SquareRun run(problem, 6, 0.01, 0, 2);
  EXPECT_THAT(run.results.front().warnings, ElementsAre(HasSubstr("the coefficient")));
  EXPECT_NEAR(run.energy(), 256. / 1255, 1e-3);
}

TEST(NarrowData, ASingleCycleWarns)
{
  DiffusionProblem<2> problem;
  problem.dirichlet = formula("exp(-((x - 0.37)^2 + y^2) / 1e-6)");
  EXPECT_THAT(SquareRun(problem, 1).results[0].warnings,
              ElementsAre(HasSubstr("the Dirichlet value has a feature near (0.37")));

  problem.dirichlet = 0.;
  problem.source = formula(unit_disc_source({0.4, 0.45}, 1e-2));
  PatchMesh<2> mesh = mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 3);
  DiffusionSolver<2> solver(mesh, problem);
  solver.options().estimate_single_cycle = false;
  EXPECT_THAT(solver.solve().warnings, ElementsAre(HasSubstr("the source has a feature")));
}

TEST(NarrowData, OrdinaryDataGiveNoWarning)
{
  for (const char *text :
       {"2 + sin(20 * x) * cos(9 * y)", "x < 0.5 ? 1 : 10", "x + y < 0.77 ? 1 : 5",
        "exp(5 * x * y)", "(x^2 + y^2)^(-0.25)", "1 + x^8"})
    for (const unsigned int degree : {1, 3}) {
      DiffusionProblem<2> problem;
      problem.source = problem.coefficient = formula(text);
      problem.dirichlet = formula("x^2 * y");
      EXPECT_THAT(SquareRun(problem, 1, 0, 1, degree).results[0].warnings, IsEmpty()) << text;
    }
}

class NarrowDataBeyondReach : public testing::TestWithParam<double>
{
};

TEST_P(NarrowDataBeyondReach, IsNotCalledConverged)
{
  DiffusionProblem<2> problem;
  problem.source = formula(unit_disc_source({0.4, 0.45}, GetParam()));
  const SquareRun run(problem, 12, 0.02);
  EXPECT_EQ(run.reason, AdaptiveStop::refinement_limit);
  EXPECT_THAT(run.results.back().warnings, ElementsAre(HasSubstr("the source is no constant")));
}

INSTANTIATE_TEST_SUITE_P(Long, NarrowDataBeyondReach, testing::Values(1e-9));

TEST(ZeroEstimate, EndsTheRefinement)
{
  for (const auto &[u, f] : std::vector<std::array<std::string, 2>>{
           {"0", "0"}, {"7", "0"}, {"1e6 + x", "0"}, {"x^3 * y - y^2", "2 - 6 * x * y"}})
    for (const unsigned int splits : {0, 2}) {
      const SquareRun run(manufactured(u, f), 5, 0, splits);
      EXPECT_EQ(run.results.size(), 1) << u << " after " << splits << " splits";
      EXPECT_EQ(run.reason, AdaptiveStop::estimate);
    }
}

TEST(ZeroEstimate, DoesNotComeFromMissedData)
{
  // Linear splines interpolate the first by zero, and the second is zero at their Gauss points.
  DiffusionProblem<2> problem;
  problem.dirichlet = formula("abs(2 * x - rint(2 * x))");
  EXPECT_GT(SquareRun(problem, 3, 0.01, 0, 1).energy(), 0.1);
  problem.dirichlet = 0.;
  problem.source = formula("abs(abs(abs(x - 0.5) - 0.25) - 0.25 / sqrt(3)) < 0.1 ? 0 : 1");
  EXPECT_GT(SquareRun(problem, 3, 0.01, 0, 1).energy(), 1e-4);
  EXPECT_EQ(SquareRun(smooth_problem(), 3, 0, 1, 5).results.size(), 3);
}

TEST(ZeroEstimate, DoesNotComeFromUnderflow)
{
  const auto run_with = [](const double coefficient, const double source) {
    DiffusionProblem<2> problem;
    problem.coefficient = coefficient;
    problem.source = source;
    return SquareRun(problem, 3, 0, 2).results.back();
  };
  const CycleResult unit = run_with(1, 1);
  for (const auto &[nu, f] : {std::pair(1., 1e-200), {1e-100, 1e-250}, {1e-120, 1e-120}}) {
    const CycleResult tiny = run_with(nu, f);
    EXPECT_EQ(tiny.n_dofs, unit.n_dofs);
    EXPECT_NEAR(tiny.energy_norm / f * std::sqrt(nu) / unit.energy_norm, 1, 1e-7);
    EXPECT_NEAR(*tiny.estimate / f * std::sqrt(nu) / *unit.estimate, 1, 1e-4);
  }
}
