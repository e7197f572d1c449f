#include "process.h"

#include "base/cgroups.h"
#include "base/communication.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdlib>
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

/// For each core, 1 if this process may use it.
std::vector<int> usable_cores()
{
  std::vector<int> usable(8192);
#ifdef __linux__
  std::vector<cpu_set_t> mask(usable.size() / CPU_SETSIZE);
  const std::size_t n_bytes = mask.size() * sizeof(cpu_set_t);
  if (sched_getaffinity(0, n_bytes, mask.data()) == 0) {
    for (std::size_t core = 0; core < usable.size(); ++core)
      usable[core] = CPU_ISSET_S(core, n_bytes, mask.data());
    return usable;
  }
#endif
  std::fill_n(usable.begin(),
              std::min<std::size_t>(std::thread::hardware_concurrency(), usable.size()), 1);
  return usable;
}

/// The value of the first of these environment variables that is set, or -1.
int first_variable(const std::initializer_list<const char *> names)
{
  for (const char *name : names)
    if (const char *value = std::getenv(name))
      return static_cast<int>(std::strtol(value, nullptr, 10));
  return -1;
}
} // namespace

// An mpirun inside a batch job leaves the batch system's variables in place, so these come last.
int launcher_rank()
{
  return first_variable({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "MV2_COMM_WORLD_RANK",
                         "PMI_ID", "PALS_RANKID", "ALPS_APP_PE", "FLUX_TASK_RANK", "SLURM_PROCID"});
}

void check_ranks_are_joined(MPI_Comm communicator)
{
  const int n_started = first_variable(
      {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"});
  // Under `srun --pty` only the first task has a shell, and so starts the program alone.
  if (n_started > 1 && n_ranks(communicator) == 1 && std::getenv("SLURM_PTY_PORT") == nullptr)
    refuse(n_started, " processes were started together, but MPI sees each of them alone; use the "
                      "mpirun of the MPI that ieti was built with, or srun with --mpi=pmix or "
                      "--mpi=pmi2, or start each separate run with srun -n 1");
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

unsigned int fair_threads(const std::vector<int> &rivals, const double quota,
                          const unsigned int n_neighbours)
{
  double cores = 1e-6; // Three thirds must make one.
  for (const int n_rivals : rivals)
    cores += 1. / n_rivals;
  return static_cast<unsigned int>(std::max(1., std::min(cores, std::ceil(quota) / n_neighbours)));
}

unsigned int share_of_cores(MPI_Comm communicator)
{
  const std::vector<int> usable = usable_cores();
  std::vector<int> users = usable;
  unsigned int n_neighbours = 1;
  if (n_ranks(communicator) > 1) {
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    n_neighbours = n_ranks(machine);
    MPI_Allreduce(usable.data(), users.data(), static_cast<int>(users.size()), MPI_INT, MPI_SUM,
                  machine);
    MPI_Comm_free(&machine);
  }
  std::vector<int> rivals;
  for (std::size_t core = 0; core < usable.size(); ++core)
    if (usable[core] != 0)
      rivals.push_back(users[core]);
  return fair_threads(rivals, cores_allowed_by_cgroups(), n_neighbours);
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
