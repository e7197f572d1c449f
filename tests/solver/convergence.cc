#include <gmock/gmock.h>

#include "support/paths.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <fstream>
#include <iomanip>

using namespace layouts;

namespace
{
/// Three patches with a T-junction at 1/3, one of them split.
PatchMesh<2> t_junction_mesh(const unsigned int degree)
{
  const Geometry<2> geometry({rectangle({0, 0}, {0.5, 1}, 3), rectangle({0.5, 0}, {1, 1. / 3}, 4),
                              rectangle({0.5, 1. / 3}, {1, 1}, 1)});
  PatchMesh<2> mesh = mesh_of(geometry, degree);
  mesh.refine({false, false, true});
  return mesh;
}

std::vector<unsigned int> sides_where(const Geometry<2> &geometry, const std::string &test)
{
  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    if (formula(test)->value(geometry.boundary_midpoint(id)) != 0)
      ids.push_back(id);
  return ids;
}

/// u = cos(πx) cos(πy) + x - 1/2 has mean zero.
DiffusionProblem<2> neumann_problem(const Geometry<2> &geometry)
{
  DiffusionProblem<2> problem =
      manufactured("cos(pi * x) * cos(pi * y) + x - 0.5", "2 * pi^2 * cos(pi * x) * cos(pi * y)");
  problem.neumann = 0.;
  problem.neumann.set(sides_where(geometry, "x < 0.001"), -1);
  problem.neumann.set(sides_where(geometry, "x > 0.999"), 1);
  return problem;
}
} // namespace

TEST(Convergence, YetiHasTheOptimalOrder)
{
  const auto file = shared_dir() / "geometries/gismo/yeti_mp2.xml";
  if (!exists(file))
    GTEST_SKIP() << file << " is absent";
  for (unsigned int p = 2; p <= 5; ++p) {
    PatchMesh<2>::AdditionalData data;
    data.degree = p;
    data.knot_spans = {3};
    EXPECT_NEAR(l2_order({read_geometry<2>(file), MPI_COMM_SELF, data}, smooth_problem()), p + 1,
                0.3);
  }
}

TEST(Convergence, EveryUsableSharedGeometrySolves)
{
  std::ifstream survey(shared_dir() / "geometries/survey.tsv");
  if (!survey)
    GTEST_SKIP() << "the shared geometries are absent";
  for (std::string name, expect, rest; survey >> name >> expect && std::getline(survey, rest);) {
    if (expect != "solve")
      continue;
    const Geometry<2> geometry = read_geometry<2>(shared_dir() / "geometries" / name);
    using dealieti::internal::concatenate;
    const double k = 1 / std::sqrt(geometry.area());
    const std::string u = concatenate(std::setprecision(17), "sin(", k, " * x) * cos(", k, " * y)");
    const std::string f = concatenate(std::setprecision(17), 2 * k * k, " * ", u);
    EXPECT_GT(l2_order(mesh_of(geometry, 2), manufactured(u, f)), 2.7) << name;
  }
}

TEST(Convergence, VaryingCoefficientsAndMixedBoundaries)
{
  for (unsigned int p = 1; p <= 4; ++p) {
    const PatchMesh<2> mesh = t_junction_mesh(p);
    DiffusionProblem<2> problem = manufactured(
        "sin(3 * x) * exp(y)",
        "exp(y) * (8 * (1 + x * y) * sin(3 * x) - 3 * y * cos(3 * x) - x * sin(3 * x))");
    problem.coefficient = formula("1 + x * y");
    problem.neumann.set(sides_where(mesh.geometry(), "x > 0.999"),
                        formula("(1 + y) * 3 * cos(3) * exp(y)"));
    problem.neumann.set(sides_where(mesh.geometry(), "y < 0.001"), formula("-sin(3 * x)"));
    EXPECT_NEAR(l2_order(mesh, problem), p + 1, 0.25);

    auto options = tight_options(3);
    options.marking_fraction = 1;
    const std::vector<CycleResult> results = run(mesh, problem, options);
    EXPECT_NEAR(std::log2(*results[1].estimate / *results[2].estimate), p, 0.25);
  }
}

TEST(Convergence, MaterialsThatJump)
{
  // The flux is continuous at x = 1/2, whether ν is given by patch or by one expression.
  DiffusionProblem<2> problem = manufactured("sin(3 * x - 1.5) * exp(y) / (x < 0.5 ? 1 : 100)",
                                             "8 * sin(3 * x - 1.5) * exp(y)");
  problem.coefficient.set({1, 2}, 100);
  EXPECT_NEAR(l2_order(t_junction_mesh(3), problem), 4, 0.25);
  const double by_patch = *run(t_junction_mesh(3), problem).front().estimate;
  problem.coefficient = formula("x < 0.5 ? 1 : 100");
  EXPECT_NEAR(*run(t_junction_mesh(3), problem).front().estimate, by_patch, 1e-9);
}

TEST(Convergence, OnlyNeumannSidesGiveTheSolutionOfMeanZero)
{
  const PatchMesh<2> mesh = t_junction_mesh(3);
  EXPECT_NEAR(l2_order(mesh, neumann_problem(mesh.geometry())), 4, 0.25);
  const PatchMesh<2> one_patch = mesh_of(Shapes::rectangles({0, 1}, {0, 1}), 2);
  EXPECT_LT(*run(one_patch, neumann_problem(one_patch.geometry())).front().l2_error, 0.01);

  DiffusionProblem<2> unbalanced = neumann_problem(mesh.geometry());
  unbalanced.source = 0.25;
  EXPECT_THAT([&] { run(mesh, unbalanced); },
              testing::ThrowsMessage<ExcInvalidInput>(testing::HasSubstr("imbalance of 0.25")));
}

TEST(Convergence, SeparatePiecesFloatOrAreHeldOneByOne)
{
  const Geometry<2> geometry(
      {rectangle({0, 0}, {1, 1}), rectangle({2, 0}, {3, 1}), rectangle({4, 0}, {5, 1})});
  DiffusionProblem<2> problem =
      manufactured("cos(pi * x) * cos(pi * y)", "2 * pi^2 * cos(pi * x) * cos(pi * y)");
  problem.neumann.set(sides_where(geometry, "x > 1.5"), 0.);
  EXPECT_NEAR(l2_order(mesh_of(geometry, 2), problem), 3, 0.25);
}

TEST(Convergence, RingsDisksAndPartlyJoinedSides)
{
  const std::vector<Geometry<2>> geometries = {
      Shapes::annulus_sector(0.5, 1, 2 * numbers::PI, 1, 1),
      Shapes::annulus_sector(0.5, 1, 2 * numbers::PI, 1, 2),
      Shapes::annulus_sector(0, 1, 2 * numbers::PI, 1, 1), Shapes::annulus_sector(0, 1, 2, 1, 2),
      Geometry<2>({rectangle({0, 0}, {1, 1}), rectangle({1, 0.37}, {2, 1.6}, 6)})};
  for (const Geometry<2> &geometry : geometries)
    for (const double limit : {0, 3}) {
      PatchMesh<2>::AdditionalData data;
      data.aspect_ratio_limit = limit;
      EXPECT_NEAR(l2_order({geometry, MPI_COMM_SELF, data}, smooth_problem()), 4, 0.35)
          << &geometry - geometries.data();
    }
}

TEST(Convergence, ASlitSeparatesItsSides)
{
  // u jumps across y = 0 for x > 0, and is a polynomial on each patch.
  const std::vector<NURBSPatch<2>> patches = {
      rectangle({-1, -1}, {0, 0}), rectangle({0, -1}, {1, 0}), rectangle({-1, 0}, {0, 1}),
      rectangle({0, 0}, {1, 1})};
  Geometry<2>::AdditionalData slit;
  slit.boundary_sides = {{1, 3}, {3, 2}};
  const Geometry<2> geometry(patches, slit);
  DiffusionProblem<2> problem =
      manufactured("x > 0 ? x^2 * sign(y) : 0", "x > 0 ? -2 * sign(y) : 0");
  problem.dirichlet.set(geometry.boundary_ids(1, 3), formula("-x^2"));
  problem.dirichlet.set(geometry.boundary_ids(3, 2), formula("x^2"));
  problem.dirichlet.set(geometry.boundary_ids(1, 1), formula("-1"));
  problem.dirichlet.set(geometry.boundary_ids(3, 1), formula("1"));
  EXPECT_LT(*run(mesh_of(geometry, 2, 1), problem).front().h1_error, 1e-10);
}

TEST(Convergence, AnySizeAndPlace)
{
  for (const auto &[size, offset] : {std::pair(1e-6, 0.), {1e3, 0.}, {1., 1e6}, {1e-6, 1.}}) {
    const Geometry<2> geometry =
        Shapes::rectangles({offset, offset + size / 2, offset + size}, {offset, offset + size});
    const std::map<std::string, double> constants = {{"s", size}, {"o", offset}};
    DiffusionProblem<2> problem;
    problem.exact_solution =
        std::make_shared<Expression<2>>("sin(pi * (x - o) / s) * sin(pi * (y - o) / s)", constants);
    problem.source = std::make_shared<Expression<2>>(
        "2 * (pi / s)^2 * sin(pi * (x - o) / s) * sin(pi * (y - o) / s)", constants);
    EXPECT_NEAR(l2_order(mesh_of(geometry, 3), problem), 4, 0.25) << size << " at " << offset;
  }
}
