#include "splines/grid_spline.h"

#include "base/vector_kernels.h"

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// How often a derivative differentiates in a direction.
unsigned int order_in_direction(const unsigned int dim, const unsigned int derivative,
                                const unsigned int direction)
{
  if (derivative <= dim)
    return derivative == 1 + direction ? 1 : 0;
  for (unsigned int other = 0; other < dim; ++other)
    if (second_derivative(dim, direction, other) == derivative)
      return other == direction ? 2 : 1;
  return 0;
}

/// What is left of a derivative without the last direction, as a derivative in one dimension less.
unsigned int part_within_layer(const unsigned int dim, const unsigned int derivative)
{
  const auto has_same_orders = [&](const unsigned int part) {
    for (unsigned int d = 0; d + 1 < dim; ++d)
      if (order_in_direction(dim - 1, part, d) != order_in_direction(dim, derivative, d))
        return false;
    return true;
  };
  unsigned int part = 0;
  while (!has_same_orders(part))
    ++part;
  return part;
}

/// result[r][q] = Σ_i coefficients[r][i] B_i(q), for `n_rows` rows of `n` coefficients.
void sum_along_rows(const BasisTable &table, const unsigned int order, const double *coefficients,
                    const std::size_t n, const unsigned int n_rows, double *result)
{
  for (unsigned int q = 0; q < table.n_points(); q = table.end_of_run(q))
    small_product(n_rows, table.end_of_run(q) - q, table.width(),
                  {coefficients + table.first_function(q), n, 1},
                  {table.values_by_function(order) + q, table.n_points()}, Store::assign,
                  {result + q, table.n_points()});
}

/// The transpose of sum_along_rows(), which adds.
void spread_along_rows(const BasisTable &table, const unsigned int order, const double *values,
                       const std::size_t n, const unsigned int n_rows, double *coefficients)
{
  for (unsigned int q = 0; q < table.n_points(); q = table.end_of_run(q))
    small_product(n_rows, table.width(), table.end_of_run(q) - q, {values + q, table.n_points(), 1},
                  {table.values(order, q), table.width()}, Store::add,
                  {coefficients + table.first_function(q), n});
}

/// Rows of numbers, one for each B-spline from `first_function` on, or for each sample from `begin`
/// to `end` - 1.
struct RowRange
{
  std::size_t length;
  unsigned int first_function;
  unsigned int begin;
  unsigned int end;
};

/// result[q][·] = Σ_i B_i(q) rows[i][·].
void sum_across_rows(const BasisTable &table, const unsigned int order, const RowRange &range,
                     const double *rows, double *result)
{
  const std::size_t n = range.length;
  for (unsigned int q = range.begin; q < range.end; q = table.end_of_run(q))
    small_product(std::min(table.end_of_run(q), range.end) - q, n, table.width(),
                  {table.values(order, q), table.width(), 1},
                  {rows + (table.first_function(q) - range.first_function) * n, n}, Store::assign,
                  {result + (q - range.begin) * n, n});
}

/// The transpose of sum_across_rows(), which adds.
void spread_across_rows(const BasisTable &table, const unsigned int order, const RowRange &range,
                        const double *values, double *rows)
{
  const std::size_t n = range.length;
  for (unsigned int q = range.begin; q < range.end; q = table.end_of_run(q))
    small_product(table.width(), n, std::min(table.end_of_run(q), range.end) - q,
                  {table.values(order, q), 1, table.width()}, {values + (q - range.begin) * n, n},
                  Store::add, {rows + (table.first_function(q) - range.first_function) * n, n});
}
} // namespace

template <int dim>
GridBasis<dim>::GridBasis(std::vector<BasisTable> tables, const std::array<unsigned int, dim> &size,
                          const unsigned int order)
    : tables(std::move(tables)), size(size), order(order)
{
  AssertIndexRange(order, 3);
  const BasisTable &last = table(dim - 1);
  Assert(last.n_points() > 0, ExcMessage("A grid needs samples."));
  const unsigned int at_start = last.first_function(0);
  const unsigned int at_end = last.first_function(last.n_points() - 1);
  first_row = std::min(at_start, at_end);
  n_rows = std::max(at_start, at_end) + last.width() - first_row;
  for (unsigned int d = 0; d + 1 < dim; ++d)
    layer_size *= table(d).n_points();
}

template <int dim>
Arrays GridBasis<dim>::zero_sums() const
{
  Arrays sums;
  sums.resize(count_derivatives(dim - 1, order), n_rows * layer_size);
  return sums;
}

template <int dim>
Arrays GridBasis<dim>::layer_sums(const double *coefficients) const
{
  Arrays sums = zero_sums();
  const std::size_t n_lines = dim == 3 ? size[1] : 1;
  const std::size_t line_length = table(0).n_points();
  std::vector<double> lines(dim == 3 ? n_rows * n_lines * line_length : 0);
  for (unsigned int o = 0; o <= order; ++o) {
    sum_along_rows(table(0), o, coefficients + first_row * n_lines * size[0], size[0],
                   n_rows * n_lines, dim == 3 ? lines.data() : sums[o]);
    for (unsigned int d = 0; dim == 3 && d < count_derivatives(2, order); ++d)
      for (unsigned int row = 0; order_in_direction(2, d, 0) == o && row < n_rows; ++row)
        sum_across_rows(table(1), order_in_direction(2, d, 1),
                        {line_length, 0, 0, table(1).n_points()},
                        &lines[row * n_lines * line_length], sums[d] + row * layer_size);
  }
  return sums;
}

template <int dim>
void GridBasis<dim>::distribute(const Arrays &sums, double *coefficients) const
{
  const std::size_t n_lines = dim == 3 ? size[1] : 1;
  const std::size_t line_length = table(0).n_points();
  std::vector<double> lines;
  for (unsigned int o = 0; o <= order; ++o) {
    lines.assign(dim == 3 ? n_rows * n_lines * line_length : 0, 0.);
    for (unsigned int d = 0; dim == 3 && d < count_derivatives(2, order); ++d)
      for (unsigned int row = 0; order_in_direction(2, d, 0) == o && row < n_rows; ++row)
        spread_across_rows(table(1), order_in_direction(2, d, 1),
                           {line_length, 0, 0, table(1).n_points()}, sums[d] + row * layer_size,
                           &lines[row * n_lines * line_length]);
    spread_along_rows(table(0), o, dim == 3 ? lines.data() : sums[o], size[0], n_rows * n_lines,
                      coefficients + first_row * n_lines * size[0]);
  }
}

template <int dim>
void GridBasis<dim>::evaluate(const Arrays &sums, const unsigned int derivative,
                              const unsigned int first_layer, const unsigned int end_layer,
                              double *result) const
{
  AssertIndexRange(derivative, count_derivatives(dim, order));
  sum_across_rows(table(dim - 1), order_in_direction(dim, derivative, dim - 1),
                  {layer_size, first_row, first_layer, end_layer},
                  sums[part_within_layer(dim, derivative)], result);
}

template <int dim>
void GridBasis<dim>::integrate(const double *values, const unsigned int derivative,
                               const unsigned int first_layer, const unsigned int end_layer,
                               Arrays &sums) const
{
  AssertIndexRange(derivative, count_derivatives(dim, order));
  spread_across_rows(table(dim - 1), order_in_direction(dim, derivative, dim - 1),
                     {layer_size, first_row, first_layer, end_layer}, values,
                     sums[part_within_layer(dim, derivative)]);
}

template class GridBasis<2>;
template class GridBasis<3>;
} // namespace dealieti::internal
