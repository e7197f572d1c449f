#pragma once

#include <algorithm>

namespace dealieti::internal
{
/// Cutting long patches is cheap while the first mesh, with all its splits, has no more functions
/// than this. `n_uncut` is the number that it would have without the cuts.
inline double most_functions_after_cuts(const double n_uncut)
{
  return std::min(100'000., 200 * n_uncut);
}
} // namespace dealieti::internal
