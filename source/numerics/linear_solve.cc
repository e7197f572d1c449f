#include "numerics/linear_solve.h"

#include "numerics/floating_pieces.h"
#include "numerics/inner_loads.h"
#include "numerics/norms.h"
#include "numerics/patch_measures.h"
#include "numerics/ring_systems.h"

#include <deal.IETI/numerics/vector_tools.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// A form's fixed values on one boundary.
template <int dim>
class FixedValues : public Function<dim>
{
public:
  FixedValues(const WeakForm<dim> &form, const unsigned int boundary_id,
              const unsigned int geometry_patch)
      : Function<dim>(form.traits.n_components), form(form), boundary_id(boundary_id),
        geometry_patch(geometry_patch)
  {
  }

  void value_list(const std::vector<Point<dim>> &points, std::vector<double> &values,
                  const unsigned int component) const override
  {
    std::fill(values.begin(), values.end(), 0.);
    form.fixed_values(boundary_id, geometry_patch, component, points, values);
  }

private:
  const WeakForm<dim> &form;
  unsigned int boundary_id;
  unsigned int geometry_patch;
};

/// The power of two by which to scale tiny data, so that the iteration's products, which are
/// energies, do not underflow. 0 for all other data.
template <int dim>
int exponent_for(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                 const OwnedVectors &loads, const OwnedVectors &fixed_values)
{
  const double size = gather_by_patch(space, [&](const unsigned int k) {
                        const double root =
                            std::sqrt(typical_stiffness(space.layout(), form, k, fixed_values[k]));
                        return std::max(root > 0 ? loads[k].linfty_norm() / root : 0,
                                        fixed_values[k].linfty_norm() * root);
                      }).linfty_norm();
  return size > 0 && size < 1e-100 ? -std::ilogb(size) : 0;
}

void scale_by_power_of_two(OwnedVectors &vectors, const int exponent)
{
  if (exponent != 0)
    for (Vector<double> &vector : vectors)
      for (double &entry : vector)
        entry = std::ldexp(entry, exponent);
}
} // namespace

template <int dim>
OwnedVectors fixed_values_of(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form)
{
  PiecewiseFunction<dim> functions;
  const auto &boundary = space.geometry().boundary();
  for (unsigned int id = 0; id < boundary.size(); ++id)
    functions.set({id}, std::make_shared<FixedValues<dim>>(form, id, boundary[id].patch));
  OwnedVectors values = space.make_owned_vectors();
  interpolate_boundary_values(space, functions, values);
  set_point_values(space, form, values);
  return values;
}

template <int dim>
OwnedVectors balanced_loads(const MultiPatchSpace<dim> &space, const PatchSystems<dim> &systems)
{
  OwnedVectors loads(space.owned_indices());
  space.layout().for_owned_patches([&](const unsigned int k) { loads[k] = systems[k].load; });
  if (space.free_motions().empty())
    return loads;
  const auto excess = solve_by_piece(
      space,
      [&](const unsigned int k) -> const DenseMatrix & { return systems[k].motion_products; },
      [&](const unsigned int k) { return systems[k].load_sums; });
  for (const unsigned int k : space.owned_patches())
    for (unsigned int j = 0; j < systems[k].unit_loads.size(); ++j)
      loads[k].add(-excess[space.free_motions().piece_of_patch(k)][j], systems[k].unit_loads[j]);
  return loads;
}

template <int dim>
void initialize_solver(const MultiPatchSpace<dim> &space, const PatchSystems<dim> &systems,
                       SolverIETIDP &solver)
{
  OwnedList<std::shared_ptr<const Condensation>> condensations(space.owned_indices());
  for (const unsigned int k : space.owned_patches())
    condensations[k] = systems[k].condensation;
  if (space.rings() != nullptr)
    initialize_with_rings(*space.rings(), space.interface_constraints(), condensations, solver);
  else
    solver.initialize(space.interface_constraints(), condensations);
}

template <int dim>
void solve_systems(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                   const PatchSystems<dim> &systems, SolverIETIDP &solver, OwnedVectors &solution,
                   const bool expand)
{
  OwnedVectors loads = balanced_loads(space, systems);
  const int exponent = exponent_for(space, form, loads, solution);
  scale_by_power_of_two(loads, exponent);
  scale_by_power_of_two(solution, exponent);
  const VectorsWithRings extended(space.rings(), solution, loads);
  // DefectCorrection needs a solution without jumps.
  if (expand && form.traits.n_components > 1)
    solver.solve_correction(solution, loads);
  else
    solver.solve_reduced(solution, loads, expand);
  scale_by_power_of_two(solution, -exponent);
}

template OwnedVectors fixed_values_of(const MultiPatchSpace<2> &, const WeakForm<2> &);
template OwnedVectors fixed_values_of(const MultiPatchSpace<3> &, const WeakForm<3> &);
template OwnedVectors balanced_loads(const MultiPatchSpace<2> &, const PatchSystems<2> &);
template void initialize_solver(const MultiPatchSpace<2> &, const PatchSystems<2> &,
                                SolverIETIDP &);
template OwnedVectors balanced_loads(const MultiPatchSpace<3> &, const PatchSystems<3> &);
template void initialize_solver(const MultiPatchSpace<3> &, const PatchSystems<3> &,
                                SolverIETIDP &);
template void solve_systems(const MultiPatchSpace<2> &, const WeakForm<2> &,
                            const PatchSystems<2> &, SolverIETIDP &, OwnedVectors &, bool);
template void solve_systems(const MultiPatchSpace<3> &, const WeakForm<3> &,
                            const PatchSystems<3> &, SolverIETIDP &, OwnedVectors &, bool);
} // namespace dealieti::internal
