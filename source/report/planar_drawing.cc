#include "report/planar_drawing.h"

#include "base/threads.h"
#include "io/markup.h"
#include "report/html_page.h"
#include "report/pictures.h"
#include "report/scene.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace dealieti::internal
{
namespace
{
/// Bytes of shapes and labels. Beyond that, an image of bounded size takes their place.
constexpr std::size_t largest_drawing = 3'500'000;
constexpr std::size_t largest_boundary_drawing = 800'000;

constexpr const char *style = R"(<style>
#drawing { max-height: 76vh; cursor: grab; user-select: none; touch-action: none }
#drawing path { vector-effect: non-scaling-stroke; stroke-linejoin: round }
#drawing text { text-anchor: middle; dominant-baseline: central; pointer-events: none }
.patches path { stroke: #4d5668; stroke-width: 0.7 }
.patches path:hover { fill: #ffe98a }
.sides path { fill: none; stroke-width: 4; stroke-linecap: round }
.names { font-size: 20px; font-weight: 600; paint-order: stroke; stroke: #fff; stroke-width: 6px }
</style>)";

constexpr const char *zoom_handlers = R"(
const view = drawing.viewBox.baseVal;
const whole = drawing.getAttribute('viewBox');
drawing.onwheel = event => {
  event.preventDefault();
  const at = new DOMPoint(event.clientX, event.clientY)
    .matrixTransform(drawing.getScreenCTM().inverse());
  const factor = event.deltaY < 0 ? 0.8 : 1.25;
  view.x = at.x + (view.x - at.x) * factor;
  view.y = at.y + (view.y - at.y) * factor;
  view.width *= factor;
  view.height *= factor;
};
drawing.onpointermove = event => {
  if (event.buttons !== 1) return;
  const scale = drawing.getScreenCTM().a;
  view.x -= event.movementX / scale;
  view.y -= event.movementY / scale;
};
drawing.ondblclick = () => drawing.setAttribute('viewBox', whole);
)";

std::string coordinates(const std::vector<Point<2>> &line)
{
  std::string text;
  for (const Point<2> &pixel : line)
    text += format_number(pixel[0], 6) + ' ' + format_number(pixel[1], 6) + ' ';
  return text;
}

std::string position(const Point<2> &pixel)
{
  return "x=\"" + format_number(pixel[0], 6) + "\" y=\"" + format_number(pixel[1], 6) + '"';
}

/// Nothing if it would be too large.
std::optional<std::string> draw_patches(const Geometry<2> &geometry, const PictureFrame<2> &frame,
                                        const ColorKey &key)
{
  const std::array<Point<2>, 5> corners = {{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}};
  std::string shapes = "<g class=\"patches\">";
  std::string labels;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k) {
    const NURBSPatch<2> &map = geometry.patch(k);
    const std::string number = std::to_string(k);
    const auto lengths = frame.lengths(map, {}, Point<2>(1, 1));
    const double width = std::min(lengths[0], lengths[1]);
    shapes += "<path fill=\"" + to_css(ColorKey::color(key.color_of(k), true)) + "\" d=\"M";
    for (unsigned int i = 0; i < 4; ++i) {
      auto line = trace_curve(frame, map, corners[i], corners[i + 1], std::min(0.2, width / 50));
      line.pop_back();
      shapes += coordinates(line);
    }
    shapes +=
        "Z\">" +
        element("title", "patch " + number + (key.class_of(k) == 0 ? "" : ": " + key.label_of(k))) +
        "</path>\n";
    const double font_size = std::min(24., width / std::max(1.3, 0.75 * number.size()));
    labels += concatenate("<text ", position(frame.to_pixel(map.value({0.5, 0.5}))),
                          " font-size=\"", format_number(font_size, 2), "\">", number, "</text>\n");
    if (shapes.size() + labels.size() > largest_drawing)
      return std::nullopt;
  }
  return shapes + "</g>" + labels;
}

/// Each segment in the colour of its name, and the name beside the longest of them.
std::string draw_boundary(const Geometry<2> &geometry, const PictureFrame<2> &frame,
                          const ColorKey &key)
{
  std::string svg = "<g class=\"sides\">";
  std::map<unsigned int, std::pair<double, unsigned int>> longest;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
    const SideInterval &segment = geometry.boundary()[id];
    const auto line =
        trace_curve(frame, geometry.patch(segment.patch), on_side(segment.side, segment.begin),
                    on_side(segment.side, segment.end), 0.2);
    const Point<2> middle = geometry.boundary_midpoint(id);
    if (svg.size() < largest_boundary_drawing)
      svg += concatenate(
          "<path stroke=\"", to_css(ColorKey::color(key.color_of(id), false)), "\" d=\"M",
          coordinates(line), "\">",
          element("title", concatenate(key.label_of(id), ": a side of patch ", segment.patch,
                                       " with midpoint (", format_number(middle[0], 12), ", ",
                                       format_number(middle[1], 12), ")")),
          "</path>\n");
    auto &best = longest[key.class_of(id)];
    best = std::max(best, {frame.to_pixel(middle).distance(line.front()), id});
  }
  svg += "</g><g class=\"names\">";
  for (const auto &[number, best] : longest)
    if (const unsigned int id = best.second; number > 0 && number <= 60)
      svg += concatenate("<text ", position(frame.to_pixel(geometry.boundary_midpoint(id))),
                         " fill=\"", to_css(ColorKey::color(key.color_of(id), false)), "\">",
                         element("tspan", key.label_of(id), 40), "</text>");
  return svg + "</g>";
}
} // namespace

std::string zoom_script(const std::string &id)
{
  return concatenate("<script>{\nconst drawing = document.getElementById('", id, "');",
                     zoom_handlers, "}</script>");
}

std::string draw_geometry(const PictureFrame<2> &frame, const Geometry<2> &geometry,
                          const ColorKey &regions, const ColorKey &boundaries)
{
  std::string hint = "Scroll to zoom, drag to move, and double-click to see all. Point at a patch "
                     "or a side for its details.";
  std::optional<std::string> patches = draw_patches(geometry, frame, regions);
  if (!patches) {
    const PngImage image = paint_patches(Scene<2>(frame, geometry).draw_whole(), regions,
                                         count_to(geometry.n_patches()));
    patches = "<image href=\"" + image.to_address() + "\"/>";
    hint = "There are too many patches to show their numbers.";
  }
  const std::string drawing =
      concatenate(R"(<svg id="drawing" role="img" viewBox="-70 -20 )",
                  std::to_string(frame.width() + 140), ' ', std::to_string(frame.height() + 40),
                  "\">", *patches, draw_boundary(geometry, frame, boundaries), "</svg>",
                  regions.legend(true), boundaries.legend(false));
  return concatenate(style, element("p", hint), "<div class=\"row\">",
                     html_figure("Patches, regions and boundaries", drawing), "</div>",
                     zoom_script("drawing"));
}
} // namespace dealieti::internal
