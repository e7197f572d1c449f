#include <gmock/gmock.h>

#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <cmath>

using namespace dealieti;

namespace
{
/// Solves -Δu = 1 to a tolerance, checks each cycle's estimate against the exact ∫ |∇u|², and
/// returns the number of cycles.
template <int dim>
unsigned int cycles_to_tolerance(const Geometry<dim> &geometry, const unsigned int degree,
                                 const double energy, const double tolerance)
{
  typename PatchMesh<dim>::AdditionalData splines;
  splines.degree = degree;
  splines.aspect_ratio_limit = 0;
  PatchMesh<dim> mesh(geometry, MPI_COMM_WORLD, splines);
  DiffusionProblem<dim> problem;
  problem.source = 1.;
  AdaptiveSolver<dim> solver(mesh, {std::make_shared<DiffusionForm<dim>>(problem)});
  solver.options().max_cycles = 30;
  solver.options().energy_tolerance = tolerance;
  CycleResult last;
  const auto outcome = solver.run([&](const CycleResult &result) {
    last = result;
    const double error = 1 - std::pow(result.energy_norm, 2) / energy;
    EXPECT_LT(error, 2 * result.energy_error.value())
        << "degree " << degree << ", cycle " << result.cycle;
  });
  EXPECT_EQ(outcome.reason, AdaptiveStop::estimate);
  EXPECT_LT(last.energy_error.value(), tolerance);
  return last.cycle + 1;
}

Geometry<2> three_squares()
{
  return Shapes::rectangles({-1, 0, 1}, {-1, 0, 1}, {1});
}

/// ∫ |∇u|² on a rectangle with a >= b, from the Fourier series.
double rectangle_energy(const double a, const double b)
{
  double sum = 0;
  for (double n = 1; n < 2000; n += 2)
    sum += std::tanh(n * M_PI * a / (2 * b)) / std::pow(n, 5);
  return a * b * b * b / 12 * (1 - 192 * b / (std::pow(M_PI, 5) * a) * sum);
}
} // namespace

TEST(ParallelEnergyTolerance, IsMetAtACornerInFewCycles)
{
  // The value is that of the literature on the L-shape. Each level at the corner gains a factor
  // of 2.5.
  constexpr double energy = 0.2140758036;
  EXPECT_LE(cycles_to_tolerance(three_squares(), 3, energy, 1e-6), 5U);
  cycles_to_tolerance(three_squares(), 1, energy, 3e-3);
  cycles_to_tolerance(three_squares(), 2, energy, 1e-5);
  cycles_to_tolerance(three_squares(), 5, energy, 1e-6);
}

TEST(ParallelEnergyTolerance, IsMetOnAThinStrip)
{
  cycles_to_tolerance(Shapes::rectangles({0, 50}, {0, 1}), 3, rectangle_energy(50, 1), 1e-4);
}

TEST(ParallelEnergyTolerance, IsMetInAVolume)
{
  double energy = 0;
  for (double i = 1; i < 200; i += 2)
    for (double j = 1; j < 200; j += 2)
      for (double k = 1; k < 200; k += 2)
        energy += 512 / (std::pow(M_PI, 8) * std::pow(i * j * k, 2) * (i * i + j * j + k * k));
  cycles_to_tolerance(Shapes::extrude(Shapes::rectangles({0, 1}, {0, 1}), {0, 1}), 2, energy, 1e-3);
}

TEST(ParallelEnergyTolerance, ARunThatEndsShortSaysSo)
{
  PatchMesh<2> mesh(three_squares(), MPI_COMM_WORLD);
  DiffusionProblem<2> problem;
  problem.source = 1.;
  AdaptiveSolver<2> solver(mesh, {std::make_shared<DiffusionForm<2>>(problem)});
  solver.options().max_cycles = 30;
  solver.options().energy_tolerance = 1e-10;
  solver.options().max_dofs = 1500;
  const auto outcome = solver.run();
  EXPECT_EQ(outcome.reason, AdaptiveStop::dofs);
  EXPECT_LE(solver.space().n_dofs(), 1500U);
  EXPECT_THAT(outcome.message, testing::HasSubstr("the energy tolerance is not met"));
}
