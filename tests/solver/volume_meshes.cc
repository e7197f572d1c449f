#include <gmock/gmock.h>

#include "base/tensor_index.h"
#include "grid/patch_layout.h"

#include <deal.IETI/expression/expression.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/diffusion_solver.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <random>

using namespace dealieti;
using dealieti::internal::TensorIndex;

namespace
{
using Corners = std::array<Point<3>, 8>;

/// A trilinear patch in a random one of its 48 orientations.
NURBSPatch<3> turned_hexahedron(const Corners &corners, std::mt19937 &random)
{
  std::array<unsigned int, 3> axes = {0, 1, 2};
  for (unsigned int i = random() % 6; i > 0; --i)
    std::next_permutation(axes.begin(), axes.end());
  const unsigned int mirror = random() % 8;
  std::vector<Point<3>> points;
  for (const auto &at : TensorIndex<3>::cube(2))
    points.push_back(
        corners[((at[0] << axes[0]) + (at[1] << axes[1]) + (at[2] << axes[2])) ^ mirror]);
  return {{KnotVector(), KnotVector(), KnotVector()}, points};
}

/// The images of the cells of a grid.
template <typename Map>
Geometry<3> mapped_cells(const std::array<unsigned int, 3> &cells, const Map &map,
                         std::mt19937 &random)
{
  std::vector<NURBSPatch<3>> patches;
  for (const auto &cell : TensorIndex<3>(cells)) {
    Corners corners;
    for (const auto &at : TensorIndex<3>::cube(2))
      corners[TensorIndex<3>::cube(2)(at)] = map(cell[0] + at[0], cell[1] + at[1], cell[2] + at[2]);
    patches.push_back(turned_hexahedron(corners, random));
  }
  return Geometry<3>(patches);
}

/// Blocks; three wedges around an axis; or pyramids with a common tip.
Geometry<3> body_of_kind(const unsigned int kind, std::mt19937 &random)
{
  using Index = const unsigned int;
  if (kind == 0)
    return mapped_cells(
        {2, 2, 1}, [](Index i, Index j, Index k) { return Point<3>(i + 0.2 * j, j, k + 0.1 * i); },
        random);
  if (kind == 1)
    return mapped_cells(
        {1, 3, 1},
        [](Index i, Index j, Index k) {
          const double angle = 2 * numbers::PI * (j % 3) / 3;
          return Point<3>(i * std::cos(angle), i * std::sin(angle), k);
        },
        random);
  return mapped_cells(
      {2, 1, 1}, [](Index i, Index j, Index k) { return Point<3>(k * (i - 1.), k * (j - 0.5), k); },
      random);
}

PatchMesh<3> refined_at_random(const Geometry<3> &geometry, const unsigned int degree,
                               const unsigned int n_spans, const unsigned int n_times,
                               std::mt19937 &random)
{
  PatchMesh<3>::AdditionalData data;
  data.degree = degree;
  data.knot_spans = {n_spans};
  data.aspect_ratio_limit = 0;
  PatchMesh<3> mesh(geometry, MPI_COMM_WORLD, data);
  for (unsigned int i = 0; i < n_times; ++i) {
    std::vector<bool> flags(mesh.n_patches(), false);
    flags[random() % flags.size()] = true;
    mesh.refine(flags);
  }
  return mesh;
}

DiffusionSolver<3>::AdditionalData automatic_options(const double tolerance)
{
  DiffusionSolver<3>::AdditionalData options;
  options.tolerance = tolerance;
  options.solver.automatic_modes = true;
  return options;
}

/// The largest difference between the values just before and just behind points of the interfaces.
double largest_jump(const MultiPatchSpace<3> &space, const PatchVectors &solution)
{
  std::mt19937 random(1);
  std::vector<Point<3>> points;
  for (const auto &facet : space.layout().facets)
    if (facet.kind == dealieti::internal::FacetKind::fine && space.layout().is_owned(facet.patch)) {
      Point<3> parameter = facet.lower;
      for (unsigned int d = 0; d < 3; ++d)
        parameter[d] += facet.extends(d) ? std::uniform_real_distribution(0.05, 0.95)(random) : 0;
      for (const double step : {-1e-7, 2e-7}) {
        parameter[facet.side / 2] += step;
        points.push_back(space.layout().point(facet.patch, parameter));
      }
    }
  std::vector<Point<3>> of_all_ranks;
  for (const auto &some : Utilities::MPI::all_gather(space.communicator(), points))
    of_all_ranks.insert(of_all_ranks.end(), some.begin(), some.end());
  const auto values = evaluate_at_points(space, solution, of_all_ranks);
  double largest = 0;
  for (std::size_t i = 0; i < values.size(); i += 2)
    largest = std::max(largest, std::abs(values[i].value().value - values[i + 1].value().value));
  return largest;
}
} // namespace

TEST(ParallelVolumeMeshes, EveryDegreeAndNumberOfSpansReproducesALinearFunction)
{
  std::mt19937 random(1);
  DiffusionProblem<3> problem;
  problem.dirichlet = problem.exact_solution = std::make_shared<Expression<3>>("x + 2*y + 3*z");
  for (const auto &[degree, n_spans] :
       {std::pair(1U, 1U), {1, 2}, {1, 4}, {2, 1}, {2, 2}, {3, 1}, {2, 3}})
    for (unsigned int kind = 0; kind < 3; ++kind) {
      SCOPED_TRACE(testing::Message() << degree << ", " << n_spans << ", kind " << kind);
      PatchMesh<3> mesh = refined_at_random(body_of_kind(kind, random), degree, n_spans, 2, random);
      const CycleResult result =
          DiffusionSolver<3>(mesh, problem, automatic_options(1e-11)).solve();
      EXPECT_LT(result.h1_error.value(), 1e-8);
    }
}

TEST(ParallelVolumeMeshes, SolutionsAreContinuousAndQuickWithEveryPreconditioner)
{
  using Preconditioner = SolverIETIDP::Preconditioner;
  std::mt19937 random(2);
  DiffusionProblem<3> problem;
  problem.source = 5.;
  problem.dirichlet = std::make_shared<Expression<3>>("sin(2*x + y) * z");
  for (unsigned int kind = 0; kind < 3; ++kind) {
    PatchMesh<3> mesh = refined_at_random(body_of_kind(kind, random), 2, 3, 3, random);
    DiffusionSolver<3> solver(mesh, problem, automatic_options(1e-8));
    const CycleResult deluxe = solver.solve();
    EXPECT_LE(deluxe.iterations, 40U);
    EXPECT_LT(largest_jump(solver.space(), solver.solution()), 1e-5);
    for (const Preconditioner other : {Preconditioner::selection, Preconditioner::edge}) {
      solver.options().solver.preconditioner = other;
      EXPECT_NEAR(solver.solve().energy_norm, deluxe.energy_norm, 1e-6);
    }
  }
}

TEST(VolumeMeshes, TouchingPatchesDifferByOneLevelAtMost)
{
  std::mt19937 random(3);
  PatchMesh<3> mesh = refined_at_random(body_of_kind(0, random), 2, 3, 0, random);
  for (unsigned int i = 0; i < 4; ++i) {
    std::vector<bool> flags(mesh.n_patches(), false);
    unsigned int smallest = 0;
    for (unsigned int k = 0; k < flags.size(); ++k)
      smallest = mesh.patch(k).extent[0] <= mesh.patch(smallest).extent[0] ? k : smallest;
    flags[smallest - smallest % 3] = true;
    mesh.refine(flags);
  }
  const auto &layout = *mesh.layout();
  double finest = 1;
  for (unsigned int k = 0; k < mesh.n_patches(); ++k) {
    finest = std::min(finest, mesh.patch(k).extent[0]);
    for (const auto &at : TensorIndex<3>::cube(2))
      for (unsigned int l = 0; l < mesh.n_patches(); ++l)
        if (mesh.patch(l).extent[0] > 2 * mesh.patch(k).extent[0]) {
          const Patch<3> &large = mesh.patch(l);
          EXPECT_FALSE(layout.map_of(l)
                           .restricted(large.lower, large.lower + large.extent)
                           .find_parameter(layout.point(k, Point<3>(at[0], at[1], at[2])), 1e-10));
        }
  }
  EXPECT_LE(finest, 1. / 8);
}

TEST(VolumeMeshes, SheetsShareTheirKnotsAndTheirCuts)
{
  const Geometry<3> geometry = Shapes::extrude(Shapes::rectangles({0, 8, 9}, {0, 1, 2}), {0, 1});
  PatchMesh<3>::AdditionalData data;
  data.degree = 1;
  data.knot_spans = {2, 3, 2, 2};
  const PatchMesh<3> mesh(geometry, MPI_COMM_SELF, data);
  // The two patches of length 8 are quartered. Halves and thirds merge into four spans.
  ASSERT_EQ(mesh.n_patches(), 10U);
  for (unsigned int k = 0; k < mesh.n_patches(); ++k) {
    EXPECT_EQ(mesh.patch(k).knots[2].n_spans(), 4U);
    EXPECT_EQ(mesh.patch(k).knots[1].n_spans(), mesh.patch(k).geometry_patch < 2 ? 4U : 2U);
  }
}

TEST(VolumeMeshes, ARingOfOnePatchAroundItsAxisSolvesAfterUnevenSplitting)
{
  const Geometry<3> cylinder =
      Shapes::extrude(Shapes::annulus_sector(0, 1, 2 * numbers::PI, 1, 1), {0, 1});
  DiffusionProblem<3> problem;
  problem.source = 4.;
  problem.neumann.set(cylinder.boundaries.at("back"), 0.);
  problem.neumann.set(cylinder.boundaries.at("front"), 0.);
  std::mt19937 random(4);
  for (const unsigned int n_times : {0, 2}) {
    PatchMesh<3> mesh = refined_at_random(cylinder, 2, 2, n_times, random);
    const CycleResult result = DiffusionSolver<3>(mesh, problem, automatic_options(1e-8)).solve();
    // u = 1 - r², so that ∫ |∇u|² = 2π.
    EXPECT_NEAR(result.energy_norm, std::sqrt(2 * numbers::PI), 1e-4);
    EXPECT_LE(result.iterations, 40U);
  }
}

TEST(ParallelVolumeMeshes, LayersOfAnyThicknessAndCoefficientTakeAtMostFortyIterations)
{
  for (unsigned int seed = 0; seed < 3; ++seed) {
    std::mt19937 random(seed);
    std::uniform_real_distribution share(0., 1.);
    std::vector<double> levels = {0};
    for (unsigned int i = 0; i < 4; ++i)
      levels.push_back(levels.back() + std::pow(1e-5, share(random)));
    const Geometry<3> geometry = Shapes::extrude(Shapes::rectangles({0, 1, 2}, {0, 1, 2}), levels);
    DiffusionProblem<3> problem;
    problem.source = 1.;
    for (unsigned int k = 0; k < geometry.n_patches(); ++k)
      problem.coefficient.set({k}, std::pow(1e10, share(random)));
    PatchMesh<3> mesh = refined_at_random(geometry, 2, 3, 1, random);
    DiffusionSolver<3> solver(mesh, problem, automatic_options(1e-8));
    const CycleResult result = solver.solve();
    EXPECT_LE(result.iterations, 40U) << seed;
    // With u = 0 on the boundary, the Galerkin solution has ∫ ν |∇u|² = ∫ f u.
    double work = 0;
    for (const auto &integrals : solver.integrals())
      work += integrals.value;
    EXPECT_NEAR(result.energy_norm * result.energy_norm / work, 1, 1e-5) << seed;
  }
}

TEST(ParallelVolumeMeshes, NeedlesBesidePlatesCarryAUniformFlux)
{
  const Geometry<3> geometry =
      Shapes::extrude(Shapes::rectangles({0, 1e-5, 1}, {0, 1e-5, 1}), {0, 1, 2});
  DiffusionProblem<3> problem;
  problem.dirichlet.set(geometry.boundaries.at("right"), 1.);
  for (const char *name : {"bottom", "top", "back", "front"})
    problem.neumann.set(geometry.boundaries.at(name), 0.);
  std::mt19937 random(5);
  for (unsigned int n_times = 1; n_times < 4; ++n_times) {
    PatchMesh<3> mesh = refined_at_random(geometry, 2, 3, n_times, random);
    const CycleResult result = DiffusionSolver<3>(mesh, problem, automatic_options(1e-8)).solve();
    EXPECT_LE(result.iterations, 40U);
    EXPECT_NEAR(result.energy_norm, std::sqrt(2.), 1e-6);
  }
}
