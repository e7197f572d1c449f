#include "fe/mapped_grid.h"

#include "base/vector_kernels.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
constexpr unsigned int samples_per_block = 1024;
constexpr unsigned int fewest_lines = 8;

BasisTable geometry_table(const NURBSPatch<2> &map, const Patch<2> &patch, const unsigned int d,
                          const Samples &samples, const unsigned int order)
{
  return {map.knots(d), samples.mapped(patch.lower[d], patch.lower[d] + patch.extent[d]), order,
          patch.extent[d]};
}

/// Turns the derivatives of w x, from array `first` on, into those of x by the quotient rule.
DEAL_IETI_VECTORIZED void divide_by_weight(Arrays &arrays, const unsigned int first,
                                           const unsigned int first_of_weight,
                                           const unsigned int order, const std::size_t n)
{
  double *x = arrays[first];
  const double *w = arrays[first_of_weight];
  const std::size_t s = arrays.step();
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    x[q] /= w[q];
  if (order < 1)
    return;
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    const double scale = 1 / w[q];
    x[d_u * s + q] = (x[d_u * s + q] - x[q] * w[d_u * s + q]) * scale;
    x[d_v * s + q] = (x[d_v * s + q] - x[q] * w[d_v * s + q]) * scale;
  }
  for (std::size_t d = d_uu; d <= d_vv && order > 1; ++d) {
    const std::size_t a = (d == d_vv ? d_v : d_u) * s;
    const std::size_t b = (d == d_uu ? d_u : d_v) * s;
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      x[d * s + q] =
          (x[d * s + q] - x[q] * w[d * s + q] - x[a + q] * w[b + q] - x[b + q] * w[a + q]) / w[q];
  }
}

/// `result` holds the weights, and gets the measure and the inverse Jacobian.
DEAL_IETI_VECTORIZED void invert_jacobians(const double *x, const double *y, const std::size_t s,
                                           double *result, const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    const double determinant = x[d_u * s + q] * y[d_v * s + q] - x[d_v * s + q] * y[d_u * s + q];
    // At a singular point the inverse becomes zero. A sum, not a branch, lets the loop vectorise.
    const double is_singular = determinant == 0 ? 1 : 0;
    const double scale = (1 - is_singular) / (determinant + is_singular);
    result[q] *= std::abs(determinant);
    result[s + q] = y[d_v * s + q] * scale;
    result[2 * s + q] = -x[d_v * s + q] * scale;
    result[3 * s + q] = -y[d_u * s + q] * scale;
    result[4 * s + q] = x[d_u * s + q] * scale;
  }
}

/// Σ_ab (∇t_a · ∇t_b) ∂²f/∂t_a∂t_b, for the derivatives `f` and the inverse Jacobian `t`.
inline double second_order_part(const double *f, const double *t, const std::size_t s,
                                const std::size_t q)
{
  const double u_x = t[q];
  const double u_y = t[s + q];
  const double v_x = t[2 * s + q];
  const double v_y = t[3 * s + q];
  return (u_x * u_x + u_y * u_y) * f[d_uu * s + q] + 2 * (u_x * v_x + u_y * v_y) * f[d_uv * s + q] +
         (v_x * v_x + v_y * v_y) * f[d_vv * s + q];
}

/// From Δx = Δy = 0.
DEAL_IETI_VECTORIZED void find_parameter_laplacians(const double *x, const double *y,
                                                    const std::size_t s, double *t,
                                                    const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    const double of_x = second_order_part(x, t, s, q);
    const double of_y = second_order_part(y, t, s, q);
    t[4 * s + q] = -(t[q] * of_x + t[s + q] * of_y);
    t[5 * s + q] = -(t[2 * s + q] * of_x + t[3 * s + q] * of_y);
  }
}

/// Replaces derivatives by the parameters with the gradient and the Laplacian.
DEAL_IETI_VECTORIZED void apply_chain_rule(double *f, const double *t, const std::size_t s,
                                           const unsigned int order, const std::size_t n)
{
  if (order > 1) {
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      f[d_uu * s + q] = second_order_part(f, t, s, q) + f[d_u * s + q] * t[4 * s + q] +
                        f[d_v * s + q] * t[5 * s + q];
  }
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    const double by_u = f[d_u * s + q];
    const double by_v = f[d_v * s + q];
    f[d_u * s + q] = by_u * t[q] + by_v * t[2 * s + q];
    f[d_v * s + q] = by_u * t[s + q] + by_v * t[3 * s + q];
  }
}
} // namespace

MappedGrid::MappedGrid(const PatchLayout<2> &layout, const unsigned int k, Samples u, Samples v,
                       const unsigned int order, const unsigned int line_group)
    : map(layout.map_of(k)),
      grid_patch(layout.patches[k]), grid_samples{std::move(u), std::move(v)},
      order(order), tables{geometry_table(map, grid_patch, 0, samples(0), order),
                           geometry_table(map, grid_patch, 1, samples(1), order)}
{
  components.reserve(3);
  for (unsigned int c = 0; c < (map.is_rational() ? 3U : 2U); ++c)
    components.emplace_back(map.homogeneous(c).data(), map.knots(0).n_functions(), tables[0],
                            tables[1], order);
  const unsigned int wanted_lines = std::max(samples_per_block / samples(0).size(), fewest_lines);
  lines_per_block =
      std::min((wanted_lines + line_group - 1) / line_group * line_group, samples(1).size());
  derivatives.resize(components.size() * n_derivatives(order), block_capacity());
  results.resize(order == 0 ? 0 : 3 + 2 * order, block_capacity());
  for (Samples &direction : grid_samples)
    direction.weights.resize(direction.size(), 1.);
}

MappedGrid MappedGrid::on_cells(const PatchLayout<2> &layout, const unsigned int k,
                                const unsigned int n_per_span, const unsigned int order)
{
  const auto &knots = layout.patches[k].knots;
  return {
      layout, k,         Samples::gauss(knots[0], n_per_span), Samples::gauss(knots[1], n_per_span),
      order,  n_per_span};
}

std::unique_ptr<MappedGrid> MappedGrid::on_line(const PatchLayout<2> &layout, const unsigned int k,
                                                const unsigned int direction, Samples samples,
                                                const double level, const double inside)
{
  const unsigned int n = samples.size();
  std::array<Samples, 2> both;
  both[direction] = std::move(samples);
  both[1 - direction] = Samples::single(level, inside);
  auto grid = std::make_unique<MappedGrid>(layout, k, std::move(both[0]), std::move(both[1]), 1, n);
  grid->next_block();
  return grid;
}

std::unique_ptr<MappedGrid> MappedGrid::on_side(const PatchLayout<2> &layout, const unsigned int k,
                                                const unsigned int side, Samples samples)
{
  const std::vector<double> &breaks = layout.patches[k].knots[across(side)].breakpoints();
  const double inside = side % 2 == 0 ? breaks[1] / 2 : (1 + breaks[breaks.size() - 2]) / 2;
  return on_line(layout, k, along(side), std::move(samples), side % 2, inside);
}

bool MappedGrid::next_block()
{
  block_begin = block_end;
  block_end = std::min(block_begin + lines_per_block, samples(1).size());
  const std::size_t line_length = samples(0).size();
  const std::size_t n = (block_end - block_begin) * line_length;
  if (n == 0)
    return false;

  const unsigned int per_component = n_derivatives(order);
  for (unsigned int c = 0; c < components.size(); ++c)
    for (unsigned int d = 0; d < per_component; ++d)
      components[c].evaluate(static_cast<Derivative>(d), block_begin, block_end,
                             derivatives[c * per_component + d]);
  for (unsigned int c = 0; c < 2 && map.is_rational(); ++c)
    divide_by_weight(derivatives, c * per_component, 2 * per_component, order, n);

  const double *x = derivatives[0];
  const double *y = derivatives[per_component];
  const Point<2> origin = map.origin();
  block_points.resize(n);
  for (std::size_t q = 0; q < n; ++q)
    block_points[q] = {origin[0] + x[q], origin[1] + y[q]};
  if (order > 0) {
    small_product(block_end - block_begin, line_length, 1, {&samples(1).weights[block_begin], 1, 1},
                  {samples(0).weights.data(), 0}, Store::assign, {results[0], line_length});
    invert_jacobians(x, y, results.step(), results[0], n);
  }
  if (order > 1)
    find_parameter_laplacians(x, y, results.step(), results[1], n);
  return true;
}

FieldOnGrid::FieldOnGrid(const MappedGrid &grid, const double *coefficients,
                         const unsigned int order)
    : grid(grid), order(order), tables{BasisTable(grid.patch().knots[0], grid.samples(0), order),
                                       BasisTable(grid.patch().knots[1], grid.samples(1), order)},
      spline(coefficients, grid.patch().size()[0], tables[0], tables[1], order)
{
  derivatives.resize(n_derivatives(order), grid.block_capacity());
}

void FieldOnGrid::update()
{
  for (unsigned int d = 0; d < n_derivatives(order); ++d)
    spline.evaluate(static_cast<Derivative>(d), grid.first_line(), grid.end_line(), derivatives[d]);
  if (order > 0)
    apply_chain_rule(derivatives[0], grid.inverse_jacobian(0, 0), derivatives.step(), order,
                     grid.size());
}
} // namespace dealieti::internal
