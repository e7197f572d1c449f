// Solves -Δu = f on the unit square with FE_Q on 4 × 4 subdomains, and no spline anywhere.

#include <deal.IETI/solver/conforming_coupling.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/tria.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/matrix_tools.h>
#include <deal.II/numerics/vector_tools_integrate_difference.h>

#include <fstream>
#include <iostream>

using namespace dealieti;

namespace
{
constexpr unsigned int n_across = 4;
constexpr unsigned int n_subdomains = n_across * n_across;
const MappingQ1<2> mapping;

double exact_solution(const Point<2> &x)
{
  return std::sin(2 * numbers::PI * x[0]) * std::sin(numbers::PI * x[1]);
}

/// An ordinary deal.II problem, with natural conditions on all its sides.
struct Subdomain
{
  void assemble(const unsigned int k, const unsigned int n_cells, SparseMatrix<double> &matrix,
                Vector<double> &load)
  {
    const unsigned int row = k / n_across;
    const Point<2> lower(k % n_across, row);
    GridGenerator::subdivided_hyper_rectangle(triangulation, {n_cells, n_cells}, lower / n_across,
                                              (lower + Point<2>(1, 1)) / n_across);
    dofs.distribute_dofs(FE_Q<2>(2));
    DynamicSparsityPattern couplings(dofs.n_dofs());
    DoFTools::make_sparsity_pattern(dofs, couplings);
    pattern.copy_from(couplings);
    matrix.reinit(pattern);
    load.reinit(dofs.n_dofs());
    const ScalarFunctionFromFunctionObject<2> source(
        [](const Point<2> &x) { return 5 * numbers::PI * numbers::PI * exact_solution(x); });
    MatrixCreator::create_laplace_matrix(mapping, dofs, QGauss<2>(3), matrix, source, load);
  }

  /// Numbers the nodes by their place on the lattice of the whole square, and notes those on its
  /// rim.
  std::vector<types::global_dof_index> global_numbers(const unsigned int n_steps,
                                                      IndexSet &fixed) const
  {
    std::vector<Point<2>> nodes(dofs.n_dofs());
    DoFTools::map_dofs_to_support_points(mapping, dofs, nodes);
    std::vector<types::global_dof_index> indices;
    for (const Point<2> &node : nodes) {
      const unsigned int i = std::lround(node[0] * n_steps);
      const unsigned int j = std::lround(node[1] * n_steps);
      indices.push_back(i + j * (n_steps + 1));
      if (i % n_steps == 0 || j % n_steps == 0)
        fixed.add_index(indices.back());
    }
    return indices;
  }

  double squared_error(const Vector<double> &solution) const
  {
    Vector<double> errors;
    VectorTools::integrate_difference(mapping, dofs, solution,
                                      ScalarFunctionFromFunctionObject<2>(exact_solution), errors,
                                      QGauss<2>(4), VectorTools::L2_norm);
    return errors.norm_sqr();
  }

  void write(const unsigned int k, const Vector<double> &solution) const
  {
    DataOut<2> data_out;
    data_out.add_data_vector(dofs, solution, "u");
    data_out.build_patches(2);
    std::ofstream file("subdomain-" + std::to_string(k) + ".vtu");
    data_out.write_vtu(file);
  }

  Triangulation<2> triangulation;
  DoFHandler<2> dofs{triangulation};
  SparsityPattern pattern;
};

void solve(const unsigned int n_cells, MPI_Comm communicator)
{
  const unsigned int rank = Utilities::MPI::this_mpi_process(communicator);
  const unsigned int n_steps = 2 * n_cells * n_across;

  std::map<unsigned int, Subdomain> owned;
  std::vector<SparseMatrix<double>> matrices(n_subdomains);
  std::vector<Vector<double>> load(n_subdomains);
  std::vector<Vector<double>> solution(n_subdomains);
  std::vector<std::vector<types::global_dof_index>> global_dofs(n_subdomains);
  IndexSet fixed((n_steps + 1) * (n_steps + 1));
  for (unsigned int k = rank; k < n_subdomains;
       k += Utilities::MPI::n_mpi_processes(communicator)) {
    owned[k].assemble(k, n_cells, matrices[k], load[k]);
    global_dofs[k] = owned[k].global_numbers(n_steps, fixed);
    solution[k].reinit(load[k].size()); // Its fixed entries are the boundary values: zero.
  }

  ReductionControl control(100, 0, 1e-10);
  SolverIETIDP solver(control);
  solver.initialize(make_conforming_coupling(global_dofs, fixed, communicator), matrices);
  solver.solve(solution, load);

  double squared_error = 0;
  for (const auto &[k, subdomain] : owned) {
    squared_error += subdomain.squared_error(solution[k]);
    subdomain.write(k, solution[k]);
  }
  squared_error = Utilities::MPI::sum(squared_error, communicator);
  if (rank == 0)
    std::cout << "nodes " << fixed.size() << " iterations " << control.last_step() << " l2_error "
              << std::sqrt(squared_error) << '\n';
}
} // namespace

int main(int argc, char **argv)
{
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  for (const unsigned int n_cells : {4, 8, 16})
    solve(n_cells, MPI_COMM_WORLD);
}
