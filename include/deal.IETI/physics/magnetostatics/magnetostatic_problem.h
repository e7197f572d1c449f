#pragma once

#include <deal.IETI/numerics/piecewise_function.h>

#include <vector>

namespace dealieti
{
/// μ₀ in H/m.
constexpr double vacuum_permeability = 4e-7 * numbers::PI;

/// A planar device with linear materials and currents across the plane, in SI units. The unknown u
/// is the vector potential across the plane, B = (∂u/∂y, -∂u/∂x) and H = ν B with ν = 1 / (μ₀ μ_r).
/// Ampère's law curl H = J then reads -div(ν ∇u) = J.
///
///     MagnetostaticProblem problem;
///     problem.relative_permeability.set(geometry.regions.at("iron"), 5000.);
///     problem.current_density.assign(geometry.n_patches(), 0.);
///     problem.current_density[coil] = 2e6;
struct MagnetostaticProblem
{
  /// μ_r > 0, by patch of the geometry.
  PiecewiseFunction<2> relative_permeability = 1.;
  /// J towards the viewer on each patch of the geometry, or nothing if there are no currents.
  std::vector<double> current_density;
  /// u, by boundary id. It holds wherever `neumann` has no function.
  PiecewiseFunction<2> dirichlet = 0.;
  /// ν ∂u/∂n, by boundary id. It is the component of H along the boundary, taken clockwise.
  PiecewiseFunction<2> neumann;
  /// All currents count as one winding with this many turns.
  double turns = 1;
  /// The length of the device across the plane.
  double depth = 1;
};
} // namespace dealieti
