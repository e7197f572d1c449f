#pragma once

#include <deal.IETI/base/config.h>

#include <array>
#include <functional>
#include <vector>

namespace dealieti::internal
{
/// Keeps OpenBLAS, MKL and BLIS to one thread while it lives, and restores the host's setting
/// after. Some have a setting for each thread, so each thread that calls them needs its own scope.
class SerialBlasScope
{
public:
  SerialBlasScope();
  ~SerialBlasScope();
  SerialBlasScope(const SerialBlasScope &) = delete;
  SerialBlasScope &operator=(const SerialBlasScope &) = delete;

private:
  int open_blas_threads = 1;
  int mkl_threads = 0;
  int blis_threads = 1;
  /// The threads for each of the five loops of BLIS, which override its total.
  std::array<int, 5> blis_ways{};
};

/// Whether the BLAS is an OpenBLAS that has chosen kernels without AVX-512.
bool open_blas_stops_at_avx2();

/// Items of unequal cost, shared with the costliest first among as many threads as deal.II allows.
class WorkList
{
public:
  WorkList() = default;
  WorkList(std::vector<unsigned int> work_items, const std::function<double(unsigned int)> &cost);

  /// The items 0 to `n_items` - 1, of equal cost.
  explicit WorkList(unsigned int n_items);

  /// Calls `work` for each item. After an exception no further item starts, and it is rethrown.
  void run(const std::function<void(unsigned int)> &work) const;

private:
  std::vector<unsigned int> items;
  /// A thread takes a batch at a time, so that cheap items do not queue at the counter.
  std::vector<unsigned int> batch_starts = {0};
};

/// The numbers from 0 to `n` - 1.
std::vector<unsigned int> count_to(unsigned int n);
} // namespace dealieti::internal
