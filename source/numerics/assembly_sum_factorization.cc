#include "base/vector_kernels.h"
#include "numerics/assembly.h"
#include "numerics/load_integrator.h"
#include "numerics/sampling.h"

namespace dealieti::internal
{
namespace
{
/// One term of the bilinear form: a factor at each point, times derivatives of the test and the
/// trial function. In v the orders are the bits of `v_pair`: 1 for the test, 2 for the trial one.
struct Term
{
  unsigned int factor;
  unsigned int test_order_u;
  unsigned int trial_order_u;
  unsigned int v_pair;
};

constexpr unsigned int n_v_pairs = 4;

/// Factors 0 to 2 are ν ∇t_a · ∇t_b |det J| for uu, uv and vv. Factor 3 is c |det J|.
constexpr std::array<Term, 5> terms = {
    {{0, 1, 1, 0}, {1, 1, 0, 2}, {1, 0, 1, 1}, {2, 0, 0, 3}, {3, 0, 0, 0}}};

DEAL_IETI_VECTORIZED void set_diffusion_factors(const MappedGrid &grid, const double *coefficient,
                                                Arrays &factors)
{
  const double *measure = grid.measure();
  const double *u_x = grid.inverse_jacobian(0, 0);
  const double *u_y = grid.inverse_jacobian(0, 1);
  const double *v_x = grid.inverse_jacobian(1, 0);
  const double *v_y = grid.inverse_jacobian(1, 1);
  double *uu = factors[0];
  double *uv = factors[1];
  double *vv = factors[2];
  const std::size_t n = grid.size();
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    const double scale = coefficient[q] * measure[q];
    uu[q] = scale * (u_x[q] * u_x[q] + u_y[q] * u_y[q]);
    uv[q] = scale * (u_x[q] * v_x[q] + u_y[q] * v_y[q]);
    vv[q] = scale * (v_x[q] * v_x[q] + v_y[q] * v_y[q]);
  }
}

DEAL_IETI_VECTORIZED void multiply_by_measure(const MappedGrid &grid, const double *values,
                                              double *result)
{
  const double *measure = grid.measure();
  const std::size_t n = grid.size();
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    result[q] = values[q] * measure[q];
}

/// Sums first along each line of points, for all pairs of B-splines in u, and then across the
/// lines, for all pairs in v. Both sums are small matrix products.
class DiffusionIntegrator
{
public:
  DiffusionIntegrator(const MappedGrid &grid, const LoadIntegrator &tables,
                      const unsigned int first_term, const unsigned int end_term)
      : grid(grid), u(tables.table(0)), v(tables.table(1)), n(u.width()),
        row_length(std::size_t{grid.patch().size()[0]} * n), first_term(first_term),
        end_term(end_term), v_products(n * n * n * n_v_pairs)
  {
    u_products.resize(end_term, u.n_points() * n * n);
    for (unsigned int t = first_term; t < end_term; ++t)
      for (unsigned int q = 0; q < u.n_points(); ++q) {
        const double *test = u.values(terms[t].test_order_u, q);
        const double *trial = u.values(terms[t].trial_order_u, q);
        double *products = u_products[t] + q * n * n;
        for (unsigned int a = 0; a < n; ++a)
          for (std::size_t b = a; b < n; ++b)
            products[a * n + b - a] = test[a] * trial[b];
      }
  }

  void add_block(const Arrays &factors, PatchMatrix &matrix)
  {
    const unsigned int n_lines = grid.end_line() - grid.first_line();
    line_sums.assign(std::size_t{n_lines} * n_v_pairs * row_length, 0.);
    for (unsigned int t = first_term; t < end_term; ++t)
      for (unsigned int q = 0; q < u.n_points(); q += n)
        small_product(n_lines, n * n, n, {factors[terms[t].factor] + q, u.n_points(), 1},
                      {u_products[t] + q * n * n, n * n}, Store::add,
                      {&line_sums[terms[t].v_pair * row_length + u.first_function(q) * n],
                       n_v_pairs * row_length});
    for (unsigned int line = grid.first_line(); line < grid.end_line(); line += n)
      add_span(line, &line_sums[std::size_t{line - grid.first_line()} * n_v_pairs * row_length],
               matrix);
  }

private:
  void add_span(const unsigned int first_line, const double *sums, PatchMatrix &matrix)
  {
    const std::size_t n_sums = n * n_v_pairs;
    for (unsigned int q = 0; q < n; ++q)
      for (unsigned int pair = 0; pair < n_v_pairs; ++pair)
        small_product(n, n, 1, {v.values(pair % 2, first_line + q), 1, 1},
                      {v.values(pair / 2, first_line + q), 0}, Store::assign,
                      {&v_products[(q * n_v_pairs + pair) * n * n], n});
    const unsigned int first = v.first_function(first_line);
    for (unsigned int a = 0; a < n; ++a)
      small_product(
          n, row_length, n_sums, {&v_products[a * n], 1, n * n}, {sums, row_length}, Store::add,
          {matrix.values() + matrix.shape().pair(1, first + a, first) * row_length, row_length});
  }

  const MappedGrid &grid;
  const BasisTable &u;
  const BasisTable &v;
  /// Both the functions and the points in a span.
  std::size_t n;
  std::size_t row_length;
  unsigned int first_term;
  unsigned int end_term;
  /// By term and point, B_a B_(a+d) at a n + d.
  Arrays u_products;
  /// By line and pair of orders, B_a B_b at a n + b.
  std::vector<double> v_products;
  std::vector<double> line_sums;
};
} // namespace

LocalSystem assemble_by_sum_factorization(const PatchLayout<2> &layout, const unsigned int k,
                                          const PatchEquation &equation)
{
  MappedGrid grid = MappedGrid::on_cells(layout, k, layout.patches[k].degree() + 1, 1);
  LoadIntegrator load_integrator(grid, 1);
  DiffusionIntegrator matrix_integrator(grid, load_integrator,
                                        equation.coefficient != nullptr ? 0 : 4,
                                        equation.reaction != nullptr ? 5 : 4);
  LocalSystem system(grid.patch());
  Arrays factors;
  factors.resize(4, grid.block_capacity());
  std::vector<double> values;
  while (grid.next_block()) {
    sample(equation.source, Role::source, grid, values);
    multiply_by_measure(grid, values.data(), values.data());
    load_integrator.add(values.data(), system.load.data());
    if (equation.coefficient != nullptr) {
      sample(equation.coefficient, Role::coefficient, grid, values);
      set_diffusion_factors(grid, values.data(), factors);
    }
    if (equation.reaction != nullptr) {
      equation.reaction->value_list(grid.points(), values);
      multiply_by_measure(grid, values.data(), factors[3]);
    }
    matrix_integrator.add_block(factors, system.matrix);
  }
  return system;
}
} // namespace dealieti::internal
