#pragma once

#include "settings.h"

#include <deal.IETI/grid/geometry.h>

#include <string>
#include <vector>

namespace dealieti::internal
{
struct Item;

/// The name that an item gives to patches or sides. Refuses one that lists could not use.
std::string new_name(const Item &item);

/// Cuts the geometry along the named curves or surfaces inside it that Dirichlet lists, and refuses
/// those that Neumann lists. Adds a warning for each slit, whether from this or from the file.
template <int dim>
void open_inner_boundaries(Geometry<dim> &geometry, Settings &settings);

/// Refuses a list that uses a name which the geometry lacks, and gives `reason` for the lack.
template <int dim>
void explain_missing_names(const Geometry<dim> &geometry, const Settings &settings,
                           const std::string &reason);
} // namespace dealieti::internal
