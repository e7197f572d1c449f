#include "fe/grid_field.h"

#include "base/vector_kernels.h"

namespace dealieti::internal
{
namespace
{
// In these kernels `f` is a function's derivatives at one sample, `t` is ∂t_a/∂x_i there, and `x`
// is the map's derivatives. Arrays are `s` apart.

/// Replaces ∂f/∂t_a with ∂f/∂x_i.
template <int dim>
[[gnu::always_inline]] inline void transform_gradient(double *f, const double *t,
                                                      const std::size_t s)
{
  double gradient[dim] = {};
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k)
    gradient[k % dim] += f[(1 + k / dim) * s] * t[k * s];
#pragma GCC unroll 3
  for (unsigned int i = 0; i < dim; ++i)
    f[(1 + i) * s] = gradient[i];
}

/// The Hessian is J⁻ᵀ (∂²f/∂t² - Σ_i ∂f/∂x_i ∂²x_i/∂t²) J⁻¹. It replaces ∂²f/∂t², and its trace
/// goes to the array after that.
template <int dim, bool with_hessian>
[[gnu::always_inline]] inline void transform_hessian(double *f, const double *t, const double *x,
                                                     const std::size_t s)
{
  constexpr unsigned int n_arrays = count_derivatives(dim, 2);
  double inner[n_arrays] = {};
#pragma GCC unroll 6
  for (unsigned int d = 1 + dim; d < n_arrays; ++d) {
    inner[d] = f[d * s];
#pragma GCC unroll 3
    for (unsigned int i = 0; i < dim; ++i)
      inner[d] -= f[(1 + i) * s] * x[(i * n_arrays + d) * s];
  }
  double half[dim][dim] = {};
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k)
#pragma GCC unroll 3
    for (unsigned int b = 0; b < dim; ++b)
      half[k / dim][k % dim] +=
          inner[second_derivative(dim, k / dim, b)] * t[(b * dim + k % dim) * s];
  double trace = 0;
#pragma GCC unroll 9
  for (unsigned int k = 0; k < dim * dim; ++k) {
    const unsigned int i = k / dim;
    const unsigned int j = k % dim;
    double entry = 0;
#pragma GCC unroll 3
    for (unsigned int a = 0; a < dim; ++a)
      entry += t[(a * dim + i) * s] * half[a][j];
    if (i == j)
      trace += entry;
    if (with_hessian && i <= j)
      f[second_derivative(dim, i, j) * s] = entry;
  }
  f[n_arrays * s] = trace;
}

template <int dim>
DEAL_IETI_VECTORIZED void transform_derivatives(const PatchGrid<dim> &grid, double *f,
                                                const unsigned int order, const bool with_hessians)
{
  const double *t = grid.inverse_jacobian(0, 0);
  const double *x = grid.map_derivative(0, 0);
  const std::size_t s = grid.inverse_jacobian(0, 1) - t;
  const std::size_t n = grid.size();
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q)
    transform_gradient<dim>(f + q, t + q, s);
  // NOLINTNEXTLINE(bugprone-branch-clone): it does not look into loops under a pragma.
  if (order > 1 && with_hessians) {
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      transform_hessian<dim, true>(f + q, t + q, x + q, s);
  } else if (order > 1) {
#pragma omp simd
    for (std::size_t q = 0; q < n; ++q)
      transform_hessian<dim, false>(f + q, t + q, x + q, s);
  }
}

/// `factor` times the measure times flux · ∇t_a.
template <int dim>
DEAL_IETI_VECTORIZED void pull_back_flux(const PatchGrid<dim> &grid, const unsigned int a,
                                         const double factor, const double *flux,
                                         const std::size_t step, double *result)
{
  const double *measure = grid.measure();
  const double *t = grid.inverse_jacobian(a, 0);
  const std::size_t s = grid.inverse_jacobian(a, 1) - t;
  const std::size_t n = grid.size();
#pragma omp simd
  for (std::size_t q = 0; q < n; ++q) {
    double sum = 0;
    for (unsigned int i = 0; i < dim; ++i)
      sum += flux[i * step + q] * t[i * s + q];
    result[q] = factor * measure[q] * sum;
  }
}
} // namespace

template <int dim>
GridField<dim>::GridField(const PatchGrid<dim> &grid, const double *coefficients,
                          const unsigned int order, const unsigned int n_components,
                          const bool with_hessians)
    : grid(grid), order(order), with_hessians(with_hessians),
      per_component(count_derivatives(dim, order) + (order > 1 ? 1 : 0)),
      basis(grid.make_basis(order))
{
  Assert(order == 2 || !with_hessians, ExcMessage("Hessians need the order 2."));
  layer_sums.reserve(n_components);
  for (std::size_t c = 0; c < n_components; ++c)
    layer_sums.push_back(basis.layer_sums(coefficients + c * grid.patch().n_dofs()));
  derivatives.resize(n_components * per_component, grid.block_capacity());
}

template <int dim>
void GridField<dim>::update()
{
  for (unsigned int c = 0; c < layer_sums.size(); ++c) {
    for (unsigned int d = 0; d < count_derivatives(dim, order); ++d)
      basis.evaluate(layer_sums[c], d, grid.first_layer(), grid.end_layer(),
                     derivatives[c * per_component + d]);
    if (order > 0)
      transform_derivatives(grid, derivatives[c * per_component], order, with_hessians);
  }
}

template <int dim>
GridIntegrator<dim>::GridIntegrator(const PatchGrid<dim> &grid, const unsigned int order,
                                    const unsigned int n_components)
    : grid(grid), grid_basis(grid.make_basis(order))
{
  layer_sums.reserve(n_components);
  for (unsigned int c = 0; c < n_components; ++c)
    layer_sums.push_back(grid_basis.zero_sums());
}

template <int dim>
void GridIntegrator<dim>::add_values(const double *weighted, const unsigned int c)
{
  grid_basis.integrate(weighted, 0, grid.first_layer(), grid.end_layer(), layer_sums[c]);
}

template <int dim>
void GridIntegrator<dim>::add_gradients(const double factor, const double *flux,
                                        const std::size_t step, const unsigned int c)
{
  pulled_back.resize(grid.size());
  for (unsigned int a = 0; a < dim; ++a) {
    pull_back_flux(grid, a, factor, flux, step, pulled_back.data());
    grid_basis.integrate(pulled_back.data(), 1 + a, grid.first_layer(), grid.end_layer(),
                         layer_sums[c]);
  }
}

template <int dim>
void GridIntegrator<dim>::add_to(double *load) const
{
  for (std::size_t c = 0; c < layer_sums.size(); ++c)
    grid_basis.distribute(layer_sums[c], load + c * grid.patch().n_dofs());
}

template class GridField<2>;
template class GridField<3>;
template class GridIntegrator<2>;
template class GridIntegrator<3>;
} // namespace dealieti::internal
