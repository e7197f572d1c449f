#pragma once

#include <deal.IETI/numerics/piecewise_function.h>

#include <array>
#include <memory>

namespace dealieti
{
/// The problem -div(ν K ∇u) + r u = f. On each part of the boundary u is given, or the flux
///
///     ν K ∇u · n = g + α (u_∞ - u).
///
/// A wall that is held at 90 degrees on one side and cooled by air on the other is
///
///     DiffusionProblem<2> problem;
///     problem.dirichlet = 90.;
///     problem.robin.set(geometry.boundaries.at("right"), 25.);
///     problem.ambient = 20.;
///
/// On a connected piece of the domain that has no Dirichlet boundary, no r and no α, the data must
/// balance, and the solution is the one with mean zero. A coefficient or an exact solution without
/// `gradient()` is differentiated numerically.
template <int dim>
struct DiffusionProblem
{
  /// ν > 0, by patch of the geometry. A CoefficientLaw makes it depend on u or |∇u|.
  PiecewiseFunction<dim> coefficient = 1.;
  /// f, by patch of the geometry.
  PiecewiseFunction<dim> source = 0.;
  /// u, by boundary id. It holds wherever neither `neumann` nor `robin` has a function.
  PiecewiseFunction<dim> dirichlet = 0.;
  /// g, by boundary id.
  PiecewiseFunction<dim> neumann;
  /// Optional: the errors are measured against it.
  std::shared_ptr<const Function<dim>> exact_solution;
  /// The entries of the symmetric, positive definite K, by patch of the geometry. One that has no
  /// function is that across the diagonal or, failing that, that of the identity.
  std::array<std::array<PiecewiseFunction<dim>, dim>, dim> tensor = {};
  /// r ≥ 0, by patch of the geometry.
  PiecewiseFunction<dim> reaction = 0.;
  /// α ≥ 0, by boundary id.
  PiecewiseFunction<dim> robin = {};
  /// u_∞, by boundary id.
  PiecewiseFunction<dim> ambient = 0.;
  /// Whether the planar domain, which then lies in x ≥ 0, is the section of a body that turns about
  /// the y axis. Sides on the axis take no condition, and integrals are over the whole body.
  bool is_axisymmetric = false;
  /// Optional: where the steps start if ν depends on the solution. It must be continuous.
  std::shared_ptr<const Function<dim>> initial_guess = nullptr;
};
} // namespace dealieti
