#include "base/memory.h"

#include "base/communication.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// The number after `key` in a file of words, or the first word for an empty key.
std::optional<double> read_number(const std::filesystem::path &path, const std::string &key = "")
{
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// What the cgroups of this process and their parents leave, in version 1 or 2.
double left_by_cgroups()
{
  double left = std::numeric_limits<double>::max();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool version_1 = line.find(":memory:") != std::string::npos;
    if (!version_1 && line.rfind("0::", 0) != 0)
      continue;
    for (std::filesystem::path group = line.substr(line.rfind(':') + 1);;
         group = group.parent_path()) {
      const auto folder =
          (version_1 ? "/sys/fs/cgroup/memory" : "/sys/fs/cgroup") / group.relative_path();
      if (const auto limit =
              read_number(folder / (version_1 ? "memory.limit_in_bytes" : "memory.max")))
        left = std::min(
            left,
            *limit -
                read_number(folder / "memory.stat", version_1 ? "total_rss" : "anon").value_or(0));
      if (!group.has_relative_path())
        break;
    }
  }
  return left;
}
} // namespace

double available_memory(MPI_Comm communicator)
{
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  const auto kibibytes = read_number("/proc/meminfo", "MemAvailable:");
  const double on_machine =
      kibibytes ? 1024 * *kibibytes : page * static_cast<double>(sysconf(_SC_PHYS_PAGES));

  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  double share = std::min(on_machine, left_by_cgroups()) / n_ranks(machine);
  MPI_Comm_free(&machine);

  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    // Allocators reserve more addresses than they use. OpenBLAS needs a buffer for each thread, and
    // retries for ever if it gets none.
    const double left =
        static_cast<double>(limit.rlim_cur) - page * read_number("/proc/self/statm").value_or(0);
    share = std::min(share, std::max(0.25 * left, 0.8 * left - 2e8 * MultithreadInfo::n_threads()));
  }
  return Utilities::MPI::min(share, communicator);
}

double peak_memory()
{
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024. * static_cast<double>(usage.ru_maxrss);
}
} // namespace dealieti::internal
