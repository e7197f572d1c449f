#include "report/pictures.h"

#include "io/markup.h"

#include <algorithm>
#include <cmath>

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

  double share(const double value) const
  {
    const double result = (value - low) / (high - low);
    return std::isfinite(result) ? std::clamp(result, 0., 1.) : 0.5;
  }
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
  for (const Raster &raster : views)
    for (std::size_t pixel = 0; pixel < raster.patches.size(); pixel += stride)
      if (raster.patches[pixel] != Raster::outside && std::isfinite(raster.fields[field][pixel]))
        values.push_back(raster.fields[field][pixel]);
  if (values.empty())
    return {};
  const auto extremes = std::minmax_element(values.begin(), values.end());
  const double low = *extremes.first;
  const double high = *extremes.second;
  if (field == 0 || low < 0) // Rounding errors on a constant are not worth a picture.
    return {high - low > 1e-10 * std::abs(high) ? low : high, high};

  // Gradients are unbounded at corners, where a few pixels would take the whole scale.
  const auto most = values.begin() + (values.size() - 1) * 998 / 1000;
  std::nth_element(values.begin(), most, values.end());
  return *most > 0 && high > 1.3 * *most ? Scale{0, *most, true, true} : Scale{0, high, true};
}

/// How much of a pixel the nearest contour line covers, from 0 to 1.
double contour_cover(const Raster &raster, const Scale &scale, const std::size_t pixel)
{
  const std::vector<double> &u = raster.fields[0];
  const double lines_per_unit = n_contours / (scale.high - scale.low);
  double slope_square = 0;
  for (const std::size_t step : {1U, raster.width}) {
    const std::size_t other =
        raster.patches[pixel + step] != Raster::outside ? pixel + step : pixel - step;
    if (raster.patches[other] != Raster::outside)
      slope_square += Utilities::fixed_power<2>((u[other] - u[pixel]) * lines_per_unit);
  }
  const double position = (u[pixel] - scale.low) * lines_per_unit;
  const double offset = position - std::floor(position) - 0.5;
  constexpr double reach = 1.2;
  return offset * offset < reach * reach * slope_square
             ? std::min(1., reach - std::abs(offset) / std::sqrt(slope_square))
             : 0;
}

/// Colours the pixels inside the domain by `choose(pixel, on_border)`. Borders are those of the
/// domain and of the classes that `class_at` gives the pixels, and the creases of a body.
template <typename Classify, typename Choose>
PngImage paint(const Raster &raster, const Classify &class_at, std::vector<Color> palette,
               const Choose &choose)
{
  PngImage image{raster.width, raster.height, std::move(palette), {}, raster.light};
  image.pixels.resize(raster.patches.size());
  const std::size_t row = raster.width;
  for (std::size_t pixel = row; pixel + row < raster.patches.size(); ++pixel) {
    const unsigned int patch = raster.patches[pixel];
    if (patch == Raster::outside)
      continue;
    bool on_border = raster.shows_body() && (raster.creases[pixel] || raster.creases[pixel - 1] ||
                                             raster.creases[pixel - row]);
    for (const std::size_t neighbor : {pixel - 1, pixel + 1, pixel - row, pixel + row})
      if (const unsigned int other = raster.patches[neighbor];
          other != patch || raster.shows_body())
        on_border = on_border || other == Raster::outside || class_at(neighbor) != class_at(pixel);
    image.pixels[pixel] = choose(pixel, on_border);
  }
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
      [&](const auto pixel, const bool on_border) {
        return on_border
                   ? 1
                   : 2 + 2 * key.color_of(item_at(pixel)) + is_on_outline(raster, numbers, pixel);
      });
}

/// A field in colour, under lines that cover the share `line_cover(pixel)` of each pixel.
template <typename Cover>
PngImage paint_field(const Raster &raster, const unsigned int field, const Scale &scale,
                     const ColorKey &key, const std::vector<unsigned int> &geometry_patches,
                     const Cover &line_cover)
{
  std::vector<Color> palette = {ink};
  for (const double cover : {0., 0.33, 0.7})
    for (unsigned int level = 0; level < n_levels; ++level)
      palette.push_back(
          blend(scale_color(level / (n_levels - 1.), scale.is_magnitude), ink, cover));
  return paint(
      raster,
      [&](const auto pixel) { return key.class_of(geometry_patches[raster.patches[pixel]]); },
      palette,
      [&](const auto pixel, const bool on_border) {
        const double cover = on_border ? 1 : line_cover(pixel);
        const unsigned int shade = std::min<unsigned int>(cover * n_shades, n_shades - 1);
        const unsigned int level = std::min<unsigned int>(
            scale.share(raster.fields[field][pixel]) * n_levels, n_levels - 1);
        return 1 + shade * n_levels + level;
      });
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

std::vector<std::string> draw_field(const std::vector<Raster> &views, const unsigned int field,
                                    const ColorKey &key,
                                    const std::vector<unsigned int> &geometry_patches)
{
  const Scale contours = find_scale(views, 0);
  const bool is_flat = contours.low == contours.high;
  if (is_flat && field > 0)
    return {};
  const Scale scale = field == 0 ? contours : find_scale(views, field);
  std::vector<std::string> images;
  for (const Raster &raster : views) {
    // A body shows the edges of its patches, and so only u has room for fainter contours.
    const auto line_cover = [&](const std::size_t pixel) {
      const double edge =
          raster.shows_body() && is_on_outline(raster, raster.patches, pixel) ? 1 : 0;
      return is_flat || (raster.shows_body() && field > 0)
                 ? edge
                 : std::max(edge, (raster.shows_body() ? 0.6 : 1) *
                                      contour_cover(raster, contours, pixel));
    };
    const PngImage image = paint_field(raster, field, scale, key, geometry_patches, line_cover);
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
    PngImage image = paint_field(moved, field, scale, key, geometry_patches, [&](const auto pixel) {
      return is_on_outline(moved, moved.patches, pixel) ? 0.5 : 0.;
    });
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
