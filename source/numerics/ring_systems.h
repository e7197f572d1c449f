#pragma once

#include "lac/condensation.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/solver/solver_ietidp.h>

#include <memory>
#include <vector>

namespace dealieti::internal
{
/// Hands the solver the patches' matrices, and after them the blocks of the rings. Collective.
void initialize_with_rings(const RingSubdomains &rings, const InterfaceConstraints &constraints,
                           OwnedList<std::shared_ptr<const Condensation>> condensations,
                           SolverIETIDP &solver);

/// While it lives, a solution and a load also have entries for the blocks of the rings, as such a
/// solver expects.
class VectorsWithRings
{
public:
  /// `rings` may be null. Collective.
  VectorsWithRings(const RingSubdomains *rings, OwnedVectors &solution, OwnedVectors &loads);
  ~VectorsWithRings();
  VectorsWithRings(const VectorsWithRings &) = delete;
  VectorsWithRings &operator=(const VectorsWithRings &) = delete;

private:
  std::size_t n_patches;
  OwnedVectors &solution;
  OwnedVectors &loads;
};

/// sqrt(∫ ν |∇u|²) over all rings, or 0 if `rings` is null. Collective.
double norm_in_rings(const RingSubdomains *rings, const VectorsView &u);
} // namespace dealieti::internal
