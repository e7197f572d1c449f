#include <gmock/gmock.h>

#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <deal.II/lac/full_matrix.h>

using namespace layouts;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// What the program sets by default.
struct Automatic
{
  Automatic()
  {
    mesh.cut_only_if_cheap = true;
    options.solver.automatic_modes = true;
    options.solver.primal_solver = SolverIETIDP::PrimalSolver::automatic;
  }

  PatchMesh<2>::AdditionalData mesh;
  DiffusionSolver<2>::AdditionalData options;
};

/// Widths from 1e-5 to 1: falling steadily if `graded`, and otherwise at random.
std::vector<double> uneven_lines(const unsigned int n, const bool graded, std::mt19937 &random)
{
  std::vector<double> lines = {0};
  for (unsigned int i = 0; i < n; ++i)
    lines.push_back(
        lines.back() +
        std::pow(1e-5, graded ? 1 - i / (n - 1.) : std::uniform_real_distribution(0., 1.)(random)));
  return lines;
}

/// u = 0 on the left and u = 1 on the right, with no flux through the other sides.
DiffusionProblem<2> between_plates(const Geometry<2> &geometry)
{
  DiffusionProblem<2> problem;
  problem.dirichlet.set(geometry.boundaries.at("right"), 1.);
  for (const char *name : {"top", "bottom"})
    problem.neumann.set(geometry.boundaries.at(name), 0.);
  return problem;
}

/// Two patches of 5 by 5 functions with one edge between them.
struct TwoSquares
{
  TwoSquares()
      : mesh(mesh_of(Shapes::rectangles({0, 1, 2}, {0, 1}), 2)), space(mesh),
        coupling(space.coupling())
  {
  }

  template <typename Constraints>
  void initialize(const Constraints &constraints) const
  {
    std::vector<PatchMatrix> matrices;
    for (unsigned int k = 0; k < 2; ++k) {
      PatchMatrix &matrix = matrices.emplace_back(space.patch(k).size(), 2);
      for (unsigned int i = 0; i < matrix.m(); ++i)
        matrix.add({i}, IdentityMatrix(1));
    }
    SolverControl control;
    SolverIETIDP(control).initialize(constraints, matrices);
  }

  PatchMesh<2> mesh;
  MultiPatchSpace<2> space;
  Coupling coupling;
};
} // namespace

TEST(ParallelDefaults, GradedAndLayeredMeshesTakeAtMostFortyIterations)
{
  for (unsigned int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const std::vector<double> x =
        seed % 4 == 0 ? std::vector<double>{0, 1, 2} : uneven_lines(4, seed % 4 == 1, random);
    const Geometry<2> geometry = Shapes::rectangles(x, uneven_lines(5, seed % 2 == 1, random));
    DiffusionProblem<2> problem = seed % 3 == 0 ? between_plates(geometry) : DiffusionProblem<2>();
    problem.source = 1.;
    for (unsigned int k = 0; k < geometry.n_patches() && seed % 5 > 0; ++k)
      problem.coefficient.set({k}, std::pow(1e10, std::uniform_real_distribution(0., 1.)(random)));
    Automatic defaults;
    defaults.mesh.degree = 2 + seed % 2;
    defaults.options.max_cycles = 3;
    const std::vector<CycleResult> results =
        run({geometry, MPI_COMM_WORLD, defaults.mesh}, problem, defaults.options);
    EXPECT_LE(results.front().n_dofs, 100'000U);
    for (const CycleResult &result : results)
      EXPECT_LE(result.iterations, 40U);
  }
}

TEST(ParallelDefaults, TheExtremesSideBySideTakeAtMostFortyIterations)
{
  for (unsigned int seed = 0; seed < 24; ++seed) {
    std::mt19937 random(seed);
    std::array<std::vector<double>, 2> lines = {{{0}, {0}}};
    for (unsigned int i = 0; i < 9; ++i)
      lines[i % 2].push_back(lines[i % 2].back() + (random() % 3 == 0 ? 1 : 1e-5));
    const Geometry<2> geometry = Shapes::rectangles(lines[0], lines[1]);
    DiffusionProblem<2> problem = between_plates(geometry);
    for (unsigned int k = 0; k < geometry.n_patches(); ++k)
      problem.coefficient.set({k}, random() % 2 == 0 ? 1 : 1e10);
    Automatic defaults;
    defaults.options.max_cycles = 4;
    for (const CycleResult &result :
         run({geometry, MPI_COMM_WORLD, defaults.mesh}, problem, defaults.options))
      EXPECT_LE(result.iterations, 40U) << seed;
  }
}

TEST(ParallelDefaults, LayersInSeriesHaveTheirExactResistance)
{
  for (unsigned int seed = 0; seed < 12; ++seed) {
    std::mt19937 random(seed);
    const std::vector<double> x = uneven_lines(8, false, random);
    const Geometry<2> geometry = Shapes::rectangles(x, {0, 0.5, 1});
    DiffusionProblem<2> problem = between_plates(geometry);
    double resistance = 0;
    for (unsigned int i = 0; i < 8; ++i) {
      const double nu = std::pow(1e10, std::uniform_real_distribution(0., 1.)(random));
      problem.coefficient.set({i, i + 8}, nu);
      resistance += (x[i + 1] - x[i]) / nu;
    }
    const Automatic defaults;
    const CycleResult result =
        run({geometry, MPI_COMM_WORLD, defaults.mesh}, problem, defaults.options).front();
    EXPECT_NEAR(result.energy_norm * result.energy_norm * resistance, 1, 1e-6) << seed;
    EXPECT_LE(result.iterations, 40U) << seed;
  }
}

TEST(ParallelDefaults, NestedFloatingConductorsTakeThePotentialOfTheirPlace)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2, 3, 4, 7}, {0, 1, 2});
  for (const double contrast : {1e8, 1e12, 1e16}) {
    DiffusionProblem<2> problem = between_plates(geometry);
    problem.coefficient.set({1, 3, 6, 8}, contrast / 1e3);
    problem.coefficient.set({2, 7}, contrast);
    Automatic defaults;
    defaults.mesh.splits = 1;
    PatchMesh<2> mesh(geometry, MPI_COMM_WORLD, defaults.mesh);
    DiffusionSolver<2> solver(mesh, problem, defaults.options);
    solver.solve();
    const double resistance = 4 + (2e3 + 1) / contrast;
    EXPECT_NEAR(
        evaluate_at_points(solver.space(), solver.solution(), {{2.5, 0.7}})[0].value().value,
        (1 + (1e3 + 0.5) / contrast) / resistance, 1e-8)
        << contrast;
  }
}

TEST(ParallelDefaults, AFloatingDomainSolvesWhereverItsTJunctionsAre)
{
  DiffusionProblem<2> problem;
  problem.source = formula("cos(pi*x)");
  problem.neumann = 0.;
  // The first corner of the first patch is a T-junction in some of these orientations.
  for (unsigned int orientation = 0; orientation < 8; ++orientation) {
    const Geometry<2> geometry({rectangle({0.5, 0.5}, {1, 1}, orientation),
                                rectangle({0.5, 0}, {1, 0.5}), rectangle({0, 0}, {0.5, 1})});
    EXPECT_NEAR(run(mesh_of(geometry, 4, 0, MPI_COMM_WORLD), problem).front().energy_norm,
                std::sqrt(0.5) / numbers::PI, 1e-7);
  }
}

TEST(CouplingRules, EachBrokenRuleIsNamed)
{
  const TwoSquares valid;
  valid.initialize(valid.coupling);
  const auto expect_rule = [&](const char *rule, const std::function<void(Coupling &)> &damage) {
    Coupling coupling = valid.coupling;
    damage(coupling);
    EXPECT_THAT([&] { valid.initialize(coupling); },
                ThrowsMessage<ExcInvalidInput>(HasSubstr(rule)));
  };
  const auto with_interpolation = [](const std::function<void(Coupling::Interpolation &)> &damage) {
    return [damage](Coupling &c) {
      auto changed = std::make_shared<Coupling::Interpolation>(*c.edges[0].fine[0].interpolation);
      damage(*changed);
      c.edges[0].fine[0].interpolation = changed;
    };
  };
  expect_rule("number of ranks", [](Coupling &c) { c.owners[1] = 7; });
  expect_rule("every subdomain", [](Coupling &c) { c.subdomains.pop_back(); });
  expect_rule("subdomain 9 of 2", [](Coupling &c) { c.edges[0].coarse.subdomain = 9; });
  expect_rule("subdomain 9 of 2", [](Coupling &c) { c.edges[0].fine[0].subdomain = 9; });
  expect_rule("both ends", [](Coupling &c) { c.edges[0].coarse.dofs.resize(1); });
  expect_rule("does not fit its skeleton",
              [](Coupling &c) { c.subdomains[0].skeleton_dofs.push_back(99); });
  expect_rule("not in its skeleton", [](Coupling &c) { c.edges[0].fine[0].dofs[1] = 12; });
  expect_rule("not in its skeleton",
              [](Coupling &c) { c.subdomains[1].fixed_dofs.push_back(999); });
  expect_rule("primal unknown 3 of 0", [](Coupling &c) {
    c.subdomains[0].primal_constraints.push_back({3, {{9, 1.}}});
  });
  for (const unsigned int k : {0, 1})
    expect_rule("must be fixed or primal",
                [k](Coupling &c) { c.subdomains[k].fixed_dofs.clear(); });
  expect_rule("must not be fixed", [](Coupling &c) {
    c.subdomains[1].fixed_dofs.push_back(c.edges[0].fine[0].dofs[1]);
  });
  expect_rule("or lie on another", [](Coupling &c) { c.edges.push_back(c.edges[0]); });
  expect_rule("must not be primal", [](Coupling &c) {
    c.n_primal = 1;
    c.subdomains[1].primal_constraints.push_back({0, {{c.edges[0].fine[0].dofs[1], 1.}}});
  });
  expect_rule("it has none", [](Coupling &c) { c.edges[0].fine[0].interpolation = nullptr; });
  expect_rule("`width` entries", with_interpolation([](auto &e) { e.matrix.entries.pop_back(); }));
  expect_rule("a row for each", with_interpolation([](auto &e) { e.positions.clear(); }));
  expect_rule("columns of E", with_interpolation([](auto &e) { e.matrix.first_column[1] = -1; }));
  expect_rule("finite", with_interpolation([](auto &e) { e.matrix.entries[1] = std::nan(""); }));

  InterfaceConstraints general(valid.coupling);
  general.subdomains[0].ties = {{9, 0}};
  EXPECT_THAT([&] { valid.initialize(general); },
              ThrowsMessage<ExcInvalidInput>(HasSubstr("neither may be fixed")));
}
