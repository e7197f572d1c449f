#include "base/communication.h"

#include <deal.IETI/numerics/field_values.h>

#include <algorithm>
#include <array>
#include <cmath>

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
fields_exactly_at(const MultiPatchSpace<dim> &space, const VectorsView &solution,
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

/// u and ∇u at x = r, from u = u₀ + a x² + b x⁴ through x = 0, δ and 2δ. Values are much more
/// accurate than a gradient over x is.
template <int dim>
PointValue<dim> fit_even_function(const std::array<PointValue<dim>, 3> &at, const double delta,
                                  const double r)
{
  const double s = r / delta;
  const auto combine = [&](const double second, const double fourth, const auto &get) {
    const auto near = get(at[1]) - get(at[0]);
    const auto far = get(at[2]) - get(at[0]);
    return (second * (16 * near - far) + fourth * (far - 4 * near)) / 12;
  };
  const auto value = [](const PointValue<dim> &sample) { return sample.value; };
  PointValue<dim> fitted = at[1];
  fitted.value = at[0].value + combine(s * s, std::pow(s, 4), value);
  fitted.gradient =
      combine(s * s, std::pow(s, 4), [](const PointValue<dim> &sample) { return sample.gradient; });
  fitted.gradient[0] = combine(2 * s, 4 * std::pow(s, 3), value) / delta;
  return fitted;
}

/// Takes the fields that divide by x again at a point, if that is within a fifth of a span of the
/// axis. Collective.
template <int dim>
void mend_near_axis(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                    const std::vector<DerivedField<dim>> &fields,
                    const std::vector<Point<dim>> &points,
                    std::vector<std::optional<FieldValues<dim>>> &results)
{
  // For each such point: one just beside the axis, one further into its patch, one on the axis,
  // and some whose distances from the axis halve.
  constexpr unsigned int n_samples = 9;
  std::vector<std::size_t> near_axis;
  std::vector<Point<dim>> samples;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto &result = results[i];
    if (!result)
      continue;
    const Patch<dim> &patch = space.patch(result->components[0].patch);
    const Point<dim> middle =
        space.geometry().patch(patch.geometry_patch).value(patch.lower + patch.extent / 2);
    const double span = 2 * middle[0] / patch.knots[0].n_spans();
    if (points[i][0] >= span / 5)
      continue;
    near_axis.push_back(i);
    Point<dim> *own = &*samples.insert(samples.end(), n_samples, points[i]);
    own[0][0] = std::max(points[i][0], 1e-4 * middle[0]);
    own[1] += 0.03 * (middle - points[i]);
    own[2][0] = 0;
    for (unsigned int j = 3; j < n_samples; ++j)
      own[j][0] = std::ldexp(0.8 * span, 3 - static_cast<int>(j));
  }
  const auto found = fields_exactly_at(space, solution, fields, samples);
  internal::collectively(space.communicator(), [&] {
    for (std::size_t i = 0; i < near_axis.size(); ++i) {
      const auto *own = &found[n_samples * i];
      const Point<dim> *place = &samples[n_samples * i];
      const auto patch_of = [&](const unsigned int j) {
        return own[j] ? space.patch(own[j]->components[0].patch).geometry_patch
                      : numbers::invalid_unsigned_int;
      };
      auto best = own[0] ? own[0] : own[1];
      for (unsigned int j = 4; j < n_samples && own[0] && own[2] && place[j][0] > place[0][0]; ++j)
        if (patch_of(j) == patch_of(0) && patch_of(j - 1) == patch_of(0)) {
          best->fields.clear();
          for (unsigned int c = 0; c < space.n_components(); ++c)
            best->components[c] = fit_even_function<dim>(
                {own[2]->components[c], own[j]->components[c], own[j - 1]->components[c]},
                place[j][0], place[0][0]);
          add_field_values(space, fields, place[0], *best);
          break;
        }
      auto &result = results[near_axis[i]];
      for (std::size_t f = 0; f < fields.size() && best && result; ++f)
        if (fields[f].is_singular_on_axis)
          result->fields[f] = best->fields[f];
    }
  });
}
} // namespace

template <int dim>
std::vector<std::optional<FieldValues<dim>>>
evaluate_fields_at_points(const MultiPatchSpace<dim> &space, const VectorsView &solution,
                          const std::vector<DerivedField<dim>> &fields,
                          const std::vector<Point<dim>> &points)
{
  auto results = fields_exactly_at(space, solution, fields, points);
  if (std::any_of(fields.begin(), fields.end(),
                  [](const DerivedField<dim> &field) { return field.is_singular_on_axis; }))
    mend_near_axis(space, solution, fields, points, results);
  return results;
}

template std::vector<std::optional<FieldValues<2>>>
evaluate_fields_at_points(const MultiPatchSpace<2> &, const VectorsView &,
                          const std::vector<DerivedField<2>> &, const std::vector<Point<2>> &);
template std::vector<std::optional<FieldValues<3>>>
evaluate_fields_at_points(const MultiPatchSpace<3> &, const VectorsView &,
                          const std::vector<DerivedField<3>> &, const std::vector<Point<3>> &);
} // namespace dealieti
