#include "lac/sliver_factor.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// Left-looking Cholesky: a tile takes all products of earlier columns and its own triangular solve
/// in the registers, and is stored once.
struct Factorization
{
  /// Computes a tile from column j on in the slivers `l`, from the same rows `a` of the panel. They
  /// are zero before column `first`. On the diagonal, the first sliver is that of the pivots.
  template <unsigned int rows, unsigned int height, bool on_diagonal>
  [[gnu::always_inline]] static bool
  eliminate(const SliverFactor &factor, const MatrixRows<const double> a,
            double *const (&l)[height], const std::size_t first, const std::size_t j)
  {
    const double *const pivots = factor.triangle_sliver(j, rows);
    const unsigned int width = std::min<std::size_t>(rows, factor.n_pivots - j);
    Tile<rows, height> tile;
#pragma GCC unroll 24
    for (unsigned int k = 0; k < rows * height; ++k)
      tile.columns[k / height][k % height] = *Sliver<rows>::at(
          a.data + (j + std::min(k / height, width - 1)) * a.row_step + k % height * rows);
    tile.subtract_product(l, pivots, first, j);

#pragma GCC unroll 8
    for (unsigned int c = 0; c < rows; ++c) {
      if (c == width)
        break;
      const double *const column = pivots + (j + c) * rows;
      if (on_diagonal && !(tile.columns[c][0][c] > 0))
        return false;
      const double reciprocal = on_diagonal ? 1 / std::sqrt(tile.columns[c][0][c]) : column[c];
#pragma GCC unroll 3
      for (unsigned int h = 0; h < height; ++h)
        *Sliver<rows>::at(l[h] + (j + c) * rows) = tile.columns[c][h] *= reciprocal;
#pragma GCC unroll 24
      for (unsigned int k = (c + 1) * height; k < rows * height; ++k)
        tile.columns[k / height][k % height] -= column[k / height] * tile.columns[c][k % height];
      if (on_diagonal)
        l[0][(j + c) * rows + c] = reciprocal;
    }
    return true;
  }

  /// The same for up to three slivers from row i that start before row `end`. They are in L_11 if
  /// `below` is null.
  template <unsigned int rows, bool on_diagonal, unsigned int height = 3>
  [[gnu::always_inline]] static bool
  eliminate_rows(const SliverFactor &factor, const MatrixRows<const double> a, double *below,
                 const std::size_t i, const std::size_t end, const std::size_t j)
  {
    if constexpr (height > 1)
      if (i + (height - 1) * rows >= end)
        return eliminate_rows<rows, on_diagonal, height - 1>(factor, a, below, i, end, j);
    double *l[height];
    for (std::size_t h = 0, row = i; h < height; ++h, row += rows)
      l[h] = below != nullptr ? below + row * factor.n_pivots : factor.triangle_sliver(row, rows);
    const std::size_t first = below != nullptr ? factor.first_column(i) : 0;
    return first > j ||
           eliminate<rows, height, on_diagonal>(factor, {a.data + i, a.row_step}, l, first, j);
  }

  /// Computes L_11 if `below` is null, and else L_21.
  template <unsigned int rows>
  [[gnu::always_inline]] static bool run(const SliverFactor factor,
                                         const MatrixRows<const double> a, double *below)
  {
    const std::size_t n_rows = below != nullptr ? factor.n_below : factor.n_pivots;
    // A block of rows stays in the second-level cache while L_11 passes by.
    constexpr std::size_t tile_rows = std::size_t{3} * rows;
    const std::size_t block =
        tile_rows * std::clamp<std::size_t>(2000 / (factor.n_pivots + 1), 4, 16);
    for (std::size_t first = 0; first < n_rows; first += block) {
      const std::size_t end = std::min(first + block, n_rows);
      for (std::size_t j = 0; j < (below != nullptr ? factor.n_pivots : end); j += rows) {
        std::size_t i = first;
        if (below == nullptr && j >= first) {
          if (!eliminate_rows<rows, true>(factor, a, below, j, end, j))
            return false;
          i = j + tile_rows;
        }
        for (; i < end; i += tile_rows)
          eliminate_rows<rows, false>(factor, a, below, i, end, j);
      }
    }
    return true;
  }
};

/// So many columns of L_21 at a time stay in the cache.
constexpr std::size_t block_depth = 192;

/// The share of the columns from `begin` to `end` - 1 in -L_21 L_21ᵀ. The first share overwrites.
struct UpdateShare
{
  template <unsigned int rows, unsigned int height>
  [[gnu::always_inline]] void update_tile(const std::size_t i, const std::size_t j) const
  {
    const std::size_t first = std::max(begin, factor.first_column(i));
    if (begin > 0 && first >= end)
      return;
    double *const corner = update + j * size + i;
    const double *slivers[height];
    for (std::size_t h = 0; h < height; ++h)
      slivers[h] = below + (i + h * rows) * factor.n_pivots;
#pragma GCC unroll 24
    for (unsigned int k = 0; k < rows * height; ++k)
      __builtin_prefetch(corner + k / height * size + k % height * rows + rows - 1, 1);
    Tile<rows, height> tile = {};
    tile.subtract_product(slivers, below + j * factor.n_pivots, first, end);
    if (begin > 0) {
#pragma GCC unroll 24
      for (unsigned int k = 0; k < rows * height; ++k)
        tile.columns[k / height][k % height] +=
            *Sliver<rows>::at(corner + k / height * size + k % height * rows);
    }
#pragma GCC unroll 24
    for (unsigned int k = 0; k < rows * height; ++k)
      *Sliver<rows>::at(corner + k / height * size + k % height * rows) =
          tile.columns[k / height][k % height];
  }

  template <unsigned int rows>
  [[gnu::always_inline]] static void run(const UpdateShare share)
  {
    // So many rows stay in the second-level cache, which is larger where vectors are wider.
    const std::size_t block = std::size_t{3} * rows * (2700 / (share.end - share.begin + 1));
    for (std::size_t first = 0; first < share.size; first += block) {
      const std::size_t end = std::min(first + block, share.size);
      for (std::size_t j = 0; j < end; j += rows) {
        std::size_t i = std::max(first, j);
        // Two tiles of two slivers keep the processor busier than those of three and one.
        for (; i + 3 * rows == end || i + 4 * rows < end; i += 3 * rows)
          share.update_tile<rows, 3>(i, j);
        for (; i + rows < end; i += 2 * rows)
          share.update_tile<rows, 2>(i, j);
        if (i < end)
          share.update_tile<rows, 1>(i, j);
      }
    }
  }

  SliverFactor factor;
  const double *below;
  double *update;
  std::size_t size;
  std::size_t begin;
  std::size_t end;
};
} // namespace

std::size_t SliverFactor::size(const unsigned int n_pivots, const unsigned int n_below)
{
  if (n_pivots == 0)
    return 0;
  const std::size_t last = padded(n_pivots) - sliver_rows();
  return last * (last + sliver_rows()) / 2 + (sliver_rows() + padded(n_below)) * n_pivots;
}

std::size_t SliverFactor::panel_height(const unsigned int n_pivots, const unsigned int n_below)
{
  return std::max(padded(n_pivots), n_pivots + padded(n_below));
}

double SliverFactor::operator()(const unsigned int i, const unsigned int j) const
{
  const std::size_t row = i < n_pivots ? i : i - n_pivots;
  const std::size_t first = row - row % sliver_rows();
  const double *const sliver =
      i < n_pivots ? triangle_sliver(first, sliver_rows()) : below() + first * n_pivots;
  const double entry = i < j ? 0 : sliver[std::size_t{j} * sliver_rows() + row - first];
  return i == j ? 1 / entry : entry;
}

bool SliverFactor::factor_triangle(const MatrixRows<const double> columns) const
{
  return run_on_slivers<Factorization>(*this, columns, static_cast<double *>(nullptr));
}

void SliverFactor::solve_rows(const MatrixRows<const double> columns) const
{
  // A tile starts at the diagonal of its first sliver.
  for (std::size_t row = 0; row < n_below && is_staircase; row += sliver_rows()) {
    const std::size_t n_zeros = std::min(row, std::size_t{2} * sliver_rows()) * sliver_rows();
    std::fill_n(below() + row * (n_pivots + sliver_rows()) - n_zeros, n_zeros, 0.);
  }
  run_on_slivers<Factorization>(*this, columns, below());
}

bool SliverFactor::factor(const double *panel) const
{
  const std::size_t height = panel_height(n_pivots, n_below);
  if (!factor_triangle({panel, height}))
    return false;
  solve_rows({panel + n_pivots, height});
  return true;
}

// NOLINTNEXTLINE(readability-non-const-parameter): it misses the writes through an aggregate.
void SliverFactor::form_update(double *update) const
{
  const std::size_t n_shares = std::max<std::size_t>((n_pivots + block_depth - 1) / block_depth, 1);
  for (std::size_t share = 0; share < n_shares; ++share)
    run_on_slivers<UpdateShare>(UpdateShare{*this, below(), update, padded(n_below),
                                            share * n_pivots / n_shares,
                                            (share + 1) * n_pivots / n_shares});
}
} // namespace dealieti::internal
