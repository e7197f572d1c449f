#include <gmock/gmock.h>

#include "support/oriented_patches.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <cmath>

using namespace layouts;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// u_c = sin(k_c · (x - m)), which is odd around the middle m of the unit box and so has mean zero.
template <int dim>
struct TwoWaves : Function<dim>
{
  TwoWaves() : Function<dim>(2) {}

  static Tensor<1, dim> wave_vector(const unsigned int c)
  {
    Tensor<1, dim> k;
    for (unsigned int d = 0; d < dim; ++d)
      k[d] = c == 0 ? 1 + 0.5 * d : 2 - 1.5 * d;
    return k;
  }

  static double phase(const Point<dim> &x, const unsigned int c)
  {
    double sum = 0;
    for (unsigned int d = 0; d < dim; ++d)
      sum += (c == 0 ? 1 + 0.5 * d : 2 - 1.5 * d) * (x[d] - 0.5);
    return sum;
  }

  double value(const Point<dim> &x, const unsigned int c) const override
  {
    return std::sin(phase(x, c));
  }

  Tensor<1, dim> gradient(const Point<dim> &x, const unsigned int c) const override
  {
    return std::cos(phase(x, c)) * wave_vector(c);
  }
};

/// -div((1 + x) Σ_e K_ce ∇u_e) + Σ_e r_ce u_e = f_c, with the data of TwoWaves.
template <int dim>
class CoupledForm : public WeakForm<dim>
{
public:
  /// `mixed` has a reaction, fixes one component on each side and gives the other a Robin
  /// condition.
  enum class Sides
  {
    mixed,
    free
  };

  explicit CoupledForm(const Sides sides) : WeakForm<dim>(2), is_mixed(sides == Sides::mixed)
  {
    this->traits.linear = true;
    this->traits.has_reaction = is_mixed;
    for (unsigned int d = 0; d < dim; ++d) {
      coupling[0][0][d][d] = 2 + d;
      coupling[1][1][d][d] = 3;
      coupling[0][1][d][(d + 1) % dim] = coupling[1][0][(d + 1) % dim][d] = 0.3 * (d + 1);
    }
    for (unsigned int c = 0; c < 2; ++c)
      for (unsigned int e = 0; e < 2; ++e) {
        wave_flux[c][e] = coupling[c][e] * exact.wave_vector(e);
        wave_energy[c][e] = wave_flux[c][e] * exact.wave_vector(e);
      }
  }

  void evaluate(const FormInput<dim> &in, FormOutput<dim> &out) const override
  {
    for (unsigned int c = 0; c < 2; ++c)
      for (unsigned int e = 0; e < 2; ++e) {
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = 0; j < dim; ++j)
            if (coupling[c][e][i][j] != 0)
              add_entry(in, out, c, i, e, j);
        const double reaction = !is_mixed ? 0 : c == e ? 2 : -1;
        std::fill_n(out.reaction(c, e), in.size(), reaction);
        for (unsigned int q = 0; q < in.size() && out.wants().source; ++q) {
          const double phase = exact.phase(in.points[q], e);
          out.source(c)[q] +=
              ((1 + in.points[q][0]) * wave_energy[c][e] + reaction) * std::sin(phase) -
              wave_flux[c][e][0] * std::cos(phase) - reaction * in.value(e)[q];
        }
      }
  }

  bool is_fixed(const unsigned int id, const unsigned int c) const override
  {
    return is_mixed && id % 2 == c;
  }

  void fixed_values(unsigned int /*id*/, unsigned int /*patch*/, const unsigned int c,
                    const std::vector<Point<dim>> &points,
                    std::vector<double> &values) const override
  {
    exact.value_list(points, values, c);
  }

  bool has_boundary_reaction(unsigned int /*id*/) const override { return is_mixed; }

  void evaluate_boundary(const BoundaryInput<dim> &in, BoundaryOutput &out) const override
  {
    const double robin = is_mixed ? 1.5 : 0;
    for (unsigned int c = 0; c < 2; ++c)
      for (unsigned int q = 0; q < in.size(); ++q) {
        const Point<dim> &x = in.points[q];
        out.reaction(c, c)[q] = robin;
        out.flux(c)[q] = robin * (exact.value(x, c) - in.value(c)[q]);
        for (unsigned int e = 0; e < 2; ++e)
          out.flux(c)[q] +=
              (1 + x[0]) * std::cos(exact.phase(x, e)) * (wave_flux[c][e] * in.normals[q]);
      }
  }

private:
  void add_entry(const FormInput<dim> &in, FormOutput<dim> &out, const unsigned int c,
                 const unsigned int i, const unsigned int e, const unsigned int j) const
  {
    const double entry = coupling[c][e][i][j];
    const double *gradient = in.gradient(e, j);
    double *derivative = out.derivative(c, i, e, j);
    double *flux = out.flux(c, i);
    const bool wants_any = out.wants().flux || out.wants().derivative;
    for (unsigned int q = 0, n = wants_any ? in.size() : 0; q < n; ++q) {
      derivative[q] = (1 + in.points[q][0]) * entry;
      flux[q] += derivative[q] * gradient[q];
    }
  }

  bool is_mixed;
  TwoWaves<dim> exact;
  std::array<std::array<Tensor<2, dim>, 2>, 2> coupling;
  std::array<std::array<Tensor<1, dim>, 2>, 2> wave_flux;
  std::array<std::array<double, 2>, 2> wave_energy{};
};

template <int dim>
CycleResult solve_coupled(const typename CoupledForm<dim>::Sides sides,
                          const unsigned int knot_spans,
                          typename AdaptiveSolver<dim>::AdditionalData options = {})
{
  PatchMesh<dim> mesh = hanging_mesh<dim>(4, 2, knot_spans, MPI_COMM_WORLD);
  options.tolerance = 1e-11;
  // An empty entry spares the search of the source, which is smooth.
  AdaptiveSolver<dim> solver(mesh,
                             {std::make_shared<CoupledForm<dim>>(sides),
                              std::make_shared<TwoWaves<dim>>(),
                              {{FunctionRole::source, {}}}},
                             options);
  CycleResult result = solver.solve();
  Point<dim> point;
  point[0] = 0.3;
  for (unsigned int c = 0; c < 2; ++c)
    EXPECT_NEAR(evaluate_at_points(solver.space(), solver.solution(), {point}, c)[0].value().value,
                TwoWaves<dim>().value(point, c), 0.01);
  return result;
}

template <int dim>
void expect_optimal_orders()
{
  for (const auto sides : {CoupledForm<dim>::Sides::mixed, CoupledForm<dim>::Sides::free}) {
    const CycleResult coarse = solve_coupled<dim>(sides, 3);
    const CycleResult fine = solve_coupled<dim>(sides, 5);
    const auto order = [](const double a, const double b) {
      return std::log(a / b) / std::log(5. / 3);
    };
    EXPECT_GT(order(*coarse.l2_error, *fine.l2_error), 2.85);
    EXPECT_GT(order(*coarse.h1_error, *fine.h1_error), 1.9);
    EXPECT_NEAR(order(*coarse.estimate, *fine.estimate), 2, 0.25);
    EXPECT_LE(fine.iterations, 40);

    typename AdaptiveSolver<dim>::AdditionalData options;
    options.assembler = Assembler::fe_values;
    options.memory_budget = 1;
    const CycleResult other = solve_coupled<dim>(sides, 3, options);
    EXPECT_EQ(other.n_recomputed, other.n_patches);
    EXPECT_NEAR(*other.h1_error / *coarse.h1_error, 1, 1e-7);
  }
}

/// -Δu + 4 u = s with ∂u/∂n + 3 u = 3, where u = 1 solves it for s = 4.
struct Reacting : WeakForm<2>
{
  Reacting() { traits.linear = traits.isotropic = traits.has_reaction = true; }

  void evaluate(const FormInput<2> &in, FormOutput<2> &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q) {
      const bool is_hot = in.points[q].distance({0.4, 0.45}) < spot_radius;
      out.stiffness()[q] = 1;
      out.set_flux(q, in.gradient_at(q));
      out.reaction()[q] = 4;
      out.source()[q] = (is_hot ? 1e4 : 4) - 4 * in.value()[q];
    }
  }

  bool is_fixed(unsigned int /*id*/, unsigned int /*c*/) const override { return false; }

  bool has_boundary_reaction(unsigned int /*id*/) const override { return true; }

  void evaluate_boundary(const BoundaryInput<2> &in, BoundaryOutput &out) const override
  {
    for (unsigned int q = 0; q < in.size(); ++q) {
      out.reaction()[q] = 3;
      out.flux()[q] = 3 - 3 * in.value()[q];
    }
  }

  double spot_radius = 0;
};
} // namespace

TEST(ParallelOwnForm, TwoCoupledComponentsConvergeInThePlane)
{
  expect_optimal_orders<2>();
}

TEST(ParallelOwnForm, TwoCoupledComponentsConvergeInAVolume)
{
  expect_optimal_orders<3>();
}

TEST(ParallelOwnForm, KeepsItsFactorsThroughAdaptiveCycles)
{
  PatchMesh<2> mesh = hanging_mesh<2>(1, 2, 3, MPI_COMM_WORLD);
  const AdaptiveSolver<2>::Problem problem{
      std::make_shared<CoupledForm<2>>(CoupledForm<2>::Sides::free),
      std::make_shared<TwoWaves<2>>(),
      {{FunctionRole::source, {}}}};
  AdaptiveSolver<2> solver(mesh, problem);
  solver.options().max_cycles = 4;
  std::vector<CycleResult> results;
  solver.run([&](const CycleResult &result) { results.push_back(result); });
  EXPECT_LT(results.back().n_condensed, results.back().n_patches);
  EXPECT_LT(*results.back().h1_error, *results.front().h1_error / 5);
  EXPECT_NEAR(*AdaptiveSolver<2>(mesh, problem).solve().h1_error / *results.back().h1_error, 1,
              1e-6);
}

TEST(ParallelOwnForm, TwoComponentsAreProjected)
{
  MultiPatchSpace<2>::AdditionalData data;
  data.n_components = 2;
  const MultiPatchSpace<2> space(hanging_mesh<2>(2, 4, 5, MPI_COMM_WORLD), data);
  const TwoWaves<2> waves;
  const PatchVectors projected = project(space, waves);
  for (unsigned int c = 0; c < 2; ++c)
    EXPECT_NEAR(evaluate_at_points(space, projected, {{0.7, 0.2}}, c)[0].value().value,
                waves.value({0.7, 0.2}, c), 1e-5);
  EXPECT_THROW(evaluate_at_points(space, projected, {{0.7, 0.2}}, 2), ExcInvalidInput);
}

TEST(OwnForm, TheEnergyCountsReactionsAndTheSourceIsSearched)
{
  PatchMesh<2> mesh = hanging_mesh<2>(0, 2, 3, MPI_COMM_SELF);
  const auto form = std::make_shared<Reacting>();
  const CycleResult result = AdaptiveSolver<2>(mesh, {form}).solve();
  EXPECT_NEAR(result.energy_norm, std::sqrt(4 * 1 + 3 * 4), 1e-7);
  EXPECT_LT(*result.estimate, 1e-5);

  form->spot_radius = 3e-3;
  EXPECT_THAT(AdaptiveSolver<2>(mesh, {form}).solve().warnings,
              testing::ElementsAre(HasSubstr("the source has a feature")));
}

TEST(OwnForm, NeedsAnExactSolutionWithItsComponents)
{
  PatchMesh<2> mesh = hanging_mesh<2>(0, 2, 3, MPI_COMM_SELF);
  const auto form = std::make_shared<Reacting>();
  EXPECT_THAT(
      [&] {
        AdaptiveSolver<2>(mesh, {form, std::make_shared<TwoWaves<2>>()});
      },
      ThrowsMessage<ExcInvalidInput>(HasSubstr("2 components")));
}
