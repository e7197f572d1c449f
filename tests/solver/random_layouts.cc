#include <gmock/gmock.h>

#include "grid/patch_layout.h"
#include "numerics/form_assembly.h"
#include "support/problems.h"

#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <deal.II/lac/lapack_full_matrix.h>

#include <map>

using namespace layouts;

namespace
{
using Row = std::map<unsigned int, double>;

/// The conditions for continuity and zero boundary values on the unit square, from values at
/// points alone. They owe nothing to the library's interfaces or knot insertion.
class PointConditions
{
public:
  explicit PointConditions(const MultiPatchSpace<2> &space) : space(space)
  {
    for (unsigned int k = 0; k < space.n_patches(); ++k)
      first_dofs.push_back(first_dofs.back() + space.patch(k).n_dofs());
    for (unsigned int k = 0; k < space.n_patches(); ++k)
      for (unsigned int side = 0; side < 4; ++side) {
        const KnotVector &knots = space.patch(k).knots[1 - side / 2];
        for (unsigned int span = 0; span < knots.n_spans(); ++span)
          for (unsigned int i = 0; i < 2 * knots.degree() + 1; ++i) {
            const double share = i / (2. * knots.degree());
            add_point(k,
                      dealieti::internal::on_side(side, (1 - share) * knots.breakpoints()[span] +
                                                            share * knots.breakpoints()[span + 1]));
          }
      }
  }

  std::vector<unsigned int> first_dofs = {0};
  std::vector<Row> rows;

private:
  void add_values(const unsigned int k, const Point<2> &parameter, const double sign,
                  Row &row) const
  {
    const Patch<2> &patch = space.patch(k);
    std::array<std::array<double, 11>, 2> values{};
    std::array<unsigned int, 2> first{};
    for (unsigned int d = 0; d < 2; ++d) {
      const unsigned int span = patch.knots[d].find_span(parameter[d]);
      patch.knots[d].evaluate(span, parameter[d], 0, values[d].data());
      first[d] = patch.knots[d].first_function(span);
    }
    for (unsigned int j = 0; j < patch.degree() + 1; ++j)
      for (unsigned int i = 0; i < patch.degree() + 1; ++i)
        row[first_dofs[k] + first[0] + i + patch.size()[0] * (first[1] + j)] +=
            sign * values[0][i] * values[1][j];
  }

  void add_point(const unsigned int k, const Point<2> &parameter)
  {
    const Point<2> point = space.layout().point(k, parameter);
    if (std::min({point[0], point[1], 1 - point[0], 1 - point[1]}) < 1e-12)
      add_values(k, parameter, 1, rows.emplace_back());
    for (unsigned int other = 0; other < space.n_patches(); ++other) {
      const Point<2> corner = space.layout().point(other, {0, 0});
      Point<2> there;
      for (unsigned int d = 0; d < 2; ++d) {
        const Tensor<1, 2> edge = space.layout().point(other, Point<2>::unit_vector(d)) - corner;
        there[d] = (point - corner) * edge / edge.norm_square();
      }
      if (other != k &&
          std::max(std::abs(there[0] - 0.5), std::abs(there[1] - 0.5)) < 0.5 + 1e-12) {
        add_values(k, parameter, 1, rows.emplace_back());
        add_values(other, there, -1, rows.back());
      }
    }
  }

  const MultiPatchSpace<2> &space;
};

Vector<double> joined(const PatchVectors &vectors)
{
  std::vector<double> all;
  for (const Vector<double> &vector : vectors)
    all.insert(all.end(), vector.begin(), vector.end());
  return Vector<double>(all.begin(), all.end());
}

/// Galerkin's method on the null space of the conditions, with dense matrices.
Vector<double> solve_directly(const MultiPatchSpace<2> &space, const DiffusionProblem<2> &problem)
{
  const PointConditions conditions(space);
  const unsigned int n = space.n_dofs();
  LAPACKFullMatrix<double> gram(n);
  for (const Row &row : conditions.rows)
    for (const auto &[i, a] : row)
      for (const auto &[j, b] : row)
        gram(i, j) += a * b;
  Vector<double> eigenvalues;
  FullMatrix<double> basis;
  gram.compute_eigenvalues_symmetric(-1, 1e-11, 0, eigenvalues, basis);

  FullMatrix<double> matrix(n);
  PatchVectors loads;
  for (unsigned int k = 0; k < space.n_patches(); ++k) {
    const auto system = dealieti::internal::assemble_with_fe_values(
        space.layout().map_of(k), space.patch(k), DiffusionForm<2>(problem));
    loads.push_back(system.load);
    for (unsigned int i = 0; i < system.matrix.m(); ++i)
      for (unsigned int j = 0; j < system.matrix.m(); ++j)
        matrix(conditions.first_dofs[k] + i, conditions.first_dofs[k] + j) = system.matrix.el(i, j);
  }
  FullMatrix<double> applied(n, basis.n());
  FullMatrix<double> reduced(basis.n());
  matrix.mmult(applied, basis);
  basis.Tmmult(reduced, applied);
  Vector<double> weights(basis.n());
  basis.Tvmult(weights, joined(loads));
  LAPACKFullMatrix<double> factors(basis.n());
  factors = reduced;
  factors.compute_lu_factorization();
  factors.solve(weights);
  Vector<double> solution(n);
  basis.vmult(solution, weights);
  return solution;
}

double relative_difference(Vector<double> a, const Vector<double> &b)
{
  a -= b;
  return a.linfty_norm() / b.linfty_norm();
}
} // namespace

TEST(RandomLayouts, EveryPreconditionerGivesTheDirectSolution)
{
  for (unsigned int seed = 0; seed < 12; ++seed) {
    PatchMesh<2> mesh = random_mesh(seed, 1 + seed % 3, 3, 2);
    const DiffusionProblem<2> problem = random_materials(mesh.geometry(), seed);
    DiffusionSolver<2> solver(mesh, problem, tight_options());
    solver.solve();
    const Vector<double> expected = solve_directly(solver.space(), problem);
    for (const auto kind :
         {SolverIETIDP::Preconditioner::deluxe, SolverIETIDP::Preconditioner::edge,
          SolverIETIDP::Preconditioner::selection}) {
      solver.options().solver.preconditioner = kind;
      EXPECT_EQ(solver.solve().n_condensed, 0);
      EXPECT_LT(relative_difference(joined(solver.solution()), expected), 1e-6) << "seed " << seed;
    }
  }
}

TEST(RandomLayouts, SolutionsAreContinuous)
{
  for (unsigned int seed = 0; seed < 16; ++seed) {
    PatchMesh<2> mesh = random_mesh(seed, 1 + seed % 5, 7, 8);
    DiffusionSolver<2> solver(mesh, random_materials(mesh.geometry(), seed), tight_options());
    solver.solve();
    const Vector<double> u = joined(solver.solution());
    double largest = 0;
    for (const Row &row : PointConditions(solver.space()).rows) {
      double jump = 0;
      for (const auto &[i, weight] : row)
        jump += weight * u[i];
      largest = std::max(largest, std::abs(jump));
    }
    EXPECT_LT(largest, 1e-8 * u.linfty_norm()) << "seed " << seed;
  }
}

TEST(RandomLayouts, PolynomialsAreReproduced)
{
  for (unsigned int seed = 0; seed < 20; ++seed) {
    const unsigned int p = 1 + seed % 5;
    const std::string u = "(1 + x - y / 2)^" + std::to_string(p);
    const std::string f =
        "-1.25 * " + std::to_string(p * (p - 1)) + " * " + u + " / (1 + x - y / 2)^2";
    const CycleResult result = run(random_mesh(seed, p, 8, 10), manufactured(u, f)).front();
    EXPECT_LT(*result.h1_error, 1e-9 * result.energy_norm) << "seed " << seed;
    EXPECT_LT(*result.estimate, 1e-7 * result.energy_norm) << "seed " << seed;
  }
}

TEST(RandomLayouts, TheCoarseSpaceBoundsTheConditionNumber)
{
  for (unsigned int seed = 0; seed < 20; ++seed) {
    PatchMesh<2> mesh = random_mesh(seed, 2 + seed % 3, 14, 10);
    DiffusionSolver<2> solver(mesh, random_materials(mesh.geometry(), seed), tight_options());
    solver.options().tolerance = 1e-10;
    solver.solve();
    const Vector<double> without = joined(solver.solution());
    for (const double bound : {2, 4}) {
      solver.options().solver.condition_bound = bound;
      EXPECT_LE(*solver.solve().condition, 1.5 * bound) << "seed " << seed;
      EXPECT_LT(relative_difference(joined(solver.solution()), without), 1e-7) << "seed " << seed;
    }
  }
}
