#pragma once

#include "entry_table.h"
#include "formulas.h"

namespace dealieti::internal
{
/// The Elasticity section.
void declare_elasticity(EntryTable &table, Settings &settings);

/// Whether an entry of that section is set. A file that lists them with their defaults, the empty
/// modulus included, does not count.
bool is_elastic(const Settings &settings);

/// Refuses entries that belong to another physics, or that mean nothing in this dimension.
void refuse_unless_only_elastic(const Settings &settings, unsigned int dimension);

/// The `dimension` expressions of `0, max(x, 1)`, with an empty one for `free`. A lone `0` or
/// `free` stands for all components.
std::vector<std::string> read_components(const std::string &text, unsigned int dimension,
                                         const Constants &constants);

/// Elasticity/Displacement with only those items that leave a component free.
TextEntry partly_free_sides(const Settings &settings, unsigned int dimension);
} // namespace dealieti::internal
