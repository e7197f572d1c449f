#include "base/memory.h"

#include "base/cgroups.h"
#include "base/communication.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

namespace dealieti::internal
{
double available_memory(MPI_Comm communicator)
{
  const auto page = static_cast<double>(sysconf(_SC_PAGESIZE));
  const auto kibibytes = kernel_figure("/proc/meminfo", "MemAvailable:");
  const double on_machine =
      kibibytes ? 1024 * *kibibytes : page * static_cast<double>(sysconf(_SC_PHYS_PAGES));

  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  double share = std::min(on_machine, memory_left_by_cgroups()) / n_ranks(machine);
  MPI_Comm_free(&machine);

  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    // Allocators reserve more addresses than they use. OpenBLAS needs a buffer for each thread, and
    // retries for ever if it gets none.
    const double left =
        static_cast<double>(limit.rlim_cur) - page * kernel_figure("/proc/self/statm").value_or(0);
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
