#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/diffusion_problem.h>

#include <optional>
#include <vector>

namespace dealieti
{
/// Sets the coefficients of the fixed functions, by interpolating `boundary_values` (by boundary
/// id) at the Greville points of each Dirichlet side. A vertex takes the value from the lowest
/// boundary id that touches it. Collective.
template <int dim>
void interpolate_boundary_values(const MultiPatchSpace<dim> &space,
                                 const PiecewiseFunction<dim> &boundary_values,
                                 PatchVectors &solution);

/// The same for OwnedVectors.
template <int dim>
void interpolate_boundary_values(const MultiPatchSpace<dim> &space,
                                 const PiecewiseFunction<dim> &boundary_values,
                                 OwnedVectors &solution);

/// The L2 projection of a function onto the continuous splines, without regard to Dirichlet
/// boundaries. It stands in for VectorTools::interpolate(), which needs nodes. Collective.
template <int dim>
PatchVectors project(const MultiPatchSpace<dim> &space, const Function<dim> &function);

/// The same into OwnedVectors.
template <int dim>
void project(const MultiPatchSpace<dim> &space, const Function<dim> &function,
             OwnedVectors &result);

/// The same function in a space that was made from the same mesh after refining it. Collective.
template <int dim>
OwnedVectors transfer(const MultiPatchSpace<dim> &from, const VectorsView &solution,
                      const MultiPatchSpace<dim> &to);

/// The same for PatchVectors.
template <int dim>
PatchVectors transfer(const MultiPatchSpace<dim> &from, const PatchVectors &solution,
                      const MultiPatchSpace<dim> &to)
{
  return transfer(from, VectorsView(solution), to);
}

/// A function at one point.
template <int dim>
struct PointValue
{
  double value;            ///< u.
  Tensor<1, dim> gradient; ///< ∇u. On an interface, as seen from one of the patches.
  unsigned int patch;      ///< The patch of the mesh that holds the point.
};

/// A component of the solution at each point, or nothing for a point outside the domain. All ranks
/// pass the same points and get all results.
template <int dim>
std::vector<std::optional<PointValue<dim>>>
evaluate_at_points(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                   const std::vector<Point<dim>> &points, unsigned int component = 0);

/// The same for PatchVectors.
template <int dim>
std::vector<std::optional<PointValue<dim>>>
evaluate_at_points(const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                   const std::vector<Point<dim>> &points, const unsigned int component = 0)
{
  return evaluate_at_points(space, VectorsView(solution), points, component);
}

/// Dörfler marking: flags for the fewest patches whose squared indicators sum to more than
/// `fraction` of the total, and for those that tie with the last of them. `indicators` has an entry
/// for every patch, of which those of this rank are read. All ranks get all flags.
template <int dim>
std::vector<bool> mark_patches(const MultiPatchSpace<dim> &space, const Vector<double> &indicators,
                               double fraction);
} // namespace dealieti
