#include <gmock/gmock.h>

#include "support/oriented_patches.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>

using namespace layouts;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// The boundary ids whose midpoints make a formula zero.
template <int dim>
std::vector<unsigned int> ids_where(const Geometry<dim> &geometry, const std::string &zero)
{
  const Expression<dim> formula(zero);
  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    if (std::abs(formula.value(geometry.boundary_midpoint(id))) < 1e-9)
      ids.push_back(id);
  return ids;
}

template <int dim>
Geometry<dim> joined(Geometry<dim> geometry, const std::string &first, const std::string &second,
                     const int sign)
{
  geometry.make_periodic(ids_where(geometry, first), ids_where(geometry, second), sign);
  return geometry;
}

/// Solves -Δu = f on a mesh that is split at random. The Dirichlet data are right only where
/// `wrong` is zero, so that they cannot stand in for a seam.
template <int dim>
CycleResult solve_periodic(const Geometry<dim> &geometry, const std::string &u,
                           const std::string &f, const std::string &wrong,
                           const unsigned int n_splits, const unsigned int seed = 0)
{
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = dim == 2 ? 4 : 3;
  data.knot_spans = {dim == 2 ? 6U : 3U};
  PatchMesh<dim> mesh(geometry, MPI_COMM_WORLD, data);
  std::mt19937 random(seed);
  for (unsigned int i = 0; i < n_splits; ++i) {
    std::vector<bool> flags(mesh.n_patches());
    flags[random() % flags.size()] = true;
    mesh.refine(flags);
  }
  DiffusionProblem<dim> problem;
  problem.exact_solution = std::make_shared<Expression<dim>>(u);
  problem.source = std::make_shared<Expression<dim>>(f);
  problem.dirichlet = std::make_shared<Expression<dim>>(u + " + " + wrong);
  AdaptiveOptions options;
  options.tolerance = 1e-12;
  options.solver.condition_bound = seed % 2 == 0 ? 0 : 1.5;
  CycleResult result = DiffusionSolver<dim>(mesh, problem, options).solve();
  EXPECT_LE(result.iterations, 45U);
  return result;
}

void expect_exact(const CycleResult &result)
{
  EXPECT_LT(*result.h1_error, 1e-8);
  EXPECT_LT(*result.l2_error, 1e-8);
  EXPECT_LT(*result.estimate, 1e-6);
}

/// A wrong jump at the seam would make the estimate as large as the norm.
void expect_close(const CycleResult &result, const double share)
{
  EXPECT_LT(*result.h1_error, share * result.energy_norm);
  EXPECT_LT(*result.l2_error, share * result.energy_norm / 10);
  EXPECT_LT(*result.estimate, 30 * *result.h1_error);
}

// Cubics whose values and slopes at 0 and 1 are equal, or opposite.
const std::string even_x = "(x * (x - 1) * (2 * x - 1))";
const std::string even_xx = "(12 * x - 6)";
const std::string odd_x = "(4 * x^3 - 5 * x^2 - x + 1)";
const std::string odd_xx = "(24 * x - 10)";

std::string in(const char variable, std::string formula)
{
  std::replace(formula.begin(), formula.end(), 'x', variable);
  return formula;
}
} // namespace

TEST(ParallelPeriodic, CubicsAreExactAcrossTJunctionsBesideDirichletSides)
{
  for (unsigned int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Geometry<2> square = random_square(random, seed / 2, {0.5, 1. / 3, 0.37});
    expect_exact(solve_periodic(joined(square, "x", "x - 1", 1), "(3 + " + even_x + ") * (1 + y)",
                                "-(1 + y) * " + even_xx, "y * (1 - y)", seed % 5, seed));
    expect_exact(solve_periodic(joined(square, "x", "x - 1", -1), odd_x + " * (1 + y)",
                                "-(1 + y) * " + odd_xx, "y * (1 - y)", seed % 5, seed));
  }
}

TEST(ParallelPeriodic, DoublyPeriodicCellsFloatAndAntiperiodicOnesAreHeld)
{
  for (unsigned int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Geometry<2> square = random_square(random, seed / 4, {0.5, 0.25});
    const bool x_odd = seed % 2 == 1;
    const bool y_odd = seed % 4 >= 2;
    const std::string a = x_odd ? odd_x : even_x;
    const std::string b = in('y', y_odd ? odd_x : even_x);
    const std::string f =
        dealieti::internal::concatenate("-", x_odd ? odd_xx : even_xx, " * ", b, " - ", a, " * ",
                                        in('y', y_odd ? odd_xx : even_xx));
    expect_exact(solve_periodic(
        joined(joined(square, "x", "x - 1", x_odd ? -1 : 1), "y", "y - 1", y_odd ? -1 : 1),
        dealieti::internal::concatenate(a, " * ", b), f, "1", seed % 3, seed));
  }
}

TEST(ParallelPeriodic, TheApexOfAnAntiperiodicSectorIsZero)
{
  // x y changes its sign with a quarter turn, and x² + y² does not.
  for (unsigned int n_splits = 0; n_splits < 4; ++n_splits) {
    const Geometry<2> square = Shapes::rectangles({0, 1}, {0, 1});
    const std::string wrong = "(1 - x) * (1 - y)";
    expect_exact(solve_periodic(joined(square, "y", "x", -1), "x * y + x^2 - y^2", "0", wrong,
                                n_splits, n_splits));
    expect_exact(solve_periodic(joined(square, "y", "x", 1), "1 + x^2 + y^2 + x*y*(x^2 - y^2)",
                                "-4", wrong, n_splits, n_splits));
    const Geometry<2> wedge = Shapes::annulus_sector(0, 1, numbers::PI / 3, 1, 1);
    expect_close(solve_periodic(joined(wedge, "y", "y - sqrt(3) * x", -1),
                                "x^3 - 3*x*y^2 + 3*x^2*y - y^3", "0", "1 - x^2 - y^2", n_splits),
                 1e-3);
  }
}

TEST(ParallelPeriodic, CubicsAreExactAcrossHangingFaces)
{
  for (unsigned int seed = 0; seed < 8; ++seed) {
    SCOPED_TRACE(seed);
    const Geometry<2> base =
        Shapes::rectangles(seed < 4 ? std::vector{0., 1.} : std::vector{0., 0.4, 1.}, {0, 1});
    const bool is_odd = seed % 2 == 1;
    const std::string a = is_odd ? odd_x : even_x;
    const std::string a_xx = is_odd ? odd_xx : even_xx;
    const std::string b = in('y', even_x);
    const Geometry<3> once = joined(turned_at_random(Shapes::extrude(base, {0, 1}), seed), "x",
                                    "x - 1", is_odd ? -1 : 1);
    expect_exact(solve_periodic(once, a + " * (1 + y * z)", "-(1 + y * z) * " + a_xx,
                                "y * z * (1 - y) * (1 - z)", seed / 2 % 3, seed));
    const Geometry<3> thrice = joined(joined(once, "y", "y - 1", 1), "z", "z - 1", 1);
    expect_exact(solve_periodic(
        thrice, dealieti::internal::concatenate(a, " * ", b),
        dealieti::internal::concatenate("-", a_xx, " * ", b, " - ", a, " * ", in('y', even_xx)),
        "1", seed / 2 % 3, seed));
  }
}

TEST(ParallelPeriodic, SectorsOfVolumesTurnAboutTheirAxis)
{
  const Geometry<2> square = Shapes::rectangles({0, 1}, {0, 1});
  const std::string wrong = "(1 - x) * (1 - y) * z * (1 - z)";
  for (unsigned int n_splits = 0; n_splits < 3; ++n_splits) {
    const Geometry<3> cube = turned_at_random(Shapes::extrude(square, {0, 1}), n_splits);
    expect_exact(solve_periodic(joined(cube, "y", "x", -1), "(x * y + x^2 - y^2) * (1 + z)", "0",
                                wrong, n_splits));
    expect_exact(solve_periodic(joined(cube, "y", "x", 1), "x^2 + y^2 + z^3", "-4 - 6 * z", wrong,
                                n_splits));
  }
  const Geometry<2> wedge =
      joined(Shapes::annulus_sector(0, 1, numbers::PI / 2, 1, 2), "y", "x", -1);
  expect_close(solve_periodic(Shapes::extrude(wedge, {0, 1}), "(x * y + x^2 - y^2) * (1 + z)", "0",
                              "(1 - x^2 - y^2) * z * (1 - z)", 1),
               3e-3);
}

TEST(ParallelPeriodic, ArcsOfDifferentRadiiCanBeJoined)
{
  // In s = log r the ring is a rectangle. The arcs' natural direction would mirror it.
  Geometry<2> ring = Shapes::annulus_sector(1, 2, 1, 1, 1);
  ring.join_periodic(ring.boundaries.at("inner")[0], ring.boundaries.at("outer")[0], -1);
  const std::string u = "(cos(pi * log(x^2 + y^2) / log(4) + 1) * exp(pi * atan2(y, x) / log(2)))";
  expect_close(solve_periodic(ring, u, "0", "y * (atan2(y, x) - 1)", 2), 1e-3);
}

TEST(Periodic, SidesThatDoNotFitAreRefused)
{
  const auto refuses = [](const auto &work, const std::string &text) {
    EXPECT_THAT(work, ThrowsMessage<ExcInvalidInput>(HasSubstr(text)));
  };
  const Geometry<2> strip = Shapes::rectangles({0, 2}, {0, 1});
  refuses([&] { joined(strip, "x", "y", 1); }, "no translation or rotation");
  refuses([&] { joined(strip, "x * y", "(x - 2) * (y - 1)", 1); }, "no translation or rotation");
  refuses([&] { joined(strip, "x", "x", 1); }, "given twice");
  refuses([&] { joined(strip, "x", "x - 3", 1); }, "empty");
  refuses([&] { joined(strip, "x", "x - 2", 2); }, "1 or -1");
  refuses([&] { joined(Shapes::extrude(strip, {0, 1}), "x", "y", 1); }, "no translation");

  MultiPatchSpace<2>::AdditionalData vectors;
  vectors.n_components = 2;
  const PatchMesh<2> sector = mesh_of(joined(Shapes::rectangles({0, 1}, {0, 1}), "y", "x", 1), 2);
  refuses([&] { MultiPatchSpace<2>(sector, vectors); }, "across a rotation");
}
