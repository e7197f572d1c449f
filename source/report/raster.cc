#include "report/raster.h"

#include "base/threads.h"

#include <deal.II/base/multithread_info.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Fills a raster, and for a body keeps the depth and the normal of what each pixel shows.
class Rasterizer
{
public:
  Rasterizer(Raster &raster, const unsigned int dim,
             const std::function<bool(const Point<3> &)> &is_cut_away)
      : raster(raster), dim(dim), is_cut_away(is_cut_away)
  {
    for (const PixelValues &field : raster.fields)
      steps_per_value.push_back(1 / field.unit);
    if (dim == 3) {
      depths.assign(raster.patches.size(), std::numeric_limits<float>::lowest());
      normals.resize(raster.patches.size());
      raster.boundary_ids.assign(raster.patches.size(), Sheet::no_boundary);
    }
  }

  /// The rows from the first to before the second. Threads may draw different ones at a time.
  using Band = std::pair<double, double>;

  void draw(const Sheet &sheet, const Band &band)
  {
    const std::size_t step = dim + raster.fields.size();
    const std::size_t line = step * sheet.line_length;
    const double *const corners = sheet.corners.data();
    for (std::size_t q = 0; line == 0 && q < sheet.corners.size(); q += 3 * step)
      fill_triangle(sheet, band, corners + q, corners + q + step, corners + q + 2 * step);
    for (std::size_t start = 0; line > 0 && start + line < sheet.corners.size(); start += line)
      for (const double *q = corners + start; q + step < corners + start + line; q += step) {
        fill_triangle(sheet, band, q, q + step, q + line + step);
        fill_triangle(sheet, band, q, q + line + step, q + line);
      }
  }

  /// Neighbours approximate a curve by different chords, which can leave single pixels between
  /// them. In a body these show what lies far behind.
  void close_cracks()
  {
    auto &patches = raster.patches;
    for (const std::size_t step : {1U, raster.width})
      for (std::size_t pixel = step; pixel + step < patches.size(); ++pixel) {
        const std::size_t before = pixel - step;
        const std::size_t after = pixel + step;
        if ((dim == 2 ? patches[pixel] != Raster::outside
                      : depths[pixel] > std::min(depths[before], depths[after]) - least_jump) ||
            patches[before] == Raster::outside || patches[after] == Raster::outside)
          continue;
        patches[pixel] = patches[before];
        for (PixelValues &field : raster.fields)
          field.steps[pixel] = (field.steps[before] + field.steps[after]) / 2;
        if (dim == 3) {
          depths[pixel] = (depths[before] + depths[after]) / 2;
          normals[pixel] = normals[before];
          raster.boundary_ids[pixel] = raster.boundary_ids[before];
        }
      }
  }

  /// A lamp above the viewer's left shoulder gives the three axes different shades.
  void shade()
  {
    const Tensor<1, 3, float> lamp({-0.33F, -0.58F, 0.745F});
    raster.light.resize(normals.size());
    raster.creases.resize(normals.size());
    for (std::size_t pixel = 0; pixel + raster.width < normals.size(); ++pixel) {
      if (raster.patches[pixel] == Raster::outside)
        continue;
      const Tensor<1, 3, float> &normal = normals[pixel];
      raster.light[pixel] = std::clamp(0.76F + 0.32F * (normal * lamp), 0.6F, 1.F);
      for (unsigned int d = 0; d < 2; ++d)
        if (const std::size_t next = pixel + (d == 0 ? 1 : raster.width);
            raster.patches[next] != Raster::outside &&
            (normal * normals[next] < 0.82F ||
             std::abs(normal[d] + normal[2] * (depths[next] - depths[pixel])) > least_jump))
          raster.creases[pixel] = true;
    }
  }

private:
  /// Surfaces that are this many pixels apart are not the same one.
  static constexpr float least_jump = 3;

  /// Whether all pixels of a box already show something nearer than `depth`.
  bool is_hidden(const std::array<int, 4> &box, const double depth) const
  {
    for (std::size_t j = box[2]; j < std::size_t(box[3]); ++j)
      for (int i = box[0]; i < box[1]; ++i)
        if (depths[j * raster.width + i] <= depth)
          return false;
    return true;
  }

  void fill_triangle(const Sheet &sheet, const Band &band, const double *a, const double *b,
                     const double *c)
  {
    const double area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    if (!(std::abs(area) > 1e-12))
      return;
    const auto range = [&](const unsigned int d, const Band &limits) {
      const double low = std::min(a[d], std::min(b[d], c[d]));
      const double high = std::max(a[d], std::max(b[d], c[d]));
      return std::pair<int, int>(std::clamp(low + 0.499, limits.first, limits.second),
                                 std::clamp(high + 0.501, limits.first, limits.second));
    };
    const auto [left, right] = range(0, {0, raster.width});
    const auto [top, bottom] = range(1, band);
    if (left == right || top == bottom)
      return;
    const bool may_be_cut = is_cut_away && sheet.boundary_id != Sheet::no_boundary;
    const auto is_cut = [&](const double *x) { return is_cut_away({x[0], x[1], x[2]}); };
    const unsigned int n_cut = may_be_cut ? is_cut(a) + is_cut(b) + is_cut(c) : 0;
    if (n_cut == 3 ||
        (dim == 3 && is_hidden({left, right, top, bottom}, std::max({a[2], b[2], c[2]}))))
      return;
    Tensor<1, 3> normal;
    if (dim == 3) {
      const Point<3> origin(a[0], a[1], a[2]);
      normal = cross_product_3d(Point<3>(b[0], b[1], b[2]) - origin,
                                Point<3>(c[0], c[1], c[2]) - origin);
      normal /= std::copysign(normal.norm(), area);
    }
    // Each corner's weight is w + w_x x + w_y y, from corner a. A line of pixels is inside where
    // none is negative.
    const double scale = 1 / area;
    const std::array<double, 3> by_x = {(b[1] - c[1]) * scale, (c[1] - a[1]) * scale,
                                        (a[1] - b[1]) * scale};
    const std::array<double, 3> by_y = {(c[0] - b[0]) * scale, (a[0] - c[0]) * scale,
                                        (b[0] - a[0]) * scale};
    const std::array<double, 3> x_by_weight = {1 / by_x[0], 1 / by_x[1], 1 / by_x[2]};
    const double first_x = 0.5 - a[0];
    const std::size_t n_fields = raster.fields.size();
    for (int j = top; j < bottom; ++j) {
      const double y = j + 0.5 - a[1];
      double from = left;
      double to = right - 1;
      for (unsigned int corner = 0; corner < 3; ++corner) {
        const double weight = (corner == 0 ? 1 : 0) + by_y[corner] * y + 1e-6;
        if (by_x[corner] > 0)
          from = std::max(from, -weight * x_by_weight[corner] - first_x);
        else if (by_x[corner] < 0)
          to = std::min(to, -weight * x_by_weight[corner] - first_x);
        else if (weight < 0)
          to = -1;
      }
      if (!(from <= to))
        continue;
      const int last = to;
      for (int i = right - int(right - from); i <= last; ++i) {
        const double to_b = by_x[1] * (i + first_x) + by_y[1] * y;
        const double to_c = by_x[2] * (i + first_x) + by_y[2] * y;
        const auto between = [&](const unsigned int f) {
          return a[f] + to_b * (b[f] - a[f]) + to_c * (c[f] - a[f]);
        };
        const std::size_t pixel = std::size_t{raster.width} * j + i;
        if (dim == 3) {
          const double depth = between(2);
          if (depth < depths[pixel] || (n_cut > 0 && is_cut_away({i + 0.5, j + 0.5, depth})))
            continue;
          depths[pixel] = depth;
          normals[pixel] = normal;
          raster.boundary_ids[pixel] = sheet.boundary_id;
        }
        raster.patches[pixel] = sheet.patch;
        for (unsigned int f = 0; f < n_fields; ++f)
          raster.fields[f].steps[pixel] =
              (between(dim + f) - raster.fields[f].origin) * steps_per_value[f];
      }
    }
  }

  Raster &raster;
  unsigned int dim;
  const std::function<bool(const Point<3> &)> &is_cut_away;
  std::vector<double> steps_per_value;
  std::vector<float> depths;
  /// Of length 1, and towards the viewer.
  std::vector<Tensor<1, 3, float>> normals;
};

/// Zeros, with a scale that suits the number at `place` in the sheets' corners of `step` numbers.
PixelValues make_pixel_values(const std::size_t n_pixels, const std::vector<Sheet> &sheets,
                              const std::size_t place, const std::size_t step)
{
  double low = std::numeric_limits<double>::max();
  double high = -low;
  for (const Sheet &sheet : sheets)
    for (std::size_t q = place; q < sheet.corners.size(); q += step)
      if (const double value = sheet.corners[q]; std::isfinite(value)) {
        low = std::min(low, value);
        high = std::max(high, value);
      }
  if (low > high)
    low = high = 0;
  const double reach = high / 2 - low / 2;
  return {std::clamp(0., low, high), std::isnormal(reach) ? reach : 1,
          std::vector<float>(n_pixels)};
}

/// Where a sheet lies in a picture.
struct PlacedSheet
{
  /// Each corner has `step` numbers.
  PlacedSheet(const Sheet &sheet, const unsigned int dim, const std::size_t step) : sheet(&sheet)
  {
    for (std::size_t q = 0; q < sheet.corners.size(); q += step) {
      top = std::min(top, sheet.corners[q + 1]);
      bottom = std::max(bottom, sheet.corners[q + 1]);
      distance -= dim == 3 ? sheet.corners[q + 2] : 0;
    }
    distance = std::isfinite(distance) ? distance / (1 + sheet.corners.size()) : 0;
  }

  const Sheet *sheet;
  double top = std::numeric_limits<double>::max();
  double bottom = std::numeric_limits<double>::lowest();
  /// Grows with the mean distance from the viewer.
  double distance = 0;
};
} // namespace

void for_each_band(const unsigned int height,
                   const std::function<void(unsigned int, unsigned int)> &work)
{
  const unsigned int n = std::min(3 * MultithreadInfo::n_threads() - 2, 16U);
  WorkList(n).run([&](const unsigned int i) { work(i * height / n, (i + 1) * height / n); });
}

Raster::Raster(const unsigned int dim, const unsigned int width, const unsigned int height,
               const unsigned int n_fields, const std::vector<Sheet> &sheets,
               const std::function<bool(const Point<3> &)> &is_cut_away)
    : width(width), height(height), patches(std::size_t{width} * height, outside), fields(n_fields)
{
  WorkList(n_fields).run([&](const unsigned int f) {
    fields[f] = make_pixel_values(patches.size(), sheets, dim + f, dim + n_fields);
  });
  Rasterizer rasterizer(*this, dim, is_cut_away);
  // The nearest sheets of a body come first, so that most of what they hide is skipped.
  std::vector<PlacedSheet> order;
  for (const Sheet &sheet : sheets)
    if (dim == 2 || is_cut_away || sheet.boundary_id != Sheet::no_boundary)
      order.emplace_back(sheet, dim, dim + n_fields);
  std::stable_sort(order.begin(), order.end(),
                   [](const auto &a, const auto &b) { return a.distance < b.distance; });
  for_each_band(height, [&](const unsigned int first, const unsigned int end) {
    for (const PlacedSheet &placed : order)
      if (placed.bottom >= first && placed.top <= end)
        rasterizer.draw(*placed.sheet, {first, end});
  });
  rasterizer.close_cracks();
  if (dim == 3)
    rasterizer.shade();
}
} // namespace dealieti::internal
