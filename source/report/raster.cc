#include "report/raster.h"

#include "base/communication.h"
#include "report/patch_samples.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
constexpr double pixels_per_step = 4;

/// Even steps, and the kinks of the map as long as they are further apart than those.
Samples choose_samples(const KnotVector &knots, const double length)
{
  const double n_steps = std::ceil(length / pixels_per_step);
  return sample_spans(knots.n_spans() <= n_steps ? knots : KnotVector(), n_steps);
}

/// Each corner is the x and y of its pixel, followed by its value of each field.
void fill_triangle(Raster &raster, const unsigned int patch, const double *a, const double *b,
                   const double *c)
{
  const double area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  if (!(std::abs(area) > 1e-12))
    return;
  const auto range = [&](const unsigned int d, const double size) {
    const auto [low, high] = std::minmax({a[d], b[d], c[d]});
    return std::pair<int, int>(std::clamp(std::ceil(low - 0.501), 0., size),
                               std::clamp(std::floor(high + 0.501), 0., size));
  };
  const auto [left, right] = range(0, raster.width);
  const auto [top, bottom] = range(1, raster.height);
  for (int j = top; j < bottom; ++j)
    for (int i = left; i < right; ++i) {
      const double x = i + 0.5 - a[0];
      const double y = j + 0.5 - a[1];
      const double to_b = (x * (c[1] - a[1]) - y * (c[0] - a[0])) / area;
      const double to_c = (y * (b[0] - a[0]) - x * (b[1] - a[1])) / area;
      if (std::min({to_b, to_c, 1 - to_b - to_c}) < -1e-6)
        continue;
      const std::size_t pixel = std::size_t{raster.width} * j + i;
      raster.patches[pixel] = patch;
      for (unsigned int f = 2; f < raster.fields.size() + 2; ++f)
        raster.fields[f - 2][pixel] = a[f] + to_b * (b[f] - a[f]) + to_c * (c[f] - a[f]);
    }
}

void fill_grid(Raster &raster, const unsigned int patch, const std::size_t line_length,
               const std::vector<double> &corners)
{
  const std::size_t step = 2 + raster.fields.size();
  const std::size_t line = step * line_length;
  for (std::size_t start = 0; start + line < corners.size(); start += line)
    for (const double *q = &corners[start]; q + step < &corners[start + line]; q += step) {
      fill_triangle(raster, patch, q, q + step, q + line + step);
      fill_triangle(raster, patch, q, q + line + step, q + line);
    }
}

/// Neighbours approximate a curve by different chords, which can leave single pixels between them.
void close_cracks(Raster &raster)
{
  auto &patches = raster.patches;
  for (const std::size_t step : {1U, raster.width})
    for (std::size_t pixel = step; pixel + step < patches.size(); ++pixel)
      if (patches[pixel] == Raster::outside && patches[pixel - step] != Raster::outside &&
          patches[pixel + step] != Raster::outside) {
        patches[pixel] = patches[pixel - step];
        for (std::vector<double> &field : raster.fields)
          field[pixel] = (field[pixel - step] + field[pixel + step]) / 2;
      }
}
} // namespace

Raster::Raster(const PictureFrame &frame, const Geometry<2> &geometry)
    : width(frame.width()), height(frame.height()), patches(std::size_t{width} * height, outside)
{
  for (unsigned int k = 0; k < geometry.n_patches(); ++k) {
    const NURBSPatch<2> &map = geometry.patch(k);
    const auto lengths = frame.lengths(map, {}, Point<2>(1, 1));
    const Samples along_u = choose_samples(map.knots(0), lengths[0]);
    const Samples along_v = choose_samples(map.knots(1), lengths[1]);
    std::vector<double> corners;
    for (const double v : along_v.points)
      for (const double u : along_u.points) {
        const Point<2> pixel = frame.to_pixel(map.value({u, v}));
        corners.insert(corners.end(), {pixel[0], pixel[1]});
      }
    fill_grid(*this, k, along_u.size(), corners);
  }
  close_cracks(*this);
}

Raster::Raster(const PictureFrame &frame, const MultiPatchSpace<2> &space,
               const PatchVectors &solution, const PiecewiseFunction<2> *coefficient)
    : width(frame.width()), height(frame.height())
{
  const PatchLayout<2> &layout = space.layout();
  std::vector<std::pair<unsigned int, std::vector<double>>> grids(space.n_patches());
  layout.for_owned_patches([&](const unsigned int k) {
    const Patch<2> &patch = layout.patches[k];
    const auto lengths = frame.lengths(layout.map_of(k), patch.lower, patch.extent);
    const PatchSamples samples = sample_patch(
        layout, k, solution[k].begin(), coefficient,
        {choose_samples(patch.knots[0], lengths[0]), choose_samples(patch.knots[1], lengths[1])});
    auto &[line_length, corners] = grids[k];
    line_length = samples.parameters[0].size();
    for (std::size_t q = 0; q < samples.points.size(); ++q) {
      const Point<2> pixel = frame.to_pixel(samples.points[q]);
      const double slope = samples.gradients[q].norm();
      corners.insert(corners.end(), {pixel[0], pixel[1], samples.values[q], slope});
      if (coefficient != nullptr)
        corners.push_back(samples.coefficients[q] * slope);
    }
  });

  Message message;
  for (const unsigned int k : layout.owned_patches) {
    message.write(k);
    message.write(grids[k].first);
    message.write_range(grids[k].second);
  }
  message = gather_on_first_rank(std::move(message), layout.communicator);
  collectively(layout.communicator, [&] {
    if (this_rank(layout.communicator) != 0)
      return;
    patches.assign(std::size_t{width} * height, outside);
    fields.resize(coefficient == nullptr ? 2 : 3);
    for (std::vector<double> &field : fields)
      field.resize(patches.size());
    while (!message.at_end()) {
      const auto k = message.read();
      const auto line_length = message.read();
      fill_grid(*this, k, line_length, message.read_range());
    }
    close_cracks(*this);
  });
}
} // namespace dealieti::internal
