// AdaptiveSolver::set_problem(), against solvers that start afresh.

#include <gmock/gmock.h>

#include "support/oriented_patches.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/physics/diffusion/coefficient_law.h>

using namespace layouts;

namespace
{
/// Gives `solver` the problem, and compares its solution with that of a new solver.
CycleResult go_on_with(AdaptiveSolver<2> &solver, PatchMesh<2> &mesh,
                       const DiffusionProblem<2> &problem)
{
  solver.set_problem(diffusion_equation(mesh.geometry(), problem));
  CycleResult result = solver.solve();
  AdaptiveSolver<2> fresh(mesh, diffusion_equation(mesh.geometry(), problem), solver.options());
  EXPECT_NEAR(result.energy_norm, fresh.solve().energy_norm, 1e-8);
  for (const unsigned int k : solver.space().owned_patches()) {
    Vector<double> difference = solver.solution()[k];
    difference -= fresh.solution()[k];
    EXPECT_LT(difference.linfty_norm(), 1e-7);
  }
  EXPECT_EQ(result.cycle, 0U);
  return result;
}
} // namespace

TEST(ParallelNextProblem, OnlyPatchesWithAnotherMatrixAreFactoredAgain)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2, 3}, {0, 1, 2});
  PatchMesh<2> mesh = mesh_of(geometry, 2, 0, MPI_COMM_WORLD);
  DiffusionProblem<2> problem;
  problem.source = 1.;
  problem.robin.set(geometry.boundaries.at("right"), 2.);
  AdaptiveSolver<2> solver(mesh, diffusion_equation(geometry, problem),
                           AdaptiveSolver<2>::AdditionalData(tight_options()));
  EXPECT_EQ(solver.solve().n_condensed, 6U);

  problem.source = formula("x - y");
  problem.dirichlet = formula("y^2");
  problem.ambient = 3.;
  EXPECT_EQ(go_on_with(solver, mesh, problem).n_condensed, 0U);
  problem.coefficient = formula("x < 0.2 && y > 1.7 ? 5 : 1");
  EXPECT_EQ(go_on_with(solver, mesh, problem).n_condensed, 1U);
  problem.robin.set(geometry.boundaries.at("right"), 2.5);
  EXPECT_EQ(go_on_with(solver, mesh, problem).n_condensed, 2U);

  // The kept matrices move with their patches, and the loads follow.
  mesh.refine({true, false, false, false, false, false});
  problem.source = 2.;
  EXPECT_EQ(go_on_with(solver, mesh, problem).n_condensed, 4U);

  // The domain comes to float, and then gets other loads.
  problem.robin = 0.;
  problem.source = formula("x - 1.5");
  go_on_with(solver, mesh, problem);
  problem.source = formula("y - 1");
  EXPECT_EQ(go_on_with(solver, mesh, problem).n_condensed, 0U);
  problem.source = 1.;
  solver.set_problem(diffusion_equation(geometry, problem));
  EXPECT_THROW(solver.solve(), ExcInvalidInput);
}

TEST(ParallelNextProblem, NewtonsMethodStartsFromTheLastSolution)
{
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2}, {0, 1});
  PatchMesh<2> mesh = mesh_of(geometry, 2, 0, MPI_COMM_WORLD);
  DiffusionProblem<2> problem;
  problem.coefficient.set({1}, std::make_shared<CoefficientFormula<2>>("1 + grad_u^2"));
  problem.source = 100.;
  AdaptiveSolver<2> solver(mesh, diffusion_equation(geometry, problem));
  const unsigned int n_steps = solver.solve().nonlinear_steps;
  problem.source = 101.;
  const CycleResult result = go_on_with(solver, mesh, problem);
  EXPECT_LE(result.nonlinear_steps + 2, n_steps);
  EXPECT_EQ(result.n_condensed, 1U);
  problem.source = 0.;
  EXPECT_EQ(go_on_with(solver, mesh, problem).energy_norm, 0);
}
