// What each rank holds and sends, for 4^SPLITS patches of the unit square.
//
//   mpirun -n N benchmark_ranks SPLITS DEGREE SPANS

#include "base/communication.h"
#include "base/memory.h"
#include "support/problems.h"

#include <cstdio>

using namespace layouts;

int main(int argc, char **argv)
{
  if (argc != 4) {
    std::puts("Usage: benchmark_ranks SPLITS DEGREE SPANS");
    return 2;
  }
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  const double memory_at_start = dealieti::internal::peak_memory();
  PatchMesh<2>::AdditionalData data;
  data.splits = std::stoi(argv[1]);
  data.degree = std::stoi(argv[2]);
  data.knot_spans = {static_cast<unsigned int>(std::stoi(argv[3]))};
  PatchMesh<2> mesh(Shapes::rectangles({0, 1}, {0, 1}), MPI_COMM_WORLD, data);
  DiffusionSolver<2> solver(mesh, smooth_problem());
  const CycleResult result = solver.solve();

  const auto over_ranks = [](const double value) {
    return Utilities::MPI::min_max_avg(value, MPI_COMM_WORLD);
  };
  const auto megabytes = over_ranks((dealieti::internal::peak_memory() - memory_at_start) / 1e6);
  const auto kilobytes = over_ranks(solver.statistics().bytes_sent_per_iteration / 1e3);
  if (dealieti::internal::this_rank(MPI_COMM_WORLD) == 0)
    std::printf("%u ranks, %u patches, %u primal, %u iterations: %.0f to %.0f MB, %.1f to %.1f kB "
                "an iteration, %.3f s of %.3f s in the primal problem\n",
                dealieti::internal::n_ranks(MPI_COMM_WORLD), result.n_patches, result.n_primal,
                result.iterations, megabytes.min, megabytes.max, kilobytes.min, kilobytes.max,
                solver.statistics().primal_seconds, result.seconds);
}
