#include "io/patch_file.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
template <int dim>
void append_patch(const PatchRecord &record, std::vector<NURBSPatch<dim>> &patches)
{
  AssertDimension(record.degrees.size(), dim);
  AssertDimension(record.knots.size(), dim);
  std::array<unsigned int, dim> degrees{};
  std::array<std::vector<double>, dim> knots;
  std::vector<Point<dim>> points(record.points.size());
  for (unsigned int d = 0; d < dim; ++d) {
    degrees[d] = record.degrees[d];
    knots[d] = record.knots[d];
    for (std::size_t i = 0; i < points.size(); ++i)
      points[i][d] = record.points[i][d];
  }
  patches.push_back(make_patch<dim>(degrees, knots, points, record.weights));
}
} // namespace

void PatchFile::set_dimensions(const std::size_t n_parameters, const std::size_t n_coordinates)
{
  if (dimension == 0 && (n_parameters == 2 || n_parameters == 3))
    dimension = n_parameters;
  if (n_parameters != dimension)
    refuse("this is ",
           n_parameters == 1   ? "a curve"
           : n_parameters == 2 ? "a surface"
           : n_parameters == 3 ? "a volume"
                               : "neither a surface nor a volume",
           dimension == 2   ? ", but a planar domain is needed; give a two-dimensional geometry"
           : dimension == 3 ? ", but a volume is needed; give a three-dimensional geometry"
                            : ", but only planar domains and volumes can be solved");
  if (n_coordinates < dimension || n_coordinates > 3)
    refuse("the points have ", n_coordinates, " coordinates, but ",
           dimension == 2 ? "a planar domain needs 2 or 3" : "a volume needs 3");
}

void PatchFile::include(const Point<3> &point)
{
  if (!extent)
    extent.emplace(point, point);
  for (unsigned int d = 0; d < 3; ++d) {
    extent->first[d] = std::min(extent->first[d], point[d]);
    extent->second[d] = std::max(extent->second[d], point[d]);
  }
}

void PatchFile::add_patch(const PatchRecord &record)
{
  if (record.n_coordinates == 3)
    for (const Point<3> &point : record.points)
      include(point);
  if (dimension == 2)
    append_patch(record, std::get<0>(patches));
  else
    append_patch(record, std::get<1>(patches));
}

unsigned int PatchFile::n_patches() const
{
  return std::get<0>(patches).size() + std::get<1>(patches).size();
}

void PatchFile::check_planar() const
{
  if (dimension != 2 || !extent)
    return;
  const auto &[lower, upper] = *extent;
  const Tensor<1, 3> size = upper - lower;
  // z may stray by 1e-7 of the size to either side of the plane.
  if (size[2] > 2 * (1e-7 * std::max(size[0], size[1]) + 1e-14 * std::abs(upper[2])))
    refuse("this is a surface in space: z is ", lower[2], " at one point and ", upper[2],
           " at another; give a planar domain with constant z");
}

unsigned int PatchFile::side_from_one(const std::size_t number) const
{
  if (number < 1 || number > 2 * std::size_t{dimension})
    refuse("there is no side ", number, "; sides count from 1 to ", 2 * dimension);
  return number - 1;
}

void refuse_format(const std::string &sign)
{
  refuse(
      "unknown format: ", sign,
      ", which is not G+Smo XML, GeoPDEs text, or a Gmsh or UCD mesh; convert it to one of these");
}
} // namespace dealieti::internal
