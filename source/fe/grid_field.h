#pragma once

#include "fe/patch_grid.h"

#include <vector>

namespace dealieti::internal
{
/// A function of the patch's space on the blocks of a PatchGrid.
///
///     GridField<dim> u(grid, coefficients.begin(), 1);
///     while (grid.next_block()) {
///       u.update();
///       use(u.values()[q], u.gradient_at(q));
///     }
template <int dim>
class GridField
{
public:
  /// With `order` 1 it has gradients, and with 2 also the Laplacian, and the Hessian if that is
  /// asked for. The grid needs the same order. `coefficients` has one component after the other.
  GridField(const PatchGrid<dim> &grid, const double *coefficients, unsigned int order,
            unsigned int n_components = 1, bool with_hessians = false);

  /// Evaluates the function on the grid's present block.
  void update();

  const double *values(const unsigned int c = 0) const { return derivatives[c * per_component]; }

  /// ∂u_c/∂x_i.
  const double *gradient(const unsigned int c, const unsigned int i) const
  {
    return values(c) + (1 + i) * step();
  }

  const double *laplacian(const unsigned int c = 0) const
  {
    return values(c) + count_derivatives(dim, 2) * step();
  }

  /// ∂²u_c/∂x_i∂x_j.
  const double *hessian(const unsigned int c, const unsigned int i, const unsigned int j) const
  {
    Assert(with_hessians, ExcMessage("The Hessians were not asked for."));
    return values(c) + second_derivative(dim, i, j) * step();
  }

  Tensor<1, dim> gradient_at(const unsigned int q, const unsigned int c = 0) const
  {
    Tensor<1, dim> result;
    for (unsigned int i = 0; i < dim; ++i)
      result[i] = gradient(c, i)[q];
    return result;
  }

  /// How far apart the arrays of one component are.
  std::size_t step() const { return derivatives.step(); }

  /// How far apart the arrays of two components are.
  std::size_t component_step() const { return per_component * step(); }

private:
  const PatchGrid<dim> &grid;
  unsigned int order;
  bool with_hessians;
  unsigned int per_component;
  GridBasis<dim> basis;
  std::vector<Arrays> layer_sums;
  Arrays derivatives;
};

/// Integrates against all B-splines of a patch, block by block: the transpose of GridField.
///
///     GridIntegrator<dim> integrator(grid);
///     while (grid.next_block())
///       integrator.add_values(grid.measure());
///     integrator.add_to(integrals.begin());
template <int dim>
class GridIntegrator
{
public:
  /// add_gradients() needs `order` 1.
  explicit GridIntegrator(const PatchGrid<dim> &grid, unsigned int order = 0,
                          unsigned int n_components = 1);

  /// Adds Σ_q weighted_q φ_i(q), over the grid's present block, to the integrals of component c.
  void add_values(const double *weighted, unsigned int c = 0);

  /// Adds `factor` Σ_q measure_q flux_q · ∇φ_i(q). The `dim` arrays of the flux are `step` apart.
  void add_gradients(double factor, const double *flux, std::size_t step, unsigned int c = 0);

  /// Adds the integrals to `load`, which has one component after the other.
  void add_to(double *load) const;

  const GridBasis<dim> &basis() const { return grid_basis; }

private:
  const PatchGrid<dim> &grid;
  GridBasis<dim> grid_basis;
  std::vector<Arrays> layer_sums;
  std::vector<double> pulled_back;
};
} // namespace dealieti::internal
