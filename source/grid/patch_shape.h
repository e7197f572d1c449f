#pragma once

#include <deal.IETI/grid/side_interval.h>
#include <deal.IETI/splines/nurbs_patch.h>

#include <array>
#include <optional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// A box with sides along the axes: its lower and its upper corner.
template <int dim>
using Box = std::pair<Point<dim>, Point<dim>>;

/// The smallest box around the points, grown by `margin`.
template <int dim>
Box<dim> box_around(const std::vector<Point<dim>> &points, double margin);

template <int dim>
bool contains(const Box<dim> &box, const Point<dim> &point)
{
  for (unsigned int d = 0; d < dim; ++d)
    if (!(point[d] >= box.first[d] && point[d] <= box.second[d]))
      return false;
  return true;
}

/// The length in each direction of a part of a patch, as the mean over three parameter lines in the
/// plane and nine in a volume.
template <int dim>
std::array<double, dim> mean_lengths(const NURBSPatch<dim> &patch, const Point<dim> &lower,
                                     const Tensor<1, dim> &extent);

/// What matching needs to know about a whole patch.
template <int dim>
struct PatchShape
{
  /// Throws ExcInvalidInput if the patch is folded or flat.
  explicit PatchShape(const NURBSPatch<dim> &patch);

  /// The area or the volume.
  double area = 0;
  /// 1 if the map keeps the orientation, and -1 for a left-handed one.
  double orientation = 1;
  /// The shortest of the mean lengths.
  double size = 0;
  /// The distance below which rounding cannot tell points of this patch apart.
  double resolution = 0;
};

/// One side of a patch, as a curve on [0, 1], or one knot span of it.
class SideCurve
{
public:
  SideCurve(const NURBSPatch<2> &patch, unsigned int side);

  Point<2> value(const double t) const { return patch->value(on_side(side, t)); }

  const std::vector<Point<2>> &control_points() const { return points; }

  const Point<2> &end_point(const unsigned int end) const { return ends[end]; }

  double end_parameter(const unsigned int end) const { return knots().breakpoints()[spans[end]]; }

  /// One span of a whole side, with the same parameters.
  SideCurve span(unsigned int number) const;

  const KnotVector &knots() const { return patch->knots(along(side)); }

  /// The parameter of the nearest point, if that is within `radius`.
  std::optional<double> project(const Point<2> &point, double radius) const;

private:
  SideCurve() = default;

  const NURBSPatch<2> *patch = nullptr;
  unsigned int side = 0;
  /// The first span, and the one after the last.
  std::array<unsigned int, 2> spans{};
  std::vector<Point<2>> points;
  std::array<Point<2>, 2> ends;
};
} // namespace dealieti::internal
