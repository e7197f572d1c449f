#pragma once

#include "report/color_key.h"
#include "report/raster.h"

#include <string>
#include <vector>

namespace dealieti::internal
{
/// The patches of a raster in the colours of their regions, with their outlines.
/// `geometry_patches` has the geometry's patch for each of them.
PngImage paint_patches(const Raster &raster, const ColorKey &key,
                       const std::vector<unsigned int> &geometry_patches);

/// One field of a raster in colour, with the contour lines of the first and the borders of the
/// regions: an image and its scale, as HTML.
std::string draw_field(const Raster &raster, unsigned int field, const ColorKey &key,
                       const std::vector<unsigned int> &geometry_patches);

/// An image as HTML.
std::string show(const PngImage &image, const std::string &description);
} // namespace dealieti::internal
