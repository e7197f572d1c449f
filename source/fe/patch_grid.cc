#include "fe/patch_grid.h"

#include "base/vector_kernels.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
template <int dim>
GridBasis<dim> basis_of_map(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                            const GridSamples<dim> &samples, const unsigned int order)
{
  std::vector<BasisTable> tables;
  tables.reserve(dim);
  std::array<unsigned int, dim> size;
  for (unsigned int d = 0; d < dim; ++d) {
    tables.emplace_back(map.knots(d),
                        samples[d].mapped(patch.lower[d], patch.lower[d] + patch.extent[d]), order,
                        patch.extent[d]);
    size[d] = map.knots(d).n_functions();
  }
  return {std::move(tables), size, order};
}

/// Turns the derivatives of w x into those of x by the quotient rule. Arrays are `s` apart, and
/// `scale` is 1 / w.
DEAL_IETI_VECTORIZED void apply_quotient_rule(const unsigned int dim, const unsigned int order,
                                              double *x, const double *w, const double *scale,
                                              const std::size_t s, const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    x[q] /= w[q];
  for (std::size_t a = s; a <= dim * s && order > 0; a += s) {
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      x[a + q] = (x[a + q] - x[q] * w[a + q]) * scale[q];
  }
  for (unsigned int i = 0; i < dim && order > 1; ++i)
    for (unsigned int j = i; j < dim; ++j) {
      const std::size_t a = (1 + i) * s;
      const std::size_t b = (1 + j) * s;
      const std::size_t ab = second_derivative(dim, i, j) * s;
#pragma omp simd
      for (std::size_t q = 0; q < n; ++q)
        x[ab + q] =
            (x[ab + q] - x[q] * w[ab + q] - x[a + q] * w[b + q] - x[b + q] * w[a + q]) * scale[q];
    }
}

DEAL_IETI_VECTORIZED void find_reciprocals(const double *values, double *result,
                                           const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    result[q] = 1 / values[q];
}

/// Entry (i, a) of J is at `jacobian[i * row_step + a * s]`. `result` holds the weight, and gets
/// the measure and the inverse.
template <int dim>
[[gnu::always_inline]] inline void invert_jacobian(const double *jacobian,
                                                   const std::size_t row_step, const std::size_t s,
                                                   double *result)
{
  const auto j = [&](const unsigned int i, const unsigned int a) {
    return jacobian[i % dim * row_step + a % dim * s];
  };
  double cofactors[dim * dim];
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k) {
    const unsigned int a = k / dim;
    const unsigned int i = k % dim;
    if constexpr (dim == 2)
      cofactors[k] = a == i ? j(i + 1, a + 1) : -j(i + 1, a + 1);
    else
      cofactors[k] = j(i + 1, a + 1) * j(i + 2, a + 2) - j(i + 1, a + 2) * j(i + 2, a + 1);
  }
  double determinant = 0;
#pragma GCC unroll 3
  for (unsigned int i = 0; i < dim; ++i)
    determinant += j(i, 0) * cofactors[i];
  // At a singular point the inverse becomes zero. A sum, not a branch, lets the loop vectorise.
  const double is_singular = determinant == 0 ? 1 : 0;
  const double scale = (1 - is_singular) / (determinant + is_singular);
  result[0] *= std::abs(determinant);
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k)
    result[(1 + k) * s] = cofactors[k] * scale;
}

template <int dim>
DEAL_IETI_VECTORIZED void invert_all_jacobians(const double *jacobians, const std::size_t row_step,
                                               const std::size_t s, double *results,
                                               const std::size_t n)
{
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    invert_jacobian<dim>(jacobians + q, row_step, s, results + q);
}
} // namespace

template <int dim>
PatchGrid<dim>::PatchGrid(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                          GridSamples<dim> samples, const unsigned int order,
                          const unsigned int layer_group)
    : map(map), grid_patch(patch), grid_samples(std::move(samples)), order(order),
      map_basis(basis_of_map<dim>(map, patch, grid_samples, order))
{
  layer_sums.reserve(dim + 1);
  for (unsigned int c = 0; c < dim + (map.is_rational() ? 1U : 0U); ++c)
    layer_sums.push_back(map_basis.layer_sums(map.homogeneous(c).data()));

  for (Samples &direction : grid_samples)
    direction.weights.resize(direction.size(), 1.);
  if constexpr (dim == 2)
    layer_weights = grid_samples[0].weights;
  else
    for (const double across : grid_samples[1].weights)
      for (const double along : grid_samples[0].weights)
        layer_weights.push_back(along * across);
  layer_size = layer_weights.size();
  Assert(layer_size > 0, ExcMessage("A grid needs samples."));

  constexpr unsigned int block_target = 1024;
  layers_per_block = grid_samples[dim - 1].size();
  if (layer_group != one_block) {
    const unsigned int wanted = std::max(block_target / layer_size, dim == 2 ? 8U : 1U);
    layers_per_block =
        std::min((wanted + layer_group - 1) / layer_group * layer_group, layers_per_block);
  }
  derivatives.resize(layer_sums.size() * count_derivatives(dim, order), block_capacity());
  results.resize(order == 0 ? 0 : 1 + dim * dim, block_capacity());
  if (layer_group == one_block)
    next_block();
}

template <int dim>
PatchGrid<dim> PatchGrid<dim>::on_cells(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                        const unsigned int n_per_span, const unsigned int order)
{
  GridSamples<dim> samples;
  for (unsigned int d = 0; d < dim; ++d)
    samples[d] = Samples::gauss(patch.knots[d], n_per_span);
  return {map, patch, std::move(samples), order, n_per_span};
}

template <int dim>
PatchGrid<dim> PatchGrid<dim>::on_side(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                       const unsigned int side, GridSamples<dim> samples,
                                       const unsigned int order)
{
  AssertIndexRange(side, 2 * dim);
  samples[side / 2] = Samples::end(patch.knots[side / 2], side % 2);
  return {map, patch, std::move(samples), order, one_block};
}

template <int dim>
PatchGrid<dim> PatchGrid<dim>::on_box(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                      const SideBox<dim> &box, const unsigned int n_per_span,
                                      const unsigned int order)
{
  GridSamples<dim> samples;
  for (unsigned int d = 0; d < dim; ++d)
    if (d != box.side / 2)
      samples[d] = Samples::gauss(patch.knots[d], n_per_span, box.lower[d], box.upper[d]);
  return on_side(map, patch, box.side, std::move(samples), order);
}

template <int dim>
GridBasis<dim> PatchGrid<dim>::make_basis(const unsigned int basis_order) const
{
  std::vector<BasisTable> tables;
  tables.reserve(dim);
  for (unsigned int d = 0; d < dim; ++d)
    tables.emplace_back(grid_patch.knots[d], samples(d), basis_order);
  return {std::move(tables), grid_patch.size(), basis_order};
}

template <int dim>
bool PatchGrid<dim>::next_block()
{
  const Samples &last = samples(dim - 1);
  if (block_end == last.size())
    return false;
  block_begin = block_end;
  block_end = std::min(block_begin + layers_per_block, last.size());
  const std::size_t n = std::size_t{block_end - block_begin} * layer_size;
  const std::size_t s = derivatives.step();

  const unsigned int per_component = count_derivatives(dim, order);
  for (unsigned int c = 0; c < layer_sums.size(); ++c)
    for (unsigned int d = 0; d < per_component; ++d)
      map_basis.evaluate(layer_sums[c], d, block_begin, block_end,
                         derivatives[c * per_component + d]);
  if (map.is_rational()) {
    const double *weight = derivatives[dim * per_component];
    if (order > 0)
      find_reciprocals(weight, results[0], n);
    for (unsigned int c = 0; c < dim; ++c)
      apply_quotient_rule(dim, order, derivatives[c * per_component], weight, results[0], s, n);
  }

  const Point<dim> origin = map.origin();
  const double *x = derivatives[0];
  block_points.resize(n);
  for (std::size_t q = 0; q < n; ++q)
    for (unsigned int i = 0; i < dim; ++i)
      block_points[q][i] = origin[i] + x[i * per_component * s + q];
  if (order > 0) {
    small_product(block_end - block_begin, layer_size, 1, {&last.weights[block_begin], 1, 1},
                  {layer_weights.data(), 0}, Store::assign, {results[0], layer_size});
    invert_all_jacobians<dim>(derivatives[1], per_component * s, s, results[0], n);
  }
  return true;
}

template class PatchGrid<2>;
template class PatchGrid<3>;
} // namespace dealieti::internal
