#include <gmock/gmock.h>

#include "support/oriented_patches.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/numerics/solution_integrals.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>
#include <deal.IETI/physics/elasticity/elasticity_solver.h>

#include <cmath>

using namespace layouts;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;

namespace
{
/// The boundary ids of the unit box at which a coordinate has a value.
template <int dim>
std::vector<unsigned int> ids_at(const PatchMesh<dim> &mesh, const unsigned int d,
                                 const double value)
{
  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < mesh.geometry().boundary().size(); ++id)
    if (std::abs(mesh.geometry().boundary_midpoint(id)[d] - value) < 1e-9)
      ids.push_back(id);
  return ids;
}

template <int dim>
void expect_free_bar_to_stretch()
{
  PatchMesh<dim> mesh = hanging_mesh<dim>(5, 2, 2, MPI_COMM_WORLD);
  ElasticityProblem<dim> problem;
  problem.elastic_modulus = 4.;
  problem.plane = Plane::stress;
  problem.traction[0].set(ids_at(mesh, 0, 0), -2.);
  problem.traction[0].set(ids_at(mesh, 0, 1), 2.);
  ElasticitySolver<dim> solver(mesh, problem);
  EXPECT_THAT(solver.solve().warnings,
              ElementsAre(AllOf(HasSubstr("translation along y"), HasSubstr("rotation about"),
                                HasSubstr("rigid motions removed"))));
  // Without rigid motions the middle stays where it is.
  const Tensor<1, dim> u = solver.sample({Point<dim>()})[0].value().displacement;
  for (unsigned int d = 0; d < dim; ++d)
    EXPECT_NEAR(u[d], d == 0 ? -0.25 : 0.3 * 0.25, 1e-7);
}

template <int dim>
void expect_refusal(PatchMesh<dim> &mesh, ElasticityProblem<dim> problem,
                    const testing::Matcher<std::string> &message)
{
  problem.elastic_modulus = 1.;
  EXPECT_THAT([&] { ElasticitySolver<dim>(mesh, problem).solve(); },
              ThrowsMessage<ExcInvalidInput>(message));
}

/// The fluxes of u = exp(x) sin(y + 1) + x² through the sides x = 0, x = 1, y = 0 and y = 1, of
/// which the last is a Neumann side, less their exact values.
template <int dim>
std::vector<double> flux_errors(const unsigned int knot_spans)
{
  PatchMesh<dim> mesh = hanging_mesh<dim>(7, 2, knot_spans, MPI_COMM_WORLD);
  DiffusionProblem<dim> problem;
  problem.source = -2.;
  problem.dirichlet = std::make_shared<Expression<dim>>("exp(x) * sin(y + 1) + x^2");
  problem.neumann.set(ids_at(mesh, 1, 1), std::make_shared<Expression<dim>>("exp(x) * cos(2)"));
  std::map<std::string, std::vector<unsigned int>> sides;
  for (unsigned int side = 0; side < 2 * dim; ++side)
    sides[std::to_string(side)] = ids_at(mesh, side / 2, side % 2);
  const auto form = std::make_shared<DiffusionForm<dim>>(problem);
  AdaptiveSolver<dim> solver(mesh, {form, nullptr, {{FunctionRole::source, {}}}});
  solver.options().tolerance = 1e-12;
  solver.solve();
  const double across = std::cos(1) - std::cos(2);
  std::vector<double> errors = {
      across, -M_E * across - 2, (M_E - 1) * std::cos(1), (1 - M_E) * std::cos(2), 0, 0};
  double total = 0;
  for (const auto &[name, flux] :
       boundary_fluxes(solver.space(), *form, solver.solution(), sides)) {
    errors[std::stoi(name)] += flux[0];
    total += flux[0];
  }
  EXPECT_NEAR(total, 2, 1e-9);
  return errors;
}
} // namespace

TEST(ParallelFreeBodies, BalancedLoadsAreSolvedWithoutRigidMotions)
{
  expect_free_bar_to_stretch<2>();
  expect_free_bar_to_stretch<3>();
}

TEST(ParallelFreeBodies, ARingUnderPressureNeedsNoSupport)
{
  // Lamé: u_r = (1 + ν) p a² ((1 - 2ν) r + b² / r) / (E (b² - a²)). No spline here is a rotation.
  const Geometry<2> ring = Shapes::annulus_sector(1, 2, 2 * M_PI, 1, 3);
  PatchMesh<2> mesh(ring, MPI_COMM_WORLD);
  ElasticityProblem<2> problem;
  problem.elastic_modulus = 1.;
  problem.pressure.set(ring.boundaries.at("inner"), 1.);
  ElasticitySolver<2> solver(mesh, problem);
  solver.options().max_cycles = 2;
  solver.run();
  for (const double angle : {0., 1., 2.5, 4.}) {
    const Point<2> outwards(std::cos(angle), std::sin(angle));
    EXPECT_LT((solver.sample({1.5 * outwards})[0].value().displacement -
               1.3 * (0.4 * 1.5 + 4 / 1.5) / 3 * outwards)
                  .norm(),
              1e-4);
  }
}

TEST(ParallelFreeBodies, TheFreeMotionIsNamed)
{
  PatchMesh<2> square = hanging_mesh<2>(2, 2, 2, MPI_COMM_WORLD);
  ElasticityProblem<2> on_rollers;
  on_rollers.displacement[1].set(ids_at(square, 1, 0), 0.);
  on_rollers.body_force[0] = 3.;
  expect_refusal(square, on_rollers,
                 AllOf(HasSubstr("against translation along x,"), HasSubstr("force of 3 "),
                       Not(HasSubstr("rotation"))));

  // Each of two sides is held along itself, which leaves the rotation about their corner.
  ElasticityProblem<2> hinged;
  hinged.displacement[0].set(ids_at(square, 1, 0), 0.);
  hinged.displacement[1].set(ids_at(square, 0, 1), 0.);
  hinged.body_force[1] = -1.;
  expect_refusal(square, hinged,
                 AllOf(HasSubstr("against rotation about (1, 0),"), HasSubstr("moment of 0.5 ")));

  PatchMesh<3> cube = hanging_mesh<3>(2, 2, 2, MPI_COMM_WORLD);
  ElasticityProblem<3> twisted;
  twisted.displacement[2].set(ids_at(cube, 2, 0), 0.);
  twisted.body_force[0] = std::make_shared<Expression<3>>("0.5 - y");
  expect_refusal(cube, twisted,
                 HasSubstr("drives the rotation about the axis along z through (0.5, 0.5, 0.5)"));
}

TEST(ParallelFreeBodies, EachPieceHasItsOwnMotions)
{
  // The left square is clamped, and the right one stands on rollers under its weight.
  const Geometry<2> squares = Shapes::rectangles({0, 1, 2, 3}, {0, 1}, {1});
  PatchMesh<2> mesh(squares, MPI_COMM_WORLD);
  ElasticityProblem<2> problem;
  problem.elastic_modulus = 2.;
  problem.poisson_ratio = 0.;
  problem.body_force[1] = -1.;
  problem.clamp(squares.boundaries.at("left"));
  problem.displacement[1].set(squares.boundary_ids(1, 2), 0.);
  ElasticitySolver<2> solver(mesh, problem);
  EXPECT_THAT(solver.solve().warnings,
              ElementsAre(HasSubstr("patch 1 against translation along x;")));
  EXPECT_LT((solver.sample({{2.9, 1}})[0].value().displacement - Point<2>(0, -0.25)).norm(), 1e-9);
  EXPECT_NEAR(solver.reactions().at("left")[1], 1, 1e-9);
}

TEST(ParallelBoundaryFluxes, BalanceTheSourceAndConverge)
{
  for (const auto errors : {flux_errors<2>, flux_errors<3>}) {
    const std::vector<double> coarse = errors(2);
    const std::vector<double> fine = errors(4);
    for (unsigned int side = 0; side < 6; ++side)
      EXPECT_LE(std::abs(fine[side]), std::abs(coarse[side]) / 4 + 1e-5) << side;
  }
}
