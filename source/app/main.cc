#include "command_line.h"
#include "commands.h"
#include "process.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <csignal>
#include <iostream>

/// Read by jemalloc, if it is linked. Touching fresh memory in small pages takes as long as the
/// arithmetic on it.
extern "C" const char *const malloc_conf = "thp:always,metadata_thp:auto";

int main(int argc, char **argv)
{
  using namespace dealieti::internal;

  // What needs no MPI does not wait for it to start.
  CommandLine command;
  try {
    command = parse_command_line({argv + 1, argv + argc});
  } catch (const std::exception &error) {
    if (launcher_rank() < 0)
      return report_error(error, true);
    // A rank that ended early would have mpirun kill rank 0 before it has printed.
    command.action = CommandLine::Action::refuse;
    command.text = error.what();
  }
  if (command.action == CommandLine::Action::print) {
    if (launcher_rank() <= 0)
      std::cout << command.text << std::flush;
    return std::cout ? 0 : 1;
  }

  prepare_lone_process();
  // A limit on the size of files is then a failed write, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  int n_library_arguments = 1; // PETSc would take our options for its own.
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(n_library_arguments, argv, 1);
  return run_guarded(MPI_COMM_WORLD, [&command] {
    check_ranks_are_joined(MPI_COMM_WORLD);
    const unsigned int share = share_of_cores(MPI_COMM_WORLD);
    dealii::MultithreadInfo::set_thread_limit(command.threads > 0 ? command.threads : share);
    execute(command, MPI_COMM_WORLD);
  });
}
