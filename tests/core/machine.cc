// What the library assumes of the machine: threads, the BLAS's own threads, and cgroups.

#include <gmock/gmock.h>

#include "base/cgroups.h"
#include "base/thread_pool.h"
#include "base/threads.h"

#include <deal.II/base/multithread_info.h>

#include <unistd.h>

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <limits>
#include <map>
#include <utility>

namespace
{
thread_local int mkl_setting = 0;
thread_local int blis_setting = 3;
thread_local std::array<int, 5> blis_loop_settings = {2, 1, 3, 1, 1};

/// Returns when `n` threads have called it, or false after a long wait.
bool threads_meet(std::atomic<unsigned int> &n_arrived, const unsigned int n)
{
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
  for (++n_arrived; n_arrived < n && std::chrono::steady_clock::now() < deadline;)
    std::this_thread::yield();
  return n_arrived >= n;
}

/// A folder with the given files, in place of the root of the file system.
struct KernelFiles
{
  explicit KernelFiles(const std::map<std::string, std::string> &files)
  {
    for (const auto &[name, content] : files) {
      std::filesystem::create_directories((root / name).parent_path());
      std::ofstream(root / name) << content << '\n';
    }
  }

  ~KernelFiles() { std::filesystem::remove_all(root); }

  double memory() const { return dealieti::internal::memory_left_by_cgroups(root); }

  double cores() const { return dealieti::internal::cores_allowed_by_cgroups(root); }

  const std::filesystem::path root =
      std::filesystem::temp_directory_path() / ("ieti-cgroups-" + std::to_string(getpid()));
};

const std::string mount_of_version_2 =
    "25 1 8:1 / / rw shared:1 - ext4 /dev/sda1 rw\n"
    "30 25 0:26 / /sys/fs/cgroup rw shared:9 - cgroup2 cgroup2 rw,nsdelegate";
} // namespace

// These stand in for MKL and BLIS, which keep a setting for each thread.
// NOLINTNEXTLINE(readability-identifier-naming): MKL fixes the name.
extern "C" int MKL_Set_Num_Threads_Local(const int n)
{
  return std::exchange(mkl_setting, n);
}

extern "C" std::int64_t bli_thread_get_num_threads()
{
  return blis_setting;
}

extern "C" void bli_thread_set_num_threads(const std::int64_t n)
{
  blis_setting = n;
}

extern "C" std::int64_t bli_thread_get_jc_nt()
{
  return blis_loop_settings[0];
}

extern "C" std::int64_t bli_thread_get_pc_nt()
{
  return blis_loop_settings[1];
}

extern "C" std::int64_t bli_thread_get_ic_nt()
{
  return blis_loop_settings[2];
}

extern "C" std::int64_t bli_thread_get_jr_nt()
{
  return blis_loop_settings[3];
}

extern "C" std::int64_t bli_thread_get_ir_nt()
{
  return blis_loop_settings[4];
}

extern "C" void bli_thread_set_ways(const std::int64_t jc, const std::int64_t pc,
                                    const std::int64_t ic, const std::int64_t jr,
                                    const std::int64_t ir)
{
  blis_loop_settings = {int(jc), int(pc), int(ic), int(jr), int(ir)};
}

TEST(BlasThreads, MklAndBlisAreSerialInEveryWorkerAndRestoredAfterAnException)
{
  mkl_setting = 5;
  const unsigned int n_workers = std::min(2U, dealii::MultithreadInfo::n_threads());
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
  std::atomic<unsigned int> n_started{0};
  const auto work = [&](unsigned int) {
    for (++n_started; n_started < n_workers && std::chrono::steady_clock::now() < deadline;)
      std::this_thread::yield();
    EXPECT_EQ(mkl_setting, 1);
    EXPECT_EQ(blis_setting, 1);
    EXPECT_THAT(blis_loop_settings, testing::Each(1));
    throw std::domain_error("stop");
  };
  EXPECT_THROW(dealieti::internal::WorkList(n_workers).run(work), std::domain_error);
  EXPECT_EQ(mkl_setting, 5);
  EXPECT_EQ(blis_setting, 3);
  EXPECT_THAT(blis_loop_settings, testing::ElementsAre(2, 1, 3, 1, 1));
}

TEST(ThreadPool, LendsAsManyThreadsAsAskedAndWaitsForThem)
{
  dealieti::internal::ThreadPool pool;
  for (const unsigned int n_threads : {3, 1, 5, 2}) {
    std::atomic<unsigned int> n_arrived{0};
    std::atomic<unsigned int> n_finished{0};
    pool.run(n_threads, [&] { n_finished += threads_meet(n_arrived, n_threads) ? 1 : 0; });
    EXPECT_EQ(n_finished, n_threads);
  }
}

TEST(ThreadPool, NestedAndSimultaneousJobsDoAllTheirWork)
{
  dealieti::internal::ThreadPool pool;
  std::atomic<unsigned int> n_done{0};
  const auto share_out = [&](const std::function<void()> &item) {
    std::atomic<unsigned int> next{0};
    pool.run(3, [&] {
      while (next++ < 10)
        item();
    });
  };
  const auto caller = [&] {
    for (unsigned int repeat = 0; repeat < 50; ++repeat)
      share_out([&] { share_out([&] { ++n_done; }); });
  };
  std::thread other(caller);
  caller();
  other.join();
  EXPECT_EQ(n_done, 2U * 50 * 10 * 10);
}

TEST(Cgroups, TheTightestParentHoldsInVersion2)
{
  const KernelFiles files({{"proc/self/cgroup", "0::/job:7/step/task"},
                           {"proc/self/mountinfo", mount_of_version_2},
                           {"sys/fs/cgroup/job:7/memory.max", "8000"},
                           {"sys/fs/cgroup/job:7/memory.stat", "anon 5000\nfile 2000\nshmem 500"},
                           {"sys/fs/cgroup/job:7/cpu.max", "250000 100000"},
                           {"sys/fs/cgroup/job:7/step/memory.max", "4000"},
                           {"sys/fs/cgroup/job:7/step/memory.stat", "anon 100"},
                           {"sys/fs/cgroup/job:7/step/cpu.max", "400000 100000"},
                           {"sys/fs/cgroup/job:7/step/task/memory.max", "max"},
                           {"sys/fs/cgroup/job:7/step/task/cpu.max", "max 100000"},
                           {"sys/fs/cgroup/other/memory.max", "10"}});
  EXPECT_EQ(files.memory(), 2500);
  EXPECT_EQ(files.cores(), 2.5);
}

TEST(Cgroups, AContainerSeesItsOwnGroupAtTheTop)
{
  const KernelFiles files({{"proc/self/cgroup", "0::/"},
                           {"proc/self/mountinfo", mount_of_version_2},
                           {"sys/fs/cgroup/memory.max", "9000"},
                           {"sys/fs/cgroup/memory.high", "7000"},
                           {"sys/fs/cgroup/cpu.max", "50000 100000"}});
  EXPECT_EQ(files.memory(), 7000);
  EXPECT_EQ(files.cores(), 0.5);
}

TEST(Cgroups, Version1HasAHierarchyForEachSetOfControllers)
{
  const KernelFiles files(
      {{"proc/self/cgroup",
        "5:cpuset:/\n4:blkio,memory:/box/inner\n3:cpu,cpuacct:/batch/job\n0::/elsewhere"},
       {"proc/self/mountinfo", "33 32 0:30 / /groups/cpu,cpuacct rw - cgroup none rw,cpu,cpuacct\n"
                               "34 32 0:31 / /groups/cpuset rw - cgroup none rw,cpuset\n"
                               "35 32 0:32 /box /groups/ram rw - cgroup none rw,blkio,memory\n"
                               "36 32 0:33 / /groups/unified rw - cgroup2 cgroup2 rw"},
       {"groups/cpu,cpuacct/batch/cpu.cfs_quota_us", "150000"},
       {"groups/cpu,cpuacct/batch/cpu.cfs_period_us", "50000"},
       {"groups/cpu,cpuacct/batch/job/cpu.cfs_quota_us", "-1"},
       {"groups/cpu,cpuacct/batch/job/cpu.cfs_period_us", "100000"},
       {"groups/ram/memory.limit_in_bytes", "9223372036854771712"},
       {"groups/ram/memory.stat", "rss 1\nhierarchical_memory_limit 9000\ntotal_rss 3000"},
       {"groups/ram/inner/memory.limit_in_bytes", "6500"},
       {"groups/ram/inner/memory.stat", "rss 1\nshmem 1\ntotal_rss 900\ntotal_shmem 100"}});
  EXPECT_EQ(files.memory(), 5500);
  EXPECT_EQ(files.cores(), 3);
  std::filesystem::remove_all(files.root / "groups/ram/inner");
  EXPECT_EQ(files.memory(), 6000);
}

TEST(Cgroups, NoFilesMeanNoLimit)
{
  const KernelFiles files({{"proc/self/mountinfo", "not - a mount"}, {"proc/self/cgroup", "?"}});
  EXPECT_EQ(files.memory(), std::numeric_limits<double>::infinity());
  EXPECT_EQ(files.cores(), std::numeric_limits<double>::infinity());
}
