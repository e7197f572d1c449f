#pragma once

#include <deal.IETI/splines/knot_vector.h>

#include <deal.II/base/point.h>

#include <array>

namespace dealieti
{
/// One patch of a PatchMesh: a box in the parameter square of a patch of the Geometry, with the
/// knots of its B-splines. Its own parameters run from 0 to 1 over that box.
template <int dim>
struct Patch
{
  /// The number, in the Geometry, of the patch that it is a part of.
  unsigned int geometry_patch;
  /// The lower corner of the box.
  Point<dim> lower;
  /// The lengths of the sides of the box.
  Tensor<1, dim> extent;
  /// The knots in each direction.
  std::array<KnotVector, dim> knots;
  /// Those knots that were not inserted for a neighbour's sake. Splitting halves their spans.
  std::array<KnotVector, dim> own_knots;

  /// The degree of the B-splines.
  unsigned int degree() const { return knots[0].degree(); }

  /// The number of B-splines in each direction.
  std::array<unsigned int, dim> size() const
  {
    return {knots[0].n_functions(), knots[1].n_functions()};
  }

  /// The number of B-splines. They are numbered with the first direction fastest.
  unsigned int n_dofs() const { return size()[0] * size()[1]; }

  /// The parameter in the geometry's patch that belongs to one of this patch.
  Point<dim> to_geometry(const Point<dim> &parameter) const
  {
    return lower + schur_product(extent, parameter);
  }
};

namespace internal
{
/// About how many nanoseconds it takes to assemble, condense and solve on a patch.
inline double work_estimate(const Patch<2> &patch)
{
  const double n = patch.n_dofs();
  const double p = patch.degree();
  return 3e4 + 50 * n * (p + 1) * (p + 1) + 0.4 * n * std::sqrt(n) * p * p * p;
}
} // namespace internal
} // namespace dealieti
