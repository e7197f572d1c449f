#include "job_drawing.h"

#include "base/point_text.h"
#include "base/text.h"
#include "drawing/open_ends.h"
#include "file_names.h"
#include "job.h"
#include "lists.h"
#include "report/drawing_sketch.h"
#include "report/html_page.h"

#include <deal.IETI/io/read_dxf.h>

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace dealieti::internal
{
/// A DXF file with what the entries add to it.
struct DxfSource : DxfDrawing
{
  std::size_t n_curves = 0;
  double size = 0;
  double tolerance = 0;
  std::vector<OpenEnd> open_ends = {};
  std::vector<Point<2>> unnamed = {};
};

namespace
{
/// Shares of the diagonal of the drawing.
constexpr double usual_dxf_tolerance = 1e-5;
constexpr double boundary_point_reach = 0.01;

const std::map<std::string, double> &drawing_units()
{
  static const std::map<std::string, double> metres = {
      {"m", 1},       {"cm", 1e-2},   {"mm", 1e-3},    {"um", 1e-6},
      {"in", 0.0254}, {"ft", 0.3048}, {"mil", 2.54e-5}};
  return metres;
}

/// `1, 2` or `(1, 2), (3, 4)`.
std::vector<Point<2>> read_drawing_points(const std::string &text)
{
  std::vector<Point<2>> points;
  for (const std::string &piece :
       text.find('(') == std::string::npos ? std::vector{text} : split(text, ", ")) {
    const bool is_bracketed = piece.front() == '(' && piece.back() == ')';
    const std::vector<double> numbers =
        read_numbers(is_bracketed ? piece.substr(1, piece.size() - 2) : piece);
    if (numbers.size() != 2)
      refuse(quote(piece), " is not a point; write \"x, y\" with decimal points, or "
                           "\"(x, y), (x, y)\" for several");
    points.emplace_back(numbers[0], numbers[1]);
  }
  return points;
}

std::vector<Drawing::Label> read_named_points(const TextEntry &entry)
{
  return in_context(entry.origin, [&] {
    std::vector<Drawing::Label> labels;
    for (const Item &item : read_items(entry.text))
      for (const Point<2> &point : read_drawing_points(item.value))
        labels.push_back({point, new_name(item)});
    return labels;
  });
}

DxfSource read_dxf_source(const Settings &settings)
{
  const auto &entries = settings.geometry;
  std::vector<std::string> layers = split(entries.layers.text, ",;");
  std::transform(layers.begin(), layers.end(), layers.begin(), unquoted);
  DxfSource source;
  try {
    source = {read_dxf(geometry_path(settings), layers)};
  } catch (const ExcInvalidInput &error) {
    if (error.option() != "layers" && is_dxf_path(settings.path))
      throw;
    refuse((error.option() == "layers" ? entries.layers : entries.file).origin, ": ", error.what());
  }
  if (entries.drawing_unit != "auto")
    source.unit = drawing_units().at(entries.drawing_unit);
  source.n_curves = source.drawing.curves.size();
  const Box<2> box = box_around_curves(source.drawing);
  source.size = box.first.distance(box.second);
  source.tolerance = entries.tolerance > 0 ? entries.tolerance : usual_dxf_tolerance * source.size;
  if (entries.tolerance > source.size / 10)
    refuse(settings.origins.at("Geometry/Tolerance"), ": the whole drawing measures only ",
           source.size, "; give a tolerance below a tenth of that");
  source.drawing.labels = read_named_points(entries.region_points);
  for (const std::string &piece : split(entries.hole_points.text, ";"))
    for (const Point<2> &point :
         in_context(entries.hole_points.origin, [&] { return read_drawing_points(piece); }))
      source.drawing.holes.push_back(point);
  source.open_ends = in_context(geometry_path(settings).string(),
                                [&] { return find_open_ends(source.drawing, source.tolerance); });
  return source;
}

/// A curve gets a second name from a copy with that tag. Curves that are equally near all count.
void name_curves(const TextEntry &entry, DxfSource &source)
{
  std::vector<Drawing::Curve> &curves = source.drawing.curves;
  const std::vector<Drawing::Label> names = read_named_points(entry);
  for (const Drawing::Label &name : names)
    for (Drawing::Curve &curve : curves)
      if (curve.tag == name.name)
        curve.tag.clear();
  for (const auto &[point, name, medium] : names) {
    std::vector<double> distances(source.n_curves);
    for (std::size_t c = 0; c < distances.size(); ++c)
      distances[c] = distance_to_curve(curves[c], point);
    const double least = *std::min_element(distances.begin(), distances.end());
    if (!(least <= boundary_point_reach * source.size))
      refuse(entry.origin, ": the point ", point_text(point), " of ", quote(name), " is ", least,
             " from the nearest curve; put it on the curve, in the coordinates of the drawing");
    for (std::size_t c = 0; c < distances.size(); ++c)
      if (distances[c] <= least + source.tolerance) {
        curves.push_back(curves[c]);
        curves.back().tag = name;
      }
  }
}

/// Such as "2 open ends, at (0, 0) with a gap of 0.1 and …".
std::string open_ends_text(const std::vector<OpenEnd> &ends)
{
  constexpr std::size_t most = 4;
  std::vector<std::string> places;
  for (std::size_t i = 0; i < std::min(ends.size(), most); ++i)
    places.push_back(point_text(ends[i].point) +
                     (std::isfinite(ends[i].gap)
                          ? concatenate(" with a gap of ", std::setprecision(2), ends[i].gap)
                          : ""));
  return concatenate(count_of(ends.size(), "open end", "open ends"),
                     ends.size() > most ? ", such as" : ",", " at ", join(places, ", "),
                     "; close a gap in the drawing or by a larger Geometry/Tolerance");
}

/// A point outside all regions, or two that disagree in one, is how an open contour shows.
void check_region_points(const Settings &settings, const DxfSource &source,
                         const std::vector<unsigned int> &faces)
{
  const Drawing &drawing = source.drawing;
  const auto is_hole = [&](const std::size_t i) { return i >= drawing.labels.size(); };
  const auto name = [&](const std::size_t i) {
    return is_hole(i) ? "the hole point " + point_text(drawing.holes[i - drawing.labels.size()])
                      : concatenate("the point ", point_text(drawing.labels[i].point), " of ",
                                    quote(drawing.labels[i].name));
  };
  const std::string ends =
      source.open_ends.empty() ? "" : ". The drawing has " + open_ends_text(source.open_ends);
  std::map<unsigned int, std::size_t> first_in_face;
  for (std::size_t i = 0; i < faces.size(); ++i) {
    const TextEntry &entry =
        is_hole(i) ? settings.geometry.hole_points : settings.geometry.region_points;
    const std::size_t first = first_in_face.emplace(faces[i], i).first->second;
    if (faces[i] == 0)
      refuse(entry.origin, ": ", name(i),
             " lies in no closed region; give it in the coordinates of the drawing", ends);
    if (!is_hole(first) && (is_hole(i) || drawing.labels[first].name != drawing.labels[i].name))
      refuse(entry.origin, ": ", name(first), " and ", name(i),
             " lie in one region; move one, or close the curve between them", ends);
  }
}
} // namespace

Geometry<2> load_dxf_drawing(Settings &settings)
{
  auto &entries = settings.geometry;
  const std::string file = geometry_path(settings).string();
  const auto source = std::make_shared<DxfSource>(read_dxf_source(settings));
  name_curves(entries.boundary_points, *source);
  DrawingPatches::AdditionalData data;
  data.tolerance = source->tolerance;
  if (!entries.periodic.text.empty() || !entries.antiperiodic.text.empty())
    data.periodic_tolerance = source->tolerance;
  data.scale = source->unit > 0 ? source->unit : 1;
  data.unlabelled = entries.unnamed_regions == "keep"     ? DrawingPatches::Unlabelled::fill
                    : entries.unnamed_regions == "refuse" ? DrawingPatches::Unlabelled::refuse
                                                          : DrawingPatches::Unlabelled::leave_out;
  DrawingPatches patches = in_context(file, [&] { return make_patches(source->drawing, data); });
  check_region_points(settings, *source, patches.marked_faces);
  for (std::size_t c = source->n_curves; c < source->drawing.curves.size(); ++c)
    if (const std::string &name = source->drawing.curves[c].tag;
        patches.geometry.boundaries.count(name) + patches.geometry.inner_parts.count(name) == 0)
      refuse(entries.boundary_points.origin, ": the curve of ", quote(name),
             " does not touch the domain; move its point, or keep a region beside it");
  source->unnamed = patches.unlabelled_faces;

  for (const std::string &warning : source->warnings)
    settings.warnings.push_back(concatenate(file, ": ", warning));
  if (!source->open_ends.empty())
    settings.warnings.push_back(file + ": the drawing has " + open_ends_text(source->open_ends) +
                                ", if a contour was meant to be closed");
  if (!source->unnamed.empty() && !source->drawing.labels.empty() &&
      settings.given.count("Geometry/Unnamed regions") == 0)
    settings.warnings.push_back(
        concatenate(entries.region_points.origin, ": the domain also has ",
                    count_of(source->unnamed.size(), "region", "regions"),
                    " without a point, as around ", point_text(source->unnamed[0]),
                    "; name them, give Geometry/Hole points, or set Geometry/Unnamed regions"));
  entries.drawing = source;
  return std::move(patches.geometry);
}

std::string describe_dxf_drawing(const Settings &settings)
{
  const auto &source = settings.geometry.drawing;
  if (source == nullptr)
    return {};
  std::string unit = concatenate("units of ", source->unit, " m");
  for (const auto &[name, metres] : drawing_units())
    unit = metres == source->unit ? name : unit;
  return concatenate("DXF: ", count_of(source->n_curves, "curve", "curves"),
                     source->unit > 0 ? " in " + unit + ", and the patches are in m"
                                      : " without a unit, taken as they are",
                     "; gaps up to ", std::setprecision(2), source->tolerance, " are closed");
}

std::string sketch_dxf_drawing(const Settings &settings)
{
  if (!has_dxf_drawing(settings))
    return {};
  try {
    const auto &loaded = settings.geometry.drawing;
    const DxfSource source = loaded ? *loaded : read_dxf_source(settings);
    return draw_sketch(source.drawing, source.open_ends, source.unnamed);
  } catch (const ExcInvalidInput &) {
    return {};
  }
}
} // namespace dealieti::internal
