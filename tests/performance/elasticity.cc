// Set-up and solve of an elastic cube of degree 3 by IETI-DP, by direct solvers and by multigrid.
//
//   [mpirun -n 2] benchmark_elasticity PATCHES SPANS [PEER [SECONDS]]
//
// The cube has PATCHES³ patches of SPANS³ cells, is clamped on one face and bears its own weight.
// `9 4` and `6 7` both give 490,050 unknowns. PEER is all, none, cholmod, mumps, ml or boomeramg;
// large systems fit in memory for only one at a time. Multigrid gives up at one and a half times
// SECONDS, or that of the best peer so far. The rules are those of peers.cc.

#include "numerics/form_space.h"
#include "performance/block_system.h"
#include "performance/peer_comparison.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/elasticity/elasticity_form.h>

#include <deal.II/lac/petsc_precondition.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <Teuchos_ParameterList.hpp>
#include <malloc.h>
#include <ml_MultiLevelPreconditioner.h>

#include <set>

using namespace dealieti;

namespace
{
Geometry<3> unit_cube(const unsigned int n)
{
  std::vector<double> lines;
  for (unsigned int i = 0; i <= n; ++i)
    lines.push_back(1. * i / n);
  return Shapes::extrude(Shapes::rectangles(lines, lines), lines);
}

ElasticityProblem<3> heavy_block(const Geometry<3> &geometry)
{
  ElasticityProblem<3> problem;
  problem.elastic_modulus = 1.;
  problem.body_force[2] = -1.;
  problem.clamp(geometry.boundaries.at("left"));
  return problem;
}

class ElasticComparison : PeerComparison
{
public:
  ElasticComparison(const unsigned int n, const PatchMesh<3>::AdditionalData &data,
                    const double seconds)
      : geometry(unit_cube(n)), form(heavy_block(geometry)),
        space(dealieti::internal::make_space(PatchMesh<3>(geometry, MPI_COMM_WORLD, data), form)),
        whole_space(PatchMesh<3>(geometry, MPI_COMM_SELF, data)), system(whole_space, n)
  {
    degree = data.degree;
    best_peer = seconds;
    const IndexSet nodes = Utilities::MPI::create_evenly_distributed_partitioning(
        MPI_COMM_WORLD, system.rows.size() / 3);
    owned = nodes.tensor_product(complete_index_set(3));
  }

  void run(const std::string &peer)
  {
    run_ieti();
    const auto wants = [&](const std::string &name) { return peer == name || peer == "all"; };
    if (wants("cholmod") && dealieti::internal::n_ranks(MPI_COMM_WORLD) == 1)
      run_cholmod();
    if (wants("mumps") || wants("boomeramg"))
      run_petsc(wants("mumps"), wants("boomeramg"));
    if (wants("ml"))
      run_ml();
  }

private:
  void run_ieti()
  {
    std::vector<PatchMatrix> matrices(space->n_patches());
    PatchVectors load = space->make_vectors();
    PatchVectors solution = space->make_vectors();
    space->layout().for_owned_patches([&](const unsigned int k) {
      auto local = dealieti::internal::assemble_by_sum_factorization(space->layout().map_of(k),
                                                                     space->patch(k), form);
      matrices[k] = std::move(local.matrix);
      load[k] = local.load;
    });
    ReductionControl control(1000, 0, 1e-8);
    SolverIETIDP solver(control, AdaptiveSolver<3>::AdditionalData().solver);
    our_seconds = seconds_for([&] {
      solver.initialize(space->interface_constraints(), matrices);
      solver.solve(solution, load);
    });
    const unsigned int iterations = control.last_step();
    const std::vector<double> x = joined(*space, solution, system);
    control.set_reduction(1e-13);
    solver.solve(solution, load);
    reference = joined(*space, solution, system);
    our_error = error(x);
    report("IETI-DP", our_seconds, iterations, our_error);
  }

  /// Leaves the memory to the peer.
  void release_system()
  {
    system.rows = SparseRows(system.rows.size());
    std::fill(system.load.begin(), system.load.end(), 0.);
    malloc_trim(0);
  }

  void run_cholmod()
  {
    system.assemble(form, owned, true);
    CholmodSolver cholmod(system.rows);
    std::vector<double> x = system.load;
    release_system();
    const double seconds = seconds_for([&] { cholmod.solve(x.data(), false); });
    report("CHOLMOD", seconds, 0, error(x));
  }

  template <typename Matrix, typename VectorType, typename Reinit>
  void hand_over(Matrix &matrix, VectorType &load, VectorType &exact, const Reinit &reinit)
  {
    system.assemble(form, owned, false);
    {
      DynamicSparsityPattern pattern;
      list_entries(system, pattern);
      reinit(pattern);
    }
    fill(system, matrix, load, exact);
    release_system();
  }

  /// BoomerAMG interpolates the rotations, which PETSc takes from the coordinates of the nodes.
  void attach_rigid_motions(PETScWrappers::MPI::SparseMatrix &matrix) const
  {
    const std::vector<double> motions = system.rigid_motions(owned);
    const std::size_t n = owned.n_elements();
    Vec coordinates = nullptr;
    MatSetBlockSize(matrix, 3);
    MatCreateVecs(matrix, &coordinates, nullptr);
    // Coordinate c is minus component c + 2 of the rotation about axis c + 1.
    for (std::size_t i = 0; i < n; ++i)
      VecSetValue(coordinates, owned.nth_index_in_set(i),
                  -motions[(3 + (i + 1) % 3) * n + i - i % 3 + (i + 2) % 3], INSERT_VALUES);
    VecAssemblyBegin(coordinates);
    VecAssemblyEnd(coordinates);
    MatNullSpace kernel = nullptr;
    MatNullSpaceCreateRigidBody(coordinates, &kernel);
    MatSetNearNullSpace(matrix, kernel);
    MatNullSpaceDestroy(&kernel);
    VecDestroy(&coordinates);
  }

  void run_petsc(const bool with_mumps, const bool with_multigrid)
  {
    PETScWrappers::MPI::SparseMatrix matrix;
    PETScWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    PETScWrappers::MPI::Vector exact(load);
    hand_over(matrix, load, exact,
              [&](const auto &pattern) { matrix.reinit(owned, owned, pattern, MPI_COMM_WORLD); });
    if (with_mumps)
      run_mumps(matrix, load);
    if (!with_multigrid)
      return;

    using Boomer = PETScWrappers::PreconditionBoomerAMG;
    const auto set = [](const std::string &option, const char *value) {
      PetscOptionsSetValue(nullptr, ("-pc_hypre_boomeramg_" + option).c_str(), value);
    };
    const auto run_one = [&](const std::string &name, const double threshold,
                             const unsigned int n_aggressive) {
      run_multigrid<Boomer>(
          dealieti::internal::concatenate("BoomerAMG, ", name, ", threshold ", threshold),
          Boomer::AdditionalData(true, threshold, 0.9, n_aggressive), matrix, load, exact);
    };
    set("coarsen_type", "HMIS");
    set("interp_type", "ext+i");
    set("P_max", "4");
    attach_rigid_motions(matrix);
    run_one("by component, aggressive", 0.5, 1);
    run_one("by component", 0.5, 0);
    run_one("by component", 0.8, 0);
    set("nodal_coarsen", "4");
    set("vec_interp_variant", "2");
    set("vec_interp_qmax", "4");
    run_one("by node with rotations", 0.5, 0);
  }

  void run_ml()
  {
    TrilinosWrappers::SparseMatrix matrix;
    TrilinosWrappers::MPI::Vector load(owned, MPI_COMM_WORLD);
    TrilinosWrappers::MPI::Vector exact(load);
    hand_over(matrix, load, exact,
              [&](const auto &pattern) { matrix.reinit(owned, pattern, MPI_COMM_WORLD); });
    std::vector<double> motions = system.rigid_motions(owned);
    for (const auto &[smoother, threshold] : {std::pair("symmetric Gauss-Seidel", 0.),
                                              {"symmetric Gauss-Seidel", 0.02},
                                              {"Chebyshev", 0.},
                                              {"IC", 0.},
                                              {"ILU", 0.}}) {
      Teuchos::ParameterList list;
      ML_Epetra::SetDefaults("SA", list);
      list.set("ML output", 0);
      list.set("PDE equations", 3);
      list.set("null space: type", "pre-computed");
      list.set("null space: dimension", 6);
      list.set("null space: vectors", motions.data());
      list.set("aggregation: type", "Uncoupled");
      list.set("aggregation: threshold", threshold);
      list.set("coarse: max size", 2000);
      list.set("smoother: type", smoother);
      list.set("smoother: sweeps", smoother == std::string("Chebyshev") ? 2 : 1);
      run_multigrid<TrilinosWrappers::PreconditionAMG>(
          dealieti::internal::concatenate("ML, ", smoother, ", threshold ", threshold), list,
          matrix, load, exact);
    }
  }

  const Geometry<3> geometry;
  const ElasticityForm<3> form;
  const std::shared_ptr<const MultiPatchSpace<3>> space;
  const MultiPatchSpace<3> whole_space;
  BlockSystem system;
};
} // namespace

int main(int argc, char **argv)
{
  const std::string peer = argc > 3 ? argv[3] : "all";
  const std::set<std::string> peers = {"all", "none", "cholmod", "mumps", "ml", "boomeramg"};
  if (argc < 3 || argc > 5 || peers.count(peer) == 0) {
    std::puts("Usage: benchmark_elasticity PATCHES SPANS [PEER [SECONDS]]");
    return 2;
  }
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  PatchMesh<3>::AdditionalData data;
  data.degree = 3;
  data.knot_spans = {static_cast<unsigned int>(std::stoi(argv[2]))};
  data.aspect_ratio_limit = 0;
  ElasticComparison(std::stoi(argv[1]), data, argc > 4 ? std::stod(argv[4]) : 1000).run(peer);
}
