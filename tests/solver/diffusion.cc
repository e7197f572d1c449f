// What diffusion has beside a scalar coefficient, against closed forms.

#include <gmock/gmock.h>

#include "support/elastic_bodies.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/physics/diffusion/coefficient_law.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

using namespace layouts;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
template <int dim>
std::shared_ptr<const Function<dim>> in_space(const std::string &text)
{
  return std::make_shared<Expression<dim>>(text);
}

template <int dim>
DiffusionProblem<dim> with_solution(const std::string &u, const std::string &f)
{
  DiffusionProblem<dim> problem;
  problem.dirichlet = problem.exact_solution = in_space<dim>(u);
  problem.source = in_space<dim>(f);
  return problem;
}

AdaptiveOptions checked_options()
{
  AdaptiveOptions options = tight_options();
  options.tolerance = options.nonlinear_tolerance = 1e-11;
  options.check_derivatives = true;
  return options;
}

/// Doubles the knot spans of quadratics on a hanging mesh. The errors and the estimate must fall
/// with the orders 3, 2 and 2. Returns the finer result.
template <int dim>
CycleResult expect_optimal_order(
    const std::function<DiffusionProblem<dim>(const Geometry<dim> &)> &make_problem)
{
  std::vector<CycleResult> results;
  for (const unsigned int factor : {1, 2}) {
    PatchMesh<dim> mesh = hanging_mesh<dim>(5, 2, factor * (dim == 2 ? 6 : 3), MPI_COMM_WORLD);
    results.push_back(
        DiffusionSolver<dim>(mesh, make_problem(mesh.geometry()), checked_options()).solve());
  }
  EXPECT_NEAR(std::log2(*results[0].l2_error / *results[1].l2_error), 3.1, 0.3);
  EXPECT_NEAR(std::log2(*results[0].h1_error / *results[1].h1_error), 2.05, 0.2);
  EXPECT_NEAR(std::log2(*results[0].estimate / *results[1].estimate), 2.05, 0.25);
  EXPECT_LE(results[1].iterations, 40U);
  return results[1];
}

/// K = (2 + x, 0.7; 0.7, 1), and in a volume K_zz = 3 and K_yz = 0.5, with u = exp(x + 2 y - z).
template <int dim>
DiffusionProblem<dim> tensor_reaction_and_robin(const Geometry<dim> &geometry)
{
  const std::string u = dim == 2 ? "exp(x + 2 * y)" : "exp(x + 2 * y - z)";
  const std::string divergence =
      dim == 2 ? "(1 + 2 + x + 2.8 + 4)" : "(1 + 2 + x + 2.8 + 4 + 3 - 2)";
  auto problem = with_solution<dim>(u, "(5 * y - " + divergence + ") * " + u);
  problem.tensor[0][0] = in_space<dim>("2 + x");
  problem.tensor[1][0] = 0.7;
  if constexpr (dim == 3) {
    problem.tensor[2][2] = 3.;
    problem.tensor[1][2] = problem.tensor[2][1] = 0.5;
  }
  problem.reaction = in_space<dim>("5 * y");
  // At x = 1 the flux is 4.4 u, which is 1 + α (u_∞ - u).
  const std::vector<unsigned int> right = sides_at(geometry, 0, 1);
  problem.neumann.set(right, 1.);
  problem.robin.set(right, in_space<dim>("1 + y"));
  problem.ambient = in_space<dim>(u + " + (4.4 * " + u + " - 1) / (1 + y)");
  problem.dirichlet.set(right, -7.);
  return problem;
}

/// With u = exp(s) and |∇s| = 1, div((1 + |∇u|²) ∇u) = u + 3 u³.
template <int dim>
DiffusionProblem<dim> law_of_slope(const Geometry<dim> &)
{
  const std::string u = dim == 2 ? "exp(0.6 * x + 0.8 * y)" : "exp((x + 2 * y - 2 * z) / 3)";
  auto problem = with_solution<dim>(u, "-" + u + " - 3 * " + u + "^3");
  problem.coefficient = std::make_shared<CoefficientFormula<dim>>("1 + grad_u^2");
  return problem;
}

/// Kirchhoff's transform: with ν = u, u² is harmonic for the tensor.
template <int dim>
DiffusionProblem<dim> law_of_value(const Geometry<dim> &)
{
  auto problem = with_solution<dim>(
      dim == 2 ? "sqrt(3 + exp(x) * cos(2 * y))" : "sqrt(4 + exp(x) * cos(2 * y) + z)", "0");
  problem.coefficient = std::make_shared<CoefficientFormula<dim>>("u");
  problem.tensor[0][0] = 4.;
  return problem;
}

double value_at(const DiffusionSolver<2> &solver, const Point<2> &point)
{
  return evaluate_at_points(solver.space(), solver.solution(), {point})[0].value().value;
}

template <int dim>
void expect_refusal(const Geometry<dim> &geometry, const DiffusionProblem<dim> &problem,
                    const std::string &option, const std::string &words)
{
  PatchMesh<dim> mesh(geometry, MPI_COMM_WORLD);
  try {
    DiffusionSolver<dim>(mesh, problem).solve();
    ADD_FAILURE() << "solved in spite of: " << words;
  } catch (const ExcInvalidInput &error) {
    EXPECT_EQ(error.option(), option);
    EXPECT_THAT(error.what(), HasSubstr(words));
  }
}
} // namespace

TEST(ParallelDiffusion, TensorReactionAndRobinSidesHaveTheOptimalOrder)
{
  EXPECT_EQ(expect_optimal_order<2>(tensor_reaction_and_robin<2>).nonlinear_steps, 0U);
  EXPECT_EQ(expect_optimal_order<3>(tensor_reaction_and_robin<3>).nonlinear_steps, 0U);
}

TEST(ParallelDiffusion, ALawOfTheSlopeHasTheOptimalOrderInFewSteps)
{
  EXPECT_LE(expect_optimal_order<2>(law_of_slope<2>).nonlinear_steps, 9U);
  EXPECT_LE(expect_optimal_order<3>(law_of_slope<3>).nonlinear_steps, 9U);
}

TEST(ParallelDiffusion, ALawOfTheValueHasTheOptimalOrder)
{
  expect_optimal_order<2>(law_of_value<2>);
  expect_optimal_order<3>(law_of_value<3>);
}

TEST(ParallelDiffusion, ABodyOfRevolutionHasTheOptimalOrderUpToItsAxis)
{
  // The Laplacian of exp(-r²) cos y is (4 r² - 5) times it. The Dirichlet value is wrong on the
  // axis.
  const std::string u = "exp(-x^2) * cos(y)";
  const auto revolved = [&](const Geometry<2> &geometry) {
    auto problem = with_solution<2>(u, "(8 - 4 * x^2) * " + u);
    problem.is_axisymmetric = true;
    problem.reaction = 3.;
    problem.dirichlet.set(sides_at(geometry, 0, 0), 9.);
    problem.robin.set(sides_at(geometry, 0, 1), 2.);
    return problem;
  };
  expect_optimal_order<2>(revolved);
  expect_optimal_order<2>([&](const Geometry<2> &geometry) {
    DiffusionProblem<2> problem = revolved(geometry);
    problem.tensor[1][1] = 2.;
    problem.source = formula("(9 - 4 * x^2) * " + u);
    return problem;
  });
}

TEST(ParallelDiffusion, ACooledBallHasTheVolumeAndTheFluxOfABall)
{
  // A half ball of radius 2 with f = 3 has u = u_∞ + 2 / α + (4 - r²) / 2.
  const Geometry<2> geometry = Shapes::annulus_sector(0, 2, numbers::PI / 2, 2, 2);
  DiffusionProblem<2> problem;
  problem.is_axisymmetric = true;
  problem.source = 3.;
  problem.neumann.set(geometry.boundaries.at("start"), 0.);
  problem.robin.set(geometry.boundaries.at("outer"), 4.);
  problem.ambient = 10.;
  problem.exact_solution = formula("11.5 + (4 - x^2 - y^2) / 2");
  PatchMesh<2> mesh = mesh_of(geometry, 4, 0, MPI_COMM_WORLD);
  DiffusionSolver<2> solver(mesh, problem, checked_options());
  const CycleResult result = solver.solve();

  const double volume = 16 * numbers::PI / 3;
  EXPECT_NEAR(value_at(solver, {0, 1}), 12, 1e-8);
  EXPECT_NEAR(*result.l2_error, std::sqrt(volume), 1e-7) << "the exact solution is off by 1";
  EXPECT_NEAR(solver.fluxes().at("outer"), -3 * volume, 1e-7);
  EXPECT_NEAR(solver.fluxes().at("end"), 0, 1e-9);
  double integral = 0;
  for (const auto &integrals : solver.integrals())
    integral += integrals.value;
  EXPECT_NEAR(integral, (10.5 + 0.8) * volume, 1e-6);
  EXPECT_NEAR(std::pow(result.energy_norm, 2), (2.4 + 4 * 1.5 * 10.5 * 10.5) * volume, 1e-5);
}

TEST(ParallelDiffusion, AFloatingBodyOfRevolutionHasMeanZero)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 0.5, 1}, {0, 1});
  auto problem = with_solution<2>("x^2 - 0.5", "-4");
  problem.is_axisymmetric = true;
  problem.neumann = 0.;
  problem.neumann.set(geometry.boundaries.at("right"), 2.);
  PatchMesh<2> mesh = mesh_of(geometry, 2, 1, MPI_COMM_WORLD);
  EXPECT_LT(*DiffusionSolver<2>(mesh, problem, checked_options()).solve().l2_error, 1e-9);
}

TEST(ParallelDiffusion, AFinGivesOffWhatEntersAtItsFoot)
{
  // u'' = m² u with an insulated tip has u = cosh(m (1 - x)) / cosh m.
  const Geometry<3> geometry = Shapes::extrude(Shapes::rectangles({0, 0.5, 1}, {0, 0.5}), {0, 0.5});
  DiffusionProblem<3> problem;
  problem.coefficient = 2.;
  problem.reaction = 18.;
  problem.dirichlet = 1.;
  problem.neumann = 0.;
  problem.neumann.set(geometry.boundaries.at("left"), nullptr);
  PatchMesh<3> mesh(geometry, MPI_COMM_WORLD);
  DiffusionSolver<3> solver(mesh, problem, checked_options());
  const double energy = std::pow(solver.solve().energy_norm, 2);
  EXPECT_NEAR(solver.fluxes().at("left"), 0.25 * 2 * 3 * std::tanh(3), 1e-7);
  EXPECT_NEAR(energy, 0.25 * 2 * 3 * std::tanh(3), 1e-7);
  EXPECT_EQ(solver.fluxes().at("right"), 0);
}

TEST(ParallelDiffusion, ThePLaplacianStartsWithoutAGradient)
{
  // With f = 1 and a unit flux at x = 0, |u'|^(p - 1) = 1 + x.
  const Geometry<2> geometry = Shapes::rectangles({0, 0.5, 1}, {0, 1});
  for (const double p : {1.5, 3., 6.}) {
    DiffusionProblem<2> problem;
    problem.coefficient = std::make_shared<CoefficientFormula<2>>(
        "grad_u^(p - 2)", std::map<std::string, double>{{"p", p}});
    problem.source = 1.;
    problem.dirichlet = 300.;
    problem.neumann = 0.;
    problem.neumann.set(geometry.boundaries.at("left"), 1.);
    problem.neumann.set(geometry.boundaries.at("right"), nullptr);
    PatchMesh<2> mesh = mesh_of(geometry, 3, 0, MPI_COMM_WORLD);
    DiffusionSolver<2> solver(mesh, problem, checked_options());
    EXPECT_LE(solver.solve().nonlinear_steps, 15U) << p;
    const double q = p / (p - 1);
    EXPECT_NEAR(value_at(solver, {0, 0.3}), 300 + (std::pow(2, q) - 1) / q, 1e-7) << p;
    EXPECT_NEAR(solver.fluxes().at("right"), -2, 1e-8) << p;
  }
}

TEST(ParallelDiffusion, ALawThatFailsAtZeroStartsFromTheAmbientValue)
{
  // With ν = 600 / u and a flux of 200, ln u falls by 1/3 over the wall.
  const Geometry<2> geometry = Shapes::rectangles({0, 0.5, 1}, {0, 1});
  DiffusionProblem<2> problem;
  problem.coefficient = std::make_shared<CoefficientFormula<2>>("600 / u");
  problem.neumann = 0.;
  problem.neumann.set(geometry.boundaries.at("left"), 200.);
  problem.robin.set(geometry.boundaries.at("right"), 10.);
  problem.ambient = 280.;
  PatchMesh<2> mesh = mesh_of(geometry, 3, 0, MPI_COMM_WORLD);
  DiffusionSolver<2> solver(mesh, problem, checked_options());
  solver.solve();
  EXPECT_NEAR(value_at(solver, {0, 0.3}), 300 * std::exp(1. / 3), 1e-6);
}

TEST(ParallelDiffusion, FixedPointStepsCopeWithASteepLaw)
{
  // Kirchhoff's transform: exp(7 u) is linear in x.
  const Geometry<2> geometry = Shapes::rectangles({0, 0.003, 0.02, 0.15, 1}, {0, 0.01});
  DiffusionProblem<2> problem;
  problem.coefficient = std::make_shared<CoefficientFormula<2>>("exp(7 * u)");
  problem.dirichlet = formula("x");
  for (const char *name : {"bottom", "top"})
    problem.neumann.set(geometry.boundaries.at(name), 0.);
  PatchMesh<2> mesh = mesh_of(geometry, 3, 0, MPI_COMM_WORLD);
  DiffusionSolver<2> solver(mesh, problem);
  EXPECT_LE(solver.solve().nonlinear_steps, 30U);
  EXPECT_NEAR(solver.fluxes().at("right") / (0.01 * std::expm1(7) / 7), 1, 1e-5);
}

TEST(ParallelDiffusion, TheEnergyErrorIgnoresTheZeroOfTheTemperatureScale)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2}, {0, 1});
  std::vector<double> errors;
  for (const double ambient : {0., 293.}) {
    DiffusionProblem<2> problem;
    problem.source = formula("exp(3 * x * y)");
    problem.robin = 20.;
    problem.ambient = ambient;
    PatchMesh<2> mesh = mesh_of(geometry, 2, 0, MPI_COMM_WORLD);
    errors.push_back(
        DiffusionSolver<2>(mesh, problem, checked_options()).solve().energy_error.value_or(0));
  }
  EXPECT_NEAR(errors[1] / errors[0], 1, 1e-6);
}

TEST(ParallelDiffusion, BadDataAreRefusedByTheirCause)
{
  const Geometry<2> square = Shapes::rectangles({0, 0.5, 1}, {0, 1});
  const auto changed = [](const std::function<void(DiffusionProblem<2> &)> &change) {
    DiffusionProblem<2> problem;
    problem.source = 1.;
    change(problem);
    return problem;
  };
  expect_refusal(square, changed([](auto &p) { p.tensor[0][1].set({1}, 1.); }), "tensor",
                 "not positive definite");
  expect_refusal(square, changed([](auto &p) { p.tensor[0][1] = formula("1.02 * x"); }), "tensor",
                 "not positive definite");
  expect_refusal(square, changed([](auto &p) {
                   p.tensor[0][1] = 0.1;
                   p.tensor[1][0] = 0.2;
                 }),
                 "tensor", "not symmetric");
  expect_refusal(square, changed([](auto &p) { p.reaction = formula("0.9 - x"); }), "reaction",
                 "not negative");
  expect_refusal(square, changed([](auto &p) { p.robin = -1.; }), "robin", "not negative");
  expect_refusal(square, changed([](auto &p) {
                   p.coefficient = std::make_shared<CoefficientFormula<2>>("u - 1");
                 }),
                 "coefficient", "for u = 0");
  expect_refusal(square, changed([](auto &p) {
                   p.coefficient = std::make_shared<CoefficientFormula<2>>("1 + grad_u");
                   p.tensor[0][0] = 2.;
                 }),
                 "tensor", "no symmetric derivative");
  expect_refusal(square, changed([](auto &p) {
                   p.coefficient = std::make_shared<CoefficientFormula<2>>("1 + u^2");
                   p.neumann = -0.25;
                 }),
                 "coefficient", "level of u");
  const DiffusionProblem<2> revolved = changed([](auto &p) { p.is_axisymmetric = true; });
  expect_refusal(Shapes::rectangles({-1e-3, 1}, {0, 1}), revolved, "is_axisymmetric", "x ≥ 0");
  EXPECT_THAT([&] { DiffusionForm<2>{revolved}; },
              ThrowsMessage<ExcInvalidInput>(HasSubstr("needs the geometry")));

  // Each pair of directions is definite, and the three together are not.
  const Geometry<3> cube = Shapes::extrude(square, {0, 1});
  DiffusionProblem<3> problem;
  problem.tensor[0][1] = problem.tensor[1][2] = problem.tensor[0][2] = -0.6;
  expect_refusal(cube, problem, "tensor", "not positive definite");
  problem = {};
  problem.is_axisymmetric = true;
  expect_refusal(cube, problem, "is_axisymmetric", "volume");
}

TEST(Diffusion, ConstantsHideTheNamesOfTheSolution)
{
  EXPECT_TRUE(StateExpression<2>("u > 1 ? 1 : 2").uses_value());
  EXPECT_FALSE(StateExpression<2>("x + u").uses_slope());
  EXPECT_FALSE(StateExpression<2>("x + u", {{"U", 1.}}).uses_value());
  EXPECT_FALSE(StateExpression<3>("z + grad_u", {{"grad_u", 1.}}).uses_slope());
}

TEST(ParallelDiffusion, APieceThatNoReactionHoldsFloats)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2, 3}, {0, 1}, {1});
  auto problem = with_solution<2>("x < 1.5 ? 2 : cos(pi * x)", "x < 1.5 ? 8 : pi^2 * cos(pi * x)");
  problem.reaction = formula("x < 1.5 ? 4 : 0");
  problem.neumann = 0.;
  PatchMesh<2> mesh = mesh_of(geometry, 5, 0, MPI_COMM_WORLD);
  EXPECT_LT(*DiffusionSolver<2>(mesh, problem, checked_options()).solve().l2_error, 1e-6);
  problem.source = 1.;
  expect_refusal(geometry, problem, "neumann", "balance");
}
