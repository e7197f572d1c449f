#pragma once

#include "report/color_key.h"
#include "report/picture_frame.h"

#include <string>

namespace dealieti::internal
{
/// Lets the mouse zoom and move the SVG element with that id.
std::string zoom_script(const std::string &id);

/// A drawing to zoom into, as HTML, with the numbers of the patches and the names of the sides.
std::string draw_geometry(const PictureFrame<2> &frame, const Geometry<2> &geometry,
                          const ColorKey &regions, const ColorKey &boundaries);
} // namespace dealieti::internal
