#include "base/text.h"
#include "file_names.h"
#include "io/patch_file.h"
#include "job.h"
#include "job_drawing.h"
#include "lists.h"
#include "magnetic_entries.h"
#include "periodic_entries.h"
#include "sweep_entries.h"

#include <deal.IETI/grid/shapes.h>

#include <algorithm>
#include <memory>
#include <utility>

namespace dealieti::internal
{
namespace
{
std::vector<double> read_coordinates(const Settings &settings, const TextEntry &entry)
{
  constexpr std::size_t max_coordinates = 1025;
  return in_context(entry.origin, [&] {
    std::vector<double> numbers =
        read_formula_list(entry.text, read_constants(settings.problem.constants.text));
    if (numbers.size() < 2 || numbers.size() > max_coordinates)
      refuse("give from 2 to ", max_coordinates, " coordinates");
    const auto fall = std::adjacent_find(numbers.begin(), numbers.end(), std::greater_equal<>());
    if (fall != numbers.end())
      refuse(fall[1], " follows ", fall[0], "; give rising coordinates, with decimal points");
    return numbers;
  });
}

Geometry<2> make_rectangles(const Settings &settings)
{
  const auto &entries = settings.geometry;
  const std::vector<double> x = read_coordinates(settings, entries.x);
  const std::vector<double> y = read_coordinates(settings, entries.y);
  const unsigned int n_cells = (x.size() - 1) * (y.size() - 1);
  const std::vector<unsigned int> removed = in_context(entries.removed.origin, [&] {
    return select(entries.removed.text, {"cell", "cell", n_cells, {}});
  });
  if (removed.size() == n_cells)
    refuse(entries.removed.origin, ": no rectangle is left; remove fewer");
  return in_context(entries.x.origin, [&] { return Shapes::rectangles(x, y, removed); });
}

bool has_geometry_file(const Settings &settings)
{
  return settings.geometry.shape == "file" && !settings.geometry.file.text.empty() &&
         !has_femm_model(settings) && !has_dxf_drawing(settings);
}

/// The file is read once, since it may be large, or a pipe.
const PatchFile &geometry_file(const Settings &settings)
{
  if (settings.patch_file == nullptr)
    settings.patch_file = in_context(settings.geometry.file.origin, [&] {
      return std::make_shared<const PatchFile>(read_patch_file(geometry_path(settings), 0));
    });
  return *settings.patch_file;
}

template <int dim>
Geometry<dim> match_file(const Settings &settings)
{
  const auto &entries = settings.geometry;
  const PatchFile &file = geometry_file(settings);
  typename Geometry<dim>::AdditionalData matching;
  matching.tolerance = entries.tolerance;
  matching.allow_gaps = entries.allow_gaps;
  return in_context(entries.file.origin + ": " + geometry_path(settings).string(), [&] {
    PatchFile(dim).set_dimensions(file.dimension, 3);
    return to_geometry<dim>(file, matching);
  });
}

Geometry<2> make_planar_patches(Settings &settings)
{
  const auto &entries = settings.geometry;
  if (entries.shape != "file" && !entries.file.text.empty())
    refuse(entries.file.origin, ": Geometry/Shape is ", entries.shape,
           "; leave the file out, or set the shape to \"file\"");
  if (entries.shape == "rectangles")
    return make_rectangles(settings);
  if (entries.shape == "annulus sector")
    return in_context(settings.origins.at("Geometry/Outer radius"), [&] {
      return Shapes::annulus_sector(entries.inner_radius, entries.outer_radius,
                                    entries.angle / 180 * numbers::PI, entries.n_radial,
                                    entries.n_angular);
    });
  if (entries.file.text.empty())
    refuse(entries.file.origin, ": there is no geometry; name a file, or choose a Geometry/Shape");
  if (has_dxf_drawing(settings))
    return load_dxf_drawing(settings);
  return has_femm_model(settings) ? load_femm_model(settings) : match_file<2>(settings);
}

template <int dim>
Geometry<dim> make_patches(Settings &settings)
{
  const TextEntry &z = settings.geometry.z;
  if constexpr (dim == 2) {
    if (!z.text.empty())
      refuse(z.origin, ": a planar geometry is needed here; leave this entry out");
    return make_planar_patches(settings);
  } else {
    if (z.text.empty())
      return match_file<3>(settings);
    if (has_geometry_file(settings) && geometry_file(settings).dimension == 3)
      refuse(z.origin, ": the file holds a volume, and only a planar geometry can be extruded; "
                       "leave this entry out");
    const std::vector<double> levels = read_coordinates(settings, z);
    const Geometry<2> base = make_planar_patches(settings);
    return in_context(z.origin, [&] { return Shapes::extrude(base, levels); });
  }
}

/// A name from the parameters replaces one from the geometry. Given twice, it covers both lists.
void add_names(Names &names, const TextEntry &entry,
               const std::function<std::vector<unsigned int>(const Item &)> &members)
{
  in_context(entry.origin, [&] {
    Names added;
    for (const Item &item : read_items(entry.text)) {
      const std::string name = new_name(item);
      std::vector<unsigned int> &numbers = added[name];
      const std::vector<unsigned int> more = members(item);
      numbers.insert(numbers.end(), more.begin(), more.end());
      std::sort(numbers.begin(), numbers.end());
      numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
      names[name] = numbers;
    }
  });
}

template <int dim>
std::vector<unsigned int> matching_sides(const Geometry<dim> &geometry, const Item &item,
                                         const Constants &constants)
{
  const auto test = make_function<dim>(item.value, constants, Values::finite, quote(item.label));
  std::vector<unsigned int> ids;
  for (unsigned int id = 0; id < geometry.boundary().size(); ++id)
    if (test->value(geometry.boundary_midpoint(id)) != 0)
      ids.push_back(id);
  if (ids.empty())
    refuse(quote(item.value), " holds at the midpoint of no boundary side; loosen the test for ",
           quote(item.label));
  return ids;
}
} // namespace

unsigned int problem_dimension(const Settings &settings)
{
  if (!settings.geometry.z.text.empty())
    return 3;
  return has_geometry_file(settings) ? geometry_file(settings).dimension : 2;
}

template <int dim>
Geometry<dim> make_geometry(Settings &settings, const Constants &constants)
{
  Geometry<dim> geometry = make_patches<dim>(settings);
  if (const auto file = std::exchange(settings.patch_file, nullptr)) {
    for (const std::string &warning : file->warnings)
      settings.warnings.push_back(settings.geometry.file.origin + ": " + warning);
    if (!file->loss_of_names.empty()) {
      explain_missing_names(geometry, settings, file->loss_of_names);
      settings.warnings.push_back(settings.geometry.file.origin + ": " + file->loss_of_names);
    }
  }
  add_names(geometry.regions, settings.geometry.regions, [&](const Item &item) {
    return select(item.value, {"patch", "region", geometry.n_patches(), geometry.regions});
  });
  add_names(geometry.boundaries, settings.geometry.boundaries,
            [&](const Item &item) { return matching_sides(geometry, item, constants); });
  open_inner_boundaries(geometry, settings);
  join_listed_sides(geometry, settings);
  return geometry;
}

template Geometry<2> make_geometry<2>(Settings &, const Constants &);
template Geometry<3> make_geometry<3>(Settings &, const Constants &);
} // namespace dealieti::internal
