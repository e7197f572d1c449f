#pragma once

#include <deal.IETI/base/exceptions.h>

#include <filesystem>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The unit of memory in entries and messages, in bytes.
constexpr double gigabyte = 1e9;

/// The value of an entry that can only be understood once the geometry is known.
struct TextEntry
{
  std::string text;
  /// The file, line and entry, to start a message with.
  std::string origin;
};

/// The values of all entries. entries.cc declares their names, defaults and meanings.
struct Settings
{
  struct
  {
    TextEntry file, x, y, z, removed, regions, boundaries;
    std::string shape;
    double inner_radius, outer_radius, angle, tolerance, aspect_ratio_limit;
    unsigned int n_radial, n_angular, splits;
    bool allow_gaps, automatic_cuts;
    TextEntry periodic, antiperiodic;
    TextEntry layers, region_points, hole_points, boundary_points;
    std::string drawing_unit, unnamed_regions;
    /// The DXF drawing that Geometry/File names, from when the geometry is made.
    std::shared_ptr<const struct DxfSource> drawing;
  } geometry{};

  struct
  {
    unsigned int degree;
    TextEntry knot_spans;
    std::string assembler;
  } discretization{};

  struct
  {
    TextEntry coefficient, source, constants, dirichlet, neumann, exact_solution;
    TextEntry tensor, reaction, robin, ambient, initial_guess;
    std::string symmetry;
  } problem;

  struct
  {
    TextEntry permeability, ampere_turns, current_density;
    double turns, depth;
    TextEntry permeability_y, curves, laminations, coercivity, magnet_angle, conductivity, wires,
        coils, currents, parallel_circuits, point_currents, point_values, mixed, exterior, air_gaps,
        rotor_angle, forces_on;
    std::string symmetry;
    /// The FEMM model that Geometry/File names, from when the geometry is made.
    std::shared_ptr<const struct FemmSource> model;
  } magnetostatics{};

  struct
  {
    TextEntry modulus, poisson_ratio, body_force, displacement, traction, pressure, expansion,
        temperature, exact_solution;
    std::string plane;
    double reference_temperature;
  } elasticity{};

  struct
  {
    std::string preconditioner, primal_solver;
    double tolerance, condition_bound, memory_budget;
    unsigned int max_iterations, max_nonlinear_steps;
    double nonlinear_tolerance;
    bool automatic_modes;
  } solver{};

  struct
  {
    unsigned int cycles, max_functions;
    double marking_fraction, relative_estimate, admissibility_margin, energy_tolerance;
    std::string estimator, estimate_single_cycle;
    bool consistency_splitting, tightens_tolerance;
  } adaptivity{};

  struct
  {
    TextEntry formats, points, line;
    unsigned int line_points;
    std::string fluxes;
  } output{};

  struct
  {
    TextEntry constant, values;
  } sweep;

  /// The parameter file.
  std::filesystem::path path;
  /// Where a relative Geometry/File may start, in the order to try.
  std::vector<std::filesystem::path> search_directories;
  /// By "Section/Entry": the file, line and entry, to start a message with.
  std::map<std::string, std::string> origins;
  /// The "Section/Entry" of each entry that was set, and whether to other than its default.
  std::map<std::string, bool> differs_from_default;
  /// By ExcInvalidInput::option(): the "Section/Entry" that the physics takes it from, where that
  /// is not the usual one.
  std::map<std::string, std::string> entries_by_option;
  /// Each "Section/Entry" that a file or --set gives a value.
  std::set<std::string> given;
  /// All values, as a parameter file.
  std::string listing;
  /// What is doubtful but does not stop the run.
  std::vector<std::string> warnings;
  /// The content of Geometry/File, from when its dimension is asked until the geometry is made.
  mutable std::shared_ptr<const struct PatchFile> patch_file;
};
} // namespace dealieti::internal
