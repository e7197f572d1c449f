#include "report/pictures.h"

#include "base/threads.h"
#include "base/vector_kernels.h"
#include "io/markup.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Each level of the scale comes plain, half covered by a line, and covered.
constexpr unsigned int n_shades = 3;
constexpr unsigned int n_levels = 85;
/// Even, so that no line is at the middle of a symmetric range, where a field may be flat.
constexpr unsigned int n_contours = 24;
constexpr Color ink = {20, 24, 34};

/// The range of a colour scale.
struct Scale
{
  double low = 0;
  double high = 0;
  bool is_magnitude = false;
  bool is_clipped = false;
};

/// Blue to red for values, and a scale of growing depth for magnitudes.
Color scale_color(const double share, const bool is_magnitude)
{
  constexpr std::array<Color, 7> signed_colors = {{{52, 92, 180},
                                                   {88, 150, 212},
                                                   {165, 208, 228},
                                                   {248, 244, 214},
                                                   {250, 196, 120},
                                                   {234, 122, 72},
                                                   {190, 45, 52}}};
  constexpr std::array<Color, 7> rising_colors = {{{250, 248, 232},
                                                   {250, 226, 150},
                                                   {250, 184, 96},
                                                   {242, 132, 76},
                                                   {218, 80, 86},
                                                   {170, 48, 112},
                                                   {110, 40, 130}}};
  const auto &colors = is_magnitude ? rising_colors : signed_colors;
  const double position = share * (colors.size() - 1);
  const auto i = std::min<std::size_t>(position, colors.size() - 2);
  return blend(colors[i], colors[i + 1], position - i);
}

Scale find_scale(const std::vector<Raster> &views, const unsigned int field)
{
  std::vector<double> values;
  const std::size_t stride = field == 0 ? 1 : 7;
  double low = std::numeric_limits<double>::max();
  double high = -low;
  for (const Raster &raster : views) {
    values.reserve(field == 0 ? 0 : values.size() + raster.patches.size() / stride + 1);
    const PixelValues &all = raster.fields[field];
    for (std::size_t pixel = 0, n = raster.patches.size(); pixel < n; pixel += stride)
      if (raster.patches[pixel] != Raster::outside && std::isfinite(all[pixel])) {
        low = std::min(low, all[pixel]);
        high = std::max(high, all[pixel]);
        if (field > 0)
          values.push_back(all[pixel]);
      }
  }
  if (low > high)
    return {};
  if (field == 0 || low < 0) // Rounding errors on a constant are not worth a picture.
    return {high - low > 1e-10 * std::abs(high) ? low : high, high};

  // Gradients are unbounded at corners, where a few pixels would take the whole scale.
  const auto most = values.begin() + (values.size() - 1) * 998 / 1000;
  std::nth_element(values.begin(), most, values.end());
  return *most > 0 && high > 1.3 * *most ? Scale{0, *most, true, true} : Scale{0, high, true};
}

/// How much of a pixel the nearest contour line covers, from 0 to 1.
double contour_cover(const Raster &raster, const double low, const double lines_per_unit,
                     const std::size_t pixel)
{
  const PixelValues &u = raster.fields[0];
  const auto slope = [&](const std::size_t step) {
    const std::size_t other =
        raster.patches[pixel + step] != Raster::outside ? pixel + step : pixel - step;
    return raster.patches[other] != Raster::outside
               ? (u.steps[other] - u.steps[pixel]) * (u.unit * lines_per_unit)
               : 0;
  };
  const double along = slope(1);
  const double across = slope(raster.width);
  const double slope_square = along * along + across * across;
  const double position = (u[pixel] - low) * lines_per_unit;
  if (!(position >= 0 && position <= n_contours))
    return 0;
  const double offset = position - int(position) - 0.5;
  constexpr double reach = 1.2;
  return offset * offset < reach * reach * slope_square
             ? std::min(1., reach - std::abs(offset) / std::sqrt(slope_square))
             : 0;
}

/// Colours the pixels inside the domain by `choose(pixel, on_border)`. Borders are those of the
/// domain and of the classes that `class_at` gives the pixels, and the creases of a body. Each
/// thread has its own copy of `choose`.
template <typename Classify, typename Choose>
PngImage paint(const Raster &raster, const Classify &class_at, std::vector<Color> palette,
               const Choose &choose)
{
  PngImage image{raster.width, raster.height, std::move(palette), {}, raster.light};
  image.pixels.resize(raster.patches.size());
  for_each_band(raster.height, [&](const unsigned int first, const unsigned int end) {
    const std::size_t row = raster.width;
    const bool is_body = raster.shows_body();
    const unsigned int *const patches = raster.patches.data();
    unsigned char *const pixels = image.pixels.data();
    Choose choose_in_band = choose;
    const std::size_t end_pixel = std::min(end, raster.height - 1) * row;
    for (std::size_t pixel = std::max(first, 1U) * row; pixel < end_pixel; ++pixel) {
      const unsigned int patch = patches[pixel];
      if (patch == Raster::outside)
        continue;
      bool on_border = is_body && (raster.creases[pixel] || raster.creases[pixel - 1] ||
                                   raster.creases[pixel - row]);
      if (is_body || patches[pixel - 1] != patch || patches[pixel + 1] != patch ||
          patches[pixel - row] != patch || patches[pixel + row] != patch)
        for (const std::size_t neighbor : {pixel - 1, pixel + 1, pixel - row, pixel + row})
          on_border = on_border || patches[neighbor] == Raster::outside ||
                      class_at(neighbor) != class_at(pixel);
      pixels[pixel] = choose_in_band(pixel, on_border);
    }
  });
  return image;
}

std::string draw_scale(const Scale &scale)
{
  std::string html = R"(<div class="scale" style="background:linear-gradient(to right)";
  for (unsigned int i = 0; i <= 6; ++i)
    html += "," + to_css(scale_color(scale.low < scale.high ? i / 6. : 0.5, scale.is_magnitude));
  html += ")\"></div><div class=\"ticks\">";
  const int digits = digits_to_resolve(scale.low, scale.high);
  const unsigned int n_steps = digits > 6 ? 2 : 4;
  for (unsigned int i = 0; i <= n_steps; ++i) {
    const double value = scale.low + (scale.high - scale.low) * i / n_steps;
    html += std::string("<span>") + (scale.is_clipped && i == n_steps ? "≥ " : "") +
            format_number(std::abs(value) < 1e-4 * (scale.high - scale.low) ? 0 : value, digits) +
            "</span>";
  }
  return html + "</div>";
}

bool is_on_outline(const Raster &raster, const std::vector<unsigned int> &numbers,
                   const std::size_t pixel)
{
  return numbers[pixel + 1] != numbers[pixel] || numbers[pixel + raster.width] != numbers[pixel];
}

/// Areas in the colours of a key. `item_at` gives a pixel's item in it.
template <typename Item>
PngImage paint_areas(const Raster &raster, const ColorKey &key,
                     const std::vector<unsigned int> &numbers, const Item &item_at)
{
  // Outlines keep a tint of their class, which so shows even where patches are tiny.
  std::vector<Color> palette = {ink, ink};
  for (unsigned int i = 0; i < ColorKey::n_colors; ++i)
    palette.insert(palette.end(),
                   {ColorKey::color(i, true), blend(ColorKey::color(i, false), ink, 0.5)});
  return paint(
      raster, [&](const auto pixel) { return key.class_of(item_at(pixel)); }, palette,
      [&, last_number = std::optional<unsigned int>(),
       color = 0U](const auto pixel, const bool on_border) mutable -> unsigned int {
        if (on_border)
          return 1;
        if (std::exchange(last_number, numbers[pixel]) != numbers[pixel])
          color = key.color_of(item_at(pixel));
        return 2 + 2 * color + is_on_outline(raster, numbers, pixel);
      });
}

/// For each pixel the first colour of its shade, under lines that cover the share
/// `line_cover(pixel)` of it. It is 0 outside the domain.
template <typename Cover>
std::vector<unsigned char> find_shades(const Raster &raster, const ColorKey &key,
                                       const std::vector<unsigned int> &geometry_patches,
                                       const Cover &line_cover)
{
  return paint(
             raster,
             [&](const auto pixel) {
               return key.class_of(geometry_patches[raster.patches[pixel]]);
             },
             {},
             [&](const auto pixel, const bool on_border) {
               const double cover = on_border ? 1 : line_cover(pixel);
               return 1 + n_levels * std::min<int>(cover * n_shades, n_shades - 1);
             })
      .pixels;
}

/// Raises each pixel but those that are 0 by the level of its value.
DEAL_IETI_VECTORIZED void add_levels(const float *values, const double low,
                                     const double levels_per_unit, unsigned char *pixels,
                                     const std::size_t n)
{
  constexpr unsigned int middle = n_levels / 2;
#pragma omp simd
  for (std::size_t i = 0; i < n; ++i) {
    const double level = (values[i] - low) * levels_per_unit;
    const double finite = std::abs(level) <= std::numeric_limits<double>::max() ? level : middle;
    const int bounded = static_cast<int>(std::min(std::max(finite, 0.), n_levels - 1.));
    pixels[i] += pixels[i] != 0 ? bounded : 0;
  }
}

PngImage paint_field(const Raster &raster, const unsigned int field, const Scale &scale,
                     const std::vector<unsigned char> &shades)
{
  PngImage image{raster.width, raster.height, {ink}, shades, raster.light};
  for (const double cover : {0., 0.33, 0.7})
    for (unsigned int level = 0; level < n_levels; ++level)
      image.palette.push_back(
          blend(scale_color(level / (n_levels - 1.), scale.is_magnitude), ink, cover));
  const PixelValues &values = raster.fields[field];
  add_levels(values.steps.data(), (scale.low - values.origin) / values.unit,
             n_levels * (values.unit / (scale.high - scale.low)), image.pixels.data(),
             shades.size());
  return image;
}
} // namespace

PngImage paint_patches(const Raster &raster, const ColorKey &key,
                       const std::vector<unsigned int> &geometry_patches)
{
  return paint_areas(raster, key, raster.patches,
                     [&](const auto pixel) { return geometry_patches[raster.patches[pixel]]; });
}

PngImage paint_boundary(const Raster &raster, const ColorKey &key)
{
  return paint_areas(raster, key, raster.boundary_ids,
                     [&](const auto pixel) { return raster.boundary_ids[pixel]; });
}

FieldPictures::FieldPictures(const std::vector<Raster> &views, const ColorKey &key,
                             const std::vector<unsigned int> &geometry_patches)
    : views(views), shades(views.size()), shades_of_u(views.size())
{
  const Scale contours = find_scale(views, 0);
  low = contours.low;
  high = contours.high;
  const double lines_per_unit = low < high ? n_contours / (high - low) : 0;
  WorkList(views.size()).run([&](const unsigned int view) {
    const Raster &raster = views[view];
    const auto contour = [&](const std::size_t pixel) {
      return contour_cover(raster, contours.low, lines_per_unit, pixel);
    };
    if (!raster.shows_body()) {
      shades[view] = shades_of_u[view] = find_shades(raster, key, geometry_patches, contour);
      return;
    }
    // A body shows the edges of its patches, and so only u has room for fainter contours.
    shades[view] = find_shades(raster, key, geometry_patches, [&](const std::size_t pixel) {
      return is_on_outline(raster, raster.patches, pixel) ? 1. : 0.;
    });
    shades_of_u[view] = shades[view];
    for (std::size_t pixel = 0; pixel < raster.patches.size(); ++pixel)
      if (shades[view][pixel] == 1)
        shades_of_u[view][pixel] += n_levels * int(0.6 * contour(pixel) * n_shades);
  });
}

std::vector<std::string> FieldPictures::draw(const unsigned int field) const
{
  if (low == high && field > 0)
    return {};
  const Scale scale = field == 0 ? Scale{low, high} : find_scale(views, field);
  std::vector<std::string> images;
  for (unsigned int view = 0; view < views.size(); ++view) {
    const PngImage image =
        paint_field(views[view], field, scale, field == 0 ? shades_of_u[view] : shades[view]);
    images.push_back(show(image, "The field in colour") + draw_scale(scale));
  }
  return images;
}

std::vector<std::string> draw_moved_field(const std::vector<Raster> &views,
                                          const std::vector<Raster> &at_rest,
                                          const unsigned int field, const ColorKey &key,
                                          const std::vector<unsigned int> &geometry_patches)
{
  const Scale scale = find_scale(views, field);
  std::vector<std::string> images;
  for (const Raster &moved : views) {
    const auto shades = find_shades(moved, key, geometry_patches, [&](const auto pixel) {
      return is_on_outline(moved, moved.patches, pixel) ? 0.5 : 0.;
    });
    PngImage image = paint_field(moved, field, scale, shades);
    const PngImage outline = paint(
        at_rest[images.size()], [](auto) { return 0; }, {},
        [](auto, const bool on_border) { return on_border; });
    constexpr unsigned char grey = 1 + n_levels;
    for (std::size_t pixel = 0; pixel < image.pixels.size(); ++pixel)
      if (outline.pixels[pixel] != 0 && moved.patches[pixel] == Raster::outside) {
        image.pixels[pixel] = grey;
        if (moved.shows_body())
          image.light[pixel] = 1;
      }
    images.push_back(show(image, "The deformed shape") + draw_scale(scale));
  }
  return images;
}

Color magnitude_color(const double share)
{
  return scale_color(share, true);
}

std::string show(const PngImage &image, const std::string &description)
{
  return "<img alt=\"" + escape(description) + "\" src=\"" + image.to_address() + "\">";
}
} // namespace dealieti::internal
