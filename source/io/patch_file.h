#pragma once

#include <deal.IETI/grid/geometry.h>

#include <filesystem>
#include <optional>
#include <set>
#include <tuple>

namespace dealieti::internal
{
/// One patch as a file spells it. The number of directions is that of the file's dimension.
struct PatchRecord
{
  std::vector<unsigned int> degrees;
  std::vector<std::vector<double>> knots;
  /// 2 or 3.
  unsigned int n_coordinates = 3;
  std::vector<Point<3>> points;
  /// Empty for B-splines.
  std::vector<double> weights;
};

/// What a geometry file says, planar or not, before its sides are matched.
struct PatchFile
{
  using Sides = std::vector<PatchSide>;

  /// With a dimension of 0, the file decides it.
  explicit PatchFile(const unsigned int dimension) : dimension(dimension) {}

  /// Takes note of what a patch is, and refuses it if it does not fit the dimension.
  void set_dimensions(std::size_t n_parameters, std::size_t n_coordinates);
  void add_patch(const PatchRecord &record);
  unsigned int n_patches() const;
  /// Refuses a surface that does not lie in a plane z = constant.
  void check_planar() const;
  /// The side that files count from 1, or a refusal.
  unsigned int side_from_one(std::size_t number) const;

  unsigned int dimension;
  std::tuple<std::vector<NURBSPatch<2>>, std::vector<NURBSPatch<3>>> patches;
  /// The corners of the box around all points that have three coordinates.
  std::optional<std::pair<Point<3>, Point<3>>> extent;

  Geometry<2>::Names regions;
  std::map<std::string, Sides> boundaries;
  std::map<std::string, std::vector<SidePair>> interfaces;
  /// A mesh lists only sides that it means to, also where they are not matched.
  bool is_mesh = false;
  /// The centres of named lines or faces of a mesh that are no side of a cell.
  std::map<std::string, std::vector<Point<3>>> loose_elements;

  /// The sides that the file calls boundary, for the members of Geometry::AdditionalData with the
  /// same names.
  Sides boundary_sides, unmatched_sides;
  /// If the file has this list, no other two unmatched sides are joined.
  std::optional<std::set<SidePair>> contacts;

  /// What the file may not mean as it is read.
  std::vector<std::string> warnings;
  /// Why the file's names could not be given to anything, if so.
  std::string loss_of_names;

  /// Makes the extent hold a point.
  void include(const Point<3> &point);
};

/// The readers take decoded text, and the dimension that is asked for or 0. They throw
/// ExcInvalidInput with the line, but not the file.
PatchFile read_gismo(const std::string &text, unsigned int dimension);
PatchFile read_geopdes(const std::string &text, unsigned int dimension);
PatchFile read_ucd(const std::string &text, unsigned int dimension);
PatchFile read_gmsh(const std::string &text, unsigned int dimension);
/// This one takes the bytes as they are.
PatchFile read_binary_gmsh(const std::string &bytes, unsigned int dimension);

/// Whether a file starts as one of that format does.
bool is_geopdes(const std::string &text);
bool is_ucd(const std::string &text);
bool is_gmsh(const std::string &text);
bool is_binary_gmsh(const std::string &bytes);

/// Refuses a file for the given sign that it has none of the formats, and lists those.
[[noreturn]] void refuse_format(const std::string &sign);

/// Reads a file of any format. A refusal starts with the path.
PatchFile read_patch_file(const std::filesystem::path &path, unsigned int dimension);

/// Matches the sides of a file's patches, and gives the file's names to what it finds.
template <int dim>
Geometry<dim> to_geometry(const PatchFile &file, typename Geometry<dim>::AdditionalData data);
} // namespace dealieti::internal
