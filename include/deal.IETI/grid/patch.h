#pragma once

#include <deal.IETI/splines/knot_vector.h>

#include <deal.II/base/point.h>

#include <array>

namespace dealieti
{
/// One patch of a PatchMesh: a box in the parameter square or cube of a patch of the Geometry, with
/// the knots of its B-splines. Its own parameters run from 0 to 1 over that box.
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
    std::array<unsigned int, dim> counts;
    for (unsigned int d = 0; d < dim; ++d)
      counts[d] = knots[d].n_functions();
    return counts;
  }

  /// The number of B-splines. They are numbered with the first direction fastest.
  unsigned int n_dofs() const
  {
    unsigned int product = 1;
    for (const KnotVector &direction : knots)
      product *= direction.n_functions();
    return product;
  }

  /// The parameter in the geometry's patch that belongs to one of this patch.
  Point<dim> to_geometry(const Point<dim> &parameter) const
  {
    return lower + schur_product(extent, parameter);
  }
};

namespace internal
{
/// About how many nanoseconds it takes to assemble, condense and solve on a patch.
template <int dim>
double work_estimate(const Patch<dim> &patch)
{
  const double n = patch.n_dofs();
  const double p = patch.degree();
  if (dim == 3)
    return 1e5 + 50 * n * (p + 1) * (p + 1) * (p + 1) + 0.3 * n * n * p * p;
  return 3e4 + 50 * n * (p + 1) * (p + 1) + 0.4 * n * std::sqrt(n) * p * p * p;
}
} // namespace internal
} // namespace dealieti
