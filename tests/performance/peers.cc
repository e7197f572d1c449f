// Set-up and solve of one system by IETI-DP, by direct solvers and by algebraic multigrid.
//
//   [mpirun -n 2] benchmark_peers GEOMETRY DEGREE SPANS
//
// Assembly and the conversion to each solver's format are not counted. Multigrid may stop as soon
// as it is as close to a reference solution as IETI-DP came.

#include "base/communication.h"
#include "performance/conforming_system.h"
#include "performance/peer_comparison.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <deal.II/base/multithread_info.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/petsc_precondition.h>
#include <deal.II/lac/petsc_sparse_matrix.h>
#include <deal.II/lac/petsc_vector.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <cstdio>

using namespace dealieti;
using dealieti::internal::n_ranks;

namespace
{
class Comparison : PeerComparison
{
public:
  Comparison(const Geometry<2> &geometry, const PatchMesh<2>::AdditionalData &data)
      : space(PatchMesh<2>(geometry, MPI_COMM_WORLD, data)),
        system(MultiPatchSpace<2>(PatchMesh<2>(geometry, MPI_COMM_SELF, data)), equation)
  {
    degree = data.degree;
    owned =
        Utilities::MPI::create_evenly_distributed_partitioning(MPI_COMM_WORLD, system.rows.size());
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
    DynamicSparsityPattern pattern;
    list_entries(system, pattern);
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

    x = joined(space, solution, system);
    return {seconds, control.last_step()};
  }

  void run_petsc(const DynamicSparsityPattern &pattern)
  {
    PETScWrappers::MPI::SparseMatrix matrix;
    matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector exact(load);
    fill(system, matrix, load, exact);
    run_mumps(matrix, load);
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
    fill(system, matrix, load, exact);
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
