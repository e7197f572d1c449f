#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/solution_integrals.h>
#include <deal.IETI/physics/diffusion/diffusion_solver.h>

#include <utility>

namespace dealieti
{
template <int dim>
DiffusionSolver<dim>::DiffusionSolver(PatchMesh<dim> &mesh, DiffusionProblem<dim> problem,
                                      AdditionalData data)
    : equation(std::move(problem)),
      solver(mesh, diffusion_equation(mesh.geometry(), equation),
             typename AdaptiveSolver<dim>::AdditionalData(std::move(data)))
{
}

template <int dim>
CycleResult DiffusionSolver<dim>::solve()
{
  CycleResult result = solver.solve();
  take_result();
  return result;
}

template <int dim>
auto DiffusionSolver<dim>::run(const std::function<void(const CycleResult &)> &after_solve)
    -> Outcome
{
  return solver.run([&](const CycleResult &result) {
    take_result();
    if (after_solve)
      after_solve(result);
  });
}

template <int dim>
auto DiffusionSolver<dim>::integrals() const -> const std::vector<Integrals> &
{
  if (scalar_integrals.empty())
    throw ExcInvalidInput("the solver has no result before solve() or run()");
  return scalar_integrals;
}

template <int dim>
const PatchVectors &DiffusionSolver<dim>::solution() const
{
  const std::lock_guard lock(listing);
  if (listed_solution.empty())
    listed_solution = solver.solution();
  return listed_solution;
}

template <int dim>
void DiffusionSolver<dim>::take_result()
{
  // A caller may still hold the list.
  if (!listed_solution.empty())
    listed_solution = solver.solution();
  scalar_integrals.clear();
  for (const auto &integrals : solver.integrals())
    scalar_integrals.push_back({integrals.energy, integrals.values[0]});
}

template <int dim>
std::map<std::string, double> DiffusionSolver<dim>::fluxes() const
{
  return inward_fluxes(solver);
}

template <int dim>
std::map<std::string, double> inward_fluxes(const AdaptiveSolver<dim> &solver)
{
  const MultiPatchSpace<dim> &space = solver.space();
  std::map<std::string, double> fluxes;
  for (const auto &[name, components] : boundary_fluxes(
           space, *solver.problem().form, solver.solution(), space.geometry().boundaries))
    fluxes[name] = components[0];
  return fluxes;
}

template std::map<std::string, double> inward_fluxes(const AdaptiveSolver<2> &);
template std::map<std::string, double> inward_fluxes(const AdaptiveSolver<3> &);
template class DiffusionSolver<2>;
template class DiffusionSolver<3>;
} // namespace dealieti
