#include "io/patch_samples.h"

#include "fe/grid_field.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// From sample i to the next one on the side of its own knot span.
double step_inwards(const Samples &samples, const unsigned int i)
{
  if (samples.size() == 1)
    return (samples.inside[0] - samples.points[0]) / 4;
  const bool goes_up = i == 0 || (i + 1 < samples.size() && samples.inside[i] > samples.points[i]);
  return samples.points[goes_up ? i + 1 : i - 1] - samples.points[i];
}

/// The state of a function on a grid, laid out as FormInput reads it: for each component, u
/// and then each ∂u/∂x_i.
template <int dim>
class SampledState
{
public:
  SampledState(const NURBSPatch<dim> &map, const Patch<dim> &patch, const GridSamples<dim> &samples,
               const TensorIndex<dim> &index, const Vector<double> &solution)
      : n_components(solution.size() / patch.n_dofs()),
        state(std::size_t{n_components} * (1 + dim) * index.size())
  {
    PatchGrid<dim> grid(map, patch, samples, 1);
    GridField<dim> field(grid, solution.begin(), 1, n_components);
    points.reserve(index.size());
    inner_points.reserve(index.size());
    determinants.reserve(index.size());
    for (auto at = index.begin(); grid.next_block();) {
      field.update();
      for (std::size_t c = 0; c < n_components; ++c)
        for (unsigned int i = 0; i < 1 + dim; ++i)
          std::copy_n(i == 0 ? field.values(c) : field.gradient(c, i - 1), grid.size(),
                      &state[(c * (1 + dim) + i) * index.size() + points.size()]);
      points.insert(points.end(), grid.points().begin(), grid.points().end());
      determinants.insert(determinants.end(), grid.measure(), grid.measure() + grid.size());
      for (unsigned int q = 0; q < grid.size(); ++q, ++at)
        inner_points.push_back(move_off_sides(grid, q, *at));
    }
  }

  unsigned int n_components;
  std::vector<double> state;
  std::vector<Point<dim>> points;
  /// Off the sides of the patch, where a material may jump or be undefined.
  std::vector<Point<dim>> inner_points;
  /// |det J|.
  std::vector<double> determinants;

private:
  static Point<dim> move_off_sides(const PatchGrid<dim> &grid, const unsigned int q,
                                   const std::array<unsigned int, dim> &at)
  {
    Point<dim> point = grid.points()[q];
    bool is_on_side = false;
    for (unsigned int d = 0; d < dim; ++d)
      is_on_side = is_on_side || at[d] == 0 || at[d] + 1 == grid.samples(d).size();
    for (unsigned int d = 0; d < dim && is_on_side; ++d)
      for (unsigned int i = 0; i < dim; ++i)
        point[i] += 1e-6 * step_inwards(grid.samples(d), at[d]) * grid.map_derivative(i, 1 + d)[q];
    return point;
  }
};

/// The state a share of a step further inside.
template <int dim>
SampledState<dim> state_inside(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                               const PatchSamples<dim> &samples, const Vector<double> &solution,
                               const double share)
{
  GridSamples<dim> moved = samples.parameters;
  for (unsigned int d = 0; d < dim; ++d) {
    for (unsigned int i = 0; i < moved[d].size(); ++i)
      moved[d].points[i] += share * step_inwards(samples.parameters[d], i);
    moved[d].inside = moved[d].points;
  }
  return {map, patch, moved, samples.index(), solution};
}

/// Replaces the values of a field on the axis by those a quarter of a step inside.
template <int dim>
void mend_axis(const NURBSPatch<dim> &map, const Patch<dim> &patch,
               const PatchSamples<dim> &samples, const Vector<double> &solution,
               const DerivedField<dim> &field, std::vector<double> &values)
{
  const std::vector<Point<dim>> &points = samples.points;
  const double on_axis = 1e-9 * points.front().distance(points.back());
  if (std::none_of(points.begin(), points.end(),
                   [&](const Point<dim> &x) { return x[0] <= on_axis; }))
    return;
  const SampledState<dim> inside = state_inside(map, patch, samples, solution, 0.25);
  std::vector<double> others(values.size());
  field.evaluate({patch.geometry_patch, inside.points, inside.state.data(), points.size(),
                  (1 + dim) * points.size()},
                 others.data());
  for (std::size_t i = 0; i < values.size(); ++i)
    if (points[i / field.n_components][0] <= on_axis)
      values[i] = others[i];
}

/// Where J has no inverse, ∇u is extrapolated from a quarter and a half of a step inside.
template <int dim>
void mend_singular_points(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                          const PatchSamples<dim> &samples, const Vector<double> &solution,
                          SampledState<dim> &sampled)
{
  const std::vector<double> &determinants = sampled.determinants;
  const std::size_t n = determinants.size();
  const double least =
      1e-6 * std::max(std::accumulate(determinants.begin(), determinants.end(), 0.) / n,
                      std::abs(typical_jacobian(map, patch)));
  if (*std::min_element(determinants.begin(), determinants.end()) > least)
    return;
  const std::vector<double> near = state_inside(map, patch, samples, solution, 0.25).state;
  const std::vector<double> far = state_inside(map, patch, samples, solution, 0.5).state;
  for (std::size_t entry = n; entry < sampled.state.size(); ++entry)
    if (entry / n % (1 + dim) > 0 && determinants[entry % n] <= least)
      sampled.state[entry] = 2 * near[entry] - far[entry];
}
} // namespace

template <int dim>
PatchSamples<dim>::PatchSamples(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                GridSamples<dim> samples)
    : parameters(std::move(samples)),
      points(PatchGrid<dim>(map, patch, parameters, 0, PatchGrid<dim>::one_block).points())
{
}

template <int dim>
PatchSamples<dim>::PatchSamples(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                GridSamples<dim> samples, const Vector<double> &solution,
                                const std::vector<DerivedField<dim>> &derived)
    : parameters(std::move(samples))
{
  SampledState<dim> sampled(map, patch, parameters, index(), solution);
  mend_singular_points(map, patch, *this, solution, sampled);
  points = std::move(sampled.points);
  const FormInput<dim> input(patch.geometry_patch, sampled.inner_points, sampled.state.data(),
                             points.size(), (1 + dim) * points.size());
  std::vector<double> &values = fields.emplace_back(points.size() * sampled.n_components);
  for (unsigned int c = 0; c < sampled.n_components; ++c)
    for (std::size_t q = 0; q < points.size(); ++q)
      values[q * sampled.n_components + c] = input.value(c)[q];
  for (const DerivedField<dim> &field : derived) {
    field.evaluate(input, fields.emplace_back(points.size() * field.n_components).data());
    if (field.is_singular_on_axis)
      mend_axis(map, patch, *this, solution, field, fields.back());
  }
}

template <int dim>
TensorIndex<dim> PatchSamples<dim>::index() const
{
  std::array<unsigned int, dim> counts{};
  for (unsigned int d = 0; d < dim; ++d)
    counts[d] = parameters[d].size();
  return TensorIndex<dim>(counts);
}

std::vector<unsigned int> share_steps(const KnotVector &knots, const double n_steps)
{
  const std::vector<double> &ends = knots.breakpoints();
  std::vector<unsigned int> steps(knots.n_spans());
  for (unsigned int span = 0; span < steps.size(); ++span)
    steps[span] = std::max(1., std::round(n_steps * (ends[span + 1] - ends[span])));
  return steps;
}

Samples sample_spans(const KnotVector &knots, const double n_steps)
{
  return sample_spans(knots, share_steps(knots, n_steps));
}

Samples sample_spans(const KnotVector &knots, const std::vector<unsigned int> &steps_by_span)
{
  Samples samples;
  const std::size_t most =
      std::accumulate(steps_by_span.begin(), steps_by_span.end(), steps_by_span.size());
  samples.points.reserve(most);
  samples.inside.reserve(most);
  for (unsigned int span = 0; span < knots.n_spans(); ++span) {
    const double begin = knots.breakpoints()[span];
    const double end = knots.breakpoints()[span + 1];
    const unsigned int n = steps_by_span[span];
    const bool after_kink = knots.multiplicity(span) >= knots.degree();
    for (unsigned int i = after_kink ? 0 : 1; i <= n; ++i) {
      samples.points.push_back(i == n ? end : begin + (end - begin) * i / n);
      samples.inside.push_back((begin + end) / 2);
    }
  }
  return samples;
}

template <int dim>
void check_fields(const std::vector<DerivedField<dim>> &fields)
{
  std::set<std::string> names = {"", "u"};
  for (const DerivedField<dim> &field : fields) {
    if (!names.insert(field.name).second)
      refuse_option("fields", "a field is named '", field.name,
                    "', but each needs a name of its own, and 'u' is the solution");
    if (field.n_components == 0 || !field.evaluate)
      refuse_option("fields", "the field '", field.name, "' has no components or no function");
  }
}

template <int dim>
double typical_jacobian(const NURBSPatch<dim> &map, const Patch<dim> &patch)
{
  double jacobian = determinant(map.derivatives(patch.lower + 0.45 * patch.extent, 1).jacobian);
  for (unsigned int d = 0; d < dim; ++d)
    jacobian *= patch.extent[d];
  return jacobian;
}

template struct PatchSamples<2>;
template void check_fields(const std::vector<DerivedField<2>> &);
template double typical_jacobian(const NURBSPatch<2> &, const Patch<2> &);
template struct PatchSamples<3>;
template void check_fields(const std::vector<DerivedField<3>> &);
template double typical_jacobian(const NURBSPatch<3> &, const Patch<3> &);
} // namespace dealieti::internal
