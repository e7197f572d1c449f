// Elasticity against an independent implementation and against closed forms.

#include <gmock/gmock.h>

#include "support/elastic_bodies.h"
#include "support/layouts.h"
#include "support/paths.h"
#include "support/solid_energies.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/read_geometry.h>

#include <deal.II/base/utilities.h>

#include <fstream>

using namespace layouts;

namespace
{
struct ElasticSolid
{
  std::string name;
  unsigned int degree;
  unsigned int splits;
  double poisson_ratio = 0.3;
  /// The modulus is 10⁴ on these patches, and otherwise 1.
  std::vector<unsigned int> stiff = {};
};

template <int dim>
void expect_elastic_reference(const ElasticSolid &solid, unsigned int seed)
{
  const std::filesystem::path folder = source_dir() / "tests/solids";
  std::ifstream table(folder / "expected.csv");
  unsigned int n_rows = 0;
  for (std::string line; std::getline(table, line);) {
    const auto row = Utilities::split_string_list(line);
    if (row[0] != solid.name)
      continue;
    SCOPED_TRACE(line);
    const Geometry<dim> geometry =
        turned_at_random(read_geometry<dim>(folder / (solid.name + ".xml")), seed++);
    ElasticityProblem<dim> problem = cantilever(geometry, solid.poisson_ratio);
    problem.elastic_modulus.set(solid.stiff, 1e4);
    PatchMesh<dim> mesh(geometry, MPI_COMM_WORLD, {solid.degree, {}, solid.splits, 0});
    ElasticitySolver<dim> solver(mesh, problem);
    solver.options().solver = {};
    solver.options().solver.condition_bound = std::stod(row[2]);
    solver.options().tolerance = 1e-10;
    const CycleResult result = solver.solve();
    EXPECT_EQ(result.n_patches, std::stoi(row[3]));
    EXPECT_EQ(result.n_primal, std::stoi(row[4]));
    EXPECT_LE(result.iterations, 1.25 * std::stoi(row[5]));
    EXPECT_LE(result.condition.value(), 1.25 * std::stod(row[6]));
    EXPECT_NEAR(result.energy_norm / solid_energy_norm(row[0], std::stod(row[7])), 1, 1e-7);
    ++n_rows;
  }
  EXPECT_GT(n_rows, 0U) << solid.name;
}

/// A displacement with its gradient, and the stress and body force that belong to it.
template <int dim>
struct KnownState
{
  std::function<Tensor<1, dim>(const Point<dim> &)> displacement;
  std::function<Tensor<2, dim>(const Point<dim> &)> gradient;
  std::function<Tensor<2, dim>(const Point<dim> &)> stress;
  std::function<Tensor<1, dim>(const Point<dim> &)> force;
};

template <int dim>
Tensor<2, dim> hooke(const Tensor<2, dim> &gradient, const double lambda, const double mu)
{
  return lambda * trace(gradient) * Tensor<2, dim>(unit_symmetric_tensor<dim>()) +
         mu * (gradient + transpose(gradient));
}

/// On the unit box: all is given at x = 0, only u_y at y = 0, and the traction otherwise. A
/// pressure carries a part of that at x = 1.
template <int dim>
ElasticityProblem<dim> problem_for(const Geometry<dim> &geometry, const KnownState<dim> &state)
{
  ElasticityProblem<dim> problem;
  std::vector<std::function<double(const Point<dim> &)>> values;
  std::vector<std::function<Tensor<1, dim>(const Point<dim> &)>> gradients;
  problem.pressure.set(sides_at(geometry, 0, 1), scalar<dim>([](const auto &x) { return x[1]; }));
  for (unsigned int c = 0; c < dim; ++c) {
    values.emplace_back([=](const auto &x) { return state.displacement(x)[c]; });
    gradients.emplace_back([=](const auto &x) { return state.gradient(x)[c]; });
    if (state.force)
      problem.body_force[c] = scalar<dim>([=](const auto &x) { return state.force(x)[c]; });
    problem.displacement[c].set(sides_at(geometry, 0, 0), scalar<dim>(values[c]));
    for (unsigned int d = 0; d < dim; ++d)
      for (const int end : {0, 1})
        problem.traction[c].set(sides_at(geometry, d, end), scalar<dim>([=](const auto &x) {
                                  return (2 * end - 1) * state.stress(x)[c][d] +
                                         (c == 0 && d == 0 ? x[1] : 0);
                                }));
  }
  problem.displacement[1].set(sides_at(geometry, 1, 0), scalar<dim>(values[1]));
  problem.exact_solution = std::make_shared<FunctionFromFunctionObjects<dim>>(values, gradients);
  return problem;
}

/// E = 2.5 and ν = 1/4 give μ = 1 and λ = 1, or 2/3 in plane stress.
template <int dim>
void expect_patch_test(PatchMesh<dim> mesh, const Plane plane)
{
  Tensor<2, dim> gradient;
  for (unsigned int i = 0; i < dim * dim; ++i)
    gradient[i / dim][i % dim] = std::sin(1 + i * i);
  const Tensor<2, dim> stress = hooke(gradient, plane == Plane::stress ? 2. / 3 : 1, 1);
  ElasticityProblem<dim> problem = problem_for<dim>(
      mesh.geometry(),
      {[=](const auto &x) { return gradient * x + Point<dim>::unit_vector(1); },
       [=](const auto &) { return gradient; }, [=](const auto &) { return stress; }, nullptr});
  problem.elastic_modulus = 2.5;
  problem.poisson_ratio = 0.25;
  problem.plane = plane;
  ElasticitySolver<dim> solver(mesh, problem);
  solver.options().tolerance = 1e-12;
  const CycleResult result = solver.solve();
  EXPECT_LT(*result.h1_error + *result.l2_error, 1e-9);
  EXPECT_LT(*result.estimate, 1e-8);
  EXPECT_NEAR(std::pow(result.energy_norm, 2), scalar_product(stress, gradient), 1e-9);

  SymmetricTensor<2, 3> expected;
  expected[2][2] = plane == Plane::stress ? 0 : trace(gradient);
  Point<dim> point;
  for (unsigned int i = 0; i < dim; ++i) {
    point[i] = 0.6;
    for (unsigned int j = 0; j < dim; ++j)
      expected[i][j] = stress[i][j];
  }
  const auto sample = solver.sample({point})[0].value();
  EXPECT_LT((sample.stress - expected).norm(), 1e-8);
  EXPECT_NEAR(sample.von_mises, std::sqrt(1.5) * deviator(expected).norm(), 1e-8);
}

/// u = a sin(k · x + 1), with λ = μ = 1 + x and the thermal strain cos(k · x + 1) / 5.
template <int dim>
CycleResult solve_elastic_wave(PatchMesh<dim> mesh)
{
  Tensor<1, dim> a;
  Tensor<1, dim> k;
  for (unsigned int d = 0; d < dim; ++d) {
    a[d] = std::array{1., -0.7, 0.4}[d];
    k[d] = std::array{1., 2., -1.5}[d];
  }
  // 3λ + 2μ = 5 (1 + x).
  const Tensor<2, dim> amplitude =
      hooke(outer_product(a, k), 1, 1) - Tensor<2, dim>(unit_symmetric_tensor<dim>());
  const auto sine = [k](const Point<dim> &x) { return std::sin(k * x + 1); };
  const auto cosine = [k](const Point<dim> &x) { return std::cos(k * x + 1); };
  ElasticityProblem<dim> problem = problem_for<dim>(
      mesh.geometry(), {[=](const auto &x) { return a * sine(x); },
                        [=](const auto &x) { return outer_product(a, k) * cosine(x); },
                        [=](const auto &x) { return (1 + x[0]) * cosine(x) * amplitude; },
                        [=](const auto &x) {
                          return (1 + x[0]) * sine(x) * (amplitude * k) - cosine(x) * amplitude[0];
                        }});
  problem.elastic_modulus = scalar<dim>([](const auto &x) { return 2.5 * (1 + x[0]); });
  problem.poisson_ratio = 0.25;
  problem.thermal_expansion = 0.1;
  problem.temperature = scalar<dim>([=](const auto &x) { return 20 + 2 * cosine(x); });
  problem.reference_temperature = 20;
  ElasticitySolver<dim> solver(mesh, problem);
  solver.options().tolerance = 1e-11;
  return solver.solve();
}

void expect_elastic_orders(const CycleResult &coarse, const CycleResult &fine, const double ratio,
                           const unsigned int degree)
{
  SCOPED_TRACE(degree);
  const auto order = [=](const auto a, const auto b) {
    return std::log(*a / *b) / std::log(ratio);
  };
  EXPECT_GT(order(coarse.l2_error, fine.l2_error), degree + 0.75);
  EXPECT_GT(order(coarse.h1_error, fine.h1_error), degree - 0.15);
  EXPECT_NEAR(order(coarse.estimate, fine.estimate), degree, 0.3);
  EXPECT_THAT(fine.warnings, testing::IsEmpty());
}

/// A bar of 2 × 1 × 1 between two walls, on rollers, with E α ΔT = 6 and ν = 1/4.
template <int dim>
void expect_thermal_stress(const Plane plane, const double stress, const double sideways_strain)
{
  const Geometry<dim> geometry = box_of<dim>({2, 1, 1}, {3, 2, 1});
  ElasticityProblem<dim> problem;
  problem.elastic_modulus = 200.;
  problem.poisson_ratio = 0.25;
  problem.plane = plane;
  problem.thermal_expansion = 1e-3;
  problem.temperature = 50.;
  problem.reference_temperature = 20;
  for (unsigned int d = 0; d < dim; ++d)
    problem.displacement[d].set(sides_at(geometry, d, 0), 0.);
  problem.displacement[0].set(sides_at(geometry, 0, 2), 0.);
  PatchMesh<dim> mesh = default_mesh(geometry, 0, 2);
  ElasticitySolver<dim> solver(mesh, problem);
  const double energy_norm = solver.solve().energy_norm;
  const auto sample = solver.sample({Point<dim>::unit_vector(1)})[0].value();
  EXPECT_NEAR(sample.stress[0][0], stress, 1e-5);
  EXPECT_NEAR(sample.stress[1][1], 0, 1e-5);
  EXPECT_NEAR(sample.displacement[1], sideways_strain, 1e-8);
  // The elastic strain is -0.03 along x, and across the plane in plane strain.
  EXPECT_NEAR(energy_norm * energy_norm, -0.06 * (stress + sample.stress[2][2]), 1e-6);
  const auto reactions = solver.reactions();
  EXPECT_NEAR(reactions.at("left")[0], -stress, 1e-6);
  EXPECT_NEAR(reactions.at("right")[0], stress, 1e-6);
  EXPECT_LT(reactions.at("bottom").norm() + reactions.at("top").norm(), 1e-6);
}
} // namespace

TEST(ParallelElasticity, MatchesTheReferenceInRandomOrientations)
{
  expect_elastic_reference<2>({"elastic_strip", 3, 1, 0.3, {1, 3, 4, 6}}, 1);
  expect_elastic_reference<2>({"elastic_rubber", 3, 1, 0.4999}, 2);
  expect_elastic_reference<3>({"elastic_beam", 3, 0}, 4);
  expect_elastic_reference<3>(
      {"elastic_block", 2, 0, 0.3, {1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25}}, 5);
  expect_elastic_reference<3>({"elastic_plate", 2, 1}, 6);
}

TEST(ParallelElasticity, PassesThePatchTest)
{
  for (unsigned int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    expect_patch_test(random_mesh(seed, 1 + seed / 2, 5, 3, MPI_COMM_WORLD),
                      seed % 3 == 0 ? Plane::stress : Plane::strain);
  }
  for (const unsigned int degree : {1, 2, 3})
    expect_patch_test(hanging_mesh<3>(degree, degree, 2, MPI_COMM_WORLD), Plane::strain);
}

TEST(ParallelElasticity, PassesThePatchTestOnCurvedPatches)
{
  // The unit square, with a parabola between two patches.
  std::vector<NURBSPatch<2>> patches;
  for (const double side : {0., 1.})
    patches.emplace_back(
        std::array{KnotVector(), KnotVector(2, {0, 0, 0, 1, 1, 1})},
        std::vector<Point<2>>{{side, 0}, {0.3, 0}, {side, 0.5}, {0.9, 0.4}, {side, 1}, {0.5, 1}});
  PatchMesh<2> mesh = mesh_of(Geometry<2>(patches), 3, 0, MPI_COMM_WORLD);
  std::mt19937 random(1);
  refine_randomly(mesh, random, 2);
  expect_patch_test(mesh, Plane::stress);
}

TEST(ParallelElasticity, ConvergesOptimallyAcrossTJunctions)
{
  for (const unsigned int degree : {1, 2, 3, 4}) {
    PatchMesh<2> mesh = random_mesh(degree, degree, 3, 2, MPI_COMM_WORLD);
    mesh.refine_global();
    const CycleResult coarse = solve_elastic_wave(mesh);
    mesh.refine_global();
    expect_elastic_orders(coarse, solve_elastic_wave(mesh), 2, degree);
  }
}

TEST(ParallelElasticity, ConvergesOptimallyAcrossHangingFaces)
{
  for (const unsigned int degree : {1, 2, 3})
    expect_elastic_orders(solve_elastic_wave(hanging_mesh<3>(degree, degree, 4, MPI_COMM_WORLD)),
                          solve_elastic_wave(hanging_mesh<3>(degree, degree, 6, MPI_COMM_WORLD)),
                          1.5, degree);
}

TEST(ParallelElasticity, AHeatedBarPushesOnItsWalls)
{
  expect_thermal_stress<2>(Plane::stress, -6, 0.03 * 1.25);
  expect_thermal_stress<2>(Plane::strain, -6 / 0.75, 0.03 * 1.25 / 0.75);
  expect_thermal_stress<3>(Plane::strain, -6, 0.03 * 1.25);
}

TEST(ParallelElasticity, TheWallBearsTheWeightAndTheLoads)
{
  const Geometry<3> geometry = box_of<3>({3, 2, 1}, {3, 2, 1});
  ElasticityProblem<3> problem = cantilever(geometry);
  problem.pressure.set(geometry.boundaries.at("top"), scalar<3>([](auto &x) { return x[0]; }));
  problem.traction[0].set(geometry.boundaries.at("right"), 5.);
  PatchMesh<3> mesh = default_mesh(geometry, 0, 2);
  ElasticitySolver<3> solver(mesh, problem);
  solver.options().max_cycles = 2;
  solver.run([&](const CycleResult &) {
    const auto reactions = solver.reactions();
    EXPECT_LT((reactions.at("left") - Point<3>(-10, 4.5, 6)).norm(), 1e-6);
    EXPECT_EQ(reactions.at("right").norm(), 0);
  });
  EXPECT_FALSE(solver.sample({{4, 0, 0}})[0].has_value());
}

TEST(ParallelElasticity, ImpossibleMaterialsAreRefusedByName)
{
  const Geometry<2> geometry = box_of<2>({2, 1, 1}, {2, 1, 1});
  PatchMesh<2> mesh = default_mesh(geometry);
  const auto option_at_fault = [&](const std::function<void(ElasticityProblem<2> &)> &damage) {
    ElasticityProblem<2> problem = cantilever(geometry);
    damage(problem);
    try {
      ElasticitySolver<2>(mesh, problem).solve();
    } catch (const ExcInvalidInput &error) {
      return std::string(error.option());
    }
    return std::string("none");
  };
  EXPECT_EQ(option_at_fault([](auto &p) { p.elastic_modulus = {}; }), "elastic_modulus");
  EXPECT_EQ(option_at_fault([](auto &p) { p.elastic_modulus.set({1}, -1.); }), "elastic_modulus");
  EXPECT_EQ(option_at_fault([](auto &p) { p.poisson_ratio.set({1}, 0.5); }), "poisson_ratio");
  EXPECT_EQ(option_at_fault([](auto &p) { p.poisson_ratio = -1.; }), "poisson_ratio");
  EXPECT_EQ(option_at_fault([](auto &p) { p.pressure = std::nan(""); }), "pressure");
  EXPECT_EQ(option_at_fault([](auto &p) {
              p.poisson_ratio = 0.5;
              p.plane = Plane::stress;
            }),
            "none");
}
