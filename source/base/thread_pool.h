#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace dealieti::internal
{
/// Threads that wait for work, for a deal.II that has no TBB to lend its own.
class ThreadPool
{
public:
  ThreadPool() = default;
  ~ThreadPool();
  ThreadPool(const ThreadPool &) = delete;
  ThreadPool &operator=(const ThreadPool &) = delete;

  /// Calls `job` on this thread and on up to `n_threads` - 1 others, and waits for those that
  /// started. One call alone must be able to do all the work, since a pool that is busy lends no
  /// thread. `job` must not throw.
  void run(unsigned int n_threads, const std::function<void()> &job);

private:
  void serve();

  std::mutex mutex;
  std::condition_variable has_work;
  std::condition_variable is_done;
  const std::function<void()> *current_job = nullptr;
  unsigned int n_wanted = 0;
  unsigned int n_working = 0;
  bool is_closing = false;
  std::vector<std::thread> threads;
};
} // namespace dealieti::internal
