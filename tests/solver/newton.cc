#include <gmock/gmock.h>

#include "support/oriented_patches.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <cmath>

using namespace layouts;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// -div(ν ∇u) = s, where ν depends on u and |∇u|², and s on u and ∂u/∂x.
template <int dim>
struct ScalarForm : WeakForm<dim>
{
  using Law = std::function<double(double, double)>;

  void evaluate(const FormInput<dim> &in, FormOutput<dim> &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q) {
      const double u = in.value()[q];
      double square = 0;
      for (unsigned int i = 0; i < dim; ++i)
        square += std::pow(in.gradient(0, i)[q], 2);
      const double factor = nu(u, square);
      const double slope = out.wants().derivative ? 2 * nu_by_square(u, square) : 0;
      for (unsigned int i = 0; i < dim; ++i) {
        out.flux(0, i)[q] = factor * in.gradient(0, i)[q];
        for (unsigned int j = 0; j < dim && out.wants().derivative; ++j)
          out.derivative(0, i, 0, j)[q] =
              (i == j ? factor : 0) + slope * in.gradient(0, i)[q] * in.gradient(0, j)[q];
      }
      out.source()[q] = source(u, in.gradient(0, 0)[q]);
      out.reaction()[q] = reaction(u, 0);
    }
  }

  bool is_fixed(const unsigned int id, unsigned int /*c*/) const override
  {
    return insulated.count(id) == 0;
  }

  void fixed_values(unsigned int /*id*/, unsigned int /*patch*/, unsigned int /*c*/,
                    const std::vector<Point<dim>> &points,
                    std::vector<double> &values) const override
  {
    if (exact)
      exact->value_list(points, values);
  }

  /// Leaves only the sides x = 0 and x = 1 fixed, which makes the problem one-dimensional.
  void insulate(const Geometry<dim> &geometry)
  {
    for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
      if (std::abs(geometry.boundary_midpoint(id)[0] - 0.5) < 0.49)
        insulated.insert(id);
  }

  Law nu = [](double, double) { return 1; };
  Law nu_by_square = [](double, double) { return 0; };
  Law source = [](double, double) { return 0; };
  Law reaction = [](double, double) { return 0; };
  std::shared_ptr<const Function<dim>> exact;
  std::set<unsigned int> insulated;
};

template <int dim>
typename AdaptiveSolver<dim>::Problem problem_of(const ScalarForm<dim> &form)
{
  return {std::make_shared<ScalarForm<dim>>(form), form.exact, {{FunctionRole::source, {}}}};
}

template <int dim>
CycleResult solve_scalar(const ScalarForm<dim> &form, const unsigned int knot_spans = 3,
                         const bool checks = true)
{
  PatchMesh<dim> mesh = hanging_mesh<dim>(3, 2, knot_spans, MPI_COMM_WORLD);
  AdaptiveSolver<dim> solver(mesh, problem_of(form));
  solver.options().check_derivatives = checks;
  return solver.solve();
}

/// The minimal surface equation, with Scherk's surface as its solution.
template <int dim>
ScalarForm<dim> scherk_form()
{
  ScalarForm<dim> form;
  form.nu = [](double, const double square) { return 1 / std::sqrt(1 + square); };
  form.nu_by_square = [](double, const double square) { return -0.5 / std::pow(1 + square, 1.5); };
  form.exact = std::make_shared<Expression<dim>>("log(cos(y - 0.3) / cos(x - 0.4))");
  return form;
}

template <int dim>
void expect_second_order(const ScalarForm<dim> &form, const unsigned int most_steps)
{
  const CycleResult coarse = solve_scalar(form, 2);
  const CycleResult fine = solve_scalar(form, 4);
  EXPECT_GT(std::log2(*coarse.h1_error / *fine.h1_error), 1.9);
  EXPECT_GT(std::log2(*coarse.l2_error / *fine.l2_error), 2.8);
  EXPECT_NEAR(std::log2(*coarse.estimate / *fine.estimate), 2, 0.3);
  EXPECT_LE(fine.nonlinear_steps, most_steps);
}

/// -Δu = r u + 1, which is definite on the unit square for r < 2 π².
ScalarForm<2> helmholtz_form(const double r)
{
  ScalarForm<2> form;
  form.traits.linear = form.traits.has_reaction = true;
  form.source = [r](const double u, double) { return r * u + 1; };
  form.reaction = [r](double, double) { return -r; };
  return form;
}
} // namespace

TEST(ParallelNewton, FindsAMinimalSurfaceInFewSteps)
{
  expect_second_order(scherk_form<2>(), 6);
  expect_second_order(scherk_form<3>(), 6);
}

TEST(ParallelNewton, TakesFixedPointStepsFromTheMeanOfTheFixedValues)
{
  // With ν = 1/u, which is undefined at zero, ln u is harmonic.
  ScalarForm<2> form;
  form.nu = [](const double u, double) { return 1 / u; };
  form.exact = std::make_shared<Expression<2>>("300 * exp(x * y)");
  expect_second_order(form, 15);
}

TEST(ParallelNewton, ConvergesFromZeroInDeepSaturation)
{
  // The flux ν(u') u' is f (1/2 - x), and ν rises ten thousandfold around |u'| = 1.
  const auto nu = [](double, const double square) {
    return 1 + 1e4 / (1 + 1e3 / std::pow(square, 6));
  };
  ScalarForm<2> form;
  form.nu = nu;
  form.nu_by_square = [](double, const double square) {
    return 6e7 * std::pow(square, 5) / std::pow(std::pow(square, 6) + 1e3, 2);
  };
  form.source = [](double, double) { return 2e4; };
  PatchMesh<2> mesh = hanging_mesh<2>(1, 3, 4, MPI_COMM_WORLD);
  form.insulate(mesh.geometry());
  AdaptiveSolver<2> solver(mesh, problem_of(form));
  solver.options().max_cycles = 3;
  solver.run([](const CycleResult &result) { EXPECT_LE(result.nonlinear_steps, 25); });
  const double slope =
      evaluate_at_points(solver.space(), solver.solution(), {{0.1, 0.3}})[0].value().gradient[0];
  EXPECT_NEAR(nu(0, slope * slope) * slope / (2e4 * 0.4), 1, 0.01);
}

TEST(ParallelNewton, SolvesBratusProblemAndSaysWhenItHasNoSolution)
{
  // -u'' = λ exp(u) has u = 2 ln(cosh a / cosh(a (1 - 2x))) for λ = 8 a² / cosh² a ≤ 3.51.
  double lambda = 8 / std::pow(std::cosh(1), 2);
  ScalarForm<2> form;
  form.traits.has_reaction = true;
  form.source = [&](const double u, double) { return lambda * std::exp(u); };
  form.reaction = [&](const double u, double) { return -lambda * std::exp(u); };
  form.exact = std::make_shared<Expression<2>>("2 * log(cosh(1) / cosh(1 - 2 * x))");
  form.insulate(hanging_mesh<2>(3, 2, 2, MPI_COMM_SELF).geometry());
  EXPECT_LT(*solve_scalar(form, 8).l2_error, 1e-4);
  lambda = 4;
  EXPECT_THAT([&] { solve_scalar(form); },
              ThrowsMessage<ExcComputationFailed>(HasSubstr("not positive definite")));
}

TEST(ParallelNewton, StopsRefiningAtAnExactSolution)
{
  ScalarForm<2> form = scherk_form<2>();
  form.exact = std::make_shared<Expression<2>>("1 + 2 * x - y");
  PatchMesh<2> mesh = hanging_mesh<2>(1, 2, 3, MPI_COMM_WORLD);
  AdaptiveSolver<2> solver(mesh, problem_of(form));
  solver.options().max_cycles = 5;
  double norm = 0;
  EXPECT_EQ(solver.run([&](const CycleResult &result) { norm = result.energy_norm; }).reason,
            AdaptiveStop::estimate);
  EXPECT_NEAR(norm * norm, 5 / std::sqrt(6), 1e-7);
}

TEST(ParallelNewton, SaysWhenTheStepsRunOut)
{
  PatchMesh<2> mesh = hanging_mesh<2>(1, 2, 3, MPI_COMM_WORLD);
  AdaptiveSolver<2> solver(mesh, problem_of(scherk_form<2>()));
  solver.options().max_nonlinear_steps = 1;
  EXPECT_THAT([&] { solver.solve(); },
              ThrowsMessage<ExcComputationFailed>(HasSubstr("has not converged at its limit")));
}

TEST(ParallelFormChecks, AWrongDerivativeIsCaught)
{
  ScalarForm<2> form = scherk_form<2>();
  form.nu_by_square = [](double, const double square) { return -0.4 / std::pow(1 + square, 1.5); };
  EXPECT_THAT([&] { solve_scalar(form); },
              ThrowsMessage<ExcInvalidInput>(
                  AllOf(HasSubstr("wrong derivative"), HasSubstr("differences give"))));
  // It slows Newton's method, and does not change the solution.
  EXPECT_NEAR(*solve_scalar(form, 3, false).h1_error, *solve_scalar(scherk_form<2>()).h1_error,
              1e-7);
#ifdef DEBUG
  EXPECT_TRUE(AdaptiveOptions().check_derivatives);
#endif
}

TEST(ParallelFormChecks, ALinearFormMustHaveAllItsTermsInTheMatrix)
{
  const auto is_refused = [](const ScalarForm<2> &form, const char *cause) {
    EXPECT_THAT([&] { solve_scalar(form, 3, false); },
                ThrowsMessage<ExcInvalidInput>(HasSubstr(cause)));
  };
  ScalarForm<2> form = scherk_form<2>();
  form.traits.linear = true;
  is_refused(form, "says that it is linear");

  form = helmholtz_form(3);
  form.traits.has_reaction = false;
  is_refused(form, "wrong reaction");

  // -Δu + u' = 0 is solved by exp(x), but only by fixed-point steps.
  form = helmholtz_form(0);
  form.source = [](double, const double slope) { return -slope; };
  form.exact = std::make_shared<Expression<2>>("exp(x)");
  is_refused(form, "not symmetric");
  form.traits.linear = false;
  EXPECT_LT(*solve_scalar(form).l2_error, 2e-4);
}

TEST(ParallelFormChecks, AnIndefiniteFormIsCalledSo)
{
  // ∫u is the sum of 64 / (π⁴ m² n² (π² (m² + n²) - r)) over odd m and n.
  double energy = 0;
  for (double m = 1; m < 200; m += 2)
    for (double n = 1; n < 200; n += 2)
      energy += 64 / (std::pow(M_PI * M_PI * m * n, 2) * (M_PI * M_PI * (m * m + n * n) - 10));
  EXPECT_NEAR(std::pow(solve_scalar(helmholtz_form(10), 8).energy_norm, 2) / energy, 1, 1e-3);

  for (const double r : {21., 30., 300.})
    EXPECT_THAT([&] { solve_scalar(helmholtz_form(r)); },
                ThrowsMessage<ExcComputationFailed>(AllOf(HasSubstr("not positive definite"),
                                                          HasSubstr("reaction is negative at"))));
  ScalarForm<2> form = helmholtz_form(0);
  form.nu = [](double, double) { return -1; };
  EXPECT_THAT([&] { solve_scalar(form); },
              ThrowsMessage<ExcComputationFailed>(HasSubstr("negative eigenvalue")));
}
