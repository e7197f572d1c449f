#include "process.h"

#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace dealieti::internal
{
namespace
{
using namespace std::chrono_literals;

/// Whether `has_happened` becomes true in time.
bool wait_for(const std::chrono::seconds patience, const std::function<bool()> &has_happened)
{
  const auto deadline = std::chrono::steady_clock::now() + patience;
  while (!has_happened()) {
    if (std::chrono::steady_clock::now() > deadline)
      return false;
    std::this_thread::sleep_for(1ms);
  }
  return true;
}

/// The ranks that did not fail are waiting somewhere else, so this cannot block.
bool all_ranks_failed(MPI_Comm failures)
{
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &barrier);
  return wait_for(5s, [&barrier] {
    int is_complete = 0;
    MPI_Test(&barrier, &is_complete, MPI_STATUS_IGNORE);
    return is_complete != 0;
  });
}

/// Each rank that failed tells those above it, and the one that hears nothing is the first.
bool is_first_to_fail(MPI_Comm failures)
{
  for (unsigned int rank = this_rank(failures) + 1; rank < n_ranks(failures); ++rank) {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend(nullptr, 0, MPI_BYTE, static_cast<int>(rank), 0, failures, &request);
    MPI_Request_free(&request);
  }
  return !wait_for(2s, [failures] {
    int has_message = 0;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, failures, &has_message, MPI_STATUS_IGNORE);
    return has_message != 0;
  });
}

unsigned int cores_of_machine()
{
  const unsigned int cores = std::max(1U, std::thread::hardware_concurrency());
  double quota = 0;
  double period = 0;
  // A container's limit reads "200000 100000" for two cores, and "max 100000" for none.
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period && quota > 0 && period > 0)
    return std::min(cores, static_cast<unsigned int>(std::ceil(quota / period)));
  return cores;
}

unsigned int cores_of_process()
{
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    return CPU_COUNT(&allowed);
#endif
  return cores_of_machine();
}
} // namespace

int launcher_rank()
{
  for (const char *name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID",
                           "MV2_COMM_WORLD_RANK", "ALPS_APP_PE"})
    if (const char *rank = std::getenv(name))
      return static_cast<int>(std::strtol(rank, nullptr, 10));
  return -1;
}

void prepare_lone_process()
{
  if (launcher_rank() >= 0)
    return;
  for (const auto &[name, value] :
       {std::pair("OMPI_MCA_ess_singleton_isolated", "1"), std::pair("OMPI_MCA_pml", "ob1"),
        std::pair("OMPI_MCA_btl", "self")})
    setenv(name, value, 0);
}

unsigned int share_of_cores(MPI_Comm communicator)
{
  unsigned int n_neighbours = 1;
  if (n_ranks(communicator) > 1) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    n_neighbours = n_ranks(machine);
    MPI_Comm_free(&machine);
  }
  return std::max(1U, std::min(cores_of_process(), cores_of_machine() / n_neighbours));
}

int report_error(const std::exception &error, const bool prints)
{
  if (prints)
    std::cerr << "ieti: error: " + describe(error) + "\n";
  return dynamic_cast<const ExcInvalidInput *>(&error) != nullptr ? 2 : 1;
}

int run_guarded(MPI_Comm communicator, const std::function<void()> &work)
{
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(communicator, &failures);
  int status = 0;
  try {
    work();
  } catch (const std::exception &error) {
    if (!all_ranks_failed(failures)) {
      if (!is_first_to_fail(failures))
        std::this_thread::sleep_for(30s); // The first one ends this process meanwhile.
      MPI_Abort(communicator, report_error(error, true));
    }
    status = report_error(error, this_rank(communicator) == 0);
  }
  MPI_Comm_free(&failures);
  return status;
}
} // namespace dealieti::internal
