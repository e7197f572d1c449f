// Sweeps, against closed forms and single runs.

#include <gmock/gmock.h>

#include "program.h"
#include "support/paths.h"

#include <algorithm>
#include <cmath>

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;
using testing::StartsWith;

namespace
{
/// Sweeps t for a wall of unit size with u = 0 on the left, unless the entries say otherwise.
Program sweep_wall(const Scratch &scratch, const std::vector<std::string> &entries,
                   const unsigned int n_ranks = 0)
{
  std::vector<std::string> arguments = {
      scratch.write(
          "wall.prm",
          "subsection Geometry\nset Shape = rectangles\nset X coordinates = 0, 0.5, 1\nend\n"
          "subsection Sweep\nset Constant = t\nend\nsubsection Output\nset Formats = none\nend\n"),
      "--threads", "1"};
  for (const std::string &entry : entries)
    arguments.insert(arguments.end(), {"--set", entry});
  return run(scratch, arguments, n_ranks);
}

std::vector<double> column_of(const Scratch &scratch, const std::string &name,
                              const std::string &file = "sweep.csv")
{
  std::vector<double> values;
  for (const auto &row : read_csv(scratch.path / "output" / file))
    values.push_back(std::stod(row.at(name)));
  return values;
}

auto is_near_each(const std::vector<double> &values, const double tolerance = 1e-6)
{
  return Pointwise(DoubleNear(tolerance), values);
}
} // namespace

TEST(Sweep, ConstantsFollowTheSweptOneIntoAllFiles)
{
  const Scratch scratch;
  const Program program =
      sweep_wall(scratch,
                 {"Sweep/Values=1:1:3", "Problem/Constants=T=7, k=t^2", "Problem/Coefficient=k",
                  "Problem/Dirichlet=t*x", "Output/Points=0.25, 0.5", "Output/Formats=vtu, html"},
                 2);
  ASSERT_EQ(program.status, 0) << program.err;
  EXPECT_EQ(program.err, "");
  EXPECT_THAT(read_file(scratch.path / "output/sweep.csv"),
              StartsWith("T,inward flux (bottom),inward flux (left),inward flux (right),inward "
                         "flux (top),energy_norm\n"));
  EXPECT_THAT(column_of(scratch, "inward flux (right)"), is_near_each({1, 8, 27}));
  EXPECT_THAT(column_of(scratch, "energy_norm"), is_near_each({1, 4, 9}));
  EXPECT_THAT(column_of(scratch, "u", "sweep-probes.csv"), is_near_each({0.25, 0.5, 0.75}));
  EXPECT_EQ(program.results.size(), 3U);
  EXPECT_THAT(program.out, HasSubstr("Step 2 of 3, T = 2"));
  EXPECT_TRUE(exists(scratch.path / "output/solution-002.pvtu"));
  for (const std::string page : {"sweep.html", "report.html"})
    EXPECT_THAT(read_file(scratch.path / "output" / page),
                HasSubstr("<figcaption>inward flux</figcaption><svg"));

  ASSERT_EQ(sweep_wall(scratch, {"Sweep/Constant="}).status, 0);
  EXPECT_FALSE(exists(scratch.path / "output/sweep.csv"));
}

TEST(Sweep, RangesEndWhereTheySay)
{
  const Scratch scratch;
  for (const auto &[text, values] : std::vector<std::pair<std::string, std::vector<double>>>{
           {"-0.3:0.1:0.3", {-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3}},
           {"5:-2:0, 7", {5, 3, 1, 7}},
           {"3 1 2", {3, 1, 2}},
           {"a/2, 0:a:2*a", {2, 0, 4, 8}}}) {
    const Program program = sweep_wall(
        scratch, {"Sweep/Values=" + text, "Problem/Constants=a=4, f=t", "Problem/Source=f*x"});
    EXPECT_EQ(program.err, "");
    EXPECT_EQ(column_of(scratch, "t"), values) << text;
  }
}

TEST(Sweep, AConstantMayChangeTheGeometryOrTheMesh)
{
  const Scratch scratch;
  ASSERT_EQ(sweep_wall(scratch, {"Sweep/Values=1, 2, 4", "Geometry/X coordinates=0, t/2, t",
                                 "Problem/Dirichlet=left: 0; right: 1", "Problem/Neumann=0"})
                .status,
            0);
  EXPECT_THAT(column_of(scratch, "inward flux (right)"), is_near_each({1, 0.5, 0.25}));
  ASSERT_EQ(
      sweep_wall(scratch, {"Sweep/Values=0.5, 1", "Geometry/Boundaries=lid: y > 0.99 && x < t",
                           "Problem/Neumann=lid: 2"})
          .status,
      0);
  EXPECT_THAT(column_of(scratch, "inward flux (lid)"), is_near_each({1, 2}));
  ASSERT_EQ(sweep_wall(scratch, {"Sweep/Values=5, 2", "Discretization/Knot spans=t"}).status, 0);
  EXPECT_THAT(column_of(scratch, "dofs", "results.csv"), ElementsAre(2 * 8 * 8, 2 * 5 * 5));
}

TEST(Sweep, ItStepsEachPhysics)
{
  const Scratch scratch;
  ASSERT_EQ(sweep_wall(scratch, {"Sweep/Values=1, -2", "Geometry/Z coordinates=0, 2",
                                 "Discretization/Degree=1", "Elasticity/Elastic modulus=5",
                                 "Elasticity/Displacement=left: 0, 0, 0",
                                 "Elasticity/Traction=right: 0, t, 0"})
                .status,
            0);
  EXPECT_THAT(column_of(scratch, "reaction y (left)"), is_near_each({-2, 4}));

  // A current sheet between two walls holds μ₀ J² / 24.
  ASSERT_EQ(sweep_wall(scratch, {"Sweep/Values=0:1000:2000", "Magnetostatics/Current density=t",
                                 "Problem/Neumann=top, bottom: 0"})
                .status,
            0);
  EXPECT_THAT(column_of(scratch, "stored energy"), is_near_each({0, M_PI / 60, M_PI / 15}));

  ASSERT_EQ(sweep_wall(scratch,
                       {"Sweep/Values=2:-1:-1", "Problem/Coefficient=1 + grad_u^2",
                        "Problem/Dirichlet=t*x"},
                       3)
                .status,
            0);
  EXPECT_THAT(column_of(scratch, "inward flux (right)"), is_near_each({10, 2, 0, -2}));
}

TEST(Sweep, AFailedStepLosesNoneBeforeIt)
{
  const Scratch scratch;
  for (const unsigned int n_ranks : {0, 2}) {
    const Program refused = sweep_wall(scratch,
                                       {"Sweep/Values=2, 1, -1, 3", "Problem/Coefficient=t",
                                        "Problem/Dirichlet=x", "Output/Formats=html"},
                                       n_ranks);
    EXPECT_EQ(refused.status, 2);
    EXPECT_THAT(refused.err, HasSubstr("at t = -1"));
    EXPECT_THAT(refused.err, HasSubstr("Problem/Coefficient"));
    EXPECT_THAT(column_of(scratch, "inward flux (right)"), is_near_each({2, 1}));
    EXPECT_THAT(read_file(scratch.path / "output/sweep.html"), HasSubstr("failed at t = -1"));
  }
  // A soap film cannot carry more than its rim.
  const Program failed =
      sweep_wall(scratch, {"Sweep/Values=1, 2, 50", "Problem/Coefficient=1 / sqrt(1 + grad_u^2)",
                           "Problem/Source=t"});
  EXPECT_EQ(failed.status, 1) << failed.err;
  EXPECT_THAT(column_of(scratch, "t"), ElementsAre(1, 2));
}

TEST(Sweep, AMovingSourceLeavesTheMeshBounded)
{
  const Scratch scratch;
  for (const std::string goal : {"Adaptivity/Cycles=4", "Adaptivity/Energy tolerance=1e-4"}) {
    std::vector<std::string> entries = {
        goal, "Discretization/Degree=2", "Geometry/X coordinates=0, 1, 2, 3, 4, 5, 6, 7, 8",
        "Problem/Source=exp(-100*((x - t)^2 + (y - 0.4)^2))", "Sweep/Values=0.4:1:7.4"};
    ASSERT_EQ(sweep_wall(scratch, entries).status, 0);
    const std::vector<double> dofs = column_of(scratch, "dofs", "results.csv");
    const std::vector<double> energy_norms = column_of(scratch, "energy_norm");

    // With the constant in the geometry, each step is a single run.
    entries.emplace_back("Geometry/Y coordinates=0, 1 + 0*t");
    ASSERT_EQ(sweep_wall(scratch, entries).status, 0);
    const std::vector<double> single_dofs = column_of(scratch, "dofs", "results.csv");
    EXPECT_NE(dofs, single_dofs);
    EXPECT_THAT(dofs, testing::Each(testing::Le(
                          3 * *std::max_element(single_dofs.begin(), single_dofs.end()))))
        << goal;
    EXPECT_THAT(energy_norms,
                is_near_each(column_of(scratch, "energy_norm"), 1e-3 * energy_norms[0]))
        << goal;
  }
}

TEST(Sweep, TheTorqueBenchmarkGivesASineAllTheWayRound)
{
  const std::filesystem::path model = shared_dir() / "femm/files/torque_benchmark.fem";
  if (!exists(model))
    GTEST_SKIP() << model << " is absent";
  const Scratch scratch;
  const Program program = run(scratch,
                              {model.string(), "--threads", "1", "--set", "Sweep/Constant=t",
                               "--set", "Sweep/Values=-11:17:380", "--set",
                               "Magnetostatics/Rotor angle=t", "--set", "Output/Formats=none"},
                              2);
  ASSERT_EQ(program.status, 0) << program.err;
  std::vector<double> sines;
  for (int degrees = -11; degrees <= 380; degrees += 17)
    sines.push_back(std::sin(degrees * M_PI / 180));
  EXPECT_THAT(column_of(scratch, "torque (AGE)"), is_near_each(sines, 1e-3));
}

TEST(Sweep, BadEntriesAreRefused)
{
  const Scratch scratch;
  for (const auto &[entries, words] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{}, "no Sweep/Values"},
           {{"Sweep/Constant=", "Sweep/Values=1"}, "no Sweep/Constant"},
           {{"Sweep/Constant=x", "Sweep/Values=1"}, "cannot name a constant"},
           {{"Sweep/Constant=a, b", "Sweep/Values=1"}, "not one name"},
           {{"Sweep/Values=0:10"}, "first:step:last"},
           {{"Sweep/Values=0:0:1"}, "does not lead"},
           {{"Sweep/Values=0:-1:1"}, "does not lead"},
           {{"Sweep/Values=0:1e-300:1"}, "more than 10000"},
           {{"Sweep/Values=1, 1,5, 2"}, "decimal comma"},
           {{"Sweep/Values=0:0,5:2"}, "first:step:last"}}) {
    const Program program = sweep_wall(scratch, entries);
    EXPECT_EQ(program.status, 2) << words;
    EXPECT_THAT(program.err, HasSubstr(words));
  }
  EXPECT_THAT(sweep_wall(scratch, {"Sweep/Values=1, 2"}).err, HasSubstr("no entry uses"));
}
