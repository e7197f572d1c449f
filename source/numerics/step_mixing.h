#pragma once

#include <deal.IETI/fe/multi_patch_space.h>

#include <deque>
#include <functional>
#include <limits>
#include <utility>

namespace dealieti::internal
{
/// Anderson's acceleration of fixed-point steps u → u + δ(u). Among the affine combinations of the
/// last few u it finds the one whose δ, combined alike, is least, and takes the step from there.
class StepMixing
{
public:
  using Product = std::function<double(const OwnedVectors &, const OwnedVectors &)>;

  /// `dot` is summed over the ranks.
  explicit StepMixing(Product dot) : dot(std::move(dot)) {}

  /// What to add to u in place of its δ. Empty while there is no earlier step. Collective.
  OwnedVectors mixed_step(const OwnedVectors &u, const OwnedVectors &delta);

  /// Forgets the earlier steps.
  void restart() { history.clear(); }

  /// Hears the size of each δ, which need not fall every time. Returns whether it has long not.
  bool has_stalled(double size);

private:
  Product dot;
  /// u and δ, the latest first.
  std::deque<std::pair<OwnedVectors, OwnedVectors>> history;
  double least_size = std::numeric_limits<double>::infinity();
  unsigned int n_since_least = 0;
};
} // namespace dealieti::internal
