// Set-up and solve of an elastic cube of degree 3 by IETI-DP, by direct solvers and by multigrid.
//
//   [mpirun -n 2] benchmark_elasticity PATCHES SPANS [PEER [SECONDS]]
//
// The cube has PATCHES³ patches of SPANS³ cells, is clamped on one face and bears its own weight.
// `9 4` and `6 7` both give 490,050 unknowns. PEER, SECONDS and the rules are those of peers.cc.

#include "numerics/form_space.h"
#include "performance/ml_options.h"
#include "performance/peer_comparison.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/physics/elasticity/elasticity_form.h>

#include <deal.II/lac/petsc_precondition.h>
#include <deal.II/lac/trilinos_precondition.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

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

std::shared_ptr<const WeakForm<3>> heavy_block(const Geometry<3> &geometry)
{
  ElasticityProblem<3> problem;
  problem.elastic_modulus = 1.;
  problem.body_force[2] = -1.;
  problem.clamp(geometry.boundaries.at("left"));
  return std::make_shared<ElasticityForm<3>>(problem);
}

MultiPatchSpace<3> clamped_scalar_space(const PatchMesh<3> &mesh)
{
  MultiPatchSpace<3>::AdditionalData data;
  const std::vector<unsigned int> &left = mesh.geometry().boundaries.at("left");
  for (unsigned int id = 0; id < mesh.geometry().boundary().size(); ++id)
    if (std::find(left.begin(), left.end(), id) == left.end())
      data.natural_boundaries.push_back(id);
  return MultiPatchSpace<3>(mesh, data);
}

class ElasticComparison : PeerComparison<3>
{
public:
  ElasticComparison(const Geometry<3> &geometry, const PatchMesh<3>::AdditionalData &data,
                    const double seconds)
      : PeerComparison(heavy_block(geometry),
                       *dealieti::internal::make_space(PatchMesh<3>(geometry, MPI_COMM_WORLD, data),
                                                       *heavy_block(geometry)),
                       clamped_scalar_space({geometry, MPI_COMM_SELF, data}), seconds)
  {
  }

  void run(const PeerChoice &peers)
  {
    run_ieti(1);
    if (peers.wants("cholmod"))
      run_cholmod(false);
    if (peers.wants("mumps") || peers.wants("boomeramg"))
      run_petsc(peers.wants("mumps"), peers.wants("boomeramg"));
    if (peers.wants("ml"))
      run_ml();
  }

private:
  /// The coefficients of the three translations and the three rotations, one after the other.
  std::vector<double> rigid_motions() const
  {
    const std::vector<Point<3>> points = system.node_points();
    std::vector<double> motions;
    for (unsigned int motion = 0; motion < 6; ++motion) {
      const Tensor<1, 3> axis = Point<3>::unit_vector(motion % 3);
      for (const auto row : owned)
        motions.push_back((motion < 3 ? axis : cross_product_3d(axis, points[row / 3]))[row % 3]);
    }
    return motions;
  }

  /// BoomerAMG interpolates the rotations, which PETSc takes from the coordinates of the nodes.
  void attach_rigid_motions(PETScWrappers::MPI::SparseMatrix &matrix) const
  {
    const std::vector<Point<3>> points = system.node_points();
    Vec coordinates = nullptr;
    MatSetBlockSize(matrix, 3);
    MatCreateVecs(matrix, &coordinates, nullptr);
    for (const auto row : owned)
      VecSetValue(coordinates, static_cast<PetscInt>(row), points[row / 3][row % 3], INSERT_VALUES);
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
    std::vector<double> motions = rigid_motions();
    for (const auto &[smoother, threshold] : {std::pair("symmetric Gauss-Seidel", 0.),
                                              {"symmetric Gauss-Seidel", 0.02},
                                              {"Chebyshev", 0.},
                                              {"IC", 0.},
                                              {"ILU", 0.}})
      run_multigrid<TrilinosWrappers::PreconditionAMG>(
          dealieti::internal::concatenate("ML, ", smoother, ", threshold ", threshold),
          elastic_ml_options(motions, smoother, threshold), matrix, load, exact);
  }
};
} // namespace

int main(int argc, char **argv)
{
  const PeerChoice peers{argc > 3 ? argv[3] : "all"};
  if (argc < 3 || argc > 5 || !peers.is_valid()) {
    std::puts("Usage: benchmark_elasticity PATCHES SPANS [PEER [SECONDS]]");
    return 2;
  }
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);
  PatchMesh<3>::AdditionalData data;
  data.degree = 3;
  data.knot_spans = {static_cast<unsigned int>(std::stoi(argv[2]))};
  data.aspect_ratio_limit = 0;
  ElasticComparison(unit_cube(std::stoi(argv[1])), data, argc > 4 ? std::stod(argv[4]) : 1000)
      .run(peers);
}
