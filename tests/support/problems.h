#pragma once

#include "support/layouts.h"

#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/diffusion_solver.h>

namespace layouts
{
/// The paper's inductor, with an air gap of the given height.
struct Inductor
{
  explicit Inductor(const double gap = 0.025)
      : geometry(Shapes::rectangles({-0.5, 0, 0.25, 0.5, 1, 1.25, 1.5, 2},
                                    {-0.5, 0, 0.25, 0.25 + gap, 0.75 + gap, 1 + gap, 1.5 + gap}))
  {
    problem.coefficient = 1 / (4e-7 * numbers::PI);
    problem.coefficient.set({8, 9, 10, 11, 12, 22, 24, 26, 29, 30, 31, 32, 33},
                            1 / (204e-5 * numbers::PI));
    problem.source.set({23}, 8250);
    problem.source.set({25}, -8250);
    for (unsigned int k = 0; k < geometry.n_patches(); ++k)
      mesh_data.coefficients.push_back(problem.coefficient.find(k)->value({}));
    options.tolerance = 1e-10;
  }

  Geometry<2> geometry;
  DiffusionProblem<2> problem;
  PatchMesh<2>::AdditionalData mesh_data;
  DiffusionSolver<2>::AdditionalData options;
};

/// -Δu = f with Dirichlet values from u.
inline DiffusionProblem<2> manufactured(const std::string &u, const std::string &f)
{
  DiffusionProblem<2> problem;
  problem.exact_solution = formula(u);
  problem.dirichlet = problem.exact_solution;
  problem.source = formula(f);
  return problem;
}

inline DiffusionProblem<2> smooth_problem()
{
  return manufactured("sin(x) * cos(y)", "2 * sin(x) * cos(y)");
}

inline DiffusionSolver<2>::AdditionalData tight_options(const unsigned int cycles = 1)
{
  DiffusionSolver<2>::AdditionalData options;
  options.tolerance = 1e-13;
  options.max_cycles = cycles;
  return options;
}

inline std::vector<CycleResult> run(DiffusionSolver<2> &solver)
{
  std::vector<CycleResult> results;
  solver.run([&](const CycleResult &result) { results.push_back(result); });
  return results;
}

inline std::vector<CycleResult>
run(PatchMesh<2> mesh, const DiffusionProblem<2> &problem,
    const DiffusionSolver<2>::AdditionalData &options = tight_options())
{
  DiffusionSolver<2> solver(mesh, problem, options);
  return run(solver);
}

/// The order of the L2 error between the last two of some uniform refinements.
inline double l2_order(PatchMesh<2> mesh, const DiffusionProblem<2> &problem,
                       const unsigned int cycles = 3)
{
  auto options = tight_options(cycles);
  options.marking_fraction = 1;
  const std::vector<CycleResult> results = run(std::move(mesh), problem, options);
  return std::log2(*results[cycles - 2].l2_error / *results[cycles - 1].l2_error);
}

/// ν from 1 to 10⁶, by patch of the geometry, and f = 1.
inline DiffusionProblem<2> random_materials(const Geometry<2> &geometry, const unsigned int seed)
{
  std::mt19937 random(seed);
  DiffusionProblem<2> problem;
  problem.source = 1.;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    problem.coefficient.set({k}, std::pow(10., random() % 7));
  return problem;
}
} // namespace layouts
