#include "report/patch_samples.h"

#include "fe/mapped_grid.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace dealieti::internal
{
namespace
{
/// Fills in points, values and gradients, and returns |det J|.
std::vector<double> evaluate(const PatchLayout<2> &layout, const unsigned int k,
                             const double *solution, PatchSamples &samples)
{
  MappedGrid grid(layout, k, samples.parameters[0], samples.parameters[1], 1);
  FieldOnGrid field(grid, solution, 1);
  std::vector<double> determinants;
  samples.gradients.reserve(std::size_t{grid.samples(0).size()} * grid.samples(1).size());
  while (grid.next_block()) {
    field.update();
    samples.points.insert(samples.points.end(), grid.points().begin(), grid.points().end());
    samples.values.insert(samples.values.end(), field.values(), field.values() + grid.size());
    determinants.insert(determinants.end(), grid.measure(), grid.measure() + grid.size());
    for (unsigned int q = 0; q < grid.size(); ++q)
      samples.gradients.push_back(field.gradient_at(q));
  }
  return determinants;
}

/// The sample next to sample i, on the side of its own knot span.
unsigned int inner_neighbor(const Samples &samples, const unsigned int i)
{
  return i == 0 || (i + 1 < samples.size() && samples.inside[i] > samples.points[i]) ? i + 1
                                                                                     : i - 1;
}

void mend_singular_points(const PatchLayout<2> &layout, const unsigned int k,
                          const double *solution, const std::vector<double> &determinants,
                          PatchSamples &samples)
{
  const double least =
      1e-6 * std::accumulate(determinants.begin(), determinants.end(), 0.) / determinants.size();
  if (*std::min_element(determinants.begin(), determinants.end()) > least)
    return;
  PatchSamples inside;
  for (unsigned int d = 0; d < 2; ++d) {
    const Samples &given = samples.parameters[d];
    std::vector<double> moved(given.size());
    for (unsigned int i = 0; i < given.size(); ++i)
      moved[i] = 0.75 * given.points[i] + 0.25 * given.points[inner_neighbor(given, i)];
    inside.parameters[d] = Samples::at(moved);
  }
  evaluate(layout, k, solution, inside);
  for (std::size_t q = 0; q < determinants.size(); ++q)
    if (determinants[q] <= least)
      samples.gradients[q] = inside.gradients[q];
}

/// Evaluates just inside the patch, since ν may jump or be undefined on its sides.
void add_coefficients(const Function<2> &coefficient, PatchSamples &samples)
{
  const auto &[u, v] = samples.parameters;
  std::vector<Point<2>> points = samples.points;
  for (unsigned int j = 0, q = 0; j < v.size(); ++j)
    for (unsigned int i = 0; i < u.size(); ++i, ++q)
      if (i == 0 || j == 0 || i + 1 == u.size() || j + 1 == v.size())
        points[q] +=
            1e-6 *
            (samples.points[inner_neighbor(u, i) + inner_neighbor(v, j) * u.size()] - points[q]);
  samples.coefficients.resize(points.size());
  coefficient.value_list(points, samples.coefficients);
}
} // namespace

Samples sample_spans(const KnotVector &knots, const double n_steps)
{
  Samples samples;
  for (unsigned int span = 0; span < knots.n_spans(); ++span) {
    const double begin = knots.breakpoints()[span];
    const double end = knots.breakpoints()[span + 1];
    const unsigned int n = std::max(1., std::round(n_steps * (end - begin)));
    const bool after_kink = knots.multiplicity(span) >= knots.degree();
    for (unsigned int i = after_kink ? 0 : 1; i <= n; ++i) {
      samples.points.push_back(i == n ? end : begin + (end - begin) * i / n);
      samples.inside.push_back((begin + end) / 2);
    }
  }
  return samples;
}

PatchSamples sample_patch(const PatchLayout<2> &layout, const unsigned int k,
                          const double *solution, const PiecewiseFunction<2> *coefficient,
                          std::array<Samples, 2> parameters)
{
  PatchSamples samples;
  samples.parameters = std::move(parameters);
  mend_singular_points(layout, k, solution, evaluate(layout, k, solution, samples), samples);
  if (coefficient != nullptr) {
    const unsigned int geometry_patch = layout.patches[k].geometry_patch;
    const Function<2> *function = coefficient->find(geometry_patch);
    if (function == nullptr)
      refuse("the coefficient has no function for patch ", geometry_patch);
    add_coefficients(*function, samples);
  }
  return samples;
}
} // namespace dealieti::internal
