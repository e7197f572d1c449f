#include <gmock/gmock.h>

#include "base/vector_kernels.h"
#include "lac/cholesky.h"
#include "lac/condensation.h"
#include "lac/symmetric_update.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/lac/patch_matrix.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <random>

using namespace dealieti;
using namespace dealieti::internal;

namespace
{
DenseMatrix random_matrix(const unsigned int m, const unsigned int n)
{
  std::mt19937 random(m + 100 * n);
  DenseMatrix matrix(m, n);
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = 0; i < m; ++i)
      matrix(i, j) = std::uniform_real_distribution(-1., 1.)(random);
  return matrix;
}

/// A sum of random positive definite cell matrices.
PatchMatrix random_patch_matrix(const std::array<unsigned int, 2> size, const unsigned int p)
{
  std::mt19937 random(p);
  PatchMatrix matrix(size, p);
  const unsigned int n = (p + 1) * (p + 1);
  for (unsigned int j = 0; j < size[1] - p; ++j)
    for (unsigned int i = 0; i < size[0] - p; ++i) {
      std::vector<types::global_dof_index> indices(n);
      Vector<double> v(n);
      for (unsigned int a = 0; a < n; ++a) {
        indices[a] = i + a % (p + 1) + size[0] * (j + a / (p + 1));
        v[a] = std::uniform_real_distribution(-1., 1.)(random);
      }
      FullMatrix<double> cell;
      cell.outer_product(v, v);
      cell.diagadd(0.5);
      matrix.add(indices, cell);
    }
  return matrix;
}

/// For any u and f = A u, the reduced load is S u_Γ, and u_Γ expands to u.
void expect_solves(const PatchMatrix &matrix, const Condensation &condensation)
{
  const DenseMatrix numbers = random_matrix(matrix.m(), 1);
  const Vector<double> u(numbers.column(0), numbers.column(1));
  Vector<double> f;
  matrix.vmult(f, u);
  condensation.reduce(f.data());
  const std::vector<unsigned int> &skeleton = condensation.skeleton_dofs();
  for (unsigned int i = 0; i < skeleton.size(); ++i) {
    double product = 0;
    for (unsigned int j = 0; j < skeleton.size(); ++j)
      product += condensation.schur_complement()(i, j) * u[skeleton[j]];
    EXPECT_NEAR(f[skeleton[i]], product, 1e-10);
    f[skeleton[i]] = u[skeleton[i]];
  }
  condensation.expand(f.data());
  f -= u;
  EXPECT_LT(f.linfty_norm(), 1e-10);
}

/// The first row and column of the grid.
std::vector<unsigned int> two_sides(const std::array<unsigned int, 2> size)
{
  std::vector<unsigned int> dofs;
  for (unsigned int dof = 0; dof < size[0] * size[1]; ++dof)
    if (dof < size[0] || dof % size[0] == 0)
      dofs.push_back(dof);
  return dofs;
}
} // namespace

TEST(SmallProduct, IsTheMatrixProductForEveryShape)
{
  for (const unsigned int m : {1, 2, 7})
    for (unsigned int n = 1; n < 70; ++n) {
      const DenseMatrix a = random_matrix(m, 3);
      const DenseMatrix b = random_matrix(n, 3);
      const DenseMatrix before = random_matrix(n + 1, m);
      DenseMatrix c = before;
      small_product(m, n, 3, {a.column(0), 1, m}, {b.column(0), n}, Store::subtract,
                    {c.column(0), n + 1});
      for (unsigned int i = 0; i < m; ++i) {
        for (unsigned int j = 0; j < n; ++j)
          EXPECT_NEAR(c(j, i),
                      before(j, i) - a(i, 0) * b(j, 0) - a(i, 1) * b(j, 1) - a(i, 2) * b(j, 2),
                      1e-14);
        EXPECT_EQ(c(n, i), before(n, i));
      }
    }
}

TEST(SymmetricUpdate, EachKernelGivesTheProduct)
{
  const DenseMatrix source = random_matrix(333, 150);
  const DenseMatrix product = source * source.transposed();
  for (const auto kernel : {&SymmetricUpdate::apply_directly, &SymmetricUpdate::apply_with_blas,
                            &SymmetricUpdate::apply_in_packed_blocks})
    for (const bool adds : {false, true}) {
      const DenseMatrix before = random_matrix(340, 300);
      DenseMatrix target = before;
      (SymmetricUpdate{331, 290, 150, {source.column(0), 333}, {target.column(0), 340}, adds}.*
       kernel)();
      double error = 0;
      for (unsigned int j = 0; j < 300; ++j)
        for (unsigned int i = j; i < 340; ++i)
          error = std::max(error,
                           std::abs(target(i, j) - (i < 331 && j < 290
                                                        ? (adds ? before(i, j) : 0) - product(i, j)
                                                        : before(i, j))));
      EXPECT_LT(error, 1e-12);
    }
}

TEST(Cholesky, InvertsSmallAndLargeMatrices)
{
  for (const unsigned int n : {1, 5, 33, 150, 600}) {
    DenseMatrix matrix = transposed_product(random_matrix(n, n), random_matrix(n, n));
    matrix.add_block(1, DenseMatrix::identity(n));
    DenseMatrix error = definite_inverse(matrix) * matrix;
    error.add_block(-1, DenseMatrix::identity(n));
    EXPECT_LT(Vector<double>(error.column(0), error.column(n)).linfty_norm(), 1e-11);
    matrix(n - 1, n - 1) = -1;
    EXPECT_THROW(definite_inverse(matrix), ExcComputationFailed);
  }
}

TEST(Condensation, EliminatesTheInteriorOfAGrid)
{
  PlanCache plans;
  for (const auto &[size, p] : {std::pair<std::array<unsigned int, 2>, unsigned int>{{2, 2}, 1},
                                {{3, 40}, 1},
                                {{31, 18}, 2},
                                {{26, 29}, 3},
                                {{70, 72}, 6}}) {
    PatchMatrix matrix = random_patch_matrix(size, p);
    expect_solves(matrix, Condensation(matrix, {}, plans));
    Condensation condensation(matrix, two_sides(size), plans);
    expect_solves(matrix, condensation);
    for (const bool in_halves : {false, true}) {
      condensation.drop_factors({[&] { return matrix; }, in_halves});
      expect_solves(matrix, condensation);
    }
  }
}

TEST(Condensation, EliminatesTheInteriorOfASparseMatrix)
{
  const PatchMatrix matrix = random_patch_matrix({21, 17}, 2);
  FullMatrix<double> full(matrix.m());
  for (unsigned int i = 0; i < matrix.m(); ++i)
    for (unsigned int j = 0; j < matrix.m(); ++j)
      full(i, j) = matrix.el(i, j);
  SparsityPattern pattern;
  pattern.copy_from(full);
  SparseMatrix<double> sparse(pattern);
  sparse.copy_from(full);
  expect_solves(matrix, Condensation(sparse, two_sides(matrix.size())));
  sparse.add(0, 1, 0.1);
  EXPECT_THROW(Condensation(sparse, {}), ExcComputationFailed);
}

TEST(SymmetricUpdate, TilesCoverEveryEdge)
{
  const DenseMatrix source = random_matrix(60, 3);
  const DenseMatrix product = source * source.transposed();
  for (unsigned int n_rows = 1; n_rows < 60; ++n_rows)
    for (const unsigned int n_columns : {(n_rows + 1) / 2, n_rows}) {
      DenseMatrix target(60, 60);
      SymmetricUpdate{n_rows, n_columns, 3, {source.column(0), 60}, {target.column(0), 60}, true}
          .apply_in_packed_blocks();
      double error = 0;
      for (unsigned int j = 0; j < 60; ++j)
        for (unsigned int i = j; i < 60; ++i)
          error = std::max(
              error, std::abs(target(i, j) + (i < n_rows && j < n_columns ? product(i, j) : 0)));
      EXPECT_LT(error, 1e-14);
    }
}

TEST(Cholesky, ConstrainedInverseSolvesTheSaddlePointProblem)
{
  for (const unsigned int n : {7, 131, 750}) {
    // A has a kernel of two dimensions, which the three constraints remove.
    const DenseMatrix root = random_matrix(n - 2, n);
    const DenseMatrix a = transposed_product(root, root);
    DenseMatrix c(3, n);
    c(0, 0) = c(1, n - 1) = 1;
    c(2, 2) = c(2, 3) = 0.5;
    const ConstrainedInverse inverse(a, c);

    // For f = A x + Cᵀ λ with any λ, x = X f + Ψ C x.
    const DenseMatrix x = random_matrix(n, 1);
    DenseMatrix f = transposed_product(c, random_matrix(3, 1));
    SymmetricMatrix(a).add_product(1, x.column(0), f.column(0));
    DenseMatrix error = inverse.basis * (c * x);
    SymmetricMatrix(inverse.inverse).add_product(1, f.column(0), error.column(0));
    error.add_block(-1, x);
    EXPECT_LT(Vector<double>(error.column(0), error.column(1)).linfty_norm(), 1e-6);
  }
}

TEST(SymmetricMatrix, MultipliesFromAnyRowOn)
{
  for (const unsigned int n : {9, 100, 101, 102, 103})
    for (const unsigned int first : {0U, 1U, 6U, n - 1, n}) {
      DenseMatrix a = random_matrix(n, n);
      const SymmetricMatrix packed = SymmetricMatrix::from_lower_triangle(a);
      a.mirror_lower_triangle();
      DenseMatrix x = random_matrix(n, 1);
      std::fill_n(x.column(0), first, 0.);
      DenseMatrix error = a * x;
      packed.add_product(-1, x.column(0), error.column(0), first);
      for (unsigned int i = first; i < n; ++i)
        EXPECT_NEAR(error(i, 0), 0, 1e-13);
    }
}
