// Solves -Δu + u = f on an L-shaped domain adaptively, with an assembly loop and an error indicator
// of its own. The solution is u = r^(2/3) sin(2φ/3), which is harmonic, so f = u.

#include <deal.IETI/fe/patch_dof_handler.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/lac/patch_matrix.h>
#include <deal.IETI/numerics/expression.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <iostream>

using namespace dealieti;

namespace
{
constexpr unsigned int degree = 3;

void assemble(const PatchDoFHandler<2> &dofs, const Function<2> &source, PatchMatrix &matrix,
              Vector<double> &load)
{
  FEValues<2> fe_values(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(degree + 1),
                        update_values | update_gradients | update_quadrature_points |
                            update_JxW_values);
  FullMatrix<double> cell_matrix(fe_values.dofs_per_cell);
  std::vector<types::global_dof_index> indices;
  for (const auto &cell : dofs.active_cell_iterators()) {
    fe_values.reinit(cell);
    dofs.get_dof_indices(cell, indices); // The one line that differs from deal.II's step-3.
    cell_matrix = 0;
    for (const unsigned int q : fe_values.quadrature_point_indices()) {
      const double f = source.value(fe_values.quadrature_point(q));
      for (const unsigned int i : fe_values.dof_indices()) {
        load[indices[i]] += f * fe_values.shape_value(i, q) * fe_values.JxW(q);
        for (const unsigned int j : fe_values.dof_indices())
          cell_matrix(i, j) += (fe_values.shape_grad(i, q) * fe_values.shape_grad(j, q) +
                                fe_values.shape_value(i, q) * fe_values.shape_value(j, q)) *
                               fe_values.JxW(q);
      }
    }
    matrix.add(indices, cell_matrix);
  }
}

/// h ‖f + Δu - u‖ over the patch.
double residual_indicator(const PatchDoFHandler<2> &dofs, const Function<2> &source,
                          const Vector<double> &cell_vector)
{
  FEValues<2> fe_values(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(degree + 1),
                        update_values | update_hessians | update_quadrature_points |
                            update_JxW_values);
  std::vector<double> u(fe_values.n_quadrature_points);
  std::vector<double> laplacian(u.size());
  double sum = 0;
  for (const auto &cell : dofs.active_cell_iterators()) {
    fe_values.reinit(cell);
    fe_values.get_function_values(cell_vector, u);
    fe_values.get_function_laplacians(cell_vector, laplacian);
    const std::vector<double> &weights = fe_values.get_JxW_values();
    const double h_squared = std::accumulate(weights.begin(), weights.end(), 0.);
    for (const unsigned int q : fe_values.quadrature_point_indices())
      sum += h_squared * weights[q] *
             std::pow(source.value(fe_values.quadrature_point(q)) + laplacian[q] - u[q], 2);
  }
  return std::sqrt(sum);
}

double squared_h1_error(const PatchDoFHandler<2> &dofs, const Function<2> &exact,
                        const Vector<double> &cell_vector)
{
  Vector<double> errors;
  VectorTools::integrate_difference(dofs.get_mapping(), dofs.get_dof_handler(), cell_vector, exact,
                                    errors, QGauss<2>(degree + 2), VectorTools::H1_seminorm);
  return errors.norm_sqr();
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);
  // The angle is measured from the bisector, so that atan2 jumps outside the domain.
  const auto exact =
      std::make_shared<Expression<2>>("(x^2 + y^2)^(1/3) * sin(2/3 * atan2(-x - y, y - x) + pi/2)");

  PatchMesh<2>::AdditionalData mesh_data;
  mesh_data.degree = degree;
  PatchMesh<2> mesh(Shapes::rectangles({-1, 0, 1}, {-1, 0, 1}, {1}), MPI_COMM_WORLD, mesh_data);

  constexpr unsigned int n_cycles = 10;
  for (unsigned int cycle = 0; cycle < n_cycles; ++cycle) {
    const MultiPatchSpace<2> space(mesh);
    std::vector<PatchMatrix> matrices(space.n_patches());
    PatchVectors load = space.make_vectors();
    for (const unsigned int k : space.owned_patches()) {
      matrices[k] = PatchMatrix(space.patch(k).size(), degree);
      assemble({space, k}, *exact, matrices[k], load[k]);
    }

    PatchVectors solution = space.make_vectors();
    interpolate_boundary_values<2>(space, exact, solution);
    ReductionControl control(200, 0, 1e-10);
    SolverIETIDP solver(control);
    solver.initialize(space.coupling(), matrices);
    solver.solve(solution, load);

    Vector<double> indicators(space.n_patches());
    double squared_error = 0;
    for (const unsigned int k : space.owned_patches()) {
      const PatchDoFHandler<2> dofs(space, k);
      const Vector<double> cell_vector = dofs.cell_vector(solution[k]);
      indicators[k] = residual_indicator(dofs, *exact, cell_vector);
      squared_error += squared_h1_error(dofs, *exact, cell_vector);
    }
    out << "functions " << space.n_dofs() << " iterations " << control.last_step() << " h1_error "
        << std::sqrt(Utilities::MPI::sum(squared_error, MPI_COMM_WORLD)) << '\n';

    if (cycle + 1 < n_cycles)
      mesh.refine(mark_patches(space, indicators, 0.8));
    else
      write_vtu("l_shape", space, solution);
  }
}
