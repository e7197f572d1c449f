#include "base/thread_pool.h"

#include <system_error>

namespace dealieti::internal
{
ThreadPool::~ThreadPool()
{
  {
    const std::lock_guard lock(mutex);
    is_closing = true;
  }
  has_work.notify_all();
  for (std::thread &thread : threads)
    thread.join();
}

void ThreadPool::run(const unsigned int n_threads, const std::function<void()> &job)
{
  std::unique_lock lock(mutex);
  if (current_job != nullptr || n_threads < 2) {
    lock.unlock();
    return job();
  }
  n_wanted = n_threads - 1;
  try {
    while (threads.size() < n_wanted)
      threads.emplace_back([this] { serve(); });
  } catch (const std::system_error &) {
    n_wanted = threads.size(); // The system allows no more.
  }
  current_job = &job;
  lock.unlock();
  has_work.notify_all();

  job();

  lock.lock();
  n_wanted = 0;
  is_done.wait(lock, [this] { return n_working == 0; });
  current_job = nullptr;
}

void ThreadPool::serve()
{
  std::unique_lock lock(mutex);
  while (true) {
    has_work.wait(lock, [this] { return is_closing || n_wanted > 0; });
    if (is_closing)
      return;
    --n_wanted;
    ++n_working;
    lock.unlock();
    (*current_job)();
    lock.lock();
    if (--n_working == 0)
      is_done.notify_one();
  }
}
} // namespace dealieti::internal
