#pragma once

#include <deal.IETI/grid/geometry.h>

#include <filesystem>

namespace dealieti
{
/// Reads G+Smo XML, GeoPDEs text or a quadrilateral mesh, and tells which from the content.
///
/// The file's names and numbers for regions and boundaries go to Geometry::regions and
/// Geometry::boundaries. Throws ExcInvalidInput with the path, the line or patch, and the cause.
template <int dim>
Geometry<dim> read_geometry(const std::filesystem::path &path,
                            const typename Geometry<dim>::AdditionalData &data = {});

namespace internal
{
/// The same from the decoded text of a file.
Geometry<2> parse_geometry(const std::string &text, Geometry<2>::AdditionalData data = {});
} // namespace internal
} // namespace dealieti
