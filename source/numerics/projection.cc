#include "grid/patch_layout.h"
#include "numerics/assembly.h"

#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/solver/solver_ietidp.h>

namespace dealieti
{
template <int dim>
PatchVectors project(const MultiPatchSpace<dim> &space, const Function<dim> &function)
{
  const MultiPatchSpace<dim> free_space(
      space.shared_layout(), {internal::count_to(space.geometry().boundary().size()), false});
  const Functions::ConstantFunction<dim> one(1);
  std::vector<PatchMatrix> matrices(space.n_patches());
  PatchVectors load(space.n_patches());
  space.layout().for_owned_patches([&](const unsigned int k) {
    internal::LocalSystem system =
        assemble_by_sum_factorization(space.layout(), k, {nullptr, &one, &function});
    matrices[k] = std::move(system.matrix);
    load[k].swap(system.load);
  });

  ReductionControl control(2000, 0, 1e-13, false, false);
  SolverIETIDP solver(control);
  solver.initialize(free_space.coupling(), matrices);
  PatchVectors solution = space.make_vectors();
  solver.solve(solution, load);
  return solution;
}

template PatchVectors project(const MultiPatchSpace<2> &, const Function<2> &);
} // namespace dealieti
