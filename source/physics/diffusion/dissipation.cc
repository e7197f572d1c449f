#include "physics/diffusion/dissipation.h"

#include "physics/diffusion/conductivity.h"

#include <deal.IETI/numerics/solution_integrals.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A form whose flux through each Robin side is α (u - level)², for boundary_fluxes() to integrate.
template <int dim>
class RobinSquares : public WeakForm<dim>
{
public:
  RobinSquares(const WeakForm<dim> &form, const PiecewiseFunction<dim> &level)
      : form(form), level(level)
  {
    this->traits.isotropic = true;
  }

  void evaluate(const FormInput<dim> & /*input*/, FormOutput<dim> & /*output*/) const override {}

  bool is_fixed(const unsigned int boundary_id, const unsigned int component) const override
  {
    return form.is_fixed(boundary_id, component);
  }

  void evaluate_boundary(const BoundaryInput<dim> &input, BoundaryOutput &output) const override
  {
    if (!form.has_boundary_reaction(input.boundary_id))
      return;
    form.evaluate_boundary(input, output);
    sample_into(level.find(input.boundary_id), FunctionRole::ambient, input, output.flux());
    for (unsigned int q = 0; q < input.size(); ++q)
      output.flux()[q] = output.reaction()[q] * std::pow(input.value()[q] - output.flux()[q], 2);
  }

private:
  const WeakForm<dim> &form;
  const PiecewiseFunction<dim> &level;
};
} // namespace

template <int dim>
double dissipation(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                   const WeakForm<dim> &form, const PiecewiseFunction<dim> &ambient)
{
  const auto density = [&form](const FormInput<dim> &input, double *result) {
    FormRequest request;
    request.flux = request.reaction = true;
    FormOutput<dim> output;
    form.compute(input, request, output);
    for (unsigned int q = 0; q < input.size(); ++q) {
      result[q] = output.reaction()[q] * std::pow(input.value()[q], 2);
      for (unsigned int i = 0; i < dim; ++i)
        result[q] += output.flux(0, i)[q] * input.gradient(0, i)[q];
    }
  };
  double inside = 0;
  for (const std::vector<double> &of_patch : integrate<dim>(space, solution, {"", "", 1, density}))
    inside += of_patch[0];

  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < space.geometry().boundary().size(); ++id)
    if (form.has_boundary_reaction(id))
      ids.push_back(id);
  const auto squares = [&](const PiecewiseFunction<dim> &level) {
    return boundary_fluxes(space, RobinSquares<dim>(form, level), solution, {{"", ids}}).at("")[0];
  };
  // Where u is u_∞ everywhere, rounding must not be all that errors are measured against.
  const double whole = squares(0.);
  return inside + std::clamp(squares(ambient), 1e-12 * whole, whole);
}

template double dissipation(const MultiPatchSpace<2> &, const VectorsView &, const WeakForm<2> &,
                            const PiecewiseFunction<2> &);
template double dissipation(const MultiPatchSpace<3> &, const VectorsView &, const WeakForm<3> &,
                            const PiecewiseFunction<3> &);
} // namespace dealieti::internal
