#pragma once

#include <deal.IETI/numerics/piecewise_function.h>

#include <memory>

namespace dealieti
{
/// The problem -div(ν ∇u) = f, with u or ν ∂u/∂n given on the boundary.
///
/// On a connected piece of the domain that has no Dirichlet boundary, the data must balance, and
/// the solution is the one with mean zero. A coefficient or an exact solution without `gradient()`
/// is differentiated numerically.
template <int dim>
struct DiffusionProblem
{
  /// ν > 0, by patch of the geometry.
  PiecewiseFunction<dim> coefficient = 1.;
  /// f, by patch of the geometry.
  PiecewiseFunction<dim> source = 0.;
  /// u, by boundary id. It holds wherever `neumann` has no function.
  PiecewiseFunction<dim> dirichlet = 0.;
  /// ν ∂u/∂n, by boundary id.
  PiecewiseFunction<dim> neumann;
  /// Optional: the errors are measured against it.
  std::shared_ptr<const Function<dim>> exact_solution;
};
} // namespace dealieti
