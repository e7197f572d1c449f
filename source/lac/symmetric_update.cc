#include "lac/symmetric_update.h"

#include "lac/lapack.h"
#include "lac/large_buffer.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// This many columns of L at a time stay in the cache.
constexpr unsigned int block_depth = 160;
/// Beyond this many entries, L is worth the copies that BLAS makes.
constexpr std::size_t cached_entries = 40000;

/// L is copied into *slivers* of as many rows as a vector has entries.
template <unsigned int sliver_rows>
struct Sliver
{
  // NOLINTNEXTLINE(modernize-use-using): compilers agree on these attributes only in a typedef.
  typedef double Column __attribute__((vector_size(8 * sliver_rows), aligned(8), may_alias));
};

/// Updates `height` slivers of the target from row i, in one sliver of columns from j, in
/// registers.
template <unsigned int sliver_rows, unsigned int height>
[[gnu::always_inline]] inline void update_tile(const SymmetricUpdate &update, const double *slivers,
                                               const std::size_t i, const std::size_t j)
{
  using SliverColumn = typename Sliver<sliver_rows>::Column;
  const std::size_t depth = update.depth;
  const std::size_t step = update.target.row_step;
  double *const corner = update.target.data + j * step + i;
  const bool is_inside =
      i + height * sliver_rows <= update.n_rows && j + sliver_rows <= update.n_columns;
  if (is_inside)
#pragma GCC unroll 24
    for (unsigned int k = 0; k < sliver_rows * height; ++k)
      __builtin_prefetch(corner + k / height * step + k % height * sliver_rows + sliver_rows - 1,
                         1);

  SliverColumn sums[sliver_rows][height] = {};
  const double *rows = slivers + i * depth;
  const double *columns = slivers + j * depth;
  for (std::size_t l = 0; l < depth; ++l, rows += sliver_rows, columns += sliver_rows)
#pragma GCC unroll 24
    for (unsigned int k = 0; k < sliver_rows * height; ++k)
      sums[k / height][k % height] -=
          columns[k / height] *
          *reinterpret_cast<const SliverColumn *>(rows + k % height * sliver_rows * depth);

  // A tile on the edge of the target goes through a buffer.
  double edge[sliver_rows][height * sliver_rows];
  const bool adds = update.adds;
#pragma GCC unroll 24
  for (unsigned int k = 0; k < sliver_rows * height; ++k) {
    double *column = is_inside ? corner + k / height * step : edge[k / height];
    SliverColumn *const target =
        reinterpret_cast<SliverColumn *>(column + k % height * sliver_rows);
    if (is_inside && adds)
      *target += sums[k / height][k % height];
    else
      *target = sums[k / height][k % height];
  }
  if (is_inside)
    return;
  const std::size_t n_rows = std::min<std::size_t>(height * sliver_rows, update.n_rows - i);
  for (std::size_t c = 0; c < std::min<std::size_t>(sliver_rows, update.n_columns - j); ++c)
    for (std::size_t r = 0; r < n_rows; ++r)
      corner[c * step + r] = edge[c][r] + (adds ? corner[c * step + r] : 0);
}

/// Copies L to `slivers`, filled up with zeros, and updates the target tile by tile.
template <unsigned int sliver_rows>
[[gnu::always_inline]] inline void update_from_slivers(const SymmetricUpdate &update,
                                                       double *slivers)
{
  using SliverColumn = typename Sliver<sliver_rows>::Column;
  // So many rows stay in the second-level cache, which is larger where vectors are wider.
  constexpr std::size_t block_rows = std::size_t{48} * sliver_rows;
  const std::size_t depth = update.depth;
  const std::size_t n_rows = update.n_rows;
  const std::size_t n_whole = n_rows / sliver_rows * sliver_rows;
  for (std::size_t l = 0; l < depth; ++l) {
    const double *column = update.source.data + l * update.source.row_step;
    for (std::size_t i = 0; i < n_whole; i += sliver_rows)
      *reinterpret_cast<SliverColumn *>(slivers + i * depth + l * sliver_rows) =
          *reinterpret_cast<const SliverColumn *>(column + i);
    for (std::size_t r = 0; r < sliver_rows; ++r)
      slivers[n_whole * depth + l * sliver_rows + r] =
          n_whole + r < n_rows ? column[n_whole + r] : 0;
  }

  for (std::size_t first = 0; first < n_rows; first += block_rows) {
    const std::size_t end = std::min(first + block_rows, n_rows);
    for (std::size_t j = 0; j < std::min<std::size_t>(end, update.n_columns); j += sliver_rows) {
      std::size_t i = std::max(first, j);
      for (; i + 2 * sliver_rows < end; i += 3 * sliver_rows)
        update_tile<sliver_rows, 3>(update, slivers, i, j);
      if (i + sliver_rows < end)
        update_tile<sliver_rows, 2>(update, slivers, i, j);
      else if (i < end)
        update_tile<sliver_rows, 1>(update, slivers, i, j);
    }
  }
}

#ifdef __x86_64__
[[gnu::target("avx512f,avx512vl,fma")]]
#endif
void update_with_avx512(const SymmetricUpdate &update, double *slivers)
{
  update_from_slivers<8>(update, slivers);
}

#ifdef __x86_64__
[[gnu::target("avx2,fma")]]
#endif
void update_with_avx2(const SymmetricUpdate &update, double *slivers)
{
  update_from_slivers<4>(update, slivers);
}

bool has_wide_vectors()
{
#ifdef __x86_64__
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#else
  return false;
#endif
}
} // namespace

void SymmetricUpdate::apply() const
{
  const bool is_large = n_columns >= 64 && std::size_t{n_rows} * depth > cached_entries;
  if (is_large && !blas_lacks_widest_vectors())
    apply_with_blas();
  else if (has_wide_vectors() && n_columns >= 32 && depth >= 16)
    apply_in_packed_blocks();
  else
    apply_directly();
}

void SymmetricUpdate::apply_directly() const
{
  constexpr unsigned int strip = 16;
  for (unsigned int j = 0; j < n_columns; j += strip)
    small_product(std::min(strip, n_columns - j), n_rows - j, depth,
                  {source.data + j, 1, source.row_step}, {source.data + j, source.row_step},
                  adds ? Store::subtract : Store::assign_negative,
                  {target.data + j * target.row_step + j, target.row_step});
}

void SymmetricUpdate::apply_with_blas() const
{
  const int n = static_cast<int>(n_columns);
  const int below = static_cast<int>(n_rows - n_columns);
  const int k = static_cast<int>(depth);
  const int source_step = static_cast<int>(source.row_step);
  const int target_step = static_cast<int>(target.row_step);
  const double minus_one = -1;
  const double kept = adds ? 1 : 0;
  dsyrk_("L", "N", &n, &k, &minus_one, source.data, &source_step, &kept, target.data, &target_step,
         1, 1);
  if (below > 0)
    dgemm_("N", "T", &below, &n, &k, &minus_one, source.data + n, &source_step, source.data,
           &source_step, &kept, target.data + n, &target_step, 1, 1);
}

void SymmetricUpdate::apply_in_packed_blocks() const
{
  if (!has_wide_vectors() || depth == 0)
    return apply_directly();
  const unsigned int n_blocks = (depth + block_depth - 1) / block_depth;
  const unsigned int width = (depth + n_blocks - 1) / n_blocks;
  constexpr unsigned int most_sliver_rows = 8;
  const ScratchBuffer slivers(std::size_t{n_rows + most_sliver_rows} * width);
  const auto update = has_widest_vectors() ? update_with_avx512 : update_with_avx2;
  for (unsigned int first = 0; first < depth; first += width)
    update({n_rows,
            n_columns,
            std::min(width, depth - first),
            {source.data + first * source.row_step, source.row_step},
            target,
            adds || first > 0},
           slivers.get());
}
} // namespace dealieti::internal
