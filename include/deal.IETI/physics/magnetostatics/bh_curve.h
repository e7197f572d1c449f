#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/numbers.h>

#include <array>
#include <cstddef>
#include <vector>

namespace dealieti
{
/// μ₀ in H/m.
constexpr double vacuum_permeability = 4e-7 * numbers::PI;

/// The field strength H of a saturating material as a function of the flux density B ≥ 0.
///
/// As in FEMM, it is the natural cubic spline through the points, and goes on as a straight line
/// after the last. While the spline fails to rise, each inner point moves to the mean of itself and
/// its neighbours.
///
///     const BHCurve steel({{0, 0}, {1, 200}, {1.5, 1500}, {2, 50000}});
///     const double h = steel.field_strength(1.2);
class BHCurve
{
public:
  /// B in T and H in A/m.
  using Points = std::vector<std::array<double, 2>>;

  /// The most points that a curve may have.
  static constexpr std::size_t max_points = 1000;

  /// The origin is added if the points lack it. Throws ExcInvalidInput if no rising curve results.
  explicit BHCurve(Points points);

  /// The curve of a stack of sheets that lie in the plane and take the share `fill` of it.
  BHCurve laminated(double fill) const;

  /// H(B).
  double field_strength(double flux_density) const;
  /// The inverse of H(B).
  double flux_density(double field_strength) const;
  /// The integral of H from 0 to B, in J/m³.
  double energy_density(double flux_density) const;

  /// Writes H/B and dH/dB for `n` values of B. It is fastest if neighbouring values are close.
  void evaluate(std::size_t n, const double *flux_densities, double *reluctivities,
                double *slopes) const;

  /// The points that the spline runs through.
  const Points &points() const { return knots; }

private:
  /// H = Σ c_i (B - start)^i, and its integral up to `start`.
  struct Piece
  {
    double start;
    std::array<double, 4> c;
    double energy;
  };

  bool fit_rising_spline();
  std::size_t find_piece(double flux_density) const;

  Points knots;
  std::vector<Piece> pieces;
};
} // namespace dealieti
