#include "base/communication.h"

#include <deal.IETI/numerics/field_values.h>

#include <algorithm>

namespace dealieti
{
namespace
{
template <int dim>
void add_field_values(const MultiPatchSpace<dim> &space,
                      const std::vector<DerivedField<dim>> &fields, const Point<dim> &point,
                      FieldValues<dim> &values)
{
  std::vector<double> state;
  for (const PointValue<dim> &component : values.components) {
    state.push_back(component.value);
    for (unsigned int d = 0; d < dim; ++d)
      state.push_back(component.gradient[d]);
  }
  // A material that jumps at the point is taken from the side that the gradient comes from.
  const Patch<dim> &patch = space.patch(values.components[0].patch);
  const Point<dim> middle =
      space.geometry().patch(patch.geometry_patch).value(patch.lower + patch.extent / 2);
  const std::vector<Point<dim>> inside = {point + 1e-10 * (middle - point)};
  const FormInput<dim> input(patch.geometry_patch, inside, state.data(), 1, 1 + dim);
  for (const DerivedField<dim> &field : fields)
    field.evaluate(input, values.fields.emplace_back(field.n_components).data());
}

template <int dim>
std::vector<std::optional<FieldValues<dim>>>
fields_exactly_at(const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                  const std::vector<DerivedField<dim>> &fields,
                  const std::vector<Point<dim>> &points)
{
  std::vector<std::optional<FieldValues<dim>>> results(points.size());
  for (unsigned int c = 0; c < space.n_components(); ++c) {
    const auto samples = evaluate_at_points(space, solution, points, c);
    for (std::size_t i = 0; i < points.size(); ++i)
      if (const auto &sample = samples[i]) {
        auto &result = results[i];
        (result ? *result : result.emplace()).components.push_back(*sample);
      }
  }
  internal::collectively(space.communicator(), [&] {
    for (std::size_t i = 0; i < points.size(); ++i)
      if (auto &result = results[i])
        add_field_values(space, fields, points[i], *result);
  });
  return results;
}
} // namespace

template <int dim>
std::vector<std::optional<FieldValues<dim>>>
evaluate_fields_at_points(const MultiPatchSpace<dim> &space, const PatchVectors &solution,
                          const std::vector<DerivedField<dim>> &fields,
                          const std::vector<Point<dim>> &points)
{
  auto results = fields_exactly_at(space, solution, fields, points);
  if (std::none_of(fields.begin(), fields.end(),
                   [](const DerivedField<dim> &field) { return field.is_singular_on_axis; }))
    return results;
  // A point on the axis moves straight away from it or, if that leaves the domain, into its patch.
  std::vector<std::size_t> on_axis;
  std::vector<Point<dim>> moved;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto &result = results[i];
    if (!result)
      continue;
    const Patch<dim> &patch = space.patch(result->components[0].patch);
    const Point<dim> middle =
        space.geometry().patch(patch.geometry_patch).value(patch.lower + patch.extent / 2);
    if (points[i][0] >= 1e-4 * middle[0])
      continue;
    on_axis.push_back(i);
    moved.push_back(points[i]);
    moved.back()[0] = 1e-4 * middle[0];
    moved.push_back(points[i] + 0.03 * (middle - points[i]));
  }
  const auto beside = fields_exactly_at(space, solution, fields, moved);
  for (std::size_t j = 0; j < on_axis.size(); ++j) {
    auto &result = results[on_axis[j]];
    const auto &found = beside[2 * j] ? beside[2 * j] : beside[2 * j + 1];
    for (std::size_t f = 0; f < fields.size() && found && result; ++f)
      if (fields[f].is_singular_on_axis)
        result->fields[f] = found->fields[f];
  }
  return results;
}

template std::vector<std::optional<FieldValues<2>>>
evaluate_fields_at_points(const MultiPatchSpace<2> &, const PatchVectors &,
                          const std::vector<DerivedField<2>> &, const std::vector<Point<2>> &);
template std::vector<std::optional<FieldValues<3>>>
evaluate_fields_at_points(const MultiPatchSpace<3> &, const PatchVectors &,
                          const std::vector<DerivedField<3>> &, const std::vector<Point<3>> &);
} // namespace dealieti
