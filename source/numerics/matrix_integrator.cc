#include "numerics/matrix_integrator.h"

#include "base/vector_kernels.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// The way in which a direction enters the term f_ab.
constexpr unsigned int way_of_term(const unsigned int a, const unsigned int b,
                                   const unsigned int direction)
{
  return (a == 1 + direction ? 1 : 0) + (b == 1 + direction ? 2 : 0);
}

/// Unlike `assign()`, this compiles to `memset()`.
void make_zeros(std::vector<double> &numbers, const std::size_t size)
{
  numbers.clear();
  numbers.resize(size);
}
} // namespace

template <int dim>
MatrixIntegrator<dim>::MatrixIntegrator(const PatchGrid<dim> &grid, const GridBasis<dim> &basis,
                                        const bool with_derivatives, PatchMatrix &matrix)
    : grid(grid), basis(basis), matrix(matrix), n(basis.table(0).width()),
      u_width(n == 2 ? 4 : (n * n - n + 8) / 8 * 8)
{
  const unsigned int n_ways = with_derivatives ? 4 : 1;
  const BasisTable &u = basis.table(0);
  u_products.resize(n_ways, u.n_points() * u_width);
  for (unsigned int way = 0; way < n_ways; ++way)
    for (unsigned int q = 0; q < u.n_points(); ++q) {
      const double *test = u.values(way % 2, q);
      const double *trial = u.values(way / 2, q);
      double *products = u_products[way] + q * u_width;
      for (std::size_t a = 0; a < n; ++a)
        for (std::size_t b = a; b < n; ++b)
          products[a * n + b - a] = test[a] * trial[b];
    }

  // A function that is differentiated in w is not differentiated in v.
  const auto ways_beside = [&](const unsigned int taken) {
    std::vector<unsigned int> ways;
    ways.reserve(n_ways);
    for (unsigned int way = 0; way < n_ways; ++way)
      if ((way & taken) == 0)
        ways.push_back(way);
    return ways;
  };
  for (unsigned int way = 0; way < (dim == 3 ? n_ways : 1); ++way)
    v_products.push_back(make_products(1, ways_beside(way)));
  if (dim == 3)
    w_products = make_products(2, ways_beside(0));
}

template <int dim>
auto MatrixIntegrator<dim>::make_products(const unsigned int direction,
                                          std::vector<unsigned int> ways) const -> Products
{
  const BasisTable &table = basis.table(direction);
  std::vector<double> values(table.n_points() * ways.size() * n * n);
  double *product = values.data();
  for (unsigned int q = 0; q < table.n_points(); ++q)
    for (const unsigned int way : ways) {
      small_product(n, n, 1, {table.values(way % 2, q), 1, 1}, {table.values(way / 2, q), 0},
                    Store::assign, {product, n});
      product += n * n;
    }
  return {std::move(ways), std::move(values)};
}

template <int dim>
void MatrixIntegrator<dim>::add_block(const Factors &factors, const unsigned int c,
                                      const unsigned int e)
{
  double *target = matrix.values() + matrix.shape().block(c, e);
  if constexpr (dim == 2)
    add_lines(factors, 0, 0, grid.first_layer(), grid.end_layer(), target);
  else {
    const unsigned int n_lines = grid.samples(1).size();
    const std::size_t layer_size = std::size_t{n_lines} * grid.samples(0).size();
    const std::size_t step = matrix.shape().n_values(1);
    const std::size_t n_ways = w_products.ways.size();
    for (unsigned int begin = grid.first_layer(), end = 0; begin < grid.end_layer(); begin = end) {
      end = std::min(basis.table(2).end_of_run(begin), grid.end_layer());
      make_zeros(layer_sums, (end - begin) * n_ways * step);
      for (unsigned int layer = begin; layer < end; ++layer)
        for (const unsigned int way : w_products.ways)
          add_lines(factors, (layer - grid.first_layer()) * layer_size, way, 0, n_lines,
                    &layer_sums[((layer - begin) * n_ways + way) * step]);
      add_across(2, w_products, begin, end, layer_sums.data(), step, target);
    }
  }
}

template <int dim>
void MatrixIntegrator<dim>::add_lines(const Factors &factors, const std::size_t offset,
                                      const unsigned int way_in_w, const unsigned int begin,
                                      const unsigned int end, double *target)
{
  const BasisTable &u = basis.table(0);
  const std::vector<unsigned int> &ways = v_products[way_in_w].ways;
  // The zeros that fill up the products of the last span need room.
  const std::size_t step = matrix.shape().n_values(0) + std::max(u_width, n * n) - n * n;
  make_zeros(line_sums, (end - begin) * ways.size() * step);
  for (unsigned int a = 0; a <= dim; ++a)
    for (unsigned int b = 0; b <= dim; ++b) {
      if (factors[a][b] == nullptr || way_of_term(a, b, 2) != way_in_w)
        continue;
      const std::size_t slot =
          std::find(ways.begin(), ways.end(), way_of_term(a, b, 1)) - ways.begin();
      AssertIndexRange(slot, ways.size());
      for (unsigned int q = 0; q < u.n_points(); q = u.end_of_run(q))
        small_product(end - begin, u_width, u.end_of_run(q) - q,
                      {factors[a][b] + offset + q, u.n_points(), 1},
                      {u_products[way_of_term(a, b, 0)] + q * u_width, u_width}, Store::add,
                      {&line_sums[slot * step + u.first_function(q) * n], ways.size() * step});
    }
  add_across(1, v_products[way_in_w], begin, end, line_sums.data(), step, target);
}

template <int dim>
void MatrixIntegrator<dim>::add_across(const unsigned int direction, const Products &products,
                                       const unsigned int begin, const unsigned int end,
                                       const double *sums, const std::size_t step,
                                       double *target) const
{
  const BasisTable &table = basis.table(direction);
  const std::size_t length = matrix.shape().n_values(direction - 1);
  const std::size_t n_ways = products.ways.size();
  for (unsigned int q = begin; q < end; q = table.end_of_run(q)) {
    const unsigned int first = table.first_function(q);
    for (unsigned int a = 0; a < n; ++a)
      small_product(n, length, (std::min(table.end_of_run(q), end) - q) * n_ways,
                    {&products.values[(q * n_ways * n + a) * n], 1, n * n},
                    {sums + (q - begin) * n_ways * step, step}, Store::add,
                    {target + matrix.shape().pair(direction, first + a, first) * length, length});
  }
}

template class MatrixIntegrator<2>;
template class MatrixIntegrator<3>;
} // namespace dealieti::internal
