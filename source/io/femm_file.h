#pragma once

#include <deal.IETI/drawing/drawing.h>
#include <deal.IETI/io/read_femm.h>

#include <map>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// The keys of the header or of one property. Values are checked only when they are used, since
/// files carry whole libraries of materials.
struct FemmRecord
{
  /// Keys are in lower case.
  double number(const std::string &key, double if_absent = 0) const;
  /// The same for a whole number from 0 to `most`.
  unsigned int choice(const std::string &key, unsigned int most) const;
  std::string text(const std::string &key) const;

  std::string name;
  /// With their lines.
  std::map<std::string, std::pair<std::string, std::size_t>> values;
  /// B and H, in a material.
  std::vector<std::string> curve_rows;
};

/// What a `.fem` file says. Properties count from 1, with 0 for none, and all indices are in range.
struct FemmFile
{
  struct Node
  {
    Point<2> point;
    unsigned int property;
  };

  struct Curve
  {
    unsigned int start, end;
    /// In degrees, and 0 for a segment.
    double angle;
    unsigned int boundary;
    /// FEMM replaces an arc by chords of at most so many degrees.
    double step;
  };

  struct Label
  {
    Point<2> point;
    unsigned int material, circuit;
    double magnet_angle, turns;
    long group;
    bool is_exterior, is_default;
    std::string angle_expression;
  };

  FemmRecord header;
  /// The length unit in metres.
  double unit = 0;
  bool is_axisymmetric = false;
  std::vector<FemmRecord> point_properties, boundaries, materials, circuits;
  std::vector<Node> nodes;
  std::vector<Curve> curves;
  std::vector<Point<2>> holes;
  std::vector<Label> labels;
  std::vector<std::string> warnings;
};

/// The values of BdryType.
enum class FemmBoundary : unsigned int
{
  prescribed,
  skin_depth,
  mixed,
  dual_image,
  periodic,
  antiperiodic,
  periodic_gap,
  antiperiodic_gap
};

inline FemmBoundary boundary_type(const FemmRecord &boundary)
{
  return static_cast<FemmBoundary>(boundary.choice("bdrytype", 7));
}

constexpr std::size_t max_femm_bytes = 256'000'000;

/// Whether a path ends in `.fem` or `.ans`, in any case.
bool is_femm_path(const std::filesystem::path &path);

/// From the bytes of a file. Throws ExcInvalidInput with the line.
FemmFile parse_femm(std::string bytes);

/// In the file's unit. Its curves and labels are those of the file, one for one, and its points the
/// nodes with a property.
Drawing femm_drawing(const FemmFile &file);

/// The function of a Lua expression in x, y, r, z, R and theta, for points in metres.
std::shared_ptr<const Function<2>> femm_function(const std::string &lua, double unit);

/// What all labels with the material of this one share.
MagneticMaterial femm_material(const FemmFile &file, const FemmFile::Label &label,
                               std::vector<std::string> &warnings);

/// Adds the label's own part: the direction of a magnet, and whether it is exterior.
void apply_femm_label(const FemmFile &file, const FemmFile::Label &label,
                      MagneticMaterial &material);

/// Meshes the drawing, and gives the patches their physics.
FemmModel make_femm_model(const FemmFile &file, double tolerance);
} // namespace dealieti::internal
