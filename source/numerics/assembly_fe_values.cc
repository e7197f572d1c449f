#include "numerics/assembly.h"
#include "numerics/sampling.h"

#include <deal.IETI/fe/patch_dof_handler.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

namespace dealieti::internal
{
LocalSystem assemble_with_fe_values(const MultiPatchSpace<2> &space, const unsigned int k,
                                    const PatchEquation &equation)
{
  const Patch<2> &patch = space.patch(k);
  const PatchDoFHandler<2> dofs(space, k);
  const QGauss<2> quadrature(patch.degree() + 1);
  FEValues<2> fe_values(dofs.get_mapping(), dofs.get_fe(), quadrature,
                        update_values | update_gradients | update_quadrature_points |
                            update_JxW_values);

  LocalSystem system(patch);
  FullMatrix<double> cell_matrix(fe_values.dofs_per_cell);
  std::vector<types::global_dof_index> indices;
  std::vector<double> coefficient(quadrature.size());
  std::vector<double> reaction(quadrature.size());
  std::vector<double> source;
  for (const auto &cell : dofs.active_cell_iterators()) {
    fe_values.reinit(cell);
    const std::vector<Point<2>> &points = fe_values.get_quadrature_points();
    if (equation.coefficient != nullptr)
      sample(equation.coefficient, Role::coefficient, patch.geometry_patch, points, coefficient);
    if (equation.reaction != nullptr)
      equation.reaction->value_list(points, reaction);
    sample(equation.source, Role::source, patch.geometry_patch, points, source);

    dofs.get_dof_indices(cell, indices);
    cell_matrix = 0;
    for (const unsigned int i : fe_values.dof_indices())
      for (const unsigned int q : fe_values.quadrature_point_indices()) {
        const double value = fe_values.shape_value(i, q) * fe_values.JxW(q);
        const Tensor<1, 2> flux = coefficient[q] * fe_values.JxW(q) * fe_values.shape_grad(i, q);
        for (const unsigned int j : fe_values.dof_indices())
          cell_matrix(i, j) +=
              flux * fe_values.shape_grad(j, q) + reaction[q] * value * fe_values.shape_value(j, q);
        system.load[indices[i]] += source[q] * value;
      }
    system.matrix.add(indices, cell_matrix);
  }
  return system;
}
} // namespace dealieti::internal
