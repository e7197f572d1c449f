#pragma once

#include <deal.IETI/grid/geometry.h>

#include <deal.II/base/point.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace dealieti
{
/// Lines, arcs and splines in the plane, with labels in the faces that they enclose.
///
/// Curves may cross, overlap, dangle and come twice. make_patches() fills the faces with patches
/// that follow the curves exactly.
///
///     Drawing drawing;
///     drawing.curves = {Drawing::Curve::circle({0, 0}, 2, "outside"),
///                       Drawing::Curve::circle({0, 0}, 1)};
///     drawing.labels = {{{0, 0}, "wire"}, {{1.5, 0}, "air"}};
///     const Geometry<2> geometry = make_patches(drawing).geometry;
struct Drawing
{
  /// A line, an arc or a spline.
  struct Curve
  {
    /// A straight line.
    static Curve line(const Point<2> &start, const Point<2> &end, std::string tag = {});
    /// An arc that turns by `angle` radians, anticlockwise if positive, and by less than 2 π.
    static Curve arc(const Point<2> &start, const Point<2> &end, double angle,
                     std::string tag = {});
    /// A whole circle, anticlockwise from its rightmost point.
    static Curve circle(const Point<2> &centre, double radius, std::string tag = {});
    /// A spline with as many knots as control points and degree together, and one more. The knots
    /// need not be open. No weights means B-splines.
    static Curve spline(unsigned int degree, std::vector<double> knots,
                        std::vector<Point<2>> control_points, std::vector<double> weights = {},
                        std::string tag = {});

    /// The ends of a line or an arc, the start and the opposite point of a whole circle, or the
    /// control points of a spline.
    std::vector<Point<2>> points;
    /// The angle of an arc in radians: 0 for a line, and 2 π for a circle.
    double angle = 0;
    /// The degree of a spline, and 0 for a line or an arc.
    unsigned int degree = 0;
    /// The knots of a spline.
    std::vector<double> knots;
    /// The weights of a spline.
    std::vector<double> weights;
    /// Its name in Geometry::boundaries, unless empty. Many curves may have one tag.
    std::string tag;
    /// Inside the domain, leave a slit along it. Both banks are then boundary.
    bool cut = false;
    /// No side of a patch on it is longer than this, unless it is 0.
    double longest_side = 0;
    /// A label this near may be meant for the other side, as when an arc was shown by its chords.
    /// It goes there if its own face has another label, and the other face none.
    double label_margin = 0;
  };

  /// Marks the face around a point. Of several in one face the last counts, and one outside all
  /// faces marks nothing. One on a curve goes to the side that has no other, and is refused if
  /// neither has.
  struct Label
  {
    /// A point inside the face.
    Point<2> point;
    /// Its name in Geometry::regions, unless empty. Many labels may have one name.
    std::string name = {};
    /// Give different numbers to materials as unlike as iron and air. The field is singular at
    /// corners between them, and the patches there are made as small as the nearest gap.
    unsigned int medium = 0;
  };

  /// Two curves on the boundary whose values are tied. With the domain on the left of both, the
  /// fraction s of one meets the fraction 1 - s of the other. Both must be lines, or both arcs of
  /// one angle.
  struct PeriodicPair
  {
    /// An index into `curves`.
    unsigned int first;
    /// Another.
    unsigned int second;
    /// Whether the values have opposite signs.
    bool antiperiodic = false;
  };

  /// The curves.
  std::vector<Curve> curves;
  /// Points that must become corners of patches, as the ends of all curves do.
  std::vector<Point<2>> points;
  /// The labels.
  std::vector<Label> labels;
  /// The face around each of these is left out, whatever labels it has.
  std::vector<Point<2>> holes;
  /// A pair of which neither curve touches the domain is ignored.
  std::vector<PeriodicPair> periodic;
};

/// The patches of a Drawing, and where its parts went.
struct DrawingPatches
{
  /// What becomes of a face with neither label nor hole.
  enum class Unlabelled
  {
    /// Throw ExcInvalidInput with a point inside it.
    refuse,
    /// Give it AdditionalData::default_label.
    fill,
    /// Treat it as a hole.
    leave_out
  };

  /// The label of a patch that has none.
  static constexpr unsigned int no_label = static_cast<unsigned int>(-1);

  /// How to make patches. Lengths are in the drawing's unit.
  struct AdditionalData
  {
    /// Points no further apart than this are one, and an end this near to a curve lies on it. It
    /// is at least 1e-9 of the drawing's size.
    double tolerance = 0;
    /// What becomes of a face with neither label nor hole.
    Unlabelled unlabelled = Unlabelled::refuse;
    /// An index into Drawing::labels, or no_label.
    unsigned int default_label = no_label;
    /// The patches are the drawing times this: 1e-3 turns millimetres into metres. Messages give
    /// the coordinates of the drawing.
    double scale = 1;
    /// About how many times as long as wide a patch may be. Those in a strip between two curves
    /// may be eight times longer still.
    double elongation = 12;
    /// Sides that Geometry::make_periodic() is to join later may miss each other by this much.
    double periodic_tolerance = 0;
  };

  /// The patches, with tags as `boundaries`, the names of labels as `regions`, and the periodic
  /// pairs joined. A triangle is a patch with a collapsed side.
  Geometry<2> geometry;
  /// For each patch, an index into Drawing::labels, or no_label.
  std::vector<unsigned int> labels;
  /// For each curve, the boundary ids on it.
  std::vector<std::vector<unsigned int>> boundary_ids;
  /// For each curve, the pairs of patch and side on it, also inside the domain.
  std::vector<std::vector<std::pair<unsigned int, unsigned int>>> sides;
  /// For each of Drawing::points, the corner that it became, unless it is outside the domain.
  std::vector<std::optional<Point<2>>> points;
  /// A point of the drawing in each face that had neither label nor hole.
  std::vector<Point<2>> unlabelled_faces;
  /// The ends of curves that meet no other curve, in the coordinates of the drawing.
  std::vector<Point<2>> loose_ends;
  /// The area of the domain, from its curves alone and times the square of the scale.
  double area = 0;
  /// For each label and then each hole, a number for the face that it marks, or 0 for none.
  std::vector<unsigned int> marked_faces = {};
};

/// Fills the faces of a drawing with patches. The result is the same on every rank. Throws
/// ExcInvalidInput, with coordinates, if no face is left, if a face lacks a label, or if a periodic
/// pair does not fit.
DrawingPatches make_patches(const Drawing &drawing,
                            const DrawingPatches::AdditionalData &data = {});
} // namespace dealieti
