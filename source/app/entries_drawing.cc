#include "base/text.h"
#include "entry_table.h"
#include "job_drawing.h"

namespace dealieti::internal
{
void declare_drawing_entries(EntryTable &table, Settings &settings)
{
  auto &values = settings.geometry;
  table.add(values.layers, "a list of names",
            {"Layers", "", "",
             "The layers of a DXF file to read. Without any, all that are neither frozen nor "
             "switched off."});
  table.add(values.drawing_unit, "auto|m|cm|mm|um|in|ft|mil",
            {"Drawing unit", "auto", "",
             "The unit of a DXF file, whose patches are then in metres. `auto` is the unit that "
             "the file names, or else m, which leaves the numbers as they are. Tolerance and the "
             "next three entries are in this unit."});
  table.add(values.region_points, "a list of names with points",
            {"Region points", "", "",
             "Names the regions of a DXF file by points in them, as in "
             "`iron: 40, 0; coil: (20, 5), (20, -5)`."});
  table.add(values.hole_points, "a list of points",
            {"Hole points", "", "",
             "The regions of a DXF file around these points are left out, as in `0, 0; 10, 0`."});
  table.add(values.boundary_points, "a list of names with points",
            {"Boundary points", "", "",
             "Names the curves of a DXF file by points on or near them, as in `bore: 25, 0`. Each "
             "curve also has the name of its layer."});
  table.add(values.unnamed_regions, "keep|leave out|refuse",
            {"Unnamed regions", "keep", "",
             "What becomes of the regions of a DXF file that hold no point. Those that are kept "
             "take the `default` of each list."});
}

bool is_dxf_path(const std::filesystem::path &path)
{
  return to_lower(path.extension().string()) == ".dxf";
}

bool has_dxf_drawing(const Settings &settings)
{
  return settings.geometry.shape == "file" && is_dxf_path(settings.geometry.file.text);
}

void check_drawing_entries(const Settings &settings)
{
  for (const std::string name : {"Layers", "Drawing unit", "Region points", "Hole points",
                                 "Boundary points", "Unnamed regions"})
    if (const auto entry = settings.differs_from_default.find("Geometry/" + name);
        entry != settings.differs_from_default.end() && entry->second && !has_dxf_drawing(settings))
      refuse(settings.origins.at(entry->first),
             ": this entry is for a Geometry/File that ends in .dxf; leave it out");
}
} // namespace dealieti::internal
