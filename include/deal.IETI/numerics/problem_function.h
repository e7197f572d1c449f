#pragma once

#include <deal.IETI/numerics/piecewise_function.h>

#include <string>
#include <vector>

namespace dealieti
{
/// What a function is to its problem. ExcInvalidInput::option() gives these names.
enum class FunctionRole
{
  /// A positive factor of the flux, by patch of the geometry.
  coefficient,
  /// By patch of the geometry.
  source,
  /// Fixed values, by boundary id.
  dirichlet,
  /// A given flux, by boundary id.
  neumann,
  /// What errors are measured against.
  exact_solution,
  /// A factor of u that is not negative, by patch of the geometry.
  reaction,
  /// The same by boundary id.
  robin,
  /// The value towards which a Robin condition draws u, by boundary id.
  ambient
};

/// One of the functions that a WeakForm is made of.
template <int dim>
struct ProblemFunction
{
  /// What it is.
  FunctionRole role;
  /// Where it applies.
  PiecewiseFunction<dim> functions;
};

/// Whether a function is a Functions::ConstantFunction.
template <int dim>
bool is_constant(const Function<dim> *function)
{
  return dynamic_cast<const Functions::ConstantFunction<dim> *>(function) != nullptr;
}

/// A component's values at points of a patch of the geometry. Throws ExcInvalidInput, with the role
/// as its option, for a null pointer, a value that is not finite or one of a sign that the role
/// does not allow.
template <int dim>
void sample_values(const Function<dim> *function, FunctionRole role, unsigned int geometry_patch,
                   const std::vector<Point<dim>> &points, std::vector<double> &values,
                   unsigned int component = 0);

/// A component's gradients. If the function's class has neither a `gradient()` nor a
/// `gradient_list()` of its own, they come from differences over the length `step`.
template <int dim>
void sample_gradients(const Function<dim> &function, const std::vector<Point<dim>> &points,
                      double step, std::vector<Tensor<1, dim>> &gradients,
                      unsigned int component = 0);
} // namespace dealieti
