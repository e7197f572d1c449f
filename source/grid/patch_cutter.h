#pragma once

#include "splines/knot_insertion.h"

#include <deal.IETI/grid/patch.h>

#include <map>

namespace dealieti::internal
{
/// Halves patches. It remembers its results, so that like patches share their knots.
class PatchCutter
{
public:
  /// One half of a patch, with the knot spans in that direction halved too.
  template <int dim>
  Patch<dim> half(Patch<dim> patch, unsigned int direction, bool upper);

private:
  struct Halves
  {
    /// Held so that the addresses in the key stay taken.
    std::array<KnotVector, 2> parent;
    KnotVector knots;
    KnotVector own_knots;
  };

  KnotPool pool;
  std::map<std::tuple<const void *, const void *, bool>, Halves> known;
};
} // namespace dealieti::internal
