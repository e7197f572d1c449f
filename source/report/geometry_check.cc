#include "io/markup.h"
#include "report/body_drawing.h"
#include "report/html_page.h"
#include "report/planar_drawing.h"
#include "report/report.h"

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
/// As in a parameter file: `0, 2, 5-7`.
std::string list_ranges(std::vector<unsigned int> numbers)
{
  std::sort(numbers.begin(), numbers.end());
  std::string text;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] <= numbers[last] + 1)
      ++last;
    text += (first == 0 ? "" : ", ") + std::to_string(numbers[first]);
    if (numbers[last] > numbers[first])
      text += '-' + std::to_string(numbers[last]);
  }
  return text;
}

template <int dim>
std::string list_names(const Geometry<dim> &geometry)
{
  std::vector<std::vector<std::string>> regions;
  for (const auto &[name, patches] : geometry.regions) {
    double area = 0;
    for (const unsigned int k : patches)
      area += geometry.area(k);
    regions.push_back({name, list_ranges(patches), format_number(area, 7)});
  }
  std::vector<std::vector<std::string>> boundaries;
  for (const auto &[name, ids] : geometry.boundaries) {
    std::vector<unsigned int> patches;
    for (const unsigned int id : ids)
      patches.push_back(geometry.boundary()[id].patch);
    boundaries.push_back({name, std::to_string(ids.size()), list_ranges(patches)});
  }
  return (regions.empty()
              ? ""
              : html_table("Regions", {"name", "patches", dim == 2 ? "area" : "volume"}, regions)) +
         (boundaries.empty()
              ? ""
              : html_table("Boundaries", {"name", dim == 2 ? "sides" : "faces", "of patches"},
                           boundaries));
}

/// No picture shows all faces of a body.
std::string list_faces(const Geometry<3> &geometry, const ColorKey &boundaries)
{
  std::vector<std::vector<std::string>> rows;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id) {
    const SideInterval &face = geometry.boundary()[id];
    auto &row = rows.emplace_back(std::vector{boundaries.label_of(id), std::to_string(face.patch),
                                              std::to_string(face.side)});
    const Point<3> middle = geometry.boundary_midpoint(id);
    for (unsigned int d = 0; d < 3; ++d)
      row.push_back(format_number(std::abs(middle[d]) < 1e-13 * middle.norm() ? 0 : middle[d], 12));
  }
  return html_table("Boundary faces and their midpoints", {"names", "patch", "side", "x", "y", "z"},
                    rows);
}
} // namespace

template <int dim>
void write_geometry_check(const std::filesystem::path &path, const Geometry<dim> &geometry,
                          const std::string &title, const std::string &more_html)
{
  const PictureFrame<dim> frame(geometry);
  const ColorKey regions(geometry.n_patches(), geometry.regions, "in no region");
  const ColorKey boundaries(geometry.boundary().size(), geometry.boundaries,
                            "boundary without a name");
  std::string html =
      draw_geometry(frame, geometry, regions, boundaries) + more_html + list_names(geometry);
  if constexpr (dim == 3)
    html += list_faces(geometry, boundaries);
  write_page(path, title,
             count_of(geometry.n_patches(), "patch", "patches") +
                 (dim == 2 ? " with an area of " : " with a volume of ") +
                 format_number(geometry.area(), 7) + "; " + frame.describe() + ".",
             html);
}

template void write_geometry_check(const std::filesystem::path &, const Geometry<2> &,
                                   const std::string &, const std::string &);
template void write_geometry_check(const std::filesystem::path &, const Geometry<3> &,
                                   const std::string &, const std::string &);
} // namespace dealieti::internal
