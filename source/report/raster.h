#pragma once

#include "report/picture_frame.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/diffusion_problem.h>

#include <limits>
#include <vector>

namespace dealieti::internal
{
/// What lies under each pixel of a picture. Its size does not depend on the mesh.
struct Raster
{
  static constexpr unsigned int outside = std::numeric_limits<unsigned int>::max();

  /// The patches of the geometry, without fields.
  Raster(const PictureFrame &frame, const Geometry<2> &geometry);

  /// The patches of the mesh with their fields. Collective; the pixels are on rank 0 only.
  Raster(const PictureFrame &frame, const MultiPatchSpace<2> &space, const PatchVectors &solution,
         const PiecewiseFunction<2> *coefficient);

  unsigned int width;
  unsigned int height;
  /// The patch under each pixel, row by row from the top.
  std::vector<unsigned int> patches;
  /// u, |∇u| and ν |∇u| at each pixel.
  std::vector<std::vector<double>> fields;
};
} // namespace dealieti::internal
