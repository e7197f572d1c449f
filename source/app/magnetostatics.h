#pragma once

#include "job.h"

namespace dealieti::internal
{
/// One figure of a magnetostatic solution.
struct Quantity
{
  std::string name;
  /// Empty for the whole device.
  std::string region;
  double value;
  std::string unit;
};

/// With depth d, the stored energy W = d/2 ∫ ν |∇u|² of each region and in all. If there is a
/// current I, also that, the flux linkage Ψ = d/I ∫ J u and the inductance Ψ/I.
std::vector<Quantity>
magnetic_quantities(const Winding &winding, const Geometry<2> &geometry,
                    const std::vector<DiffusionSolver<2>::Integrals> &integrals);
} // namespace dealieti::internal
