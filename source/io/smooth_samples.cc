#include "io/smooth_samples.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <utility>

namespace dealieti::internal
{
namespace
{
// How far a straight line between two samples may be from the truth. The pixels count when the
// domain fills the screen, and the shares of a patch's own range when one zooms in on it.
constexpr double shape_pixels = 0.03;
constexpr double shape_share = 1e-3;
constexpr double contour_pixels = 0.4;
constexpr double contour_share = 0.01;
constexpr double color_share = 0.03;
/// Of a derived field's largest value in the patch: one level of a colour scale.
constexpr double color_level = 1. / 256;

/// The numbers of one field at all samples.
struct SampledNumbers
{
  SampledNumbers(const double *values, const std::size_t n_points, const std::size_t n_components)
      : values(values), n_components(n_components)
  {
    for (std::size_t c = 0; c < n_components; ++c) {
      double low = std::numeric_limits<double>::max();
      double high = -low;
      for (std::size_t q = 0; q < n_points; ++q) {
        low = std::min(low, values[q * n_components + c]);
        high = std::max(high, values[q * n_components + c]);
      }
      range = std::max(range, high - low);
      magnitude = std::max({magnitude, high, -low});
    }
  }

  const double *values;
  std::size_t n_components;
  /// The largest of any component.
  double range = 0;
  double magnitude = 0;
};

/// Finds from the differences on a trial grid how many steps each direction needs.
template <int dim>
class StepCounter
{
public:
  explicit StepCounter(const PatchSamples<dim> &trial)
      : parameters(trial.parameters), index(trial.index())
  {
    // Nothing shows how a single step between two kinks bends.
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int i = 0; i + 1 < index.extent(d); ++i)
        if (step(d, i) > 0 && (i == 0 || step(d, i - 1) == 0) && step(d, i + 1) == 0)
          needed[d] = std::numeric_limits<double>::max();
  }

  /// A line over a step h misses f by f'' h² / 8.
  void follow_bends(const SampledNumbers &f, const double tolerance)
  {
    const std::size_t size = index.size() * f.n_components;
    for (unsigned int d = 0; d < dim; ++d) {
      const std::size_t s = index.stride(d) * f.n_components;
      for (unsigned int i = 1; i + 1 < index.extent(d); ++i) {
        const double before = step(d, i - 1);
        const double after = step(d, i);
        if (before == 0 || after == 0)
          continue;
        const double share = before / (before + after);
        double most = 0;
        for (std::size_t line = i * s; line < size; line += s * index.extent(d))
          for (const double *v = f.values + line; v < f.values + line + s; ++v)
            most = std::max(most, std::abs((1 - share) * *(v - s) + share * v[s] - *v));
        const double square = most / (4 * before * after * tolerance);
        if (square * Utilities::fixed_power<2>(std::max(before, after)) > 1)
          needed[d] = std::max(needed[d], std::sqrt(square));
      }
    }
  }

  /// The two triangles of a cell miss f by f_st h k / 4, though it may be straight along its sides.
  void follow_twists(const SampledNumbers &f, const double tolerance)
  {
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = d + 1; e < dim; ++e)
        follow_twist(f, tolerance, d, e);
  }

  /// 0 where the trial grid is fine enough.
  std::array<double, dim> needed{};

private:
  /// From sample i to the next. It is 0 at a kink and at the end.
  double step(const unsigned int d, const unsigned int i) const
  {
    return i + 1 < index.extent(d) ? parameters[d].points[i + 1] - parameters[d].points[i] : 0;
  }

  void follow_twist(const SampledNumbers &f, const double tolerance, const unsigned int d,
                    const unsigned int e)
  {
    const std::size_t s = index.stride(d) * f.n_components;
    const std::size_t t = index.stride(e) * f.n_components;
    const unsigned int third = dim == 2 ? 0 : 3 - d - e;
    const unsigned int n_layers = dim == 2 ? 1 : index.extent(third);
    for (unsigned int j = 0; j + 1 < index.extent(e); ++j)
      for (unsigned int i = 0; i + 1 < index.extent(d); ++i) {
        double most = 0;
        for (std::size_t layer = 0; layer < n_layers; ++layer) {
          const double *v = f.values + i * s + j * t + layer * index.stride(third) * f.n_components;
          for (std::size_t c = 0; c < f.n_components; ++c)
            most = std::max(most, std::abs(v[c] - v[c + s] - v[c + t] + v[c + s + t]));
        }
        if (most > 4 * tolerance && step(d, i) > 0 && step(e, j) > 0) {
          const double factor = std::sqrt(most / (4 * tolerance));
          needed[d] = std::max(needed[d], factor / step(d, i));
          needed[e] = std::max(needed[e], factor / step(e, j));
        }
      }
  }

  const GridSamples<dim> &parameters;
  TensorIndex<dim> index;
};

template <int dim>
std::array<double, dim> count_needed_steps(const PatchSamples<dim> &trial, const double n_pixels)
{
  StepCounter<dim> counter(trial);
  const std::size_t n = trial.points.size();
  const auto follow = [&](const SampledNumbers &f, const double tolerance, const bool twists) {
    const double rounding = 1e-13 * f.magnitude;
    if (f.range > rounding)
      counter.follow_bends(f, tolerance + rounding);
    if (f.range > rounding && twists)
      counter.follow_twists(f, tolerance + rounding);
  };
  std::vector<double> coordinates(n * dim);
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    coordinates[i] = trial.points[i / dim][i % dim];
  const SampledNumbers shape(coordinates.data(), n, dim);
  follow(shape, shape.range * std::min(shape_share, shape_pixels / n_pixels), dim == 3);
  for (std::size_t i = 0; i < trial.fields.size(); ++i) {
    const SampledNumbers f(trial.fields[i].data(), n, trial.fields[i].size() / n);
    follow(f,
           i == 0
               ? f.range * std::min(contour_share, contour_pixels / n_pixels)
               : std::clamp(color_share * f.range, 1e-8 * f.magnitude, color_level * f.magnitude),
           true);
  }
  return counter.needed;
}

/// More steps than this show nothing new in a patch that is `length` pixels long. Volumes get
/// fewer, since their samples grow with the third power.
template <int dim>
double count_most_steps(const KnotVector &knots, const double length)
{
  const double p = knots.degree();
  const double n = knots.n_functions();
  return dim == 2 ? std::max({length / 5, 2 * p + 2, n}) : std::max(length / 25, n + p - 2);
}
} // namespace

template <int dim>
PatchSamples<dim> sample_smoothly(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                  const std::array<double, std::size_t{dim}> &lengths,
                                  const Vector<double> &solution,
                                  const std::vector<DerivedField<dim>> &derived)
{
  constexpr double pixels_per_trial_step = dim == 2 ? 20 : 50;
  GridSamples<dim> grid;
  std::array<double, dim> most{};
  bool is_finest = true;
  for (unsigned int d = 0; d < dim; ++d) {
    const KnotVector &knots = patch.knots[d];
    most[d] = count_most_steps<dim>(knots, lengths[d]);
    const double n_steps = std::max(lengths[d] / pixels_per_trial_step, knots.degree() + 1.);
    grid[d] = sample_spans(knots, std::min(n_steps, most[d]));
    is_finest = is_finest && grid[d].size() == sample_spans(knots, most[d]).size();
  }
  PatchSamples<dim> trial(map, patch, std::move(grid), solution, derived);
  if (is_finest)
    return trial;

  const auto needed =
      count_needed_steps<dim>(trial, *std::max_element(lengths.begin(), lengths.end()));
  GridSamples<dim> finer;
  bool is_finer = false;
  for (unsigned int d = 0; d < dim; ++d)
    if (needed[d] > 0) {
      // Each span rounds its steps to the nearest number, and should round them up.
      const double n_steps = needed[d] + 0.4 * patch.knots[d].n_spans();
      finer[d] = sample_spans(patch.knots[d], std::min(n_steps, most[d]));
      is_finer = is_finer || finer[d].size() > trial.parameters[d].size();
    }
  if (!is_finer)
    return trial;
  for (unsigned int d = 0; d < dim; ++d)
    if (finer[d].size() <= trial.parameters[d].size())
      finer[d] = std::move(trial.parameters[d]);
  return {map, patch, std::move(finer), solution, derived};
}

template <int dim>
void round_fields(PatchSamples<dim> &samples)
{
  const std::size_t n = samples.points.size();
  for (std::size_t i = 0; i < samples.fields.size(); ++i) {
    std::vector<double> &values = samples.fields[i];
    const SampledNumbers f(values.data(), n, values.size() / n);
    // Only whole bytes help. One stays for each factor of 256 by which the range is the smaller.
    unsigned int n_bytes = i == 0 ? 3 : 4;
    for (double range = 256 * f.range; n_bytes > 0 && !(range >= f.magnitude); range *= 256)
      --n_bytes;
    const std::uint64_t unit = std::uint64_t{1} << 8 * n_bytes;
    for (double &value : values) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      bits = (bits + unit / 2) & ~(unit - 1);
      if (std::abs(value) < 1e308)
        std::memcpy(&value, &bits, sizeof bits);
    }
  }
}

template PatchSamples<2> sample_smoothly<2>(const NURBSPatch<2> &, const Patch<2> &,
                                            const std::array<double, 2> &, const Vector<double> &,
                                            const std::vector<DerivedField<2>> &);
template PatchSamples<3> sample_smoothly<3>(const NURBSPatch<3> &, const Patch<3> &,
                                            const std::array<double, 3> &, const Vector<double> &,
                                            const std::vector<DerivedField<3>> &);
template void round_fields(PatchSamples<2> &);
template void round_fields(PatchSamples<3> &);
} // namespace dealieti::internal
