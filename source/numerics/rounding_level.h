#pragma once

#include "numerics/norms.h"

#include <vector>

namespace dealieti::internal
{
/// How large the indicators of a solution can be from rounding alone. The same on all ranks.
class RoundingLevel
{
public:
  RoundingLevel() = default;

  /// Collective.
  template <int dim>
  RoundingLevel(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                const VectorsView &solution, const OwnedList<PatchIntegrals> &integrals,
                bool weighted);

  /// Whether each indicator is at most `factor` times what rounding gives.
  bool explains(const Vector<double> &indicators, double factor = 1) const;

  /// Whether the indicators may come from rounding and from an iteration with this tolerance.
  bool may_explain(const Vector<double> &indicators, double tolerance) const;

private:
  /// The indicator of a function as large as the solution that varies across each patch.
  double scale = 0;
  Vector<double> by_patch;
};
} // namespace dealieti::internal
