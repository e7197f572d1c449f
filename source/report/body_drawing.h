#pragma once

#include "report/color_key.h"
#include "report/picture_frame.h"

#include <string>

namespace dealieti::internal
{
/// A picture of a body as SVG, with the directions of the axes and further elements on top.
std::string show_with_axes(const PictureFrame<3> &frame, const PngImage &image,
                           const std::string &svg);

/// Pictures of a body from two sides and in a cut, as HTML, with the numbers of the patches and the
/// names of the faces.
std::string draw_geometry(const PictureFrame<3> &frame, const Geometry<3> &geometry,
                          const ColorKey &regions, const ColorKey &boundaries);
} // namespace dealieti::internal
