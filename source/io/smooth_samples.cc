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
constexpr double color_share = 0.01;
// These shares of the whole domain's range are never seen: one level of a colour scale, and less
// for u, whose contour lines show more than its colours.
constexpr double unseen_contour = 2e-4;
constexpr double unseen_color = 1. / 256;

ValueRange find_value_range(const std::vector<double> &values, const std::size_t n_points)
{
  const std::size_t n_components = values.size() / n_points;
  ValueRange range;
  for (std::size_t c = 0; c < n_components; ++c) {
    double low = std::numeric_limits<double>::max();
    double high = -low;
    for (std::size_t i = c; i < values.size(); i += n_components) {
      low = std::min(low, values[i]);
      high = std::max(high, values[i]);
    }
    range = {std::max(range.width, high - low), std::max({range.magnitude, high, -low})};
  }
  return range;
}

/// Finds from the differences on a trial grid into how many parts each of its steps has to be cut.
template <int dim>
class StepCutter
{
public:
  explicit StepCutter(const PatchSamples<dim> &trial) : index(trial.index())
  {
    for (unsigned int d = 0; d < dim; ++d) {
      const std::vector<double> &t = trial.parameters[d].points;
      steps[d].resize(t.size());
      squares[d].resize(t.size());
      for (unsigned int i = 0; i + 1 < t.size(); ++i)
        steps[d][i] = t[i + 1] - t[i];
      // Nothing shows how a single step between two kinks bends.
      for (unsigned int i = 0; i + 1 < t.size(); ++i)
        if ((i == 0 || steps[d][i - 1] == 0) && steps[d][i + 1] == 0)
          squares[d][i] = std::numeric_limits<double>::max();
    }
  }

  /// A line over a step h misses f by f'' h² / 8.
  void follow_bends(const std::vector<double> &f, const double tolerance)
  {
    for (unsigned int d = 0; d < dim; ++d) {
      const std::size_t s = index.stride(d) * (f.size() / index.size());
      for (unsigned int i = 1; i + 1 < index.extent(d); ++i) {
        const double before = steps[d][i - 1];
        const double after = steps[d][i];
        if (before == 0 || after == 0)
          continue;
        const double share = before / (before + after);
        double most = 0;
        for (std::size_t line = i * s; line < f.size(); line += s * index.extent(d))
          for (std::size_t q = line; q < line + s; ++q)
            most = std::max(most, std::abs((1 - share) * f[q - s] + share * f[q + s] - f[q]));
        const double excess = most / (4 * before * after * tolerance);
        squares[d][i - 1] = std::max(squares[d][i - 1], excess * before * before);
        squares[d][i] = std::max(squares[d][i], excess * after * after);
      }
    }
  }

  /// The two triangles of a cell miss f by f_st h k / 4, though it may be straight along its sides.
  void follow_twists(const std::vector<double> &f, const double tolerance)
  {
    for (unsigned int d = 0; d < dim; ++d)
      for (unsigned int e = d + 1; e < dim; ++e)
        follow_twist(f, 1 / (4 * tolerance), d, e);
  }

  /// Raises the trial grid's steps in each span to those needed, but not beyond `most`. Returns
  /// whether any rose.
  bool raise_steps(const unsigned int d, const std::vector<unsigned int> &most,
                   std::vector<unsigned int> &by_span) const
  {
    bool has_risen = false;
    for (unsigned int span = 0, i = 0; span < by_span.size(); ++span) {
      i += steps[d][i] == 0 ? 1 : 0;
      const double *first = &squares[d][i];
      i += by_span[span];
      const double square = *std::max_element(first, first + by_span[span]);
      const unsigned int needed =
          std::min<double>(std::ceil(by_span[span] * std::sqrt(square)), most[span]);
      has_risen = has_risen || needed > by_span[span];
      by_span[span] = std::max(by_span[span], needed);
    }
    return has_risen;
  }

private:
  void follow_twist(const std::vector<double> &f, const double factor, const unsigned int d,
                    const unsigned int e)
  {
    const std::size_t n_components = f.size() / index.size();
    const std::size_t s = index.stride(d) * n_components;
    const std::size_t t = index.stride(e) * n_components;
    const unsigned int third = dim == 2 ? 0 : 3 - d - e;
    const std::size_t layer = index.stride(third) * n_components;
    const std::size_t end = dim == 2 ? 1 : layer * index.extent(third);
    for (unsigned int j = 0; j + 1 < index.extent(e); ++j)
      for (unsigned int i = 0; i + 1 < index.extent(d); ++i) {
        double most = 0;
        for (std::size_t start = 0; start < end; start += layer) {
          const double *v = &f[start + i * s + j * t];
          for (std::size_t c = 0; c < n_components; ++c)
            most = std::max(most, std::abs(v[c] - v[c + s] - v[c + t] + v[c + s + t]));
        }
        if (most * factor > 1 && steps[d][i] > 0 && steps[e][j] > 0) {
          squares[d][i] = std::max(squares[d][i], most * factor);
          squares[e][j] = std::max(squares[e][j], most * factor);
        }
      }
  }

  TensorIndex<dim> index;
  /// From each sample to the next. It is 0 at a kink and at the end.
  std::array<std::vector<double>, dim> steps;
  /// Of the number of parts that each step needs.
  std::array<std::vector<double>, dim> squares;
};

/// More steps than this show nothing new in a patch that is `length` pixels long. Volumes get
/// fewer, since their samples grow with the third power.
template <int dim>
double count_most_steps(const KnotVector &knots, const double length)
{
  const double p = knots.degree();
  const double n = knots.n_functions();
  return dim == 2 ? std::max({length / 5, 2 * p + 2, n}) : std::max(length / 25, n + p - 2);
}

template <int dim>
double count_trial_steps(const KnotVector &knots, const double length)
{
  return std::min(std::max(length / (dim == 2 ? 20 : 50), knots.degree() + 1.),
                  count_most_steps<dim>(knots, length));
}

template <int dim>
GridSamples<dim> make_trial_grid(const Patch<dim> &patch, const std::array<double, dim> &lengths)
{
  GridSamples<dim> grid;
  for (unsigned int d = 0; d < dim; ++d)
    grid[d] = sample_spans(patch.knots[d], count_trial_steps<dim>(patch.knots[d], lengths[d]));
  return grid;
}
} // namespace

template <int dim>
SmoothSamples<dim>::SmoothSamples(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                  const std::array<double, dim> &lengths,
                                  const Vector<double> &solution,
                                  const std::vector<DerivedField<dim>> &derived)
    : PatchSamples<dim>(map, patch, make_trial_grid<dim>(patch, lengths), solution, derived),
      lengths(lengths)
{
  ranges.reserve(this->fields.size());
  for (const std::vector<double> &values : this->fields)
    ranges.push_back(find_value_range(values, this->points.size()));
}

template <int dim>
void SmoothSamples<dim>::widen_color_scales(std::vector<double> &scales) const
{
  const double weight = std::min(1., *std::min_element(lengths.begin(), lengths.end()) / 20);
  for (std::size_t f = 0; f < ranges.size(); ++f)
    if (std::isfinite(ranges[f].width))
      scales[f] = std::max(scales[f], weight * ranges[f].width);
}

template <int dim>
void SmoothSamples<dim>::refine(const NURBSPatch<dim> &map, const Patch<dim> &patch,
                                const Vector<double> &solution,
                                const std::vector<DerivedField<dim>> &derived,
                                const std::vector<double> &scales)
{
  std::array<std::vector<unsigned int>, dim> steps;
  std::array<std::vector<unsigned int>, dim> most;
  for (unsigned int d = 0; d < dim; ++d) {
    const KnotVector &knots = patch.knots[d];
    steps[d] = share_steps(knots, count_trial_steps<dim>(knots, lengths[d]));
    most[d] = share_steps(knots, count_most_steps<dim>(knots, lengths[d]));
  }
  if (steps == most)
    return;

  StepCutter<dim> cutter(*this);
  const auto follow = [&](const std::vector<double> &values, const ValueRange &range,
                          const double tolerance, const bool twists) {
    const double rounding = 1e-13 * range.magnitude;
    if (range.width <= tolerance + rounding)
      return;
    cutter.follow_bends(values, tolerance + rounding);
    if (twists)
      cutter.follow_twists(values, tolerance + rounding);
  };
  const double n_pixels = *std::max_element(lengths.begin(), lengths.end());
  std::vector<double> coordinates(this->points.size() * dim);
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    coordinates[i] = this->points[i / dim][i % dim];
  const ValueRange box = find_value_range(coordinates, this->points.size());
  follow(coordinates, box, box.width * std::min(shape_share, shape_pixels / n_pixels), dim == 3);
  follow(this->fields[0], ranges[0],
         std::max(ranges[0].width * std::min(contour_share, contour_pixels / n_pixels),
                  unseen_contour * scales[0]),
         true);
  for (std::size_t f = 1; f < ranges.size(); ++f)
    follow(this->fields[f], ranges[f],
           std::max(color_share * ranges[f].width, unseen_color * scales[f]), true);

  bool is_finer = false;
  for (unsigned int d = 0; d < dim; ++d)
    is_finer = cutter.raise_steps(d, most[d], steps[d]) || is_finer;
  if (!is_finer)
    return;
  GridSamples<dim> grid;
  for (unsigned int d = 0; d < dim; ++d)
    grid[d] = sample_spans(patch.knots[d], steps[d]);
  PatchSamples<dim>::operator=({map, patch, std::move(grid), solution, derived});
}

template <int dim>
void SmoothSamples<dim>::round_fields()
{
  for (std::size_t f = 0; f < ranges.size(); ++f) {
    // A double has 52 bits after its point. One more stays for each factor of two, beyond 256, by
    // which the range is smaller than the values.
    unsigned int n_zeros = f == 0 ? 52 - 24 : 52 - 16;
    for (double width = 256 * ranges[f].width; n_zeros > 0 && width < ranges[f].magnitude;
         width *= 2)
      --n_zeros;
    const std::uint64_t unit = std::uint64_t{1} << n_zeros;
    for (double &value : this->fields[f]) {
      std::uint64_t bits = 0;
      std::memcpy(&bits, &value, sizeof bits);
      bits = (bits + unit / 2) & ~(unit - 1);
      if (std::abs(value) < 1e308)
        std::memcpy(&value, &bits, sizeof bits);
    }
  }
}

template class SmoothSamples<2>;
template class SmoothSamples<3>;
} // namespace dealieti::internal
