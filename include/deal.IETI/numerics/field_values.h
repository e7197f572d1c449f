#pragma once

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/derived_field.h>
#include <deal.IETI/numerics/vector_tools.h>

#include <optional>
#include <vector>

namespace dealieti
{
/// A solution and some of its derived fields at one point.
template <int dim>
struct FieldValues
{
  /// Each component of u.
  std::vector<PointValue<dim>> components;
  /// The components of each field.
  std::vector<std::vector<double>> fields;
};

/// The values at each point, or nothing for a point outside the domain. On an interface, all come
/// from one of its patches. All ranks pass the same points and get all results.
///
///     const auto values = evaluate_fields_at_points<2>(space, solution, {flux}, {{0.5, 0.5}});
///     const double flux_y = values[0]->fields[0][1];
template <int dim>
std::vector<std::optional<FieldValues<dim>>>
evaluate_fields_at_points(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                          const std::vector<DerivedField<dim>> &fields,
                          const std::vector<Point<dim>> &points);
} // namespace dealieti
