#pragma once

#include <deal.IETI/numerics/form_data.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_problem.h>

#include <algorithm>
#include <array>
#include <vector>

namespace dealieti::internal
{
/// The fields at a batch of points, by direction and point.
struct MagneticState
{
  std::array<std::vector<double>, 2> b, h;
  /// ∂H_i/∂B_i.
  std::array<std::vector<double>, 2> slope;
  /// ∂H_x/∂B_y.
  std::vector<double> cross_slope;
  /// H_c.
  std::array<std::vector<double>, 2> coercivity;
  /// In a saturating medium: the flux density in the iron, and H/B and dH/dB there.
  std::vector<double> iron_b, iron_nu, iron_slope;
};

/// All that holds on one patch: how B follows from u, how H follows from B, and J.
struct MagneticMedium
{
  /// A = u times this, and B = ±(∂u/∂y, -∂u/∂x) times this.
  double potential_factor(const Point<2> &point) const
  {
    return is_axisymmetric ? 1 / (2 * numbers::PI * scale * std::max(point[0], 1e-100)) : 1;
  }

  /// The sign in B.
  double handedness() const { return is_axisymmetric ? -1 : 1; }

  double current_density(const Point<2> &point) const
  {
    return uniform_current + (radial_current != 0 ? radial_current / point[0] : 0);
  }

  /// Fills only B.
  void find_flux_density(const FormInput<2> &input, MagneticState &state) const;
  /// Fills all of the state.
  void respond(const FormInput<2> &input, MagneticState &state) const;

  /// The energy and the coenergy density at a point of a full state, without the term of a wire.
  std::array<double, 2> energy_densities(const MagneticState &state, unsigned int q) const;

  /// Whether H(B) is the same at all points.
  bool is_homogeneous() const;
  /// Whether the field exerts no force on it but that on its current.
  bool is_nonmagnetic() const;

  /// The curve is that of the whole stack if the sheets lie in the plane.
  MagneticMaterial material;
  std::array<const Function<2> *, 2> permeability{};
  MagnetostaticProblem::Exterior exterior;
  bool is_axisymmetric = false;
  /// u = 2π scale r A. It differs from 1 only beyond a periodic side at another radius.
  double scale = 1;
  /// J = uniform_current + radial_current / r.
  double uniform_current = 0;
  double radial_current = 0;
  /// ∫ J dS.
  double current = 0;
  /// Wire::energy_coefficient().
  double wire_coefficient = 0;
  /// What makes the energy of a saturating magnet vanish where H does.
  double magnet_energy = 0;

private:
  void respond_linearly(const FormInput<2> &input, MagneticState &state) const;
  void respond_by_curve(MagneticState &state) const;
  void find_coercivity(const FormInput<2> &input, MagneticState &state) const;
};
} // namespace dealieti::internal
