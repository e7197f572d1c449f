// Set-up and solve of one system by IETI-DP, by direct solvers and by algebraic multigrid.
//
//   [mpirun -n 2] benchmark_peers GEOMETRY DEGREE SPANS [SPLITS [PEER [SECONDS]]]
//
// The geometry is planar or of volumes, and is split once by default. PEER is all, none, cholmod,
// mumps, ml, boomeramg, or multigrid for the last two. Multigrid may stop as soon as it is as close
// to a reference solution as IETI-DP came. It gives up at one and a half times SECONDS, or that of
// the best peer so far. A direct solver that takes one and a half times SECONDS ends the run.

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

namespace
{
template <int dim>
std::shared_ptr<const WeakForm<dim>> smooth_diffusion()
{
  DiffusionProblem<dim> problem;
  problem.source = std::make_shared<Expression<dim>>("2 * sin(x) * cos(y)");
  return std::make_shared<DiffusionForm<dim>>(problem);
}

template <int dim>
class Comparison : PeerComparison<dim>
{
public:
  Comparison(const Geometry<dim> &geometry, const typename PatchMesh<dim>::AdditionalData &data,
             const double seconds)
      : PeerComparison<dim>(smooth_diffusion<dim>(),
                            MultiPatchSpace<dim>({geometry, MPI_COMM_WORLD, data}),
                            MultiPatchSpace<dim>({geometry, MPI_COMM_SELF, data}), seconds)
  {
  }

  void run(const PeerChoice &peers)
  {
    this->run_ieti(dim == 2 ? 10 : 3);
    if (peers.wants("ml"))
      run_trilinos();
    if (peers.wants("mumps") || peers.wants("boomeramg"))
      run_petsc(peers);
    if (peers.wants("cholmod"))
      this->run_cholmod(false);
    if (peers.wants("cholmod") && dim == 2)
      this->run_cholmod(true);
  }

private:
  using PeerComparison<dim>::owned;

  void run_petsc(const PeerChoice &peers)
  {
    PETScWrappers::MPI::SparseMatrix matrix;
    PETScWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector exact(load);
    this->hand_over(matrix, load, exact, [&](const auto &pattern) {
      matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD);
    });
    if (peers.wants("mumps"))
      this->run_mumps(matrix, load);
    if (!peers.wants("boomeramg"))
      return;
    using Boomer = PETScWrappers::PreconditionBoomerAMG;
    for (const auto &[threshold, n_aggressive] : {std::pair(0.25, 1), {0.25, 0}, {0.5, 0}}) {
      PetscOptionsSetValue(nullptr, "-pc_hypre_boomeramg_coarsen_type", "HMIS");
      PetscOptionsSetValue(nullptr, "-pc_hypre_boomeramg_interp_type", "ext+i");
      PetscOptionsSetValue(nullptr, "-pc_hypre_boomeramg_P_max", "4");
      this->template run_multigrid<Boomer>(
          dealieti::internal::concatenate("BoomerAMG, threshold ", threshold,
                                          n_aggressive > 0 ? ", aggressive" : ""),
          Boomer::AdditionalData(true, threshold, 0.9, n_aggressive), matrix, load, exact);
    }
  }

  void run_trilinos()
  {
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    TrilinosWrappers::MPI::Vector exact(load);
    this->hand_over(matrix, load, exact,
                    [&](const auto &pattern) { matrix.reinit(owned, pattern, MPI_COMM_WORLD); });
    for (const char *smoother : {"Chebyshev", "symmetric Gauss-Seidel", "ILU"}) {
      TrilinosWrappers::PreconditionAMG::AdditionalData data;
      data.smoother_type = smoother;
      data.smoother_sweeps = smoother == std::string("Chebyshev") ? 2 : 1;
      data.aggregation_threshold = dim == 2 ? 0.02 : 0.005;
      this->template run_multigrid<TrilinosWrappers::PreconditionAMG>(
          std::string("ML, ") + smoother, data, matrix, load, exact);
    }
  }
};

template <int dim>
void compare(const std::vector<std::string> &arguments)
{
  typename PatchMesh<dim>::AdditionalData data;
  data.degree = std::stoi(arguments[1]);
  data.knot_spans = {static_cast<unsigned int>(std::stoi(arguments[2]))};
  data.splits = std::stoi(arguments[3]);
  data.aspect_ratio_limit = 0;
  Comparison<dim>(read_geometry<dim>(arguments[0]), data, std::stod(arguments[5]))
      .run({arguments[4]});
}
} // namespace

int main(int argc, char **argv)
{
  std::vector<std::string> arguments = {"", "", "", "1", "all", "1000"};
  std::copy_n(argv + 1, std::min(argc - 1, 6), arguments.begin());
  if (argc < 4 || argc > 7 || !PeerChoice{arguments[4]}.is_valid()) {
    std::puts("Usage: benchmark_peers GEOMETRY DEGREE SPANS [SPLITS [PEER [SECONDS]]]");
    return 2;
  }
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  if (geometry_dimension(arguments[0]) == 2)
    compare<2>(arguments);
  else
    compare<3>(arguments);
}
