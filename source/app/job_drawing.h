#pragma once

#include "settings.h"

#include <deal.IETI/grid/geometry.h>

namespace dealieti::internal
{
class EntryTable;

/// Adds the entries for DXF files to the open section.
void declare_drawing_entries(EntryTable &table, Settings &settings);

/// Whether a path ends in `.dxf`, in any case.
bool is_dxf_path(const std::filesystem::path &path);

/// Whether Geometry/File names a DXF file.
bool has_dxf_drawing(const Settings &settings);

/// Refuses the entries for DXF files if the geometry is something else.
void check_drawing_entries(const Settings &settings);

/// Reads the drawing, fills it with patches and names them. The settings keep it, and its warnings.
Geometry<2> load_dxf_drawing(Settings &settings);

/// A line on the drawing that was loaded, with its unit. Empty if there is none.
std::string describe_dxf_drawing(const Settings &settings);

/// The drawing with its points and open ends as HTML, or nothing if there is none that can be read.
/// It need not have been loaded, nor enclose anything.
std::string sketch_dxf_drawing(const Settings &settings);
} // namespace dealieti::internal
