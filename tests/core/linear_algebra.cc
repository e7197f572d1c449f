#include <gmock/gmock.h>

#include "base/vector_kernels.h"
#include "lac/cholesky.h"
#include "lac/condensation.h"
#include "lac/sliver_factor.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/lac/patch_matrix.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <cmath>
#include <limits>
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

/// The panel of L Lᵀ, for a random L, must give back L and all that follows from it.
void expect_factors(const unsigned int n_pivots, const unsigned int n_below)
{
  SCOPED_TRACE(std::to_string(n_pivots) + " pivots and " + std::to_string(n_below) + " rows");
  const unsigned int n = n_pivots + n_below;
  DenseMatrix l = random_matrix(n, n_pivots);
  for (unsigned int j = 0; j < n_pivots; ++j) {
    std::fill_n(l.column(j), j, 0.);
    l(j, j) += 2 + std::sqrt(n_pivots);
  }
  DenseMatrix panel(SliverFactor::panel_height(n_pivots, n_below), n_pivots);
  panel.add_block(1, l * l.block(0, 0, n_pivots, n_pivots).transposed());
  // A number that is read before it is written spoils the results.
  constexpr double unset = std::numeric_limits<double>::quiet_NaN();
  // The factor starts at an address that suits no vector.
  std::vector<double> numbers(1 + SliverFactor::size(n_pivots, n_below), unset);
  const SliverFactor factor{numbers.data() + 1, n_pivots, n_below};
  ASSERT_TRUE(factor.factor(panel.column(0)));
  std::vector<double> update(padded(n_below) * padded(n_below), unset);
  factor.form_update(update.data());

  double error = 0;
  const DenseMatrix product = l * l.transposed();
  for (unsigned int j = 0; j < n; ++j)
    for (unsigned int i = 0; i < n; ++i)
      if (j < n_pivots)
        error += std::pow(factor(i, j) - l(i, j), 2);
      else if (i >= j)
        error +=
            std::pow(update[(j - n_pivots) * padded(n_below) + i - n_pivots] + product(i, j), 2);

  // Forward, L y gives (y, 0). Backward, (Lᵀ z, z_2) gives z.
  const DenseMatrix z = random_matrix(n, 1);
  const DenseMatrix image = l * z.block(0, 0, n_pivots, 1);
  const DenseMatrix transposed_image = transposed_product(l, z);
  std::vector<double> forward(padded(n_pivots) + padded(n_below));
  std::vector<double> backward = forward;
  const auto place = [&](const unsigned int i) {
    return i < n_pivots ? i : i - n_pivots + padded(n_pivots);
  };
  for (unsigned int i = 0; i < n; ++i) {
    forward[place(i)] = image(i, 0);
    backward[place(i)] = i < n_pivots ? transposed_image(i, 0) : z(i, 0);
  }
  std::vector<double> scratch(std::size_t{n_pivots} * sliver_rows(), unset);
  factor.substitute_forward(forward.data());
  factor.substitute_backward(backward.data(), scratch.data());
  for (unsigned int i = 0; i < n; ++i)
    error += std::pow(forward[place(i)] - (i < n_pivots ? z(i, 0) : 0), 2) +
             std::pow(backward[place(i)] - z(i, 0), 2);
  EXPECT_LT(std::sqrt(error), 1e-10);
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

TEST(SliverFactor, FindsTheFactorOfAProductForEveryShape)
{
  for (unsigned int n_pivots = 0; n_pivots < 34; ++n_pivots)
    for (unsigned int n_below = 0; n_below < 44; n_below += 1 + n_pivots % 3)
      expect_factors(n_pivots, n_below);
}

TEST(SliverFactor, FindsTheFactorOfAProductInSeveralBlocks)
{
  expect_factors(401, 503);
}

TEST(Cholesky, InvertsSmallAndLargeMatrices)
{
  for (const unsigned int n : {1, 4, 5, 8, 13, 17, 24, 26, 33, 150, 600}) {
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
    SymmetricMatrix(n, inverse.inverse.column(0), n).add_product(1, f.column(0), error.column(0));
    error.add_block(-1, x);
    EXPECT_LT(Vector<double>(error.column(0), error.column(1)).linfty_norm(), 1e-6);
  }
}

TEST(SymmetricMatrix, MultipliesFromAnyRowOn)
{
  for (const unsigned int n : {9, 100, 101, 102, 103})
    for (const unsigned int first : {0U, 1U, 6U, n - 1, n}) {
      DenseMatrix a = random_matrix(n, n);
      const SymmetricMatrix packed(n, a.column(0), n);
      a.mirror_lower_triangle();
      DenseMatrix x = random_matrix(n, 1);
      std::fill_n(x.column(0), first, 0.);
      DenseMatrix error = a * x;
      packed.add_product(-1, x.column(0), error.column(0), first);
      for (unsigned int i = first; i < n; ++i)
        EXPECT_NEAR(error(i, 0), 0, 1e-13);
    }
}

TEST(SymmetricMatrix, MultipliesMatrices)
{
  for (const unsigned int n : {9, 100, 120, 131})
    for (const unsigned int m : {0, 1, 4, 5, 19}) {
      DenseMatrix a = random_matrix(n, n);
      const SymmetricMatrix packed(n, a.column(0), n);
      a.mirror_lower_triangle();
      DenseMatrix error = packed * random_matrix(n, m);
      error.add_block(-1, a * random_matrix(n, m));
      EXPECT_THAT(std::vector<double>(error.column(0), error.column(m)),
                  testing::Each(testing::DoubleNear(0, 1e-13)));
    }
}
