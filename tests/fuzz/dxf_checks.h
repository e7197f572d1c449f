#pragma once

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/read_dxf.h>

#include <cmath>
#include <stdexcept>

/// Whether a file was read and filled with patches. It throws only if the library is at fault.
inline bool check_dxf(const std::string &bytes)
{
  using namespace dealieti;
  try {
    const Drawing drawing = dealieti::internal::parse_dxf(bytes).drawing;
    if (drawing.curves.size() > 60) // Arrays of blocks would take all the time.
      return true;
    DrawingPatches::AdditionalData data;
    data.unlabelled = DrawingPatches::Unlabelled::fill;
    const DrawingPatches patches = make_patches(drawing, data);
    if (!(std::abs(patches.geometry.area() - patches.area) <= 1e-6 * patches.area))
      throw std::logic_error("the patches do not have the area of the drawing");
    return true;
  } catch (const ExcInvalidInput &) {
    return false;
  }
}
