#pragma once

#include <deal.IETI/grid/geometry.h>

namespace dealieti::internal
{
/// What a geometry file says, before its sides are matched.
struct PatchFile
{
  /// Pairs of patch and side.
  using Sides = std::vector<std::pair<unsigned int, unsigned int>>;

  std::vector<NURBSPatch<2>> patches;
  Geometry<2>::Names regions;
  std::map<std::string, Sides> boundaries;
  /// All sides that the file calls boundary.
  Sides boundary_sides;
};

/// The readers take decoded text. They throw ExcInvalidInput with the line, but not the file.
PatchFile read_gismo(const std::string &text);
PatchFile read_geopdes(const std::string &text);
PatchFile read_gmsh(const std::string &text);
PatchFile read_ucd(const std::string &text);

/// Refuses all but two parameters and two or three coordinates.
void check_dimensions(std::size_t n_parameters, std::size_t n_coordinates);

/// Refuses the points of a surface that does not lie in a plane z = constant.
void check_planar(const std::vector<Point<3>> &points);

/// The side that files count from 1, or a refusal.
unsigned int side_from_one(std::size_t number);
} // namespace dealieti::internal
