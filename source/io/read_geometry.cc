#include "io/line_reader.h"
#include "io/patch_file.h"
#include "io/text_file.h"

#include <deal.IETI/io/read_geometry.h>

#include <algorithm>

namespace dealieti
{
namespace internal
{
namespace
{
constexpr std::size_t max_file_size = std::size_t{1} << 29U;

/// Both start with a line of counts. UCD goes on with a node, and GeoPDEs with a heading or
/// degrees.
bool is_ucd(LineReader lines)
{
  return lines.next("") == 5 && !lines.at_end() && lines.next("") == 4 &&
         parse_number(lines.word(0));
}

PatchFile read_any_format(const std::string &text)
{
  const LineReader lines(text);
  if (lines.at_end())
    refuse("the file is empty");
  const char first = lines.peek()[0];
  if (first == '<')
    return read_gismo(text);
  if (first == '$')
    return read_gmsh(text);
  if (first >= '0' && first <= '9')
    return is_ucd(lines) ? read_ucd(text) : read_geopdes(text);
  refuse(
      "the file starts with ", quote(lines.peek()),
      ", which is not G+Smo XML, GeoPDEs text, or a Gmsh or UCD mesh; convert it to one of these");
}

void sort_without_repeats(std::vector<unsigned int> &numbers)
{
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}
} // namespace

Geometry<2> parse_geometry(const std::string &text, Geometry<2>::AdditionalData data)
{
  PatchFile file = read_any_format(text);
  data.boundary_sides.insert(data.boundary_sides.end(), file.boundary_sides.begin(),
                             file.boundary_sides.end());
  Geometry<2> geometry(std::move(file.patches), data);
  geometry.regions = std::move(file.regions);
  for (auto &[name, patches] : geometry.regions)
    sort_without_repeats(patches);
  // A name with only inner sides is left out, so that data on it is refused and not ignored.
  for (const auto &[name, sides] : file.boundaries)
    for (const auto &[patch, side] : sides)
      for (const unsigned int id : geometry.boundary_ids(patch, side))
        geometry.boundaries[name].push_back(id);
  for (auto &[name, ids] : geometry.boundaries)
    sort_without_repeats(ids);
  return geometry;
}
} // namespace internal

template <int dim>
Geometry<dim> read_geometry(const std::filesystem::path &path,
                            const typename Geometry<dim>::AdditionalData &data)
{
  const std::string text = internal::read_text_file(path, internal::max_file_size);
  return internal::in_context(path.string(), [&] { return internal::parse_geometry(text, data); });
}

template Geometry<2> read_geometry<2>(const std::filesystem::path &,
                                      const Geometry<2>::AdditionalData &);
} // namespace dealieti
