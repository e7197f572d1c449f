#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/point.h>

#include <array>
#include <optional>
#include <set>
#include <utility>

namespace dealieti
{
/// A stretch of one side of a patch, in the parameter that runs along that side. In a volume it is
/// a whole face, from 0 to 1.
struct SideInterval
{
  /// The number of the patch.
  unsigned int patch;
  /// 0 and 1 are t_0 = 0 and 1; 2 and 3 are t_1 = 0 and 1; 4 and 5 are t_2 = 0 and 1.
  unsigned int side;
  /// Where it starts.
  double begin;
  /// Where it ends.
  double end;
};

namespace internal
{
constexpr unsigned int sides_per_patch = 4;

/// The direction that runs along a side.
constexpr unsigned int along(const unsigned int side)
{
  return 1 - side / 2;
}

/// The direction that crosses a side.
constexpr unsigned int across(const unsigned int side)
{
  return side / 2;
}

/// The point of the unit square at `position` along a side.
inline Point<2> on_side(const unsigned int side, const double position)
{
  Point<2> parameter;
  parameter[along(side)] = position;
  parameter[across(side)] = side % 2;
  return parameter;
}

/// The corner, in lexicographic order, at the start (0) or the end (1) of a side.
constexpr unsigned int corner_of(const unsigned int side, const unsigned int end)
{
  return side < 2 ? side + 2 * end : end + 2 * (side - 2);
}

/// How the parameters of one patch run in another where they meet: direction d is the other's
/// `axis[d]`, backwards if `reversed[d]`.
template <int dim>
struct Orientation
{
  std::array<unsigned char, dim> axis;
  std::array<bool, dim> reversed;
};

/// Two faces of volumes that are the same surface, point for point.
struct FaceJoint
{
  unsigned int patch;
  unsigned int face;
  unsigned int other_patch;
  unsigned int other_face;
  /// For the direction across the face, `axis` is the one across the other face.
  Orientation<3> orientation;
};

/// Two stretches that are the same curve, each point of one at the proportional parameter of the
/// other. The first runs forwards; the second may run backwards.
struct Joint
{
  SideInterval first;
  SideInterval second;
};

/// Stretches of the boundary, or two faces, on which functions are equal up to a sign.
struct Seam
{
  FaceJoint faces() const
  {
    return {joint.first.patch, joint.first.side, joint.second.patch, joint.second.side,
            orientation};
  }

  Joint joint;
  /// For faces, as in FaceJoint.
  Orientation<3> orientation;
  int sign;
  /// Whether it takes more than a translation to lay one on the other.
  bool turns;
};

/// A patch and one of its sides.
using PatchSide = std::pair<unsigned int, unsigned int>;
/// Two sides, the lower first.
using SidePair = std::pair<PatchSide, PatchSide>;

inline SidePair sides_of(const Joint &joint)
{
  const PatchSide first(joint.first.patch, joint.first.side);
  const PatchSide second(joint.second.patch, joint.second.side);
  return second < first ? SidePair(second, first) : SidePair(first, second);
}

/// The part of a named curve or surface that lies inside the domain.
struct InnerBoundary
{
  std::set<SidePair> joints;
  /// A patch that it runs through, away from the sides.
  std::optional<unsigned int> crossed_patch;
};
} // namespace internal
} // namespace dealieti
