// Solves -div(ν(|∇u|²) ∇u) = j in the inductor by Newton's method, for rising currents.

#include <deal.IETI/fe/patch_dof_handler.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/lac/patch_matrix.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/conditional_ostream.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <iostream>
#include <set>

using namespace dealieti;

namespace
{
constexpr unsigned int degree = 2;
constexpr double nu_air = 1 / (4e-7 * numbers::PI);

/// The B-H curve H = ν(s) B with s = |B|², as ν and dν/ds. Iron saturates near 2 T.
std::pair<double, double> reluctivity(const unsigned int geometry_patch, const double s)
{
  static const std::set<unsigned int> iron = {8, 9, 10, 11, 12, 22, 24, 26, 29, 30, 31, 32, 33};
  if (iron.count(geometry_patch) == 0)
    return {nu_air, 0};
  constexpr double nu_iron = nu_air / 5100;
  constexpr double knee = 2e4;
  const double denominator = std::pow(s, 4) + knee;
  return {nu_air - (nu_air - nu_iron) * knee / denominator,
          (nu_air - nu_iron) * knee * 4 * std::pow(s, 3) / (denominator * denominator)};
}

/// The Jacobian ν I + 2 ν' ∇u ∇uᵀ, which is symmetric and definite, and the residual on one patch.
void linearize(const MultiPatchSpace<2> &space, const unsigned int k, const Vector<double> &u,
               const double current_density, PatchMatrix &jacobian, Vector<double> &residual)
{
  const unsigned int region = space.patch(k).geometry_patch;
  const double j = region == 23 ? current_density : region == 25 ? -current_density : 0;
  const PatchDoFHandler<2> dofs(space, k);
  const Vector<double> cell_vector = dofs.cell_vector(u);
  FEValues<2> fe(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(degree + 1),
                 update_values | update_gradients | update_JxW_values);
  std::vector<Tensor<1, 2>> gradients(fe.n_quadrature_points);
  std::vector<types::global_dof_index> indices;
  jacobian = PatchMatrix(space.patch(k).size(), degree);
  for (const auto &cell : dofs.active_cell_iterators()) {
    fe.reinit(cell);
    fe.get_function_gradients(cell_vector, gradients);
    dofs.get_dof_indices(cell, indices);
    FullMatrix<double> cell_matrix(fe.dofs_per_cell);
    for (const unsigned int q : fe.quadrature_point_indices()) {
      const Tensor<1, 2> &g = gradients[q];
      const auto [nu, slope] = reluctivity(region, g * g);
      for (const unsigned int a : fe.dof_indices()) {
        const Tensor<1, 2> &test = fe.shape_grad(a, q);
        residual[indices[a]] += (j * fe.shape_value(a, q) - nu * g * test) * fe.JxW(q);
        for (const unsigned int b : fe.dof_indices())
          cell_matrix(a, b) +=
              (nu * test + 2 * slope * (g * test) * g) * fe.shape_grad(b, q) * fe.JxW(q);
      }
    }
    jacobian.add(indices, cell_matrix);
  }
}

/// Improves `u` until the energy of the update is negligible, and returns the number of steps.
unsigned int solve_by_newton(const MultiPatchSpace<2> &space, const double current_density,
                             PatchVectors &u)
{
  ReductionControl linear_control(200, 0, 1e-8);
  ReductionControl newton_control(50, 0, 1e-12);
  for (unsigned int step = 0;; ++step) {
    std::vector<PatchMatrix> jacobians(space.n_patches());
    PatchVectors residual = space.make_vectors();
    for (const unsigned int k : space.owned_patches())
      linearize(space, k, u[k], current_density, jacobians[k], residual[k]);

    PatchVectors update = space.make_vectors();
    SolverIETIDP solver(linear_control);
    solver.initialize(space.coupling(), jacobians);
    solver.solve(update, residual);

    double energy = 0;
    for (const unsigned int k : space.owned_patches()) {
      Vector<double> image;
      jacobians[k].vmult(image, update[k]);
      energy += image * update[k];
      u[k] += update[k];
    }
    const auto state =
        newton_control.check(step, Utilities::MPI::sum(energy, space.communicator()));
    AssertThrow(state != SolverControl::failure,
                SolverControl::NoConvergence(step, newton_control.last_value()));
    if (state == SolverControl::success)
      return step + 1;
  }
}

/// ∮ H · dl on a circle around one side of the coil. By Ampère's law it is the current inside.
double circulation(const MultiPatchSpace<2> &space, const PatchVectors &u)
{
  constexpr unsigned int n = 20000;
  constexpr double radius = 0.4;
  const Point<2> centre(0.375, 0.525);
  std::vector<Point<2>> points;
  for (unsigned int i = 0; i < n; ++i)
    points.push_back(centre + radius * Point<2>(std::cos(2 * numbers::PI * i / n),
                                                std::sin(2 * numbers::PI * i / n)));
  const auto samples = evaluate_at_points(space, u, points);
  double sum = 0;
  for (unsigned int i = 0; i < n; ++i) {
    const Tensor<1, 2> &g = samples[i]->gradient;
    sum -= reluctivity(space.patch(samples[i]->patch).geometry_patch, g * g).first * g *
           (points[i] - centre);
  }
  return sum * 2 * numbers::PI / n;
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  const ConditionalOStream out(std::cout, Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0);

  PatchMesh<2>::AdditionalData mesh_data;
  mesh_data.degree = degree;
  mesh_data.knot_spans = {8};
  const PatchMesh<2> mesh(Shapes::rectangles({-0.5, 0, 0.25, 0.5, 1, 1.25, 1.5, 2},
                                             {-0.5, 0, 0.25, 0.275, 0.775, 1.025, 1.525}),
                          MPI_COMM_WORLD, mesh_data);
  const MultiPatchSpace<2> space(mesh);

  // Each solution starts Newton's method for the next current.
  PatchVectors u = space.make_vectors();
  for (const double factor : {1, 25, 50, 100}) {
    const double current_density = factor * 8250;
    const unsigned int n_steps = solve_by_newton(space, current_density, u);
    const auto in_core = evaluate_at_points<2>(space, u, {{0.75, 0.6}});
    out << "ampere_turns " << current_density * space.geometry().area(23) << " newton_steps "
        << n_steps << " B_in_core " << in_core[0]->gradient.norm() << " circulation "
        << circulation(space, u) << '\n';
  }
  write_vtu("nonlinear_iron", space, u);
}
