// Bends a beam of stiff and soft strands, with FE_Q on 8 × 3 × 3 subdomains.

#include <deal.IETI/solver/conforming_coupling.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>

#include <fstream>
#include <iomanip>
#include <iostream>

using namespace dealieti;

namespace
{
// The half y > 0 of the beam is [0, 4] × [0, 1] × [-1/2, 1/2].
constexpr unsigned int n_along = 8;
constexpr unsigned int n_across = 3;
constexpr unsigned int n_subdomains = n_along * n_across * n_across;
constexpr double length = 4;
constexpr double poisson_ratio = 0.3;
constexpr double curvature = 0.001;
constexpr types::boundary_id wall = 0;
constexpr types::boundary_id loaded_end = 1;
constexpr types::boundary_id mirror_plane = 2;
const FEValuesExtractors::Vector displacement(0);

/// An ordinary deal.II problem, assembled with no Dirichlet conditions.
struct Subdomain
{
  Subdomain(const unsigned int k, const FiniteElement<3> &fe)
  {
    const unsigned int i = k % n_along;
    const unsigned int row = k / n_along % n_across;
    const unsigned int layer = k / n_along / n_across;
    const Point<3> size(length / n_along, 1. / n_across, 1. / n_across);
    const Point<3> lower(i * size[0], row * size[1], layer * size[2] - 0.5);
    // All six sides get ids. Those that face another subdomain do not count as boundary.
    GridGenerator::subdivided_hyper_rectangle(triangulation, {2, 2, 2}, lower, lower + size, true);
    dofs.distribute_dofs(fe);
    modulus = (row + layer) % 2 == 0 ? 1e4 : 1;
    is_loaded = i + 1 == n_along;
  }

  void assemble(SparseMatrix<double> &matrix, Vector<double> &load)
  {
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    load.reinit(dofs.n_dofs());

    const double mu = modulus / (2 * (1 + poisson_ratio));
    const double lambda = 2 * mu * poisson_ratio / (1 - 2 * poisson_ratio);
    FEValues<3> values(dofs.get_fe(), QGauss<3>(3), update_gradients | update_JxW_values);
    FEFaceValues<3> end(dofs.get_fe(), QGauss<2>(3),
                        update_values | update_quadrature_points | update_JxW_values);
    const unsigned int n = values.dofs_per_cell;
    std::vector<types::global_dof_index> indices(n);
    std::vector<SymmetricTensor<2, 3>> strains(n);
    for (const auto &cell : dofs.active_cell_iterators()) {
      values.reinit(cell);
      cell->get_dof_indices(indices);
      FullMatrix<double> local(n, n);
      for (const unsigned int q : values.quadrature_point_indices()) {
        for (unsigned int i = 0; i < n; ++i)
          strains[i] = values[displacement].symmetric_gradient(i, q);
        for (unsigned int i = 0; i < n; ++i) {
          const SymmetricTensor<2, 3> stress =
              2 * mu * strains[i] + lambda * trace(strains[i]) * unit_symmetric_tensor<3>();
          for (unsigned int j = 0; j < n; ++j)
            local(i, j) += stress * strains[j] * values.JxW(q);
        }
      }
      matrix.add(indices, local);

      // The traction of pure bending, -E κ z.
      for (const auto &face : cell->face_iterators())
        if (is_loaded && face->boundary_id() == loaded_end) {
          end.reinit(cell, face);
          for (const unsigned int q : end.quadrature_point_indices())
            for (unsigned int i = 0; i < n; ++i)
              load[indices[i]] -= modulus * curvature * end.quadrature_point(q)[2] *
                                  end[displacement].value(i, q)[0] * end.JxW(q);
        }
    }
  }

  /// The function for u_z at a vertex, if this subdomain has it.
  IndexSet vertical_dof_at(const Point<3> &point) const
  {
    IndexSet found(dofs.n_dofs());
    for (const auto &cell : dofs.active_cell_iterators())
      for (const unsigned int v : cell->vertex_indices())
        if (cell->vertex(v).distance(point) < 1e-10)
          found.add_index(cell->vertex_dof_index(v, 2));
    return found;
  }

  void write(const unsigned int k, const Vector<double> &solution) const
  {
    Vector<double> moduli(triangulation.n_active_cells());
    moduli = modulus;
    DataOut<3> data_out;
    data_out.add_data_vector(dofs, solution, std::vector<std::string>(3, "u"),
                             {3, DataComponentInterpretation::component_is_part_of_vector});
    data_out.add_data_vector(moduli, "modulus");
    data_out.build_patches(2);
    std::ofstream file("subdomain-" + std::to_string(k) + ".vtu");
    data_out.write_vtu(file);
  }

  Triangulation<3> triangulation;
  DoFHandler<3> dofs{triangulation};
  SparsityPattern pattern;
  double modulus;
  bool is_loaded;
};
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  MPI_Comm communicator = MPI_COMM_WORLD;
  const unsigned int rank = Utilities::MPI::this_mpi_process(communicator);
  const FESystem<3> fe(FE_Q<3>(2), 3);

  FixedFunctions fixed;
  fixed.boundaries[wall] = fe.component_mask(FEValuesExtractors::Scalar(0));
  fixed.boundaries[mirror_plane] = fe.component_mask(FEValuesExtractors::Scalar(1));
  fixed.dofs.resize(n_subdomains);

  std::map<unsigned int, Subdomain> owned;
  std::vector<const DoFHandler<3> *> dof_handlers(n_subdomains);
  std::vector<SparseMatrix<double>> matrices(n_subdomains);
  std::vector<Vector<double>> load(n_subdomains);
  std::vector<Vector<double>> solution(n_subdomains);
  for (unsigned int k = rank; k < n_subdomains;
       k += Utilities::MPI::n_mpi_processes(communicator)) {
    Subdomain &subdomain = owned.try_emplace(k, k, fe).first->second;
    subdomain.assemble(matrices[k], load[k]);
    dof_handlers[k] = &subdomain.dofs;
    fixed.dofs[k] = subdomain.vertical_dof_at({0, 0, 0});
    solution[k].reinit(load[k].size()); // Its fixed entries are the Dirichlet values: zero.
  }

  ReductionControl control(100, 0, 1e-8);
  SolverIETIDP::AdditionalData options;
  options.automatic_modes = true;
  SolverIETIDP solver(control, options);
  solver.initialize(make_interface_constraints(dof_handlers, fixed, communicator), matrices);
  solver.solve(solution, load);

  double deflection = 0;
  for (const auto &[k, subdomain] : owned) {
    for (const types::global_dof_index dof : subdomain.vertical_dof_at({length, 0, 0}))
      deflection = solution[k][dof];
    subdomain.write(k, solution[k]);
  }
  deflection = Utilities::MPI::sum(deflection, communicator);
  if (rank == 0)
    std::cout << "primal " << solver.statistics().n_primal << " modes "
              << solver.statistics().n_modes << " iterations " << control.last_step()
              << " tip_deflection " << std::setprecision(9) << deflection << '\n';
}
