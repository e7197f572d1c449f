// 3D elasticity with FE_Q: set-up and solve by IETI-DP, and by CG with ML given the rigid motions.
//
//   [mpirun -n 2] benchmark_fe_q_beside_ml DEGREE SUBDOMAINS CELLS CONTRAST
//
// A cube of SUBDOMAINS³ subdomains with CELLS³ cells each is clamped on one side and hangs under
// its weight. Each subdomain has a modulus between 1 and CONTRAST, at random. Assembly is not
// counted, but finding the interfaces is. ML may stop as soon as it is as close to a reference
// solution as IETI-DP came, and is given up at ten times its time.

#include "performance/ml_options.h"

#include <deal.IETI/solver/conforming_coupling.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cstdio>
#include <random>

using namespace dealieti;

namespace
{
/// The nodes of the whole cube form a lattice, and node n has the unknowns 3 n to 3 n + 2.
class ElasticCube
{
public:
  ElasticCube(const unsigned int degree, const unsigned int n_across, const unsigned int n_cells,
              const double contrast)
      : fe(FE_Q<3>(QIterated<1>(QGaussLobatto<1>(2), degree)), 3), n_steps(degree * n_cells),
        n_nodes(n_across * n_steps + 1), matrices(Utilities::pow(n_across, 3)),
        load(matrices.size()), dof_handlers(matrices.size())
  {
    const unsigned int rank = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
    const unsigned int n_ranks = Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
    const std::size_t n_all = Utilities::pow(n_nodes, 3);
    owned.set_size(3 * n_all);
    owned.add_range(3 * (n_all * rank / n_ranks), 3 * (n_all * (rank + 1) / n_ranks));
    std::mt19937 random(1);
    for (unsigned int k = 0; k < matrices.size(); ++k) {
      const double modulus = std::pow(contrast, random() % 1000 / 999.);
      const std::array<unsigned int, 3> place = {k % n_across, k / n_across % n_across,
                                                 k / n_across / n_across};
      if (k * n_ranks / matrices.size() == rank)
        assemble(k, n_steps * Point<3>(place[0], place[1], place[2]), n_cells, modulus);
    }
  }

  void compare()
  {
    TrilinosWrappers::MPI::Vector x(owned, MPI_COMM_WORLD);
    reference.reinit(x);
    solve_by_ieti(1e-12, reference);
    const auto [seconds, iterations] = solve_by_ieti(1e-8, x);
    our_seconds = seconds;
    our_error = error(x);
    report("IETI-DP", seconds, iterations, our_error);

    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector weight(owned, MPI_COMM_WORLD);
    assemble_whole(matrix, weight);
    for (const char *smoother : {"Chebyshev", "symmetric Gauss-Seidel"})
      for (const double threshold : {0., 0.01})
        solve_by_ml(matrix, weight, smoother, threshold);
  }

private:
  struct Part
  {
    Triangulation<3> mesh;
    DoFHandler<3> dofs{mesh};
    SparsityPattern pattern;
    std::vector<types::global_dof_index> global;
  };

  bool is_clamped(const types::global_dof_index i) const { return i / 3 % n_nodes == 0; }

  FullMatrix<double> cell_matrix(const FEValues<3> &values, const double modulus) const
  {
    const double mu = modulus / 2.6;
    const auto &u = values[FEValuesExtractors::Vector(0)];
    FullMatrix<double> local(fe.n_dofs_per_cell(), fe.n_dofs_per_cell());
    for (const unsigned int q : values.quadrature_point_indices())
      for (const unsigned int i : values.dof_indices()) {
        const SymmetricTensor<2, 3> stress =
            2 * mu * u.symmetric_gradient(i, q) +
            1.5 * mu * u.divergence(i, q) * unit_symmetric_tensor<3>();
        for (const unsigned int j : values.dof_indices())
          local(i, j) += stress * u.symmetric_gradient(j, q) * values.JxW(q);
      }
    return local;
  }

  void assemble(const unsigned int k, const Point<3> &lower, const unsigned int n_cells,
                const double modulus)
  {
    Part &part = parts[k];
    GridGenerator::subdivided_hyper_rectangle(part.mesh, {n_cells, n_cells, n_cells}, lower,
                                              lower + n_steps * Point<3>(1, 1, 1), true);
    part.dofs.distribute_dofs(fe);
    dof_handlers[k] = &part.dofs;
    DynamicSparsityPattern couplings(part.dofs.n_dofs());
    DoFTools::make_sparsity_pattern(part.dofs, couplings);
    part.pattern.copy_from(couplings);
    matrices[k].reinit(part.pattern);
    load[k].reinit(part.dofs.n_dofs());
    part.global.resize(part.dofs.n_dofs());

    FEValues<3> values(fe, QGauss<3>(fe.degree + 1),
                       update_values | update_gradients | update_JxW_values);
    values.reinit(part.dofs.begin_active());
    const FullMatrix<double> local = cell_matrix(values, modulus);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : part.dofs.active_cell_iterators()) {
      cell->get_dof_indices(indices);
      matrices[k].add(indices, local);
      for (const unsigned int i : values.dof_indices()) {
        const unsigned int c = fe.system_to_component_index(i).first;
        const Point<3> x = cell->vertex(0) + fe.degree * fe.unit_support_point(i);
        part.global[indices[i]] = 3 * std::lround(x[0] + n_nodes * (x[1] + n_nodes * x[2])) + c;
        for (unsigned int q = 0; q < values.n_quadrature_points && c == 2; ++q)
          load[k][indices[i]] -= values.shape_value(i, q) * values.JxW(q);
      }
    }
  }

  /// Clamped unknowns keep only their diagonal, so that each node still has three rows.
  void assemble_whole(TrilinosWrappers::SparseMatrix &matrix,
                      TrilinosWrappers::MPI::Vector &weight) const
  {
    const auto for_each_row = [&](const auto &work) {
      for (const auto &[k, part] : parts)
        for (unsigned int i = 0; i < part.global.size(); ++i) {
          std::vector<types::global_dof_index> columns;
          std::vector<double> entries;
          for (auto entry = matrices[k].begin(i); entry != matrices[k].end(i); ++entry)
            if (const auto j = part.global[entry->column()];
                entry->column() == i || (!is_clamped(part.global[i]) && !is_clamped(j))) {
              columns.push_back(j);
              entries.push_back(entry->value());
            }
          work(part.global[i], columns, entries, is_clamped(part.global[i]) ? 0 : load[k][i]);
        }
    };
    TrilinosWrappers::SparsityPattern pattern(owned, MPI_COMM_WORLD);
    for_each_row([&](const auto row, const auto &columns, const auto &, double) {
      pattern.add_entries(row, columns.begin(), columns.end());
    });
    pattern.compress();
    matrix.reinit(pattern);
    for_each_row([&](const auto row, const auto &columns, const auto &entries, const double force) {
      matrix.add(row, columns, entries, false);
      weight[row] += force;
    });
    matrix.compress(VectorOperation::add);
    weight.compress(VectorOperation::add);
  }

  std::pair<double, unsigned int> solve_by_ieti(const double tolerance,
                                                TrilinosWrappers::MPI::Vector &x) const
  {
    std::vector<Vector<double>> solution(load.size());
    for (const auto &[k, part] : parts)
      solution[k].reinit(load[k].size());
    FixedFunctions fixed;
    fixed.boundaries[0] = ComponentMask();
    ReductionControl control(1000, 0, tolerance);
    SolverIETIDP::AdditionalData options;
    options.automatic_modes = true;
    options.primal_solver = SolverIETIDP::PrimalSolver::automatic;
    SolverIETIDP solver(control, options);
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    solver.initialize(make_interface_constraints(dof_handlers, fixed, MPI_COMM_WORLD), matrices);
    solver.solve(solution, load);
    const double seconds = Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
    for (const auto &[k, part] : parts)
      x.set(part.global, solution[k]);
    x.compress(VectorOperation::insert);
    return {seconds, control.last_step()};
  }

  /// The three translations and the three rotations, one after the other.
  std::vector<double> rigid_motions() const
  {
    const std::size_t n = owned.n_elements();
    std::vector<double> motions(6 * n);
    std::size_t row = 0;
    for (const auto i : owned) {
      const unsigned int c = i % 3;
      const std::array<std::size_t, 3> x = {i / 3 % n_nodes, i / 3 / n_nodes % n_nodes,
                                            i / 3 / n_nodes / n_nodes};
      motions[c * n + row] = 1;
      motions[(3 + (c + 1) % 3) * n + row] = 1. * x[(c + 2) % 3] / n_nodes;
      motions[(3 + (c + 2) % 3) * n + row++] = -1. * x[(c + 1) % 3] / n_nodes;
    }
    return motions;
  }

  void solve_by_ml(const TrilinosWrappers::SparseMatrix &matrix,
                   const TrilinosWrappers::MPI::Vector &weight, const std::string &smoother,
                   const double threshold) const
  {
    std::vector<double> motions = rigid_motions();
    const Teuchos::ParameterList list = elastic_ml_options(motions, smoother, threshold);

    TrilinosWrappers::MPI::Vector x(owned, MPI_COMM_WORLD);
    IterationNumberControl control(100000, 0);
    SolverCG<TrilinosWrappers::MPI::Vector> cg(control);

    struct Done
    {
    };

    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    double seconds = 0;
    cg.connect([&](unsigned int, double, const TrilinosWrappers::MPI::Vector &iterate) {
      seconds = Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
      if (error(iterate) <= our_error || seconds > 10 * our_seconds)
        throw Done();
      return SolverControl::iterate;
    });
    TrilinosWrappers::PreconditionAMG preconditioner;
    preconditioner.initialize(matrix, list);
    try {
      cg.solve(matrix, x, weight, preconditioner);
    } catch (const Done &) {
      report("ML, " + smoother + (threshold > 0 ? ", threshold 0.01" : ""), seconds,
             control.last_step(), error(x));
    }
  }

  double error(TrilinosWrappers::MPI::Vector x) const
  {
    x -= reference;
    return x.l2_norm() / reference.l2_norm();
  }

  void report(const std::string &solver, const double seconds, const unsigned int iterations,
              const double relative_error) const
  {
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::printf("| %u | %zu | %u | %s | %.2f | %.1f | %u | %.1e%s |\n", fe.degree,
                  std::size_t{owned.size()}, Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD),
                  solver.c_str(), seconds, seconds / our_seconds, iterations, relative_error,
                  relative_error <= our_error ? "" : ", given up");
  }

  const FESystem<3> fe;
  /// Steps of the lattice along a subdomain, and nodes along the cube.
  const unsigned int n_steps;
  const unsigned int n_nodes;
  std::map<unsigned int, Part> parts;
  std::vector<SparseMatrix<double>> matrices;
  std::vector<Vector<double>> load;
  std::vector<const DoFHandler<3> *> dof_handlers;
  IndexSet owned;
  TrilinosWrappers::MPI::Vector reference;
  double our_seconds = 0;
  double our_error = 0;
};
} // namespace

int main(int argc, char **argv)
{
  if (argc != 5) {
    std::puts("Usage: benchmark_fe_q_beside_ml DEGREE SUBDOMAINS CELLS CONTRAST");
    return 2;
  }
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  ElasticCube(std::stoi(argv[1]), std::stoi(argv[2]), std::stoi(argv[3]), std::stod(argv[4]))
      .compare();
}
