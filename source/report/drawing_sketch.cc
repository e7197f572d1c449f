#include "report/drawing_sketch.h"

#include "drawing/curve_paths.h"
#include "io/markup.h"
#include "report/html_page.h"
#include "report/planar_drawing.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
constexpr std::size_t largest_sketch = 3'000'000;
constexpr std::size_t most_sketch_dots = 2000;

/// A dot is a line of no length, whose width does not grow with the zoom.
constexpr const char *sketch_style = R"(<style>
#sketch { max-height: 76vh; cursor: grab; user-select: none; touch-action: none }
#sketch path { vector-effect: non-scaling-stroke; fill: none; stroke-linecap: round }
</style>)";

class Sketch
{
public:
  explicit Sketch(const Drawing &drawing)
      : box(box_around_curves(drawing)), zoom(1000 / box.first.distance(box.second))
  {
    svg = concatenate(R"(<svg id="sketch" role="img" viewBox="-20 -20 )",
                      std::to_string(std::lround(zoom * (box.second[0] - box.first[0])) + 40), ' ',
                      std::to_string(std::lround(zoom * (box.second[1] - box.first[1])) + 40),
                      R"("><path stroke="#1c2230" d=")");
    for (const Drawing::Curve &curve : drawing.curves)
      if (svg.size() < largest_sketch)
        for (const Path &path : paths_of(curve))
          add_path(path);
    svg += "\"/>";
  }

  void add_dots(const std::vector<Drawing::Label> &dots, const std::string &color,
                const std::string &meaning)
  {
    if (!dots.empty())
      legend += legend_entry(color, meaning);
    for (std::size_t i = 0; i < std::min(dots.size(), most_sketch_dots); ++i)
      svg +=
          concatenate("<path stroke=\"", color, R"(" stroke-width="10" opacity="0.8" d="M)",
                      place(dots[i].point), "h0\">",
                      element("title",
                              concatenate(dots[i].name, " at (", format_number(dots[i].point[0], 7),
                                          ", ", format_number(dots[i].point[1], 7), ")"),
                              200),
                      "</path>\n");
  }

  std::string html() const { return svg + "</svg><ul class=\"legend\">" + legend + "</ul>"; }

private:
  std::string place(const Point<2> &point) const
  {
    return format_number(zoom * (point[0] - box.first[0]), 7) + ' ' +
           format_number(zoom * (box.second[1] - point[1]), 7) + ' ';
  }

  void add_path(const Path &path)
  {
    if (!(path.length() > 0))
      return;
    svg += 'M' + place(path.end(0));
    const unsigned int n = path.is_line() ? 1 : 4 + 30 * path.turning();
    for (unsigned int i = 1; i <= n; ++i)
      svg += place(path.value(1. * i / n));
  }

  Box<2> box;
  double zoom;
  std::string svg;
  std::string legend;
};

std::vector<Drawing::Label> all_named(const std::vector<Point<2>> &points, const std::string &name)
{
  std::vector<Drawing::Label> dots;
  dots.reserve(points.size());
  for (const Point<2> &point : points)
    dots.push_back({point, name});
  return dots;
}
} // namespace

std::string draw_sketch(const Drawing &drawing, const std::vector<OpenEnd> &open_ends,
                        const std::vector<Point<2>> &unnamed)
{
  std::vector<Drawing::Label> ends;
  std::vector<std::vector<std::string>> end_rows;
  for (const auto &[point, gap] : open_ends) {
    ends.push_back({point, "an open end"});
    end_rows.push_back({format_number(point[0], 7), format_number(point[1], 7),
                        std::isfinite(gap) ? format_number(gap, 3) : ""});
  }
  std::vector<std::vector<std::string>> region_rows;
  region_rows.reserve(unnamed.size());
  for (const Point<2> &point : unnamed)
    region_rows.push_back({format_number(point[0], 7), format_number(point[1], 7)});

  Sketch sketch(drawing);
  sketch.add_dots(all_named(unnamed, "a region without a point"), "#aab1bd",
                  "region without a point");
  sketch.add_dots(drawing.labels, "#1e6ec8", "region point");
  sketch.add_dots(all_named(drawing.holes, "a hole"), "#239655", "hole point");
  sketch.add_dots(ends, "#e01020", "open end");
  return concatenate(
      sketch_style, "<div class=\"row\">",
      html_figure("The drawing in its own coordinates; point at a dot for its place",
                  sketch.html()),
      "</div>", zoom_script("sketch"),
      end_rows.empty() ? "" : html_table("Open ends", {"x", "y", "gap"}, end_rows),
      region_rows.empty() ? "" : html_table("Regions without a point", {"x", "y"}, region_rows));
}
} // namespace dealieti::internal
