#pragma once

#include <deal.IETI/splines/knot_vector.h>

#include <deal.II/base/point.h>
#include <deal.II/base/tensor.h>

#include <array>
#include <optional>
#include <vector>

namespace dealieti
{
/// A B-spline or NURBS map of the unit square or cube: x(t) = Σ w_i c_i B_i(t) / Σ w_i B_i(t).
///
/// Sides are numbered as deal.II's faces: 2 d is t_d = 0, and 2 d + 1 is t_d = 1.
///
///     const KnotVector linear(1, 1);
///     const NURBSPatch<2> trapezium({linear, linear}, {{0, 0}, {3, 0}, {1, 1}, {2, 1}});
///     const Point<2> centre = trapezium.value({0.5, 0.5});
template <int dim>
class NURBSPatch
{
public:
  /// The map and its derivatives at one parameter.
  struct Derivatives
  {
    /// x.
    Point<dim> point;
    /// Entry [i][a] is ∂x_i/∂t_a.
    Tensor<2, dim> jacobian;
    /// Entry [i][a][b] is ∂²x_i/∂t_a∂t_b.
    Tensor<3, dim> hessian;
  };

  /// Control points are Cartesian, with the first direction fastest. No weights means B-splines.
  /// Throws ExcInvalidInput for wrong counts, numbers that are not finite and weights ≤ 0.
  NURBSPatch(std::array<KnotVector, dim> knots, std::vector<Point<dim>> control_points,
             std::vector<double> weights = {});

  /// The knots of one direction.
  const KnotVector &knots(const unsigned int direction) const { return knot_vectors[direction]; }

  /// The c_i.
  const std::vector<Point<dim>> &control_points() const { return points; }

  /// The w_i.
  const std::vector<double> &weights() const { return point_weights; }

  /// Whether the weights differ.
  bool is_rational() const { return rational; }

  /// The point x(t).
  Point<dim> value(const Point<dim> &parameter) const;

  /// The map with up to two derivatives.
  Derivatives derivatives(const Point<dim> &parameter, unsigned int order) const
  {
    return derivatives(parameter, order, parameter);
  }

  /// The same, as a limit from the knot span that holds `inside`.
  Derivatives derivatives(const Point<dim> &parameter, unsigned int order,
                          const Point<dim> &inside) const;

  /// The parameter of a point within `tolerance` of `point`, if the patch has one.
  std::optional<Point<dim>> find_parameter(const Point<dim> &point, double tolerance) const;

  /// The part between two parameters as a patch of its own.
  NURBSPatch restricted(const Point<dim> &lower, const Point<dim> &upper) const;

  /// What homogeneous() is measured from: zero, unless the patch is far away for its size.
  const Point<dim> &origin() const { return reference_point; }

  /// The numbers w_i (c_i - origin()) for a component below `dim`, and w_i for component `dim`.
  const std::vector<double> &homogeneous(const unsigned int component) const
  {
    return homogeneous_points[component];
  }

private:
  std::array<KnotVector, dim> knot_vectors;
  std::vector<Point<dim>> points;
  std::vector<double> point_weights;
  bool rational = false;
  Point<dim> reference_point;
  std::array<std::vector<double>, dim + 1> homogeneous_points;
};

namespace internal
{
/// The patch of knots that need not be open, cut to where their B-splines sum to one.
template <int dim>
NURBSPatch<dim> make_patch(const std::array<unsigned int, dim> &degrees,
                           const std::array<std::vector<double>, dim> &knots,
                           const std::vector<Point<dim>> &control_points,
                           const std::vector<double> &weights);
} // namespace internal
} // namespace dealieti
