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

/// The boundary of a body in the colours of its names, with the outlines of its faces.
PngImage paint_boundary(const Raster &raster, const ColorKey &key);

/// The pictures of the fields in some views, which share their lines.
class FieldPictures
{
public:
  /// The views must outlive it.
  FieldPictures(const std::vector<Raster> &views, const ColorKey &key,
                const std::vector<unsigned int> &geometry_patches);

  /// One field in colour, with the contour lines of the first and the borders of the regions: an
  /// image for each view, and the scale that they share, as HTML. Where the first field is flat,
  /// the others would show only its rounding errors, and get no images.
  std::vector<std::string> draw(unsigned int field) const;

private:
  const std::vector<Raster> &views;
  /// The range of u.
  double low = 0;
  double high = 0;
  /// By view and pixel, how far lines cover it.
  std::vector<std::vector<unsigned char>> shades;
  std::vector<std::vector<unsigned char>> shades_of_u;
};

/// One field on a domain that has moved, with the outlines of its patches, and behind it the
/// outline of the domain at rest: an image for each view, and the scale that they share, as HTML.
std::vector<std::string> draw_moved_field(const std::vector<Raster> &views,
                                          const std::vector<Raster> &at_rest, unsigned int field,
                                          const ColorKey &key,
                                          const std::vector<unsigned int> &geometry_patches);

/// The colour at a share of the scale for lengths of vectors.
Color magnitude_color(double share);

/// An image as HTML.
std::string show(const PngImage &image, const std::string &description);
} // namespace dealieti::internal
