#pragma once

#include "grid/patch_shape.h"

#include <array>
#include <vector>

namespace dealieti::internal
{
constexpr unsigned int faces_per_patch = 6;

/// One face of a volume, as a surface. Its parameters are those of the patch, of which one is
/// fixed.
class FaceSurface
{
public:
  /// A point of the surface and the plane that touches it there.
  struct Frame
  {
    Point<3> parameter;
    Point<3> point;
    /// The derivatives by the two directions().
    std::array<Tensor<1, 3>, 2> tangents;
    /// The gradients of those two parameters within the surface. Zero at a singular point.
    std::array<Tensor<1, 3>, 2> gradients;
    /// Of length 1 and out of the volume. Zero at a singular point.
    Tensor<1, 3> normal;
  };

  /// `orientation` is that of PatchShape.
  FaceSurface(const NURBSPatch<3> &patch, unsigned int side, double orientation);

  /// The two directions that run along the face.
  std::array<unsigned int, 2> directions() const
  {
    return {(across(side) + 1) % 3, (across(side) + 2) % 3};
  }

  const KnotVector &knots(const unsigned int i) const { return patch->knots(directions()[i]); }

  /// The patch's parameter at `s` and `t` along the directions().
  Point<3> parameter(double s, double t) const;

  /// All parameters of the face.
  Box<3> whole() const { return {parameter(0, 0), parameter(1, 1)}; }

  Point<3> value(const Point<3> &parameter) const { return patch->value(parameter); }

  /// The frame at a parameter, as a limit from inside `range`.
  Frame frame(const Point<3> &parameter, const Box<3> &range) const;

  /// The nearest point that descent from `start` finds among the parameters in `range`.
  Frame project(const Point<3> &point, const Point<3> &start, const Box<3> &range) const;

  /// To first order, how far a point lies from the rim of `range`.
  double depth(const Frame &frame, const Box<3> &range) const;

  /// The second fundamental form K: a step v in the tangent plane rises by v·K v / 2 along the
  /// normal.
  Tensor<2, 3> curvature(const Frame &frame) const;

  /// The sign that turns the cross product of the tangents outwards.
  double outward_sign() const { return sign; }

private:
  const NURBSPatch<3> *patch;
  unsigned int side;
  double sign;
};

/// Rising parameters from 0 to 1 that divide each span between `breakpoints` into `n_parts`.
std::vector<double> divide_spans(const std::vector<double> &breakpoints, unsigned int n_parts);

/// Whether the map stays within `tolerance` along `direction` on a part, as in
/// TensorIndex::parts().
bool stays_constant(const NURBSPatch<3> &patch, const std::array<unsigned int, 3> &part,
                    unsigned int direction, double tolerance);
} // namespace dealieti::internal
