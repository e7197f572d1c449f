#pragma once

#include "settings.h"

#include <deal.IETI/grid/geometry.h>

namespace dealieti::internal
{
/// Joins the pairs of Geometry/Periodic and Geometry/Antiperiodic.
template <int dim>
void join_listed_sides(Geometry<dim> &geometry, const Settings &settings);
} // namespace dealieti::internal
