#pragma once

#include "formulas.h"
#include "numerics/memory_estimate.h"
#include "settings.h"

#include <deal.IETI/numerics/diffusion_solver.h>

namespace dealieti::internal
{
/// The currents of a magnetostatic problem.
struct Winding
{
  /// For each patch of the geometry, in A/m².
  std::vector<double> current_density;
  double turns = 1;
  double depth = 1;
};

/// What to write beside results.csv.
struct OutputOptions
{
  bool vtu = false, html = false, gismo = false;
  std::vector<Point<2>> points, line;
};

/// The settings, turned into the arguments of the library.
struct Job
{
  /// Reads the geometry and all lists and expressions, without communicating. Throws
  /// ExcInvalidInput with the file and the entry.
  explicit Job(Settings given);

  /// Refuses a starting mesh that cannot fit in memory, without making it. Collective.
  MemoryEstimate check_memory(MPI_Comm communicator) const;

  /// The starting mesh. Collective.
  PatchMesh<2> make_mesh(MPI_Comm communicator) const;

  /// With the warnings that came up here too.
  Settings settings;
  Constants constants;
  Geometry<2> geometry;
  PatchMesh<2>::AdditionalData mesh;
  DiffusionProblem<2> problem;
  /// ν without the checks of its values.
  PiecewiseFunction<2> drawn_coefficient;
  /// Only for magnetostatics.
  std::optional<Winding> winding;
  OutputOptions output;
  DiffusionSolver<2>::AdditionalData solver;
};

/// The file that Geometry/File names.
std::filesystem::path geometry_path(const Settings &settings);

/// 3 for a file with a volume and for an extrusion, and else 2. Throws ExcInvalidInput if the file
/// cannot be read.
unsigned int problem_dimension(const Settings &settings);

/// The file's patches or the shape, with the names from the settings added, and cut along the inner
/// boundaries that have a value. Adds to the warnings of the settings.
template <int dim = 2>
Geometry<dim> make_geometry(Settings &settings, const Constants &constants);

/// Fills in the job's problem, coefficients, knot spans and winding.
void define_problem(Job &job);

/// The entries of the Solver section that can change between two solves on one set-up.
SolverIETIDP::AdditionalData linear_solver_options(const Settings &settings);
} // namespace dealieti::internal
