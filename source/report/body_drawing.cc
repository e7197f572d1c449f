#include "report/body_drawing.h"

#include "base/threads.h"
#include "io/markup.h"
#include "report/html_page.h"
#include "report/pictures.h"
#include "report/scene.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>

namespace dealieti::internal
{
namespace
{
/// The width of the strip beside a picture that holds the axes.
constexpr unsigned int axes_width = 170;

std::string svg_text(const double x, const double y, const double size, const std::string &text)
{
  return "<text x=\"" + format_number(x, 5) + "\" y=\"" + format_number(y, 5) + "\" font-size=\"" +
         format_number(size, 3) + "\">" + element("tspan", text, 40) + "</text>\n";
}

/// Writes on each area of a raster where it has the most room. `area_at` gives a pixel's area, and
/// `label` the text for one. Text too small to read is left out.
std::string label_areas(const Raster &raster,
                        const std::function<unsigned int(std::size_t)> &area_at,
                        const std::function<std::string(unsigned int)> &label)
{
  // The side of the largest square within one smooth area that has a pixel as its lower right
  // corner.
  std::vector<unsigned int> squares(raster.patches.size());
  std::map<unsigned int, std::pair<unsigned int, std::size_t>> largest;
  const std::size_t row = raster.width;
  for (std::size_t pixel = row + 1; pixel < squares.size(); ++pixel) {
    if (raster.patches[pixel] == Raster::outside || raster.creases[pixel])
      continue;
    const unsigned int area = area_at(pixel);
    const auto before = [&](const std::size_t other) {
      return squares[other] > 0 && area_at(other) == area ? squares[other] : 0;
    };
    squares[pixel] =
        1 + std::min({before(pixel - 1), before(pixel - row), before(pixel - row - 1)});
    if (squares[pixel] > 12)
      largest[area] = std::max(largest[area], {squares[pixel], pixel});
  }
  std::string svg;
  for (const auto &[area, square] : largest) {
    const auto &[side, corner] = square;
    const std::string text = label(area);
    const std::size_t line = corner / row;
    const double size = std::min(36., side / std::clamp(0.45 * text.size(), 1., 2.));
    if (size > 12 && !text.empty())
      svg += svg_text(corner % row - side / 2., line - side / 2., size, text);
  }
  return svg;
}
} // namespace

std::string show_with_axes(const PictureFrame<3> &frame, const PngImage &image,
                           const std::string &svg)
{
  const unsigned int height = std::max(frame.height(), axes_width);
  const Point<3> origin(-(axes_width / 2.), height - axes_width / 2., 0);
  std::string html = R"(<svg class="body" role="img" viewBox="-)" + std::to_string(axes_width) +
                     " 0 " + std::to_string(frame.width() + axes_width) + ' ' +
                     std::to_string(height) + R"("><image href=")" + image.to_address() + "\"/>";
  for (unsigned int d = 0; d < 3; ++d) {
    const Tensor<1, 3> line = 55 * frame.axis(d);
    const Point<3> letter = origin + line + 17 / std::hypot(line[0], line[1]) * line;
    html += "<path d=\"M" + format_number(origin[0], 5) + ' ' + format_number(origin[1], 5) + 'l' +
            format_number(line[0], 3) + ' ' + format_number(line[1], 3) + "\"/>" +
            svg_text(letter[0], letter[1], 28, {"xyz"[d]});
  }
  return html + svg + "</svg>";
}

std::string draw_geometry(const PictureFrame<3> &frame, const Geometry<3> &geometry,
                          const ColorKey &regions, const ColorKey &boundaries)
{
  const std::vector<unsigned int> numbers = count_to(geometry.n_patches());
  const auto draw_patches = [&](const PictureFrame<3> &view, const Raster &raster) {
    return show_with_axes(view, paint_patches(raster, regions, numbers),
                          label_areas(
                              raster, [&](const auto pixel) { return raster.patches[pixel]; },
                              [](const auto k) { return std::to_string(k); })) +
           regions.legend(true);
  };

  std::string of_patches;
  std::string of_boundary;
  std::string of_cut;
  for (const bool from_behind : {false, true}) {
    const PictureFrame<3> view = from_behind ? PictureFrame<3>(geometry, true) : frame;
    const Scene<3> scene(view, geometry);
    const Raster raster = scene.draw_whole();
    const std::string where = from_behind ? ", from behind and below" : "";
    of_patches += html_figure("Patches and regions" + where, draw_patches(view, raster));
    if (!from_behind)
      of_cut = html_figure("Patches and regions, cut at " + scene.plane().label,
                           draw_patches(view, scene.draw_cut()));
    if (!geometry.boundaries.empty())
      of_boundary += html_figure(
          "Boundaries" + where,
          show_with_axes(
              view, paint_boundary(raster, boundaries),
              label_areas(
                  raster,
                  [&](const auto pixel) { return boundaries.class_of(raster.boundary_ids[pixel]); },
                  [&](const auto number) {
                    return number == 0 ? "" : boundaries.label_of_class(number);
                  })) +
              boundaries.legend(true));
  }
  return element("p", "A patch shows its number where there is room for it.") +
         "<div class=\"row\">" + of_patches + of_boundary + of_cut + "</div>\n";
}
} // namespace dealieti::internal
