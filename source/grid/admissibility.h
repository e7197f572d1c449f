#pragma once

#include "grid/planar_layout.h"

namespace dealieti::internal
{
/// The smallest singular value of the matrix that has the B-splines' values at each point as a row.
double smallest_singular_value(const KnotVector &knots, const std::vector<double> &points);

/// Nests the interfaces of a layout, and returns the patches that must be split before it can be
/// used: those whose T-junctions are too close for their knots, by the `margin` on the singular
/// value, and with `consistent` also those that are coarser than a neighbour of higher coefficient.
///
/// Where splitting would never bring the two sides into line, a side gets C⁰ knots instead.
std::vector<bool> nest_and_find_inadmissible(PlanarLayout &layout,
                                             const std::vector<double> &coefficients, double margin,
                                             bool consistent);

/// Whether the values at 0, 1/2 and 1 and the means over both halves are independent on these
/// B-splines, as they must be where all five are primal.
bool half_means_are_independent(const KnotVector &knots);

/// The volumes that must be split before a layout can be used: those with too few functions to
/// take a value at a hanging vertex, and with `consistent` also those that are coarser than a
/// neighbour of higher coefficient.
std::vector<bool> find_inadmissible_volumes(const PatchLayout<3> &layout,
                                            const std::vector<double> &coefficients,
                                            bool consistent);
} // namespace dealieti::internal
