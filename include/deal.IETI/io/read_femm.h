#pragma once

#include <deal.IETI/grid/geometry.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti
{
/// A static magnetic model of FEMM, in metres.
struct FemmModel
{
  /// The patches, with the true arcs and with periodic sides joined. Its regions are the materials
  /// by name and the groups, as `group 1`. Its boundaries are the boundary properties.
  Geometry<2> geometry;
  /// The materials, sources and conditions.
  MagnetostaticProblem problem;
  /// What is doubtful in the file, in words.
  std::vector<std::string> warnings;
};

/// Reads a `.fem` file, or the model in an `.ans` file, and fills its drawing with patches. Points
/// no further apart than `tolerance`, in the file's unit, or 1e-7 of its size become one.
///
///     const FemmModel model = read_femm("motor.fem");
///     PatchMesh<2> mesh(model.geometry, MPI_COMM_WORLD);
///     AdaptiveSolver<2> solver(mesh, magnetostatic_equation(model.geometry, model.problem));
///
/// Throws ExcInvalidInput, with the path and the line or the coordinates, for a model that cannot
/// be solved, and for one with a frequency. The limits are 256 MB, 10,000 properties of each kind,
/// and 100,000 each of points, segments, arcs, holes and labels.
FemmModel read_femm(const std::filesystem::path &path, double tolerance = 0);
} // namespace dealieti
