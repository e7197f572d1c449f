#pragma once

#include <deal.IETI/grid/geometry.h>

#include <vector>

namespace dealieti::internal
{
/// x ↦ to + rotation (x - from).
template <int dim>
struct RigidMotion
{
  Point<dim> operator()(const Point<dim> &x) const { return to + rotation * (x - from); }

  Point<dim> from;
  Point<dim> to;
  Tensor<2, dim> rotation;
};

/// Points of a set of boundary ids that any motion which fits must map on those of the other set:
/// the ends of its curves, or a grid on each of its faces.
std::vector<Point<2>> landmarks(const Geometry<2> &geometry, const std::vector<unsigned int> &ids,
                                double tolerance);
std::vector<Point<3>> landmarks(const Geometry<3> &geometry, const std::vector<unsigned int> &ids,
                                double tolerance);

/// The motions that map the first points on the second, and perhaps some more. The first is a
/// translation, and the others turn.
template <int dim>
std::vector<RigidMotion<dim>> candidate_motions(const std::vector<Point<dim>> &first,
                                                const std::vector<Point<dim>> &second,
                                                double tolerance);

/// How far a motion that turns also advances along its axis.
double screw_advance(const RigidMotion<3> &motion);
} // namespace dealieti::internal
