#pragma once

#include <deal.IETI/numerics/piecewise_function.h>

#include <array>
#include <memory>
#include <vector>

namespace dealieti
{
/// What vanishes across the plane of a planar body.
enum class Plane
{
  /// ε_zz = 0, as in a long dam.
  strain,
  /// σ_zz = 0, as in a thin sheet.
  stress
};

/// Linear elasticity: -div σ = f, with σ = λ tr(ε) I + 2 μ ε and ε = sym(∇u) - α ΔT I.
///
///     ElasticityProblem<2> problem;
///     problem.elastic_modulus = 210e9;
///     problem.clamp(geometry.boundaries.at("left"));
///     problem.displacement[1].set(geometry.boundaries.at("bottom"), 0.); // Rollers.
///     problem.traction[0].set(geometry.boundaries.at("right"), 1e6);
///
/// All functions but the exact solution are scalar, and a vector has one for each component. A load
/// without a function is zero. In the plane, forces are for a unit of thickness.
template <int dim>
struct ElasticityProblem
{
  /// Holds all components at zero on some boundary ids.
  void clamp(const std::vector<unsigned int> &boundary_ids)
  {
    for (PiecewiseFunction<dim> &component : displacement)
      component.set(boundary_ids, 0.);
  }

  /// Young's modulus E > 0, by patch of the geometry.
  PiecewiseFunction<dim> elastic_modulus;
  /// By patch of the geometry. It is above -1 and below 0.5, and in plane stress may be 0.5.
  PiecewiseFunction<dim> poisson_ratio = 0.3;
  /// It has no meaning for a volume.
  Plane plane = Plane::strain;
  /// f, by patch of the geometry.
  std::array<PiecewiseFunction<dim>, dim> body_force;
  /// By boundary id. A component is loose wherever it has no function.
  std::array<PiecewiseFunction<dim>, dim> displacement;
  /// σ n, by boundary id. It acts on the loose components.
  std::array<PiecewiseFunction<dim>, dim> traction;
  /// By boundary id. It adds -p n to the traction.
  PiecewiseFunction<dim> pressure;
  /// α, by patch of the geometry.
  PiecewiseFunction<dim> thermal_expansion;
  /// By patch of the geometry. ΔT is this less `reference_temperature`, and zero where it has no
  /// function.
  PiecewiseFunction<dim> temperature;
  /// The temperature at which there is no thermal strain.
  double reference_temperature = 0;
  /// Optional, with `dim` components: the errors are measured against it.
  std::shared_ptr<const Function<dim>> exact_solution;
};
} // namespace dealieti
