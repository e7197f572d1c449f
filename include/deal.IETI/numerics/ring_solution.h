#pragma once

#include <deal.IETI/fe/multi_patch_space.h>

#include <complex>
#include <vector>

namespace dealieti
{
/// A solution within a RingCoupling. The figures are those of one sector, and of unit depth.
///
///     const RingSolution gap = evaluate_ring(solver.space(), solver.solution());
///     const double torque_of_machine = gap.torque * 2 * numbers::PI / gap.sector_angle * depth;
struct RingSolution
{
  /// On each circle, u(θ) is the sum of Re(c exp(i n θ)), with both parts turned by their angles.
  struct Harmonic
  {
    double order;               ///< n.
    std::complex<double> inner; ///< c on the inner circle.
    std::complex<double> outer; ///< c on the outer circle.
  };

  /// ½ ∫ ν |∇u|².
  double energy = 0;
  /// The derivative of the energy by the inner angle, with the opposite sign and with the values on
  /// both circles held. In magnetostatics it is the counterclockwise torque on the inner part.
  double torque = 0;
  /// As given, or as found from the arcs.
  double sector_angle = 0;
  /// The same.
  double inner_radius = 0;
  /// The same.
  double outer_radius = 0;
  /// The lowest ones that the sector allows, by rising order.
  std::vector<Harmonic> harmonics;
};

/// For entry `ring` of WeakForm::rings, from the space and the solution of an AdaptiveSolver. The
/// angles are those of that solve. Collective, and all ranks get all of it.
RingSolution evaluate_ring(const MultiPatchSpace<2> &space, const VectorsView &solution,
                           unsigned int ring = 0, unsigned int n_harmonics = 0);
} // namespace dealieti
