#pragma once

#include "lac/compressed_rows.h"
#include "lac/elimination_plan.h"

namespace dealieti::internal
{
/// An order of elimination with little fill, as a tree of groups that are eliminated together.
///
/// No group has unknowns on both sides of `n_leading`. With `leading_first`, each later unknown
/// waits for all the leading ones that it is coupled to. The root is empty.
Dissection find_supernodes(const CompressedRows &matrix, unsigned int n_leading,
                           bool leading_first);
} // namespace dealieti::internal
