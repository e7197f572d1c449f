#include "io/screen_scale.h"

#include "base/tensor_index.h"
#include "grid/face_surface.h"
#include "io/markup.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// A thinner domain is stretched to this ratio, or nothing of it would be seen.
constexpr double thinnest_domain = 1. / 12;
} // namespace

template <int dim>
std::vector<Point<dim>> outline_points(const Geometry<dim> &geometry)
{
  std::vector<Point<dim>> points = {geometry.patch(0).value({})};
  for (const SideInterval &segment : geometry.boundary()) {
    const NURBSPatch<dim> &map = geometry.patch(segment.patch);
    std::array<std::vector<double>, dim> samples;
    std::array<unsigned int, dim> counts{};
    for (unsigned int d = 0; d < dim; ++d) {
      const KnotVector &knots = map.knots(d);
      const unsigned int per_span = dim == 2 ? 16 * knots.degree() : 2 + 16 / knots.n_spans();
      samples[d] = d == across(segment.side)
                       ? std::vector<double>(1, segment.side % 2)
                       : divide_spans(knots.breakpoints(), knots.degree() == 1 ? 1 : per_span);
      counts[d] = samples[d].size();
    }
    for (const auto &at : TensorIndex<dim>(counts)) {
      Point<dim> parameter;
      for (unsigned int d = 0; d < dim; ++d)
        parameter[d] = samples[d][at[d]];
      points.push_back(map.value(parameter));
    }
  }
  return points;
}

template <int dim>
ScreenScale<dim>::ScreenScale(const Geometry<dim> &geometry)
{
  std::tie(box_lower, box_upper) = box_around(outline_points(geometry), 0);
  const Tensor<1, dim> extent = box_upper - box_lower;
  double longest = 0;
  for (unsigned int d = 0; d < dim; ++d)
    longest = std::max(longest, extent[d]);
  for (unsigned int d = 0; d < dim; ++d)
    factors[d] = n_pixels / std::min(longest, extent[d] / thinnest_domain);
}

template <int dim>
std::string ScreenScale<dim>::describe() const
{
  double least_factor = factors[0];
  for (unsigned int d = 1; d < dim; ++d)
    least_factor = std::min(least_factor, factors[d]);
  std::string text;
  for (unsigned int d = 0; d < dim; ++d) {
    const double low = box_lower[d];
    const double high = box_upper[d];
    const auto show = [&](const double x) {
      return format_number(std::abs(x) < 1e-12 * (high - low) ? 0 : x,
                           digits_to_resolve(low, high) + 1);
    };
    text += std::string(d == 0 ? "" : ", ") + "xyz"[d] + " from " + show(low) + " to " + show(high);
    if (factors[d] > 1.001 * least_factor)
      text += " (stretched " + format_number(factors[d] / least_factor, 3) + " times)";
  }
  return text;
}

template <int dim>
std::array<double, dim> ScreenScale<dim>::lengths(const NURBSPatch<dim> &map,
                                                  const Point<dim> &corner,
                                                  const Tensor<1, dim> &extent) const
{
  std::array<double, dim> result{};
  for (unsigned int d = 0; d < dim; ++d) {
    const unsigned int n =
        std::min(64., std::ceil(map.knots(d).n_functions() * extent[d] * map.knots(d).degree()));
    for (const auto &edge : TensorIndex<dim - 1>::cube(2)) {
      Point<dim> parameter = corner;
      for (unsigned int i = 0; i + 1 < dim; ++i)
        parameter[(d + 1 + i) % dim] += edge[i] * extent[(d + 1 + i) % dim];
      Point<dim> previous = scaled(map.value(parameter));
      double length = 0;
      for (unsigned int i = 1; i <= n; ++i) {
        parameter[d] = corner[d] + extent[d] * i / n;
        const Point<dim> pixel = scaled(map.value(parameter));
        length += pixel.distance(std::exchange(previous, pixel));
      }
      result[d] = std::max(result[d], length);
    }
    // A lens has two short sides of no length, so its width is measured in the middle.
    Tensor<1, dim> half;
    half[d] = extent[d] / 2;
    const Point<dim> middle = corner + extent / 2;
    result[d] = std::max(
        result[d], scaled(map.value(middle - half)).distance(scaled(map.value(middle + half))));
  }
  return result;
}

template std::vector<Point<2>> outline_points(const Geometry<2> &);
template std::vector<Point<3>> outline_points(const Geometry<3> &);
template class ScreenScale<2>;
template class ScreenScale<3>;
} // namespace dealieti::internal
