#pragma once

#include "grid/box_search.h"
#include "grid/patch_layout.h"

#include <optional>
#include <utility>
#include <vector>

namespace dealieti::internal
{
/// Finds the patch of a layout that holds a point. An R-tree leads to the patch of the geometry,
/// and the tree of its splits from there.
template <int dim>
class PointLocator
{
public:
  /// That of a layout, which is made at the first call and serves its refinements too.
  static const PointLocator &of(const PatchLayout<dim> &layout);

  explicit PointLocator(const Geometry<dim> &geometry);

  /// The patch, and the point's parameter in it. Between patches it is the lowest-numbered.
  std::optional<std::pair<unsigned int, Point<dim>>> locate(const PatchLayout<dim> &layout,
                                                            const Point<dim> &point) const;

private:
  std::vector<Box<dim>> widened_boxes(const Geometry<dim> &geometry);

  std::vector<double> tolerances;
  BoxSearch<dim> search;
};

/// The lowest-numbered patch that holds a parameter of patch g of the geometry.
template <int dim>
unsigned int patch_at_parameter(const PatchLayout<dim> &layout, unsigned int g,
                                const Point<dim> &parameter);
} // namespace dealieti::internal
