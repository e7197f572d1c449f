#include <gmock/gmock.h>

#include "base/threads.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/fe/patch_dof_handler.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <deal.II/base/logstream.h>
#include <deal.II/base/multithread_info.h>
#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_values.h>

#include <dlfcn.h>

using namespace layouts;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// -div(K ∇u) + c u + b · ∇u = f with K ∇u · n + r u = g, for the solution u = x² + y.
struct UserOperator
{
  Tensor<2, 2> diffusion{{{2, 0.5}, {0.5, 1}}};
  double reaction = 3;
  double robin = 2;
  Tensor<1, 2> wind;

  void assemble(const MultiPatchSpace<2> &space, const unsigned int k, PatchMatrix &matrix,
                Vector<double> &load) const
  {
    const PatchDoFHandler<2> dofs(space, k);
    const UpdateFlags flags = update_values | update_quadrature_points | update_JxW_values;
    FEValues<2> values(dofs.get_mapping(), dofs.get_fe(), QGauss<2>(3), flags | update_gradients);
    FEFaceValues<2> face_values(dofs.get_mapping(), dofs.get_fe(), QGauss<1>(3),
                                flags | update_normal_vectors);
    matrix = PatchMatrix(space.patch(k).size(), 2);
    std::vector<types::global_dof_index> indices;
    for (const auto &cell : dofs.active_cell_iterators()) {
      FullMatrix<double> cell_matrix(values.dofs_per_cell);
      dofs.get_dof_indices(cell, indices);
      values.reinit(cell);
      for (const unsigned int q : values.quadrature_point_indices()) {
        add_mass(values, q, reaction,
                 reaction * u->value(values.quadrature_point(q)) - 2 * diffusion[0][0], indices,
                 cell_matrix, load);
        for (const unsigned int i : values.dof_indices())
          for (const unsigned int j : values.dof_indices())
            cell_matrix(i, j) +=
                (values.shape_grad(i, q) * diffusion + values.shape_value(i, q) * wind) *
                values.shape_grad(j, q) * values.JxW(q);
      }
      for (const auto &face : cell->face_iterators())
        if (face->at_boundary() && face->boundary_id() != PatchDoFHandler<2>::interface_id) {
          face_values.reinit(cell, face);
          for (const unsigned int q : face_values.quadrature_point_indices()) {
            const Point<2> &x = face_values.quadrature_point(q);
            add_mass(face_values, q, robin,
                     face_values.normal_vector(q) * diffusion * u->gradient(x) +
                         robin * u->value(x),
                     indices, cell_matrix, load);
          }
        }
      matrix.add(indices, cell_matrix);
    }
  }

  static void add_mass(const FEValuesBase<2> &values, const unsigned int q, const double factor,
                       const double source, const std::vector<types::global_dof_index> &indices,
                       FullMatrix<double> &matrix, Vector<double> &load)
  {
    for (const unsigned int i : values.dof_indices()) {
      load[indices[i]] += source * values.shape_value(i, q) * values.JxW(q);
      for (const unsigned int j : values.dof_indices())
        matrix(i, j) +=
            factor * values.shape_value(i, q) * values.shape_value(j, q) * values.JxW(q);
    }
  }

  std::shared_ptr<const Function<2>> u = formula("x^2 + y");
};

/// A set-up solver on the unit square with Robin conditions all round. Patch 1 may differ.
struct Embedded
{
  explicit Embedded(MPI_Comm communicator, const UserOperator &on_patch_1 = {},
                    const UserOperator &elsewhere = {})
      : mesh(random_mesh(1, 2, 3, 2, communicator)),
        space(mesh, {dealieti::internal::count_to(mesh.geometry().boundary().size())}),
        load(space.make_vectors())
  {
    std::vector<PatchMatrix> matrices(space.n_patches());
    for (const unsigned int k : space.owned_patches())
      (k == 1 ? on_patch_1 : elsewhere).assemble(space, k, matrices[k], load[k]);
    solver.initialize(space.coupling(), matrices);
  }

  double solve_and_probe(const double factor)
  {
    PatchVectors scaled = load;
    for (const unsigned int k : space.owned_patches())
      scaled[k] *= factor;
    PatchVectors solution = space.make_vectors();
    solver.solve(solution, scaled);
    return evaluate_at_points(space, solution, {{0.3, 0.8}}).front().value().value;
  }

  PatchMesh<2> mesh;
  MultiPatchSpace<2> space;
  PatchVectors load;
  ReductionControl control{200, 0, 1e-12};
  SolverIETIDP solver{control};
};
} // namespace

TEST(ParallelEmbedding, TwoSolversOnDifferentCommunicatorsSolveManyLoads)
{
  Embedded shared(MPI_COMM_WORLD);
  Embedded alone(MPI_COMM_SELF);
  for (const double factor : {1., -2., 0., 5.}) {
    EXPECT_NEAR(shared.solve_and_probe(factor), 0.89 * factor, 1e-9);
    EXPECT_NEAR(alone.solve_and_probe(factor), 0.89 * factor, 1e-9);
  }
}

TEST(ParallelEmbedding, BadMatricesAreRefusedByPatch)
{
  UserOperator windy;
  windy.wind[0] = 1;
  EXPECT_THAT(
      [&] { Embedded(MPI_COMM_WORLD, windy); },
      ThrowsMessage<ExcComputationFailed>(HasSubstr("patch 1: the matrix is not symmetric")));
  UserOperator indefinite;
  indefinite.reaction = -1e5;
  EXPECT_THAT([&] { Embedded(MPI_COMM_WORLD, indefinite); },
              ThrowsMessage<ExcComputationFailed>(
                  HasSubstr("patch 1: the matrix is not positive definite")));
  UserOperator floating;
  floating.reaction = floating.robin = 0;
  EXPECT_THAT([&] { Embedded(MPI_COMM_WORLD, floating, floating); },
              ThrowsMessage<ExcComputationFailed>(HasSubstr("singular")));
}

TEST(Embedding, PrintsOnlyToDeallogAndLeavesTheThreadsAlone)
{
  const unsigned int n_threads = MultithreadInfo::n_threads();
  std::ostringstream log;
  deallog.attach(log);
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  Embedded(MPI_COMM_SELF).solve_and_probe(1);
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  deallog.detach();
  EXPECT_THAT(log.str(), HasSubstr("IETI-DP::Convergence"));
  EXPECT_EQ(MultithreadInfo::n_threads(), n_threads);

  const auto blas_threads =
      reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  const auto set_blas_threads =
      reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "openblas_set_num_threads"));
  if (blas_threads == nullptr || set_blas_threads == nullptr)
    GTEST_SKIP() << "The BLAS is not OpenBLAS.";
  const int n_blas_threads = blas_threads();
  set_blas_threads(3);
  if (blas_threads() != 3)
    GTEST_SKIP() << "This OpenBLAS has no threads.";
  dealieti::internal::WorkList(8).run([&](unsigned int) { EXPECT_EQ(blas_threads(), 1); });
  Embedded(MPI_COMM_SELF).solve_and_probe(1);
  EXPECT_EQ(blas_threads(), 3);
  set_blas_threads(n_blas_threads);
}
