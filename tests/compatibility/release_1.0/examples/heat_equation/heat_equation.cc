// Solves ∂u/∂t = Δu on the unit disc, with u = 0 on its rim, by the Crank-Nicolson method. The
// matrix is factored once, and serves all time steps.

#include <deal.IETI/fe/patch_dof_handler.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/lac/patch_matrix.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <cmath>
#include <iostream>

using namespace dealieti;

namespace
{
/// M + factor A, for the mass matrix M and the stiffness matrix A.
PatchMatrix mass_plus_stiffness(const MultiPatchSpace<2> &space, const unsigned int k,
                                const double factor)
{
  const PatchDoFHandler<2> dofs(space, k);
  const unsigned int degree = space.patch(k).degree();
  FEValues<2> values(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(degree + 1),
                     update_values | update_gradients | update_JxW_values);
  PatchMatrix matrix(space.patch(k).size(), degree);
  std::vector<types::global_dof_index> indices;
  for (const auto &cell : dofs.active_cell_iterators()) {
    values.reinit(cell);
    FullMatrix<double> local(values.dofs_per_cell);
    for (const unsigned int i : values.dof_indices())
      for (const unsigned int j : values.dof_indices())
        for (const unsigned int q : values.quadrature_point_indices())
          local(i, j) +=
              values.JxW(q) * (values.shape_value(i, q) * values.shape_value(j, q) +
                               factor * values.shape_grad(i, q) * values.shape_grad(j, q));
    dofs.get_dof_indices(cell, indices);
    matrix.add(indices, local);
  }
  return matrix;
}

/// Two modes of the disc, J_0(j_01 r) + J_2(j_21 r) cos 2φ. Each decays like exp(-j² t).
double initial_temperature(const Point<2> &x)
{
  return std::cyl_bessel_j(0, 2.404825557695773 * x.norm()) +
         std::cyl_bessel_j(2, 5.135622301840683 * x.norm()) * std::cos(2 * std::atan2(x[1], x[0]));
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  const bool is_first_rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0;
  constexpr double time_step = 1e-3;

  PatchMesh<2>::AdditionalData mesh_data;
  mesh_data.knot_spans = {8};
  const PatchMesh<2> mesh(Shapes::annulus_sector(0, 1, 2 * numbers::PI, 2, 8), MPI_COMM_WORLD,
                          mesh_data);
  const MultiPatchSpace<2> space(mesh);

  std::vector<PatchMatrix> new_side(space.n_patches());
  std::vector<PatchMatrix> old_side(space.n_patches());
  for (const unsigned int k : space.owned_patches()) {
    new_side[k] = mass_plus_stiffness(space, k, time_step / 2);
    old_side[k] = mass_plus_stiffness(space, k, -time_step / 2);
  }
  ReductionControl control(200, 0, 1e-10);
  SolverIETIDP solver(control);
  solver.initialize(space.coupling(), new_side);

  PatchVectors u = project(space, ScalarFunctionFromFunctionObject<2>(initial_temperature));
  interpolate_boundary_values<2>(space, 0., u);
  PatchVectors load = space.make_vectors();
  std::vector<std::filesystem::path> files;
  std::vector<double> times;
  for (unsigned int step = 1; step <= 100; ++step) {
    for (const unsigned int k : space.owned_patches())
      old_side[k].vmult(load[k], u[k]);
    solver.solve(u, load);

    if (step % 20 == 0) {
      times.push_back(step * time_step);
      files.push_back(write_vtu("heat_equation-" + std::to_string(step), space, u));
      const double probe = evaluate_at_points<2>(space, u, {{0.5, 0}})[0]->value;
      if (is_first_rank)
        std::cout << "time " << times.back() << " iterations " << control.last_step()
                  << " u(0.5,0) " << probe << '\n';
    }
  }
  if (is_first_rank)
    write_pvd("heat_equation.pvd", files, times);
}
