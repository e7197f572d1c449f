// Set-up and solve of one system by IETI-DP, by direct solvers and by algebraic multigrid.
//
//   [mpirun -n 2] benchmark_peers GEOMETRY DEGREE SPANS
//
// Assembly and the conversion to each solver's format are not counted. Multigrid may stop as soon
// as it is as close to a reference solution as IETI-DP came.

#include "base/communication.h"
#include "performance/conforming_system.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/petsc_precondition.h>
#include <deal.II/lac/petsc_solver.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cstdio>

using namespace dealieti;
using dealieti::internal::n_ranks;
using dealieti::internal::this_rank;

namespace
{
double seconds_for(const std::function<void()> &work)
{
  MPI_Barrier(MPI_COMM_WORLD);
  const double start = MPI_Wtime();
  work();
  return Utilities::MPI::max(MPI_Wtime() - start, MPI_COMM_WORLD);
}

class Comparison
{
public:
  Comparison(const Geometry<2> &geometry, const PatchMesh<2>::AdditionalData &data)
      : space(PatchMesh<2>(geometry, MPI_COMM_WORLD, data)),
        system(MultiPatchSpace<2>(PatchMesh<2>(geometry, MPI_COMM_SELF, data)), equation),
        owned(Utilities::MPI::create_evenly_distributed_partitioning(MPI_COMM_WORLD,
                                                                     system.rows.size()))
  {
  }

  void run()
  {
    solve_by_ieti(1e-13, reference);
    std::vector<double> x;
    const auto [seconds, iterations] = solve_by_ieti(1e-8, x);
    our_seconds = seconds;
    our_error = error(x);
    report("IETI-DP", seconds, iterations, our_error);

    if (n_ranks(MPI_COMM_WORLD) == 1)
      for (const bool only_amd : {false, true}) {
        CholmodSolver cholmod(system.rows);
        x = system.load;
        const double time = seconds_for([&] { cholmod.solve(x.data(), only_amd); });
        report(only_amd ? "CHOLMOD, AMD" : "CHOLMOD", time, 0, error(x));
      }
    DynamicSparsityPattern pattern(owned.size(), owned.size(), owned);
    for (const auto i : owned)
      for (const auto &entry : system.rows[i])
        pattern.add(i, entry.first);
    run_petsc(pattern);
    run_trilinos(pattern);
  }

private:
  std::pair<double, unsigned int> solve_by_ieti(const double tolerance,
                                                std::vector<double> &x) const
  {
    std::vector<PatchMatrix> matrices(space.n_patches());
    PatchVectors load = space.make_vectors();
    PatchVectors solution = space.make_vectors();
    for (const unsigned int k : space.owned_patches()) {
      auto local = dealieti::internal::assemble_by_sum_factorization(space.layout().map_of(k),
                                                                     space.patch(k), equation);
      matrices[k] = std::move(local.matrix);
      load[k] = local.load;
    }
    ReductionControl control(1000, 0, tolerance);
    SolverIETIDP solver(control);
    const double seconds = seconds_for([&] {
      solver.initialize(space.coupling(), matrices);
      solver.solve(solution, load);
    });

    x.assign(owned.size(), 0.);
    std::vector<double> n_copies(x.size());
    for (const unsigned int k : space.owned_patches())
      for (unsigned int i = 0; i < solution[k].size(); ++i)
        if (const unsigned int row = system.global(k, i); row != ConformingSystem::fixed) {
          x[row] += solution[k][i];
          ++n_copies[row];
        }
    dealieti::internal::sum_over_ranks(x, MPI_COMM_WORLD);
    dealieti::internal::sum_over_ranks(n_copies, MPI_COMM_WORLD);
    std::transform(x.begin(), x.end(), n_copies.begin(), x.begin(), std::divides<>());
    return {seconds, control.last_step()};
  }

  template <typename VectorType>
  double error(const VectorType &x) const
  {
    double difference = 0;
    double size = 0;
    for (const auto i : owned) {
      difference += std::pow(x[i] - reference[i], 2);
      size += std::pow(reference[i], 2);
    }
    return std::sqrt(Utilities::MPI::sum(difference, MPI_COMM_WORLD) /
                     Utilities::MPI::sum(size, MPI_COMM_WORLD));
  }

  void report(const std::string &solver, const double seconds, const unsigned int iterations,
              const double relative_error)
  {
    if (solver != "IETI-DP" && relative_error <= our_error)
      best_peer = std::min(best_peer, seconds);
    if (this_rank(MPI_COMM_WORLD) == 0)
      std::printf("| %u | %zu | %u | %s | %.2f | %.1f | %u | %.1e%s |\n", space.patch(0).degree(),
                  system.rows.size(), n_ranks(MPI_COMM_WORLD), solver.c_str(), seconds,
                  seconds / our_seconds, iterations, relative_error,
                  relative_error <= our_error ? "" : ", given up");
  }

  template <typename Matrix, typename VectorType>
  void fill(Matrix &matrix, VectorType &load, VectorType &exact) const
  {
    for (const auto i : owned) {
      std::vector<types::global_dof_index> columns;
      std::vector<double> entries;
      for (const auto &[column, entry] : system.rows[i]) {
        columns.push_back(column);
        entries.push_back(entry);
      }
      matrix.set(i, columns, entries);
      load[i] = system.load[i];
      exact[i] = reference[i];
    }
    matrix.compress(VectorOperation::insert);
    load.compress(VectorOperation::insert);
    exact.compress(VectorOperation::insert);
  }

  /// Gives up at one and a half times the best time of any peer so far.
  template <typename Preconditioner, typename Matrix, typename VectorType>
  void run_multigrid(const std::string &name, const typename Preconditioner::AdditionalData &data,
                     const Matrix &matrix, const VectorType &load, const VectorType &exact)
  {
    VectorType x(load);
    VectorType difference(load);
    x = 0;
    unsigned int n_steps = 0;
    const double seconds = seconds_for([&] {
      const double deadline = MPI_Wtime() + 1.5 * best_peer;
      Preconditioner preconditioner;
      preconditioner.initialize(matrix, data);
      IterationNumberControl control(100000, 0);
      SolverCG<VectorType> cg(control);
      struct Done
      {
      };
      cg.connect([&](const unsigned int step, double, const VectorType &iterate) {
        n_steps = step;
        difference = iterate;
        difference -= exact;
        if (difference.l2_norm() <= our_error * exact.l2_norm() ||
            Utilities::MPI::max(MPI_Wtime() - deadline, MPI_COMM_WORLD) > 0)
          throw Done();
        return SolverControl::iterate;
      });
      try {
        cg.solve(matrix, x, load, preconditioner);
      } catch (const Done &) {
        return;
      }
    });
    report(name, seconds, n_steps, difference.l2_norm() / exact.l2_norm());
  }

  void run_petsc(const DynamicSparsityPattern &pattern)
  {
    PETScWrappers::MPI::SparseMatrix matrix;
    matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector exact(load);
    PETScWrappers::MPI::Vector x(load);
    fill(matrix, load, exact);
    {
      SolverControl control;
      PETScWrappers::SparseDirectMUMPS mumps(control, MPI_COMM_WORLD);
      mumps.set_symmetric_mode(true);
      MatSetOption(matrix, MAT_SPD, PETSC_TRUE);
      const double seconds = seconds_for([&] { mumps.solve(matrix, x, load); });
      report("MUMPS", seconds, 0, error(std::as_const(x)));
    }
    using Boomer = PETScWrappers::PreconditionBoomerAMG;
    for (const auto &[threshold, n_aggressive] : {std::pair(0.25, 0), {0.5, 0}, {0.25, 1}}) {
      PetscOptionsSetValue(nullptr, "-pc_hypre_boomeramg_coarsen_type", "HMIS");
      PetscOptionsSetValue(nullptr, "-pc_hypre_boomeramg_interp_type", "ext+i");
      PetscOptionsSetValue(nullptr, "-pc_hypre_boomeramg_P_max", "4");
      run_multigrid<Boomer>(dealieti::internal::concatenate("BoomerAMG, threshold ", threshold,
                                                            n_aggressive > 0 ? ", aggressive" : ""),
                            Boomer::AdditionalData(true, threshold, 0.9, n_aggressive), matrix,
                            load, exact);
    }
  }

  void run_trilinos(const DynamicSparsityPattern &pattern)
  {
    TrilinosWrappers::SparseMatrix matrix;
    matrix.reinit(owned, pattern, MPI_COMM_WORLD);
    TrilinosWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    TrilinosWrappers::MPI::Vector exact(load);
    fill(matrix, load, exact);
    for (const char *smoother : {"Chebyshev", "symmetric Gauss-Seidel", "ILU"}) {
      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      data.smoother_type = smoother;
      data.smoother_sweeps = smoother == std::string("Chebyshev") ? 2 : 1;
      data.aggregation_threshold = 0.02;
      run_multigrid<TrilinosWrappers::PreconditionAMG>(std::string("ML, ") + smoother, data, matrix,
                                                       load, exact);
    }
  }

  const DiffusionForm<2> equation{[] {
    DiffusionProblem<2> problem;
    problem.source = std::make_shared<Expression<2>>("2 * sin(x) * cos(y)");
    return problem;
  }()};
  const MultiPatchSpace<2> space;
  const ConformingSystem system;
  const IndexSet owned;
  std::vector<double> reference;
  double our_seconds = 0;
  double our_error = 0;
  double best_peer = 1000;
};
} // namespace

int main(int argc, char **argv)
{
  if (argc != 4) {
    std::puts("Usage: benchmark_peers GEOMETRY DEGREE SPANS");
    return 2;
  }
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  PatchMesh<2>::AdditionalData data;
  data.degree = std::stoi(argv[2]);
  data.knot_spans = {static_cast<unsigned int>(std::stoi(argv[3]))};
  data.splits = 1;
  data.aspect_ratio_limit = 0;
  Comparison(read_geometry<2>(argv[1]), data).run();
}
