#pragma once

#include <deal.IETI/base/config.h>

#include <vector>

namespace dealieti::internal
{
/// Improves on `owners`, which cuts the list of patches into consecutive parts, if a few heavy
/// patches make those unequal. The heavy ones go each to the rank that has least, and the others
/// fill up the ranks in their order, so that most neighbours stay together.
void spread_heavy_patches(const std::vector<int> &weights, unsigned int n_ranks,
                          std::vector<unsigned int> &owners);
} // namespace dealieti::internal
