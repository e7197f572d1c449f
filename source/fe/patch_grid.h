#pragma once

#include "splines/grid_spline.h"

#include <deal.IETI/grid/patch.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <array>
#include <vector>

namespace dealieti::internal
{
/// The samples of each direction, in a patch's own parameters.
template <int dim>
using GridSamples = std::array<Samples, static_cast<std::size_t>(dim)>;

/// A box in one side of a patch, in the patch's own parameters. The entries of the direction across
/// the side do not count.
template <int dim>
struct SideBox
{
  /// A whole side.
  static SideBox whole(const unsigned int side)
  {
    SideBox box{side, {}, {}};
    for (unsigned int d = 0; d < dim; ++d)
      box.upper[d] = 1;
    return box;
  }

  unsigned int side;
  Point<dim> lower;
  Point<dim> upper;
};

/// The geometry of a patch on a tensor grid of samples: what FEValues is for a cell, for many cells
/// at a time. It moves through the grid in blocks of layers that fit in the cache.
///
///     auto grid = PatchGrid<dim>::on_cells(map, patch, patch.degree() + 1, 1);
///     while (grid.next_block())
///       for (unsigned int q = 0; q < grid.size(); ++q)
///         integral += f(grid.points()[q]) * grid.measure()[q];
template <int dim>
class PatchGrid
{
public:
  /// As a `layer_group`, it makes the grid one block, at which it is from the start.
  static constexpr unsigned int one_block = 0;

  /// `map` is that of the geometry's patch. It and `patch` must outlive the grid. `order` is that
  /// of the highest derivative needed. Blocks have a multiple of `layer_group` layers.
  PatchGrid(const NURBSPatch<dim> &map, const Patch<dim> &patch, GridSamples<dim> samples,
            unsigned int order, unsigned int layer_group = 1);
  PatchGrid(const PatchGrid &) = delete;
  PatchGrid &operator=(const PatchGrid &) = delete;

  /// The Gauss points of all cells. Blocks end with whole cells.
  static PatchGrid on_cells(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                            unsigned int n_per_span, unsigned int order);

  /// Samples on a side, as one block. Those given for the direction across it do not count.
  static PatchGrid on_side(const NURBSPatch<dim> &map, const Patch<dim> &patch, unsigned int side,
                           GridSamples<dim> samples, unsigned int order = 1);

  /// The Gauss points of the spans within a box in a side, as one block.
  static PatchGrid on_box(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                          const SideBox<dim> &box, unsigned int n_per_span, unsigned int order = 1);

  /// Moves to the first or next block. False after the last, at which the grid then stays.
  bool next_block();

  const Patch<dim> &patch() const { return grid_patch; }

  const Samples &samples(const unsigned int direction) const { return grid_samples[direction]; }

  /// The patch's B-splines on the samples, with derivatives up to `basis_order`.
  GridBasis<dim> make_basis(unsigned int basis_order) const;

  unsigned int first_layer() const { return block_begin; }

  unsigned int end_layer() const { return block_end; }

  /// The most samples that a block has.
  unsigned int block_capacity() const { return layers_per_block * layer_size; }

  /// The number of samples in the block. The arrays below have as many entries, with the first
  /// direction fastest.
  unsigned int size() const { return block_points.size(); }

  const std::vector<Point<dim>> &points() const { return block_points; }

  /// The samples' weights times |det J|. This and all that follows need an order of 1 or more.
  const double *measure() const { return results[0]; }

  /// ∂t_a/∂x_i, for the patch's own parameters t. It is zero at a singular point.
  const double *inverse_jacobian(const unsigned int a, const unsigned int i) const
  {
    return results[1 + dim * a + i];
  }

  /// A derivative of x_i by the patch's own parameters, numbered as count_derivatives() says.
  const double *map_derivative(const unsigned int i, const unsigned int derivative) const
  {
    return derivatives[i * count_derivatives(dim, order) + derivative];
  }

  /// ∇t_a at a sample.
  Tensor<1, dim> parameter_gradient(const unsigned int a, const unsigned int q) const
  {
    Tensor<1, dim> gradient;
    for (unsigned int i = 0; i < dim; ++i)
      gradient[i] = inverse_jacobian(a, i)[q];
    return gradient;
  }

  /// The unit normal that points out of a side, or zero at a singular point.
  Tensor<1, dim> normal(const unsigned int side, const unsigned int q) const
  {
    const Tensor<1, dim> gradient = parameter_gradient(side / 2, q);
    const double steepness = gradient.norm();
    return steepness > 0 ? (side % 2 == 0 ? -1 : 1) / steepness * gradient : gradient;
  }

  /// The quadrature weight, as a length or an area, of a sample on a surface of constant t_a.
  double surface_measure(const unsigned int a, const unsigned int q) const
  {
    return measure()[q] * parameter_gradient(a, q).norm();
  }

private:
  const NURBSPatch<dim> &map;
  const Patch<dim> &grid_patch;
  GridSamples<dim> grid_samples;
  unsigned int order;
  GridBasis<dim> map_basis;
  /// By homogeneous component.
  std::vector<Arrays> layer_sums;
  std::vector<double> layer_weights;
  unsigned int layer_size;
  unsigned int layers_per_block;
  unsigned int block_begin = 0;
  unsigned int block_end = 0;
  /// By homogeneous component and derivative.
  Arrays derivatives;
  Arrays results;
  std::vector<Point<dim>> block_points;
};
} // namespace dealieti::internal
