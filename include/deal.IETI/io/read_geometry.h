#pragma once

#include <deal.IETI/grid/geometry.h>

#include <filesystem>
#include <string>

namespace dealieti
{
/// Reads G+Smo XML, GeoPDEs text, or a Gmsh or UCD mesh of quadrilaterals or hexahedra, and tells
/// which from the content.
///
/// The file's names and numbers for regions and boundaries go to Geometry::regions and
/// Geometry::boundaries, and those of curves or surfaces inside the domain to
/// Geometry::inner_boundaries(). Throws ExcInvalidInput with the path, the line or patch, and the
/// cause, also if the file has another dimension.
///
///     if (geometry_dimension(path) == 3)
///       solve(read_geometry<3>(path));
template <int dim>
Geometry<dim> read_geometry(const std::filesystem::path &path,
                            const typename Geometry<dim>::AdditionalData &data = {});

/// 2 for a file with a planar domain, and 3 for one with a volume. It reads the whole file, and
/// throws ExcInvalidInput if that cannot be done, but does not match any sides.
unsigned int geometry_dimension(const std::filesystem::path &path);

namespace internal
{
/// read_geometry() for the content of a file.
template <int dim = 2>
Geometry<dim> parse_geometry(const std::string &bytes,
                             const typename Geometry<dim>::AdditionalData &data = {});
} // namespace internal
} // namespace dealieti
