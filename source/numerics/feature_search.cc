#include "numerics/feature_search.h"

#include "base/tensor_index.h"
#include "base/vector_kernels.h"
#include "numerics/patch_measures.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace dealieti::internal
{
namespace
{
/// How far `value` lies beyond four others, if by more than three times their range, or else 0.
inline double standing_out(const double value, const double a, const double b, const double c,
                           const double d)
{
  const double low = std::min(std::min(a, b), std::min(c, d));
  const double high = std::max(std::max(a, b), std::max(c, d));
  const double excess = value - std::min(std::max(value, low), high);
  return std::abs(excess) > 3 * (high - low) ? excess : 0;
}

/// Raises each `excess` to that of its value over the values at the four offsets.
DEAL_IETI_VECTORIZED void compare_samples(const double *values, const std::size_t n,
                                          const std::array<std::ptrdiff_t, 4> &offsets,
                                          double *excess)
{
  const double *a = values + offsets[0];
  const double *b = values + offsets[1];
  const double *c = values + offsets[2];
  const double *d = values + offsets[3];
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) {
    const double candidate = standing_out(values[i], a[i], b[i], c[i], d[i]);
    excess[i] = std::abs(candidate) > std::abs(excess[i]) ? candidate : excess[i];
  }
}

template <int dim>
class WindowSearch
{
public:
  WindowSearch(const PatchLayout<dim> &layout, const SampledFunction<dim> &sampled,
               const SearchWindow<dim> &window)
      : layout(layout), sampled(sampled), window(window), region(window.region),
        patch(layout.patches[region.patch]), box(window.n_samples)
  {
    for (unsigned int d = 0; d < dim; ++d) {
      const double gap = sample_gap(sampled.role, patch.knots[d], 0, 1);
      if (region.extends(d) && gap >= window.step[d])
        reach[d] = static_cast<unsigned int>(
            std::min(std::ceil(gap / window.step[d]), box.extent(d) / 5.));
    }
  }

  Findings<dim> run() const
  {
    const std::vector<double> values = sample_window();
    Findings<dim> found;
    for (const double value : values) {
      found.least = std::min(found.least, value);
      found.greatest = std::max(found.greatest, value);
    }
    if (found.least == found.greatest)
      return found;
    const double rounding = 1e-12 * std::max(-found.least, found.greatest);
    for (const Lead &lead : find_leads(values, rounding))
      if (const NarrowFeature<dim> feature = measure(lead);
          unresolved_share(feature, patch) > 0 && !is_safely_seen(lead, feature))
        found.features.push_back(feature);
    return found;
  }

private:
  /// The sample that stands out most in a tile of about one Gauss spacing.
  struct Lead
  {
    unsigned int sample = 0;
    double excess = 0;
    double background = 0;
    /// The sum of the absolute excess over the tile.
    double total = 0;
  };

  /// Off the middle, since formulas tend to be singular at round numbers.
  double parameter_of(const unsigned int d, const unsigned int i) const
  {
    return window.lower[d] + (i + 0.4381966 + 0.0437 * d) * window.step[d];
  }

  void evaluate(const std::vector<Point<dim>> &points, std::vector<double> &values) const
  {
    if (sampled.function == nullptr) {
      FormRequest request;
      request.source = true;
      sampled.form->compute({patch.geometry_patch, points}, request, output);
      values.assign(output.source(sampled.component),
                    output.source(sampled.component) + points.size());
      return;
    }
    sample_values(sampled.function, sampled.role, patch.geometry_patch, points, values,
                  sampled.component);
    if (sampled.role == Role::coefficient)
      for (double &value : values)
        value = std::log(value);
  }

  double value_at(const Point<dim> &parameter) const
  {
    std::vector<double> values;
    evaluate({layout.point(region.patch, parameter)}, values);
    return values[0];
  }

  std::vector<double> sample_window() const
  {
    GridSamples<dim> samples;
    for (unsigned int d = 0; d < dim; ++d) {
      std::vector<double> parameters(box.extent(d));
      for (unsigned int i = 0; i < parameters.size(); ++i)
        parameters[i] = parameter_of(d, i);
      samples[d] = region.extends(d) ? Samples::at(parameters)
                                     : Samples::single(region.lower[d],
                                                       std::clamp(region.lower[d], 1e-9, 1 - 1e-9));
    }
    std::vector<double> values;
    std::vector<double> block;
    values.reserve(box.size());
    for (PatchGrid<dim> grid(layout.map_of(region.patch), patch, std::move(samples), 0);
         grid.next_block();) {
      evaluate(grid.points(), block);
      values.insert(values.end(), block.begin(), block.end());
    }
    return values;
  }

  /// Compares each sample with the nearest four at multiples of `reach` in each direction.
  std::vector<double> find_excess(const std::vector<double> &values) const
  {
    std::vector<double> excess(values.size());
    for (unsigned int d = 0; d < dim; ++d) {
      const std::ptrdiff_t m = reach[d];
      const std::ptrdiff_t n = box.extent(d);
      const std::ptrdiff_t stride = box.stride(d);
      // The samples from bounds[i] on have i of their four on the lower side.
      const std::array<std::ptrdiff_t, 6> bounds = {0, m, 2 * m, n - 2 * m, n - m, n};
      for (std::ptrdiff_t n_lower = 0; m > 0 && n_lower <= 4; ++n_lower) {
        std::array<std::ptrdiff_t, 4> offsets;
        for (std::ptrdiff_t j = 0; j < 4; ++j)
          offsets[j] = (j - n_lower + (j < n_lower ? 0 : 1)) * m * stride;
        for (std::size_t first = bounds[n_lower] * stride; first < values.size();
             first += n * stride)
          compare_samples(&values[first], (bounds[n_lower + 1] - bounds[n_lower]) * stride, offsets,
                          &excess[first]);
      }
    }
    return excess;
  }

  /// The strongest leads. Their number is limited so that following them costs less than sampling.
  std::vector<Lead> find_leads(const std::vector<double> &values, const double rounding) const
  {
    const std::vector<double> excess = find_excess(values);
    std::map<std::array<unsigned int, dim>, Lead> by_tile;
    for (unsigned int i = 0; i < excess.size(); ++i) {
      if (std::abs(excess[i]) <= rounding)
        continue;
      std::array<unsigned int, dim> tile = box.position(i);
      for (unsigned int d = 0; d < dim; ++d)
        tile[d] /= std::max(reach[d], 1U);
      Lead &lead = by_tile[tile];
      lead.total += std::abs(excess[i]);
      if (std::abs(excess[i]) > std::abs(lead.excess))
        lead = {i, excess[i], values[i] - excess[i], lead.total};
    }
    std::vector<Lead> leads;
    leads.reserve(by_tile.size());
    for (const auto &entry : by_tile)
      leads.push_back(entry.second);
    std::stable_sort(leads.begin(), leads.end(),
                     [](const Lead &a, const Lead &b) { return a.total > b.total; });
    leads.resize(std::min(leads.size(), 2 + values.size() / 2048));
    return leads;
  }

  double height_at(const Lead &lead, const Point<dim> &parameter) const
  {
    return (value_at(parameter) - lead.background) * (lead.excess > 0 ? 1 : -1);
  }

  double clamped(const unsigned int d, const double parameter) const
  {
    return std::clamp(parameter, region.lower[d] + 1e-5 * window.step[d],
                      region.upper[d] - 1e-5 * window.step[d]);
  }

  /// Moves `top` uphill in ever shorter steps until that gains nothing, and returns its height.
  double climb(const Lead &lead, Point<dim> &top) const
  {
    double height = std::abs(lead.excess);
    for (unsigned int level = 1, n_idle = 0; level <= 12 && n_idle < 3; ++level) {
      const double before = height;
      for (unsigned int d = 0; d < dim; ++d) {
        const double start = top[d];
        for (int i = -2; i <= 2 && region.extends(d); i += i == -1 ? 2 : 1) {
          Point<dim> trial = top;
          trial[d] = clamped(d, start + std::ldexp(i * window.step[d], -static_cast<int>(level)));
          if (const double there = height_at(lead, trial); there > 1.001 * height) {
            height = there;
            top = trial;
          }
        }
      }
      n_idle = height > 1.05 * before ? 0 : n_idle + 1;
    }
    return height;
  }

  /// The last parameter, from `top` in direction d, at which the feature has half its height.
  double find_edge(const Lead &lead, const Point<dim> &top, const double height,
                   const unsigned int d, const double sign) const
  {
    const auto is_inside = [&](const double parameter) {
      Point<dim> trial = top;
      trial[d] = parameter;
      return height_at(lead, trial) > height / 2;
    };
    double inside = top[d];
    double outside = inside;
    for (double distance = window.step[d] / 4096;; distance *= 4) {
      outside = clamped(d, top[d] + sign * distance);
      if (outside == inside || !is_inside(outside))
        break;
      inside = outside;
    }
    for (unsigned int i = 0; i < 7 && inside != outside; ++i) {
      const double middle = (inside + outside) / 2;
      (is_inside(middle) ? inside : outside) = middle;
    }
    return inside;
  }

  /// The chords through `top`, which moves to their middle.
  PatchBox<dim> find_extent(const Lead &lead, Point<dim> &top, const double height) const
  {
    // The first sweep leads to the middle of a plateau, and the second measures it from there.
    PatchBox<dim> extent = region;
    for (unsigned int sweep = 0; sweep < 2; ++sweep)
      for (unsigned int d = 0; d < dim; ++d)
        if (region.extends(d)) {
          extent.lower[d] = find_edge(lead, top, height, d, -1);
          extent.upper[d] = find_edge(lead, top, height, d, 1);
          if (extent.upper[d] - extent.lower[d] < tile_width(d))
            top[d] = (extent.lower[d] + extent.upper[d]) / 2;
        }
    return extent;
  }

  NarrowFeature<dim> measure(const Lead &lead) const
  {
    Point<dim> top;
    for (unsigned int d = 0; d < dim; ++d)
      top[d] = parameter_of(d, box.position(lead.sample)[d]);
    const double height = climb(lead, top);

    PatchBox<dim> extent = find_extent(lead, top, height);
    NarrowFeature<dim> feature{
        sampled.role, patch.geometry_patch, {}, {}, layout.point(region.patch, top), 1e300, 0, 0,
        height};
    const Tensor<1, dim> speeds = parameter_speeds(layout, region.patch, top);
    double by_extent = 1;
    double by_samples = lead.total / height - 1;
    for (unsigned int d = 0; d < dim; ++d)
      if (region.extends(d)) {
        extent.upper[d] = std::max(extent.upper[d], extent.lower[d] + 1e-5 * window.step[d]);
        const double chord = extent.upper[d] - extent.lower[d];
        feature.width = std::min(feature.width, chord * speeds[d]);
        feature.length = std::max(feature.length, chord * speeds[d]);
        by_extent *= std::min(chord, tile_width(d)) * speeds[d];
        by_samples *= window.step[d] * speeds[d];
        // The rest of a layer belongs to other leads.
        const double half =
            1.5 * std::max(tile_width(d), sample_gap(sampled.role, patch.knots[d], 0, 1));
        extent.lower[d] = std::max(extent.lower[d], top[d] - half);
        extent.upper[d] = std::min(extent.upper[d], top[d] + half);
      }
    // A layer that runs across the directions has short chords, but many samples.
    feature.measure = std::max(by_extent, by_samples);
    feature.lower = patch.to_geometry(extent.lower);
    feature.upper = patch.to_geometry(extent.upper);
    return feature;
  }

  /// The points in direction d at which a solve reads the function, near a feature.
  std::vector<double> points_of_solve(const NarrowFeature<dim> &feature, const unsigned int d) const
  {
    if (!region.extends(d))
      return {region.lower[d]};
    const KnotVector &knots = patch.knots[d];
    std::vector<double> points = sampled.role == Role::dirichlet
                                     ? knots.greville_points()
                                     : Samples::gauss(knots, knots.degree() + 1).points;
    const double middle =
        ((feature.lower[d] + feature.upper[d]) / 2 - patch.lower[d]) / patch.extent[d];
    const auto next = std::lower_bound(points.begin(), points.end(), middle);
    points = std::vector<double>(next - std::min<std::ptrdiff_t>(3, next - points.begin()),
                                 next + std::min<std::ptrdiff_t>(3, points.end() - next));
    for (double &point : points)
      point = clamped(d, point);
    return points;
  }

  /// Whether one of the solve's points hits the feature, or the region whose tip it is, and not by
  /// luck: where that is so wide that it will also be hit after a split.
  bool is_safely_seen(const Lead &lead, const NarrowFeature<dim> &feature) const
  {
    std::array<std::vector<double>, dim> points;
    std::array<unsigned int, dim> n_points;
    for (unsigned int d = 0; d < dim; ++d) {
      points[d] = points_of_solve(feature, d);
      n_points[d] = points[d].size();
    }
    for (const auto &at : TensorIndex<dim>(n_points)) {
      Point<dim> point;
      for (unsigned int d = 0; d < dim; ++d)
        point[d] = points[d][at[d]];
      if (height_at(lead, point) <= feature.height / 2)
        continue;
      const PatchBox<dim> extent = find_extent(lead, point, feature.height);
      NarrowFeature<dim> there = feature;
      there.lower = patch.to_geometry(extent.lower);
      there.upper = patch.to_geometry(extent.upper);
      if (unresolved_share(there, patch, 2) == 0)
        return true;
    }
    return false;
  }

  double tile_width(const unsigned int d) const { return std::max(reach[d], 1U) * window.step[d]; }

  const PatchLayout<dim> &layout;
  const SampledFunction<dim> &sampled;
  const SearchWindow<dim> &window;
  const PatchBox<dim> &region;
  const Patch<dim> &patch;
  TensorIndex<dim> box;
  mutable FormOutput<dim> output;
  /// The samples in one Gauss spacing. 0 in a direction in which the Gauss points are closer.
  std::array<unsigned int, dim> reach{};
};
} // namespace

double sample_gap(const Role role, const KnotVector &knots, const double from, const double to)
{
  const std::vector<double> &breaks = knots.breakpoints();
  double longest = 0;
  for (unsigned int s = knots.find_span(std::max(from, 0.)); s < knots.n_spans() && breaks[s] < to;
       ++s)
    longest = std::max(longest, breaks[s + 1] - breaks[s]);
  // Dirichlet values are read once in a span, and all others at its p + 1 Gauss points.
  return role == Role::dirichlet ? longest : longest * numbers::PI / (2 * knots.degree() + 3);
}

template <int dim>
Findings<dim> search_window(const PatchLayout<dim> &layout, const SampledFunction<dim> &sampled,
                            const SearchWindow<dim> &window)
{
  return WindowSearch<dim>(layout, sampled, window).run();
}

template Findings<2> search_window(const PatchLayout<2> &, const SampledFunction<2> &,
                                   const SearchWindow<2> &);
template Findings<3> search_window(const PatchLayout<3> &, const SampledFunction<3> &,
                                   const SearchWindow<3> &);
} // namespace dealieti::internal
