#pragma once

#include "fe/patch_grid.h"

#include <deal.IETI/lac/patch_matrix.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// Integrates products of two B-splines, or of their first derivatives, by sum factorisation:
///
///     A_IJ += Σ_q Σ_ab f_ab(q) ∂_a φ_I(q) ∂_b φ_J(q).
///
/// It sums along each line of samples for all pairs of B-splines in u, then across the lines for
/// all pairs in v, and in a volume then across the layers for all pairs in w. Each sum is a small
/// matrix product, and a sample costs O(p^dim) operations in place of O(p^(2 dim)).
template <int dim>
class MatrixIntegrator
{
public:
  /// The arrays f_ab, with the weights in them. Index 0 is the value, and 1 + a is ∂/∂t_a. A null
  /// pointer stands for zeros.
  using Factors = std::array<std::array<const double *, dim + 1>, dim + 1>;

  /// `basis` is the patch's on the grid. Without derivatives only f_00 may be given.
  MatrixIntegrator(const PatchGrid<dim> &grid, const GridBasis<dim> &basis, bool with_derivatives,
                   PatchMatrix &matrix);

  /// Adds the sums over the grid's present block to the rows of component c and the columns of
  /// component e. The matrix stores one half, so f_ab of (c, e) must be f_ba of (e, c).
  void add_block(const Factors &factors, unsigned int c, unsigned int e);

private:
  /// The ways in which a direction enters some terms, and the products of its B-splines for each.
  /// A *way* has the bit 1 if the test function is differentiated there, and 2 for the trial one.
  struct Products
  {
    std::vector<unsigned int> ways;
    /// By sample and way, B_a B_b at a (p + 1) + b.
    std::vector<double> values;
  };

  Products make_products(unsigned int direction, std::vector<unsigned int> ways) const;

  /// Adds the sums in u and v, over the lines from `begin` to `end` - 1, of the terms that enter w
  /// in one way. The first line starts at entry `offset` of the factors.
  void add_lines(const Factors &factors, std::size_t offset, unsigned int way_in_w,
                 unsigned int begin, unsigned int end, double *target);

  /// The sum across the samples from `begin` to `end` - 1 of a direction. `sums` has, by sample and
  /// way, the sums over the directions before it, `step` apart.
  void add_across(unsigned int direction, const Products &products, unsigned int begin,
                  unsigned int end, const double *sums, std::size_t step, double *target) const;

  const PatchGrid<dim> &grid;
  const GridBasis<dim> &basis;
  PatchMatrix &matrix;
  /// The B-splines of a span, in one direction.
  std::size_t n;
  /// The products in u of one sample, filled up to whole vectors.
  std::size_t u_width;
  /// By way and sample, B_a B_(a+d) at a (p + 1) + d.
  Arrays u_products;
  /// By way in w.
  std::vector<Products> v_products;
  Products w_products;
  std::vector<double> line_sums;
  std::vector<double> layer_sums;
};
} // namespace dealieti::internal
