#include <gmock/gmock.h>

#include "numerics/memory_estimate.h"
#include "support/oriented_patches.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/physics/diffusion/diffusion_solver.h>

#include <deal.II/base/utilities.h>

#include <cmath>
#include <filesystem>
#include <fstream>

using namespace layouts;
using testing::ElementsAre;
using testing::HasSubstr;

namespace
{
std::shared_ptr<const Function<3>> in_space(const std::string &text)
{
  return std::make_shared<Expression<3>>(text);
}

Geometry<3> unit_cube()
{
  return Shapes::extrude(Shapes::rectangles({0, 1}, {0, 1}), {0, 1});
}

std::vector<CycleResult> run_volume(PatchMesh<3> mesh, const DiffusionProblem<3> &problem,
                                    AdaptiveOptions options = {})
{
  options.tolerance = 1e-10;
  std::vector<CycleResult> results;
  DiffusionSolver<3>(mesh, problem, std::move(options)).run([&](const CycleResult &result) {
    results.push_back(result);
  });
  return results;
}

/// The solution has mean zero on the unit cube. Sides whose id is a multiple of `period` are
/// Neumann.
CycleResult solve_wave(const unsigned int degree, const unsigned int knot_spans,
                       const unsigned int period, const AdaptiveOptions &options = {})
{
  const PatchMesh<3> mesh = hanging_mesh<3>(degree + period, degree, knot_spans, MPI_COMM_WORLD);
  const std::string phase = "(x + 2 * y - 1.5 * z - 0.75)";
  DiffusionProblem<3> problem;
  problem.dirichlet = problem.exact_solution = in_space("sin" + phase);
  problem.coefficient = in_space("1 + z");
  problem.source = in_space("7.25 * (1 + z) * sin" + phase + " + 1.5 * cos" + phase);
  const auto flux = in_space("(1 + z) * cos" + phase +
                             " * ((x > 1 - 1e-9) - (x < 1e-9) + 2 * ((y > 1 - 1e-9) - (y < 1e-9))"
                             " - 1.5 * ((z > 1 - 1e-9) - (z < 1e-9)))");
  for (unsigned int id = 0; period > 0 && id < mesh.geometry().boundary().size(); id += period)
    problem.neumann.set({id}, flux);
  return run_volume(mesh, problem, options).front();
}

struct Solid
{
  std::string name;
  unsigned int degree;
  unsigned int splits;
  double condition_bound;
  /// The coefficient is 10⁴ where this holds, and otherwise 1.
  std::function<bool(unsigned int)> is_stiff = [](unsigned int) { return false; };
};

void expect_reference_values(const Solid &solid, const unsigned int seed)
{
  SCOPED_TRACE(solid.name);
  const std::filesystem::path folder = std::filesystem::path(DEAL_IETI_SOURCE_DIR) / "tests/solids";
  std::vector<std::vector<std::string>> rows;
  std::ifstream table(folder / "expected.csv");
  for (std::string line; std::getline(table, line);)
    if (const auto row = Utilities::split_string_list(line);
        row[0] == solid.name && std::stod(row[2]) == solid.condition_bound)
      rows.push_back(row);
  ASSERT_FALSE(rows.empty());

  const Geometry<3> geometry =
      turned_at_random(read_geometry<3>(folder / (solid.name + ".xml")), seed);
  DiffusionProblem<3> problem;
  problem.source = 1.;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    problem.coefficient.set({k}, solid.is_stiff(k) ? 1e4 : 1);
  AdaptiveOptions options;
  options.max_cycles = rows.size();
  options.solver.condition_bound = solid.condition_bound;
  const std::vector<CycleResult> results =
      run_volume({geometry, MPI_COMM_WORLD, {solid.degree, {}, solid.splits, 0}}, problem, options);
  ASSERT_EQ(results.size(), rows.size());
  for (const CycleResult &result : results) {
    const std::vector<std::string> &row = rows[result.cycle];
    EXPECT_EQ(result.n_patches, std::stoi(row[3]));
    EXPECT_EQ(result.n_primal, std::stoi(row[4]));
    EXPECT_LE(result.iterations, 1.25 * std::stoi(row[5]));
    EXPECT_NEAR(result.energy_norm / std::stod(row[7]), 1, 1e-7);
    if (row.size() > 8) {
      EXPECT_NEAR(*result.estimate / std::stod(row[8]), 1, 1e-3);
    }
  }
}
} // namespace

TEST(ParallelVolumes, MatchTheReferenceInRandomOrientations)
{
  expect_reference_values({"cube", 2, 1, 0}, 1);
  expect_reference_values({"checkerboard", 2, 0, 0, [](unsigned int k) { return k % 2 == 1; }}, 2);
  expect_reference_values({"fichera", 3, 0, 0}, 3);
  expect_reference_values({"thick_ring", 3, 0, 0}, 4);
  expect_reference_values(
      {"thin_layers", 2, 0, 4, [](unsigned int k) { return (k + k / 4 + k / 16) % 2 == 1; }}, 5);
}

TEST(ParallelVolumes, ConvergeOptimallyAcrossHangingFaces)
{
  for (const auto &[degree, period] : {std::pair(1U, 0U), {2, 0}, {2, 1}, {3, 2}}) {
    SCOPED_TRACE(testing::Message() << "degree " << degree << ", period " << period);
    const CycleResult coarse = solve_wave(degree, 4, period);
    const CycleResult fine = solve_wave(degree, 6, period);
    const auto order = [](const double a, const double b) {
      return std::log(a / b) / std::log(1.5);
    };
    EXPECT_GT(order(*coarse.l2_error, *fine.l2_error), degree + 0.8);
    EXPECT_GT(order(*coarse.h1_error, *fine.h1_error), degree - 0.15);
    EXPECT_NEAR(order(*coarse.estimate, *fine.estimate), degree, 0.3);
    EXPECT_THAT(fine.warnings, testing::IsEmpty());
  }
}

TEST(ParallelVolumes, BothAssemblersAndDroppedFactorsAgree)
{
  AdaptiveOptions options;
  options.assembler = Assembler::fe_values;
  options.memory_budget = 1;
  const CycleResult kept = solve_wave(2, 3, 1);
  const CycleResult dropped = solve_wave(2, 3, 1, options);
  EXPECT_EQ(kept.n_recomputed, 0);
  EXPECT_EQ(dropped.n_recomputed, dropped.n_patches);
  EXPECT_NEAR(*dropped.h1_error / *kept.h1_error, 1, 1e-7);
}

TEST(ParallelVolumes, AnExactSolutionHasNoResidualInAnyOrientation)
{
  // Uneven data on each face show whether both sides sample it at the same points.
  DiffusionProblem<3> problem;
  problem.dirichlet = problem.exact_solution = in_space("x * y^2 + 3 * x * z - y * z^2");
  problem.source = in_space("2 * y - 2 * x");
  AdaptiveOptions options;
  options.max_cycles = 3;
  for (unsigned int seed = 0; seed < 12; ++seed) {
    const auto results = run_volume(hanging_mesh<3>(seed, 2, 2, MPI_COMM_WORLD), problem, options);
    EXPECT_EQ(results.size(), 1) << seed;
    EXPECT_LT(*results[0].estimate + *results[0].h1_error, 1e-7) << seed;
  }
}

TEST(ParallelVolumes, FunctionsAreProjectedAndEvaluated)
{
  const MultiPatchSpace<3> space(hanging_mesh<3>(7, 2, 3, MPI_COMM_WORLD));
  const auto function = in_space("x * y^2 + z^2");
  const std::vector<Point<3>> points = {{0, 0, 0}, {0.6, 0.5, 0.5}, {0.2, 0.9, 0.7}, {0.9, 0.1, 1}};
  const PatchVectors projected = project(space, *function);
  const auto values = evaluate_at_points(space, projected, points);
  for (unsigned int i = 0; i < points.size(); ++i) {
    EXPECT_NEAR(values[i].value().value, function->value(points[i]), 1e-9);
    EXPECT_LT((values[i].value().gradient - function->gradient(points[i])).norm(), 1e-7);
  }
  EXPECT_FALSE(evaluate_at_points(space, projected, {{0.5, 0.5, 1.01}}).front());
}

TEST(Volumes, UnbalancedDataAreRefused)
{
  DiffusionProblem<3> problem;
  problem.source = 1.;
  problem.neumann = -0.1;
  EXPECT_THAT(
      [&] {
        run_volume({unit_cube(), MPI_COMM_SELF}, problem);
      },
      testing::ThrowsMessage<ExcInvalidInput>(HasSubstr("an imbalance of 0.4")));
}

TEST(Volumes, ASmallSourceIsFound)
{
  // In free space, a Gaussian of unit mass has the energy 1 / ((2π)^1.5 w). The walls of the cube
  // take 1.7476 / 4π from that in its middle, which is Madelung's sum.
  DiffusionProblem<3> problem;
  problem.source = in_space("exp(-((x - 0.51)^2 + (y - 0.49)^2 + (z - 0.507)^2) / 0.002^2)"
                            " / (pi^1.5 * 0.002^3)");
  AdaptiveOptions options;
  options.max_cycles = 3;
  const auto results = run_volume({unit_cube(), MPI_COMM_SELF, {2}}, problem, options);
  EXPECT_THAT(results.front().warnings, ElementsAre(HasSubstr("the source has a feature")));
  EXPECT_NEAR(std::pow(results.back().energy_norm, 2) /
                  (std::pow(2 * numbers::PI, -1.5) / 0.002 - 1.7476 / (4 * numbers::PI)),
              1, 0.02);
}

TEST(Volumes, TheMemoryEstimateCoversTheSkeletonAndNamesAMeshThatFits)
{
  using namespace dealieti::internal;
  const PatchMesh<3>::AdditionalData data{3, {64}};
  const double skeleton = std::pow(67, 3) - std::pow(65, 3);
  // One triangle each of S and of its inverse.
  EXPECT_GT(estimate_memory(unit_cube(), data).resident, sizeof(double) * skeleton * skeleton);

  for (const double budget : {1e10, 1e9}) {
    const MeshSize size = find_fitting_mesh(unit_cube(), data, budget, 1, 2).value();
    EXPECT_EQ((size.knot_spans << size.splits) >= 64, budget == 1e10);
    EXPECT_LE(
        estimate_memory(unit_cube(), {3, {size.knot_spans}, size.splits}).bytes_per_rank(1, 2),
        budget);
  }
  EXPECT_FALSE(find_fitting_mesh(unit_cube(), data, 1e3, 1, 2));
}
