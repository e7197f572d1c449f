#include "io/dxf_records.h"
#include "io/line_reader.h"
#include "io/patch_file.h"
#include "io/text_file.h"

#include <deal.IETI/io/read_geometry.h>

namespace dealieti
{
namespace internal
{
namespace
{
constexpr std::size_t max_file_size = std::size_t{1} << 29U;

std::string decode_geometry_text(std::string bytes)
{
  try {
    return decode_text(std::move(bytes));
  } catch (const ExcInvalidInput &error) {
    refuse_format(concatenate("the file holds something other than text (", error.what(), ")"));
  }
}

PatchFile read_any_format(std::string bytes, const unsigned int dimension)
{
  if (is_dxf(bytes))
    refuse("this is a DXF drawing, and has no patches; give it a name that ends in .dxf, or in a "
           "program call read_dxf() and make_patches()");
  if (is_binary_gmsh(bytes))
    return read_binary_gmsh(bytes, dimension);
  const std::string text = decode_geometry_text(std::move(bytes));
  const LineReader lines(text);
  if (lines.at_end())
    refuse("the file is empty");
  if (lines.peek()[0] == '<')
    return read_gismo(text, dimension);
  if (is_gmsh(text))
    return read_gmsh(text, dimension);
  if (is_ucd(text))
    return read_ucd(text, dimension);
  if (is_geopdes(text))
    return read_geopdes(text, dimension);
  refuse_format("the file starts with " + quote(lines.peek()));
}
} // namespace

PatchFile read_patch_file(const std::filesystem::path &path, const unsigned int dimension)
{
  std::string bytes = read_file_bytes(path, max_file_size);
  return in_context(path.string(), [&] { return read_any_format(std::move(bytes), dimension); });
}

template <int dim>
Geometry<dim> parse_geometry(const std::string &bytes,
                             const typename Geometry<dim>::AdditionalData &data)
{
  return to_geometry<dim>(read_any_format(bytes, dim), data);
}

template Geometry<2> parse_geometry<2>(const std::string &, const Geometry<2>::AdditionalData &);
template Geometry<3> parse_geometry<3>(const std::string &, const Geometry<3>::AdditionalData &);
} // namespace internal

template <int dim>
Geometry<dim> read_geometry(const std::filesystem::path &path,
                            const typename Geometry<dim>::AdditionalData &data)
{
  const internal::PatchFile file = internal::read_patch_file(path, dim);
  return internal::in_context(path.string(),
                              [&] { return internal::to_geometry<dim>(file, data); });
}

unsigned int geometry_dimension(const std::filesystem::path &path)
{
  return internal::read_patch_file(path, 0).dimension;
}

template Geometry<2> read_geometry<2>(const std::filesystem::path &,
                                      const Geometry<2>::AdditionalData &);
template Geometry<3> read_geometry<3>(const std::filesystem::path &,
                                      const Geometry<3>::AdditionalData &);
} // namespace dealieti
