#include "lac/symmetric_update.h"

#include "base/threads.h"
#include "lac/lapack.h"

#include <algorithm>
#include <memory>

namespace dealieti::internal
{
namespace
{
/// A sliver of L has this many rows and columns, which fills the first-level cache.
constexpr unsigned int sliver_rows = 32;
constexpr unsigned int sliver_depth = 128;
/// The rows of L that meet each sliver stay in the second-level cache.
constexpr unsigned int block_rows = 256;
/// Beyond this many entries, L is worth the copies that packing or BLAS makes.
constexpr std::size_t cached_entries = 40000;

bool blas_lacks_widest_vectors()
{
#ifdef __x86_64__
  static const bool lacks = __builtin_cpu_supports("avx512vl") && open_blas_stops_at_avx2();
  return lacks;
#else
  return false;
#endif
}
} // namespace

void SymmetricUpdate::apply() const
{
  if (n_columns < 64 || std::size_t{n_rows} * depth <= cached_entries)
    apply_directly();
  else if (blas_lacks_widest_vectors())
    apply_in_packed_blocks();
  else
    apply_with_blas();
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
  constexpr std::size_t block_step = sliver_depth + 8;
  constexpr std::size_t cache_line = 64;
  const std::size_t n_packed = std::size_t{n_rows + sliver_rows} * sliver_depth;
  std::size_t bytes = sizeof(double) * (n_packed + block_rows * block_step) + cache_line;
  const std::unique_ptr<char[]> memory(new char[bytes]);
  void *start = memory.get();
  auto *const slivers =
      static_cast<double *>(std::align(cache_line, bytes - cache_line, start, bytes));
  double *const block = slivers + n_packed;

  for (unsigned int first = 0; first < depth; first += sliver_depth) {
    const std::size_t width = std::min(sliver_depth, depth - first);
    const auto packed = [&](const unsigned int row, const std::size_t l) {
      return slivers + (row - row % sliver_rows) * width + l * sliver_rows + row % sliver_rows;
    };
    for (std::size_t l = 0; l < width; ++l)
      for (unsigned int i = 0; i < n_rows; i += sliver_rows)
        std::copy_n(source.data + (first + l) * source.row_step + i,
                    std::min(sliver_rows, n_rows - i), packed(i, l));

    for (unsigned int j = 0; j < n_columns; j += block_rows) {
      const unsigned int height = std::min(block_rows, n_columns - j);
      for (unsigned int row = 0; row < height; ++row)
        for (std::size_t l = 0; l < width; ++l)
          block[row * block_step + l] = *packed(j + row, l);
      for (unsigned int i = j; i < n_rows; i += sliver_rows)
        small_product(std::min(height, i + sliver_rows - j), std::min(sliver_rows, n_rows - i),
                      width, {block, block_step, 1}, {packed(i, 0), sliver_rows},
                      adds || first > 0 ? Store::subtract : Store::assign_negative,
                      {target.data + j * target.row_step + i, target.row_step});
    }
  }
}
} // namespace dealieti::internal
