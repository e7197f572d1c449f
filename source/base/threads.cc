#include "base/threads.h"

#include "base/thread_pool.h"

#include <deal.II/base/multithread_info.h>
#include <deal.II/base/parallel.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <numeric>

namespace dealieti::internal
{
namespace
{
constexpr double batches_per_thread = 64;

/// Calls `job` up to `n_workers` times at once. Without TBB, deal.II would do so on one thread.
void run_on_workers(const unsigned int n_workers, const std::function<void()> &job)
{
#ifdef DEAL_II_WITH_TBB
  parallel::apply_to_subranges(
      0U, n_workers, [&job](unsigned int, unsigned int) { job(); }, 1);
#else
  static ThreadPool pool;
  pool.run(n_workers, job);
#endif
}
} // namespace

std::vector<unsigned int> count_to(const unsigned int n)
{
  std::vector<unsigned int> numbers(n);
  std::iota(numbers.begin(), numbers.end(), 0U);
  return numbers;
}

WorkList::WorkList(const unsigned int n_items)
    : WorkList(count_to(n_items), [](unsigned int) { return 1.; })
{
}

WorkList::WorkList(std::vector<unsigned int> work_items,
                   const std::function<double(unsigned int)> &cost)
    : items(std::move(work_items))
{
  std::vector<std::pair<double, unsigned int>> by_cost;
  by_cost.reserve(items.size());
  double total = 0;
  for (const unsigned int item : items) {
    by_cost.emplace_back(cost(item), item);
    total += by_cost.back().first;
  }
  const auto costlier = [](const auto &a, const auto &b) { return a.first > b.first; };
  if (!std::is_sorted(by_cost.begin(), by_cost.end(), costlier))
    std::stable_sort(by_cost.begin(), by_cost.end(), costlier);

  const double batch_cost = total / (batches_per_thread * MultithreadInfo::n_threads());
  double in_batch = 0;
  for (unsigned int i = 0; i < items.size(); ++i) {
    items[i] = by_cost[i].second;
    in_batch += by_cost[i].first;
    if (in_batch >= batch_cost || i + 1 == items.size()) {
      batch_starts.push_back(i + 1);
      in_batch = 0;
    }
  }
}

void WorkList::run(const std::function<void(unsigned int)> &work) const
{
  const SerialBlasScope serial_blas;
  const unsigned int n_batches = batch_starts.size() - 1;
  std::atomic<unsigned int> next_batch{0};
  std::mutex error_mutex;
  std::exception_ptr error;
  unsigned int error_batch = n_batches;

  const auto take_batches = [&] {
    const SerialBlasScope on_this_thread;
    for (unsigned int batch = next_batch++; batch < n_batches; batch = next_batch++)
      try {
        for (unsigned int i = batch_starts[batch]; i < batch_starts[batch + 1]; ++i)
          work(items[i]);
      } catch (...) {
        next_batch = n_batches;
        // The earliest batch wins, so that the message does not depend on timing.
        const std::lock_guard lock(error_mutex);
        if (batch < error_batch) {
          error = std::current_exception();
          error_batch = batch;
        }
      }
  };
  const unsigned int n_workers = std::min(MultithreadInfo::n_threads(), n_batches);
  if (n_workers > 1)
    run_on_workers(n_workers, take_batches);
  else
    take_batches();
  if (error)
    std::rethrow_exception(error);
}
} // namespace dealieti::internal
