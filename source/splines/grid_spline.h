#pragma once

#include "base/arrays.h"
#include "splines/tensor_grid.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
/// Arrays hold derivatives in this order: the value, ∂/∂t_a, and ∂²/∂t_a∂t_b for a ≤ b, with b
/// fastest. This is how many of them have at most the given order.
constexpr unsigned int count_derivatives(const unsigned int dim, const unsigned int order)
{
  return order == 0 ? 1 : (order == 1 ? 1 + dim : (dim + 1) * (dim + 2) / 2);
}

/// The place of ∂²/∂t_a∂t_b in that order.
constexpr unsigned int second_derivative(const unsigned int dim, const unsigned int a,
                                         const unsigned int b)
{
  const unsigned int low = a < b ? a : b;
  return 1 + dim + low * (2 * dim - low - 1) / 2 + (a + b - low);
}

/// The B-splines of a box on a tensor grid of samples, which increase or decrease in each
/// direction. A *layer* is the set of samples that share their last parameter.
///
/// A spline Σ c_ijk B_i(u) B_j(v) B_k(w) is summed one direction at a time. The *layer sums*
/// Σ_ij c_ijk B_i(u) B_j(v) are few and are made once. Any layer then follows from p + 1 of them.
template <int dim>
class GridBasis
{
public:
  /// The tables of each direction have derivatives up to `order`, and `size` counts its B-splines.
  GridBasis(std::vector<BasisTable> tables, const std::array<unsigned int, dim> &size,
            unsigned int order);

  const BasisTable &table(const unsigned int direction) const { return tables[direction]; }

  /// Layer sums that are all zero. There is one array for each derivative within a layer.
  Arrays zero_sums() const;

  /// The layer sums of the spline with these coefficients.
  Arrays layer_sums(const double *coefficients) const;

  /// Writes a derivative on the layers from `first_layer` to `end_layer` - 1.
  void evaluate(const Arrays &sums, unsigned int derivative, unsigned int first_layer,
                unsigned int end_layer, double *result) const;

  /// The transpose of evaluate(), which adds to `sums`.
  void integrate(const double *values, unsigned int derivative, unsigned int first_layer,
                 unsigned int end_layer, Arrays &sums) const;

  /// The transpose of layer_sums(), which adds to `coefficients`.
  void distribute(const Arrays &sums, double *coefficients) const;

private:
  std::vector<BasisTable> tables;
  std::array<unsigned int, dim> size;
  unsigned int order;
  /// The B-splines of the last direction that are not zero at every sample.
  unsigned int first_row;
  unsigned int n_rows;
  std::size_t layer_size = 1;
};
} // namespace dealieti::internal
