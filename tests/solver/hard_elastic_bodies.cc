// Rubber, thin plates and moduli across six decades, with the defaults.

#include <gmock/gmock.h>

#include "support/elastic_bodies.h"
#include "support/layouts.h"
#include "support/paths.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/read_geometry.h>

#include <deal.II/base/utilities.h>

#include <fstream>

using namespace layouts;

namespace
{
template <int dim>
void expect_forty_iterations(PatchMesh<dim> mesh, const ElasticityProblem<dim> &problem,
                             const unsigned int n_cycles)
{
  ElasticitySolver<dim> solver(mesh, problem);
  solver.options().max_cycles = n_cycles;
  solver.run([](const CycleResult &result) {
    EXPECT_LE(result.iterations, 40U) << "cycle " << result.cycle;
    EXPECT_THAT(result.warnings, testing::IsEmpty()) << "cycle " << result.cycle;
  });
}

/// Odd seeds have only the moduli 1 and 10⁶, and even ones any between.
template <int dim>
ElasticityProblem<dim> with_six_decades(ElasticityProblem<dim> problem,
                                        const unsigned int n_patches, const unsigned int seed)
{
  std::mt19937 random(seed);
  for (unsigned int k = 0; k < n_patches; ++k)
    problem.elastic_modulus.set({k},
                                std::pow(1e6, seed % 2 == 1 ? random() % 2 : random() % 61 / 60.));
  return problem;
}

/// With ν = 0 a cantilever plate is a beam, whose tip sinks by 3 / (2 t²) under a unit weight.
/// Cubic splines give that value exactly, and shear adds about t² to it.
template <int dim>
void expect_beam_deflection(const double thickness, const unsigned int n_patches,
                            const unsigned int splits, const double tension = 0,
                            const double memory_budget = 0)
{
  SCOPED_TRACE(testing::Message() << dim << "D, " << n_patches << " patches, splits " << splits);
  const Geometry<dim> geometry = box_of<dim>({1, dim == 2 ? thickness : 1, thickness},
                                             {n_patches, dim == 2 ? 1 : n_patches, 1});
  ElasticityProblem<dim> problem = cantilever(geometry, 0);
  problem.traction[0].set(geometry.boundaries.at("right"), tension);
  PatchMesh<dim> mesh = default_mesh(geometry, splits);
  ElasticitySolver<dim> solver(mesh, problem);
  solver.options().memory_budget = memory_budget;
  const CycleResult result = solver.solve();
  EXPECT_LE(result.iterations, 40U);
  EXPECT_THAT(result.warnings, testing::IsEmpty());
  EXPECT_EQ(result.n_recomputed > 0, memory_budget > 0);
  const double deflection = solver.sample({Point<dim>::unit_vector(0)})[0]->displacement[dim - 1];
  EXPECT_NEAR(deflection * thickness * thickness / -1.5, 1, tension == 0 ? 3e-6 : 1e-4);
  EXPECT_NEAR(solver.reactions().at("left")[dim - 1] / thickness, 1, 1e-3);
}

/// Clamps the first boundary of each file that the survey says can be solved.
template <int dim>
void survey_hard_bodies(const std::string &name, const unsigned int degree)
{
  const std::filesystem::path folder = shared_dir() / name;
  std::ifstream table(folder / "survey.tsv");
  if (!table)
    GTEST_SKIP() << folder << " is absent";
  unsigned int seed = 0;
  for (std::string line; std::getline(table, line);) {
    const auto row = Utilities::split_string_list(line, '\t');
    if (row.at(1) != "solve")
      continue;
    SCOPED_TRACE(row[0]);
    const Geometry<dim> geometry = read_geometry<dim>(folder / row[0]);
    ElasticityProblem<dim> problem;
    problem.elastic_modulus = 1.;
    problem.body_force[0] = problem.body_force[dim - 1] = -1.;
    problem.clamp({0});
    const PatchMesh<dim> mesh = default_mesh(geometry, geometry.n_patches() == 1 ? 1 : 0, degree);
    const unsigned int n_cycles = dim == 2 ? 3 : 1;
    if (geometry.n_patches() > 1)
      expect_forty_iterations(mesh, with_six_decades(problem, geometry.n_patches(), ++seed),
                              n_cycles);
    problem.poisson_ratio = 0.4999;
    expect_forty_iterations(mesh, problem, n_cycles);
  }
  EXPECT_GT(seed, 0U);
}

class HardBodiesOfOthers : public testing::TestWithParam<int>
{
};
} // namespace

TEST(ParallelHardBodies, RubberTakesAtMostFortyIterations)
{
  for (unsigned int seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    const PatchMesh<2> mesh = random_mesh(seed, 2 + seed % 3, 8, 2, MPI_COMM_WORLD);
    expect_forty_iterations(mesh, cantilever(mesh.geometry(), 0.4999), 4);
  }
  const PatchMesh<3> mesh = hanging_mesh<3>(1, 2, 3, MPI_COMM_WORLD);
  expect_forty_iterations(mesh, cantilever(mesh.geometry(), 0.4999), 1);
}

TEST(ParallelHardBodies, SixDecadesTakeAtMostFortyIterations)
{
  for (unsigned int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const PatchMesh<2> mesh = random_mesh(seed / 2, 2 + seed % 3, 15, 2, MPI_COMM_WORLD);
    expect_forty_iterations(mesh, with_six_decades(cantilever(mesh.geometry()), 16, seed), 4);
  }
  const Geometry<3> block = turned_at_random(box_of<3>({1, 1, 1}, {3, 3, 2}), 1);
  for (const unsigned int seed : {1, 2})
    expect_forty_iterations(default_mesh(block, 0, 2),
                            with_six_decades(cantilever(block), 18, seed), 2);
}

TEST(ParallelHardBodies, ThinPlatesTakeAtMostFortyIterations)
{
  for (const unsigned int n_patches : {1, 2, 20}) {
    const Geometry<2> strip = box_of<2>({1, 1e-3, 0}, {n_patches, 1, 1});
    expect_forty_iterations(default_mesh(strip), cantilever(strip), 8);
    expect_forty_iterations(default_mesh(strip, 0, 4), cantilever(strip), 5);
  }
  const Geometry<3> plate = turned_at_random(box_of<3>({1, 1, 1e-3}, {3, 2, 1}), 1);
  expect_forty_iterations(default_mesh(plate, 0, 2), cantilever(plate), 2);

  // Each patch is 1 : 1000 here, and the primal problem is all but singular.
  const Geometry<3> wide = box_of<3>({3, 3, 1e-3}, {3, 3, 1});
  expect_forty_iterations(default_mesh(wide, 1, 2), cantilever(wide), 1);

  // A curved shell, clamped along a straight edge.
  const Geometry<3> roof =
      Shapes::extrude(Shapes::annulus_sector(1, 1.001, 1.2, 1, 3), {0, 0.5, 1});
  ElasticityProblem<3> problem;
  problem.elastic_modulus = 1.;
  problem.pressure.set(roof.boundaries.at("outer"), 1.);
  problem.clamp(roof.boundaries.at("start"));
  expect_forty_iterations(default_mesh(roof), problem, 1);
}

TEST(ParallelHardBodies, RoundingDoesNotSpoilAThinPlate)
{
  for (const unsigned int splits : {0, 1, 2, 3})
    expect_beam_deflection<2>(1e-3, 1, splits);
  expect_beam_deflection<2>(1e-3, 50, 0);
  expect_beam_deflection<3>(1e-3, 1, 1);
  expect_beam_deflection<3>(1e-3, 3, 0);
  expect_beam_deflection<2>(1e-3 / 3, 3, 1);
  expect_beam_deflection<3>(1e-3 / 3, 3, 0);
  // Bending has a millionth of the energy here, but about half of the displacement.
  expect_beam_deflection<2>(1e-3, 4, 0, 1e6);
  // No factors are kept.
  expect_beam_deflection<2>(1e-3, 4, 0, 0, 1);
}

TEST(ParallelHardBodies, AStripBeyondDoublePrecisionIsRightOrSaysSo)
{
  // Rounding decides which of them go wrong, so there are many.
  for (const double thickness :
       {1e-4, 3e-5, 1e-5, 6e-6, 5e-6, 4e-6, 3e-6, 2.5e-6, 2e-6, 1.7e-6, 1.5e-6, 1.2e-6, 1e-6})
    for (const unsigned int n_patches : {1, 2, 5}) {
      const Geometry<2> strip = box_of<2>({1, thickness, 0}, {n_patches, 1, 1});
      PatchMesh<2> mesh = default_mesh(strip);
      ElasticitySolver<2> solver(mesh, cantilever(strip, 0));
      try {
        if (solver.solve().warnings.empty()) {
          const double deflection = solver.sample({{1, 0}})[0]->displacement[1];
          EXPECT_NEAR(deflection * thickness * thickness, -1.5, 1e-3)
              << thickness << ", " << n_patches;
        }
      } catch (const ExcInvalidInput &error) {
        // A clamp that is this short counts as a hinge.
        EXPECT_LE(thickness, 1e-6) << error.what();
      } catch (const ExcComputationFailed &error) {
        EXPECT_THAT(error.what(), testing::HasSubstr("too slender"))
            << thickness << ", " << n_patches;
      }
    }
}

TEST(ParallelHardBodies, RoundingDoesNotSpoilAFreeStrip)
{
  // Moments at the ends give σ_xx = y - t / 2, and so the curvature 1.
  const Geometry<2> strip = box_of<2>({1, 1e-3, 0}, {4, 1, 1});
  ElasticityProblem<2> problem;
  problem.elastic_modulus = 1.;
  problem.plane = Plane::stress;
  for (const char *end : {"left", "right"})
    problem.pressure.set(strip.boundaries.at(end), scalar<2>([](auto &x) { return 5e-4 - x[1]; }));
  PatchMesh<2> mesh = default_mesh(strip, 1);
  ElasticitySolver<2> solver(mesh, problem);
  solver.solve();
  const auto samples = solver.sample({{0, 0}, {0.5, 0}});
  EXPECT_NEAR(samples[1]->displacement[1] - samples[0]->displacement[1], 0.125, 1e-7);
}

TEST_P(HardBodiesOfOthers, TakeAtMostFortyIterations)
{
  if (GetParam() == 2)
    survey_hard_bodies<2>("geometries", 3);
  else
    survey_hard_bodies<3>("volumes", 2);
}

INSTANTIATE_TEST_SUITE_P(Long, HardBodiesOfOthers, testing::Values(2, 3));
