// Solves -Δu = 1 with u = 0 on the boundary of the geometry in the file given.

#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/numerics/diffusion_solver.h>

#include <iomanip>
#include <iostream>

int main(int argc, char **argv)
try {
  using namespace dealieti;
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv);

  PatchMesh<2> mesh(read_geometry<2>(argc > 1 ? argv[1] : "ring.xml"), MPI_COMM_WORLD);
  DiffusionProblem<2> problem;
  problem.source = 1.;

  DiffusionSolver<2> solver(mesh, problem);
  solver.options().max_cycles = 4;
  solver.run([](const CycleResult &result) {
    if (Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0)
      std::cout << "functions " << result.n_dofs << " energy_norm " << std::setprecision(10)
                << result.energy_norm << '\n';
  });
  write_vtu("poisson", solver.space(), solver.solution());

} catch (const std::exception &error) {
  std::cerr << error.what() << '\n';
  return 1;
}
