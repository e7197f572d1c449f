#pragma once

#include "base/arrays.h"
#include "grid/patch_layout.h"
#include "splines/tensor_grid.h"

#include <array>
#include <optional>
#include <vector>

namespace dealieti::internal
{
/// The geometry of a patch on a tensor grid of samples: what FEValues is for a cell, for many cells
/// at a time. It moves through the grid in blocks of lines that fit in the cache.
class MappedGrid
{
public:
  /// `order` is that of the highest derivative needed. Blocks have a multiple of `line_group`
  /// lines.
  MappedGrid(const PatchLayout<2> &layout, unsigned int k, Samples u, Samples v, unsigned int order,
             unsigned int line_group = 1);
  MappedGrid(const MappedGrid &) = delete;
  MappedGrid &operator=(const MappedGrid &) = delete;

  /// The Gauss points of all cells. Blocks end with whole cells.
  static MappedGrid on_cells(const PatchLayout<2> &layout, unsigned int k, unsigned int n_per_span,
                             unsigned int order);

  /// Samples along the parameter line on which the other parameter is `level`, as the limit from
  /// the side of `inside`. It is one block, and is at that block already.
  static std::unique_ptr<MappedGrid> on_line(const PatchLayout<2> &layout, unsigned int k,
                                             unsigned int direction, Samples samples, double level,
                                             double inside);

  /// The same for samples on a side of the patch.
  static std::unique_ptr<MappedGrid> on_side(const PatchLayout<2> &layout, unsigned int k,
                                             unsigned int side, Samples samples);

  /// Moves to the first or next block. False after the last.
  bool next_block();

  const Patch<2> &patch() const { return grid_patch; }

  const Samples &samples(const unsigned int direction) const { return grid_samples[direction]; }

  unsigned int first_line() const { return block_begin; }

  unsigned int end_line() const { return block_end; }

  unsigned int block_capacity() const { return lines_per_block * samples(0).size(); }

  /// The number of samples in the block. The arrays below have as many entries, u fastest.
  unsigned int size() const { return block_points.size(); }

  const std::vector<Point<2>> &points() const { return block_points; }

  /// The samples' weights times |det J|.
  const double *measure() const { return results[0]; }

  /// ∂t_a/∂x_i, for the patch's own parameters t.
  const double *inverse_jacobian(const unsigned int a, const unsigned int i) const
  {
    return results[1 + 2 * a + i];
  }

  /// Δt_a.
  const double *parameter_laplacian(const unsigned int a) const { return results[5 + a]; }

  /// ∇t_a at a sample. On a line of constant t_a it is normal, and measure() times its length is
  /// the line's quadrature weight.
  Tensor<1, 2> parameter_gradient(const unsigned int a, const unsigned int q) const
  {
    return Point<2>(inverse_jacobian(a, 0)[q], inverse_jacobian(a, 1)[q]);
  }

private:
  const NURBSPatch<2> &map;
  const Patch<2> &grid_patch;
  std::array<Samples, 2> grid_samples;
  unsigned int order;
  std::array<BasisTable, 2> tables;
  std::vector<SplineOnGrid> components;
  unsigned int lines_per_block;
  unsigned int block_begin = 0;
  unsigned int block_end = 0;
  /// By homogeneous component and derivative.
  Arrays derivatives;
  Arrays results;
  std::vector<Point<2>> block_points;
};

/// A function of the patch's space on the blocks of a MappedGrid.
class FieldOnGrid
{
public:
  /// With `order` 1 it has gradients, and with 2 also the Laplacian.
  FieldOnGrid(const MappedGrid &grid, const double *coefficients, unsigned int order);
  FieldOnGrid(const FieldOnGrid &) = delete;
  FieldOnGrid &operator=(const FieldOnGrid &) = delete;

  /// Evaluates the function on the grid's present block.
  void update();

  const double *values() const { return derivatives[value]; }

  const double *gradient(const unsigned int i) const { return derivatives[d_u + i]; }

  const double *laplacian() const { return derivatives[d_uu]; }

  Tensor<1, 2> gradient_at(const unsigned int q) const
  {
    return Point<2>(gradient(0)[q], gradient(1)[q]);
  }

private:
  const MappedGrid &grid;
  unsigned int order;
  std::array<BasisTable, 2> tables;
  SplineOnGrid spline;
  Arrays derivatives;
};
} // namespace dealieti::internal
