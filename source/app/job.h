#pragma once

#include "formulas.h"
#include "output_options.h"
#include "settings.h"

#include <deal.IETI/numerics/adaptive_solver.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/physics/diffusion/diffusion_problem.h>

#include <functional>
#include <memory>

namespace dealieti::internal
{
/// One figure of a solution, such as an inductance.
struct Quantity
{
  std::string name;
  /// Empty for the whole domain.
  std::string region;
  /// Not a number leaves the cell empty.
  double value;
  std::string unit;
  /// If not, it is only in the file and the report.
  bool is_printed = true;
  /// About what its error is for each unit of CycleResult::energy_error. 0 if it has no estimate.
  double error_scale = 0;
  /// The error that Adaptivity/Tighten for quantities allows it. Negative for any.
  double allowed_error = -1;
};

/// Columns of probes.csv and line.csv: one for each component of a field.
template <int dim>
struct SampleColumns
{
  std::vector<std::string> names;
  DerivedField<dim> field;
};

/// All that the program needs of an equation to solve it and to write its results.
template <int dim>
struct Physics
{
  /// Heads the table of the quantities, and in lower case names their file.
  std::string name;
  typename AdaptiveSolver<dim>::Problem equation;
  /// ν without the checks of its values, for drawing it up to the edges of the domain. May be null.
  std::shared_ptr<const PiecewiseFunction<dim>> drawn_coefficient;
  /// What the files and the pictures show beside u.
  std::vector<DerivedField<dim>> fields;
  /// Of the last solve. Empty if the physics has none. All ranks call it, once for each cycle.
  std::function<std::vector<Quantity>(const AdaptiveSolver<dim> &)> quantities;
  /// What stands between a quantity and its region on the console.
  std::string region_word = "in";
  /// The names of the columns of u, and then of ∇u if they are wanted, component by component.
  std::vector<std::string> state_columns =
      dim == 2 ? std::vector<std::string>{"u", "du_dx", "du_dy"}
               : std::vector<std::string>{"u", "du_dx", "du_dy", "du_dz"};
  /// The columns that follow `patch`.
  std::vector<SampleColumns<dim>> sample_columns;
  /// Stands before the squared energy norm on the console. Empty for no such line.
  std::string energy_formula = "∫ν|∇u|²";
  /// Colours the patches of a geometry without regions. If it is empty, the coefficient does.
  typename Geometry<dim>::Names materials;
  /// If u is a displacement, the name of the field that colours the deformed shape.
  std::string deformed_field;
};

/// The settings, turned into the arguments of the library.
template <int dim = 2>
struct Job
{
  /// Reads the geometry and all lists and expressions, without communicating. Throws
  /// ExcInvalidInput with the file and the entry.
  explicit Job(Settings given);

  /// A step of a sweep: the same job with other constants. It makes the geometry again only if that
  /// depends on them.
  Job(const Job &first, Constants changed);

  /// With the warnings that came up here too.
  Settings settings;
  Constants constants;
  Geometry<dim> geometry;
  typename PatchMesh<dim>::AdditionalData mesh;
  /// The coefficient, the source and the boundary values, whichever section they come from.
  DiffusionProblem<dim> problem;
  Physics<dim> physics;
  OutputOptions<dim> output;
  typename AdaptiveSolver<dim>::AdditionalData solver;

private:
  void complete();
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

/// Fills in the job's problem, physics, coefficients and knot spans.
template <int dim>
void define_problem(Job<dim> &job);

/// The part of define_problem() that reads the Magnetostatics section. The boundary values must be
/// there already.
void define_magnetostatics(Job<2> &job);

/// The entries of the Solver section that can change between two solves on one set-up.
SolverIETIDP::AdditionalData linear_solver_options(const Settings &settings);
} // namespace dealieti::internal
