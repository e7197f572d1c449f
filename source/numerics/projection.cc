#include "base/threads.h"
#include "grid/patch_layout.h"
#include "numerics/form_assembly.h"
#include "solver/skeleton.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/problem_function.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <algorithm>
#include <utility>

namespace dealieti
{
namespace
{
/// The equation u = f, whose weak form is the L2 projection of f.
template <int dim>
class ProjectionForm : public WeakForm<dim>
{
public:
  ProjectionForm(const Function<dim> &function, const unsigned int n_components)
      : WeakForm<dim>(n_components), function(function)
  {
    this->traits.linear = true;
    this->traits.isotropic = true;
    this->traits.has_reaction = true;
    this->traits.flux_vanishes_with_gradient = true;
  }

  void evaluate(const FormInput<dim> &input, FormOutput<dim> &output) const override
  {
    std::vector<double> values;
    for (unsigned int c = 0; c < this->traits.n_components; ++c) {
      sample_values(&function, FunctionRole::source, input.geometry_patch, input.points, values, c);
      for (unsigned int q = 0; q < input.size(); ++q)
        output.source(c)[q] = values[q] - input.value(c)[q];
      std::fill_n(output.reaction(c, c), input.size(), 1.);
    }
  }

private:
  const Function<dim> &function;
};
} // namespace

template <int dim>
void project(const MultiPatchSpace<dim> &space, const Function<dim> &function, OwnedVectors &result)
{
  if (function.n_components < space.n_components())
    internal::refuse("the function has ", function.n_components, " components, but the space has ",
                     space.n_components());
  typename MultiPatchSpace<dim>::AdditionalData data;
  data.natural_boundaries = internal::count_to(space.geometry().boundary().size());
  data.n_components = space.n_components();
  const MultiPatchSpace<dim> free_space(space.shared_layout(), data);
  const ProjectionForm<dim> form(function, space.n_components());
  OwnedList<std::shared_ptr<const internal::Condensation>> condensations(space.owned_indices());
  OwnedVectors load(space.owned_indices());
  internal::PlanCache plans;
  space.layout().for_owned_patches([&](const unsigned int k) {
    internal::FormSystem system =
        internal::assemble_by_sum_factorization(space.layout().map_of(k), space.patch(k), form);
    internal::on_patch(k, [&] {
      condensations[k] = std::make_shared<const internal::Condensation>(
          system.matrix, free_space.interface_constraints().subdomains[k].skeleton_dofs, plans);
    });
    load[k].swap(system.load);
    condensations[k]->reduce(load[k].data());
  });

  ReductionControl control(2000, 0, 1e-13, false, false);
  SolverIETIDP solver(control);
  solver.initialize(free_space.interface_constraints(), condensations);
  OwnedVectors solution = space.make_owned_vectors();
  solver.solve_reduced(solution, load);
  result = std::move(solution);
}

template <int dim>
PatchVectors project(const MultiPatchSpace<dim> &space, const Function<dim> &function)
{
  OwnedVectors result;
  project(space, function, result);
  return result;
}

template void project(const MultiPatchSpace<2> &, const Function<2> &, OwnedVectors &);
template void project(const MultiPatchSpace<3> &, const Function<3> &, OwnedVectors &);
template PatchVectors project(const MultiPatchSpace<2> &, const Function<2> &);
template PatchVectors project(const MultiPatchSpace<3> &, const Function<3> &);
} // namespace dealieti
