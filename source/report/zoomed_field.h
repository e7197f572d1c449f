#pragma once

#include "report/color_key.h"

#include <deal.IETI/fe/multi_patch_space.h>
#include <deal.IETI/numerics/derived_field.h>

#include <string>

namespace dealieti::internal
{
/// A figure of the length of a field with the contour lines of u, as HTML. It holds samples of each
/// patch, from which the browser draws any part at any scale. Collective. It is empty on other
/// ranks than the first, and if there are too many patches for a page.
std::string draw_zoomed_field(const MultiPatchSpace<2> &space, const VectorsView &solution,
                              const DerivedField<2> &field, const ColorKey &regions);

/// The script of that figure.
extern const char *const zoomed_field_script;
} // namespace dealieti::internal
