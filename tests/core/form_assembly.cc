#include <gmock/gmock.h>

#include "core/curved_patch.h"
#include "lac/cholesky.h"
#include "lac/condensation.h"
#include "numerics/form_assembly.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

using namespace dealieti;
using namespace dealieti::internal;

namespace
{
/// The minimiser of a convex energy that couples all components and derivatives, with a Robin side.
/// With g = ∇u as one vector, F = (1 + x²) g + (a · g + (a · g)³) a + b.
template <int dim>
struct CoupledForm : WeakForm<dim>
{
  explicit CoupledForm(const unsigned int n_components) : WeakForm<dim>(n_components)
  {
    this->traits.has_reaction = true;
  }

  void evaluate(const FormInput<dim> &in, FormOutput<dim> &out) const override
  {
    const unsigned int n = this->traits.n_components;
    for (unsigned int q = 0; q < in.size(); ++q) {
      const Point<dim> &x = in.points[q];
      const auto a = [&](const unsigned int k) { return 0.1 * std::cos(k + x[k % dim]); };
      double along = 0;
      double sum = 0;
      for (unsigned int k = 0; k < n * dim; ++k)
        along += a(k) * in.gradient(k / dim, k % dim)[q];
      for (unsigned int c = 0; c < n; ++c)
        sum += (c + 1) * in.value(c)[q];
      for (unsigned int k = 0; k < n * dim; ++k) {
        out.flux(k / dim, k % dim)[q] = (1 + x[0] * x[0]) * in.gradient(k / dim, k % dim)[q] +
                                        (along + along * along * along) * a(k) + x[1] * k;
        for (unsigned int l = 0; l < n * dim; ++l)
          out.derivative(k / dim, k % dim, l / dim, l % dim)[q] =
              (k == l ? 1 + x[0] * x[0] : 0) + (1 + 3 * along * along) * a(k) * a(l) + skew * k;
      }
      for (unsigned int c = 0; c < n; ++c) {
        out.source(c)[q] = x[c % dim] - (c + 1) * sum;
        for (unsigned int e = 0; e < n; ++e)
          out.reaction(c, e)[q] = (c + 1) * (e + 1);
      }
    }
  }

  bool is_fixed(unsigned int, unsigned int) const override { return false; }

  bool has_boundary_reaction(unsigned int) const override { return true; }

  void evaluate_boundary(const BoundaryInput<dim> &in, BoundaryOutput &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q)
      for (unsigned int c = 0; c < this->traits.n_components; ++c)
        for (unsigned int e = 0; e < this->traits.n_components; ++e) {
          out.reaction(c, e)[q] = c + e + 2 + in.normals[q][0];
          out.flux(c)[q] -= out.reaction(c, e)[q] * in.value(e)[q];
        }
  }

  double skew = 0;
};

/// -div((2 + x) ∇u) = 1 for each component, with the flux x · n on the boundary.
template <int dim>
struct IsotropicForm : WeakForm<dim>
{
  explicit IsotropicForm(const unsigned int n_components = 1) : WeakForm<dim>(n_components)
  {
    this->traits.isotropic = this->traits.flux_vanishes_with_gradient = true;
  }

  void evaluate(const FormInput<dim> &in, FormOutput<dim> &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q) {
      out.stiffness()[q] = 2 + in.points[q][0];
      for (unsigned int c = 0; c < this->traits.n_components; ++c) {
        out.set_flux(q, out.stiffness()[q] * in.gradient_at(q, c), c);
        out.source(c)[q] = 1;
      }
    }
  }

  bool is_fixed(unsigned int, const unsigned int component) const override { return component > 0; }

  void evaluate_boundary(const BoundaryInput<dim> &in, BoundaryOutput &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q)
      for (unsigned int c = 0; c < this->traits.n_components; ++c)
        out.flux(c)[q] = in.points[q] * in.normals[q];
  }
};

double relative_distance(Vector<double> a, const Vector<double> &b)
{
  a -= b;
  return a.linfty_norm() / b.linfty_norm();
}

Vector<double> times(const PatchMatrix &matrix, const Vector<double> &x)
{
  Vector<double> product;
  matrix.vmult(product, x);
  return product;
}

template <int dim>
void expect_assemblers_agree(const WeakForm<dim> &form, const unsigned int degree)
{
  const NURBSPatch<dim> map = curved::make_map<dim>(true, degree % 2 == 0);
  const Patch<dim> patch = curved::make_part<dim>(degree);
  const Vector<double> u = curved::random_vector(patch.n_dofs() * form.traits.n_components);
  for (const Vector<double> *state : {&u, static_cast<const Vector<double> *>(nullptr)}) {
    const FormSystem fast = assemble_by_sum_factorization(map, patch, form, state);
    const FormSystem plain = assemble_with_fe_values(map, patch, form, state);
    EXPECT_LT(relative_distance(fast.load, plain.load), 1e-12);
    EXPECT_LT(relative_distance(times(fast.matrix, u), times(plain.matrix, u)), 1e-12);
  }
}

template <int dim>
void expect_matrix_is_derivative_of_load()
{
  const CoupledForm<dim> form(2);
  const NURBSPatch<dim> map = curved::make_map<dim>(true, false);
  const Patch<dim> patch = curved::make_part<dim>(2);
  const auto add_sides = [&](const Vector<double> &u, Vector<double> &load, PatchMatrix *matrix) {
    for (unsigned int side = 0; side < 2 * dim; ++side) {
      SideBox<dim> box = SideBox<dim>::whole(side);
      box.lower[0] = 0.2;
      box.upper[1] = 0.55;
      add_boundary_terms(map, patch, form, &u, 0, box, load, matrix);
    }
  };
  const Vector<double> u = curved::random_vector(2 * patch.n_dofs());
  const Vector<double> numbers = curved::random_vector(u.size() + 1);
  const Vector<double> direction(numbers.begin() + 1, numbers.end());
  FormSystem system = assemble_by_sum_factorization(map, patch, form, &u);
  add_sides(u, system.load, &system.matrix);
  Vector<double> difference(u.size());
  for (const double step : {1e-5, -1e-5}) {
    Vector<double> moved = u;
    moved.add(step, direction);
    Vector<double> load = assemble_load(map, patch, form, &moved, 3);
    add_sides(moved, load, nullptr);
    difference.add(-0.5 / step, load);
  }
  EXPECT_LT(relative_distance(difference, times(system.matrix, direction)), 1e-8);
}

/// ∫ x · n over the boundary is `dim` times the volume. Each side comes in two boxes.
template <int dim>
void expect_boundary_load_meets_divergence_theorem(const bool left_handed)
{
  const NURBSPatch<dim> map = curved::make_map<dim>(false, left_handed);
  const Patch<dim> patch = curved::make_part<dim>(3);
  const unsigned int n = patch.n_dofs();
  Vector<double> load(2 * n);
  for (unsigned int side = 0; side < 2 * dim; ++side)
    for (const bool upper : {false, true}) {
      SideBox<dim> box = SideBox<dim>::whole(side);
      (upper ? box.lower : box.upper)[(side / 2 + 1) % dim] = 0.4;
      add_boundary_terms<dim>(map, patch, IsotropicForm<dim>(2), nullptr, 0, box, load, nullptr);
    }
  double volume = 0;
  for (auto grid = PatchGrid<dim>::on_cells(map, patch, patch.degree() + 1, 1); grid.next_block();)
    volume = std::accumulate(grid.measure(), grid.measure() + grid.size(), volume);
  EXPECT_NEAR(Vector<double>(load.begin(), load.begin() + n).mean_value(), dim * volume / n, 1e-15);
  EXPECT_EQ(Vector<double>(load.begin() + n, load.end()).linfty_norm(), 0);
}

/// For any u and f = A u, the reduced load is S u_Γ, and u_Γ expands to u.
template <int dim>
void expect_condenses(const Patch<dim> &patch, const unsigned int n_components)
{
  const PatchMatrix matrix = assemble_by_sum_factorization(curved::make_map<dim>(true, false),
                                                           patch, CoupledForm<dim>(n_components))
                                 .matrix;
  const Vector<double> u = curved::random_vector(matrix.m());
  std::vector<unsigned int> skeleton = curved::outer_dofs(patch, n_components);
  std::shuffle(skeleton.begin() + skeleton.size() / 2, skeleton.end(), std::mt19937(1));
  PlanCache plans;
  const Condensation condensation(matrix, skeleton, plans);
  Vector<double> f = times(matrix, u);
  condensation.reduce(f.begin());
  for (unsigned int i = 0; i < skeleton.size(); ++i) {
    for (unsigned int j = 0; j < skeleton.size(); ++j)
      f[skeleton[i]] -= condensation.schur_complement()(i, j) * u[skeleton[j]];
    EXPECT_NEAR(f[skeleton[i]], 0, 1e-11);
    f[skeleton[i]] = u[skeleton[i]];
  }
  condensation.expand(f.begin());
  EXPECT_LT(relative_distance(f, u), 1e-9);
}

/// With u = 1 on the boundary and no source, u = 1. With one function held, S can be inverted.
template <int dim>
void expect_high_degree_solves(const unsigned int degree, const unsigned int n_spans)
{
  const NURBSPatch<dim> map = curved::make_map<dim>(false, false);
  const Patch<dim> patch = curved::make_whole<dim>(degree, n_spans);
  const std::vector<unsigned int> skeleton = curved::outer_dofs(patch);
  PlanCache plans;
  const Condensation condensation(
      assemble_by_sum_factorization(map, patch, IsotropicForm<dim>()).matrix, skeleton, plans);
  Vector<double> u(patch.n_dofs());
  for (const unsigned int dof : skeleton)
    u[dof] = 1;
  condensation.expand(u.begin());
  GridSamples<dim> samples;
  samples.fill(Samples::at({0.1, 0.45, 0.8}));
  const PatchGrid<dim> points(map, patch, samples, 0, PatchGrid<dim>::one_block);
  GridField<dim> field(points, u.begin(), 0);
  field.update();
  for (unsigned int q = 0; q < points.size(); ++q)
    EXPECT_NEAR(field.values()[q], 1, 1e-8);

  DenseMatrix schur = condensation.schur_complement().to_square();
  schur(0, 0) *= 2;
  const DenseMatrix inverse = definite_inverse(schur);
  for (unsigned int i = 0; i < skeleton.size(); ++i)
    EXPECT_LT(inverse(i, i) * schur(i, i), 1e13);
}
} // namespace

TEST(FormAssembly, SumFactorisationEqualsFEValues)
{
  for (const unsigned int degree : {1, 2, 3, 5}) {
    expect_assemblers_agree<2>(CoupledForm<2>(1 + degree % 3), degree);
    expect_assemblers_agree<2>(IsotropicForm<2>(1 + degree % 2), degree);
  }
  expect_assemblers_agree<3>(CoupledForm<3>(3), 1);
  expect_assemblers_agree<3>(CoupledForm<3>(2), 2);
  expect_assemblers_agree<3>(IsotropicForm<3>(2), 2);
  expect_assemblers_agree<3>(IsotropicForm<3>(1), 3);
}

TEST(FormAssembly, TheMatrixIsTheDerivativeOfTheLoad)
{
  expect_matrix_is_derivative_of_load<2>();
  expect_matrix_is_derivative_of_load<3>();
}

TEST(FormAssembly, BoundaryLoadsMeetTheDivergenceTheorem)
{
  for (const bool left_handed : {false, true}) {
    expect_boundary_load_meets_divergence_theorem<2>(left_handed);
    expect_boundary_load_meets_divergence_theorem<3>(left_handed);
  }
}

TEST(FormAssembly, RefusesADerivativeThatIsNotSymmetric)
{
  CoupledForm<2> form(1);
  form.skew = 1e-4;
  const NURBSPatch<2> map = curved::make_map<2>(false, false);
  const Patch<2> patch = curved::make_part<2>(1);
  EXPECT_THROW(assemble_by_sum_factorization(map, patch, form), ExcInvalidInput);
  EXPECT_THROW(assemble_with_fe_values(map, patch, form), ExcInvalidInput);
}

TEST(WeakForm, DifferencesGiveTheExplicitDivergenceAndTheDiagonalGivesTheStiffness)
{
  const std::vector<Point<2>> points = {{0.3, 5}};
  const std::vector<double> state = {1, 2, 3, 4, 5, 6};
  const FormInput<2> input(0, points, state.data(), 1, 3);
  std::vector<double> divergence;
  IsotropicForm<2>(2).explicit_divergence(input, 1e-4, divergence);
  EXPECT_NEAR(divergence.at(0), 2, 1e-9);
  EXPECT_NEAR(divergence.at(1), 5, 1e-9);

  FormRequest request;
  request.stiffness = true;
  FormOutput<2> output;
  CoupledForm<2>(1).compute({0, points}, request, output);
  EXPECT_NEAR(output.stiffness()[0],
              1.09 + 0.005 * (std::pow(std::cos(0.3), 2) + std::pow(std::cos(6.), 2)), 1e-14);
}

TEST(Condensation, EliminatesTheInteriorOfVolumesAndOfSeveralComponents)
{
  expect_condenses(curved::make_whole<2>(2, 11), 2);
  expect_condenses(curved::make_whole<3>(1, 1), 1);
  expect_condenses(curved::make_whole<3>(1, 6), 3);
  expect_condenses(curved::make_whole<3>(2, 8), 1);
  expect_condenses(curved::make_part<3>(3), 2);
}

TEST(Condensation, StaysDefiniteAtHighDegrees)
{
  for (unsigned int degree = 10; degree <= KnotVector::max_degree; ++degree)
    expect_high_degree_solves<2>(degree, 1 + degree % 2);
  expect_high_degree_solves<3>(10, 1);
}
