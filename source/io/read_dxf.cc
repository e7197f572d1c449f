#include "base/text.h"
#include "io/dxf_curves.h"
#include "io/text_file.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/read_dxf.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace dealieti
{
namespace internal
{
namespace
{
constexpr std::size_t max_dxf_curves = 200000;
constexpr std::size_t max_dxf_groups = 20000000;
constexpr unsigned int max_dxf_nesting = 32;

/// The metres in a unit of $INSUNITS, or 0.
double metres_in_unit(const DxfGroup &group)
{
  constexpr double survey_foot = 1200. / 3937;
  constexpr std::array<double, 25> metres = {0,
                                             0.0254,
                                             0.3048,
                                             1609.344,
                                             1e-3,
                                             1e-2,
                                             1,
                                             1e3,
                                             2.54e-8,
                                             2.54e-5,
                                             0.9144,
                                             1e-10,
                                             1e-9,
                                             1e-6,
                                             0.1,
                                             10,
                                             100,
                                             1e9,
                                             0,
                                             0,
                                             0,
                                             survey_foot,
                                             survey_foot / 12,
                                             3 * survey_foot,
                                             5280 * survey_foot};
  const double code = group.number();
  return code >= 0 && code < metres.size() ? metres[static_cast<unsigned int>(code)] : 0;
}

bool is_annotation(const std::string &type)
{
  static const std::set<std::string> types = {
      "arc_dimension", "attdef", "attrib", "dimension", "image",     "leader",   "mtext",
      "multileader",   "point",  "seqend", "text",      "tolerance", "viewport", "wipeout"};
  return types.count(type) > 0;
}

class DxfReader
{
public:
  DxfReader(const std::string &bytes, const std::vector<std::string> &layers)
      : records(bytes), chosen_layers(layers)
  {
  }

  DxfDrawing run()
  {
    read_sections();
    place(entities, {}, "0", 0);
    for (const std::string &layer : chosen_layers)
      if (used_layers.count(to_lower(layer)) == 0)
        refuse_option("layers", "nothing is drawn on a layer ", quote(layer), "; the layers are ",
                      listed(used_layers));
    if (!skipped_types.empty())
      result.warnings.push_back("entities of the kinds " + listed(skipped_types) +
                                " are left out; explode them into curves if they bound a region");
    if (!skipped_layers.empty())
      result.warnings.push_back("the layers " + listed(skipped_layers) +
                                " are frozen or switched off, and are left out");
    if (heights[1] - heights[0] > 1e-9 * largest_coordinate)
      result.warnings.push_back(concatenate("curves lie from z = ", heights[0], " to ", heights[1],
                                            ", and are flattened onto the x-y plane"));
    if (result.drawing.curves.empty())
      refuse("the model space has no lines, arcs, polylines, ellipses or splines",
             result.warnings.empty() ? "" : "; " + result.warnings[0]);
    return std::move(result);
  }

private:
  struct Block
  {
    Point<2> base;
    bool is_external;
    std::vector<DxfEntity> entities;
  };

  /// Names as they were first spelled, by their lower case.
  using Spellings = std::map<std::string, std::string>;

  static std::string listed(const Spellings &names)
  {
    std::string text;
    for (auto name = names.begin(); name != names.end() && text.size() < 400; ++name)
      text += (text.empty() ? "" : ", ") + quote(name->second);
    return text;
  }

  void count_groups(const std::size_t n)
  {
    if ((n_groups += n) > max_dxf_groups)
      refuse("the drawing has more than ", max_dxf_groups,
             " values, counting each use of a block; export only the outlines");
  }

  void read_sections()
  {
    std::string section;
    std::vector<DxfEntity> *list = nullptr;
    while (std::optional<DxfRecord> record = records.next())
      if (record->type == "section") {
        section = to_lower(record->name(2));
        list = section == "entities" ? &entities : nullptr;
        for (auto group = record->groups.begin(); group + 1 != record->groups.end(); ++group)
          if (group->code == 9 && to_lower(std::string(group->text)) == "$insunits")
            result.unit = metres_in_unit(group[1]);
      } else if (record->type == "endsec" || record->type == "endblk") {
        list = nullptr;
        section = record->type == "endsec" ? "" : section;
      } else if (section == "tables" && record->type == "layer") {
        if ((record->integer(70, 0) & 1) != 0 || record->integer(62, 0) < 0)
          hidden_layers.insert(to_lower(record->name(2)));
      } else if (section == "blocks" && record->type == "block") {
        Block &block = blocks[to_lower(record->name(2))];
        block = {
            {record->number(10, 0), record->number(20, 0)}, (record->integer(70, 0) & 4) != 0, {}};
        list = &block.entities;
      } else if (list != nullptr) {
        count_groups(record->groups.size() + 4);
        if (record->type == "vertex" && !list->empty() && list->back().type == "polyline")
          list->back().vertices.push_back(std::move(*record));
        else if (!is_annotation(record->type))
          list->push_back({std::move(*record)});
      }
    if (!section.empty())
      refuse("the file ends inside its section ", quote(section), "; it is incomplete");
  }

  /// Notes a layer that is left out without the user's word.
  bool is_hidden(const std::string &layer)
  {
    if (!chosen_layers.empty() || hidden_layers.count(to_lower(layer)) == 0)
      return false;
    skipped_layers.emplace(to_lower(layer), layer);
    return true;
  }

  void place(const std::vector<DxfEntity> &list, const DxfPlacement &placement,
             const std::string &outer_layer, const unsigned int depth)
  {
    count_groups(4);
    for (const DxfEntity &entity : list) {
      count_groups(entity.groups.size() + 4 * entity.vertices.size() + 4);
      if (entity.integer(67, 0) == 1 || entity.integer(60, 0) == 1) // On paper, or invisible.
        continue;
      // In a block, layer 0 stands for the layer of the insert.
      const std::string layer = entity.name(8, "0") == "0" ? outer_layer : entity.name(8);
      if (is_hidden(layer))
        continue;
      if (entity.type == "insert")
        insert(entity, placement, layer, depth);
      else
        draw(entity, placement, used_layers.emplace(to_lower(layer), layer).first->second);
    }
  }

  void insert(const DxfEntity &entity, const DxfPlacement &placement, const std::string &layer,
              const unsigned int depth)
  {
    const std::string name = entity.name(2);
    const auto found = blocks.find(to_lower(name));
    if (found == blocks.end() || found->second.is_external)
      refuse(entity.place(), ": the block ", quote(name),
             " is not in this file; bind it, and export the drawing again");
    if (depth == max_dxf_nesting)
      refuse(entity.place(), ": the block ", quote(name), " holds itself, or lies more than ",
             max_dxf_nesting, " blocks deep");
    const Tensor<1, 2> x_axis = direction_in_degrees(entity.number(50, 0));
    const DxfPlacement turned =
        placement * own_coordinates(entity) *
        DxfPlacement{Tensor<2, 2>({{x_axis[0], -x_axis[1]}, {x_axis[1], x_axis[0]}}),
                     entity.point(10)};
    const Tensor<2, 2> scaling({{entity.number(41, 1), 0}, {0, entity.number(42, 1)}});
    const Point<2> spacing(entity.number(44, 0), entity.number(45, 0));
    const int n_columns = std::max(1, entity.integer(70, 1));
    const int n_rows = std::max(1, entity.integer(71, 1));
    for (int row = 0; row < n_rows; ++row)
      for (int column = 0; column < n_columns; ++column)
        place(found->second.entities,
              turned * DxfPlacement{scaling, Point<2>(column * spacing[0], row * spacing[1]) -
                                                 scaling * found->second.base},
              layer, depth + 1);
  }

  void draw(const DxfEntity &entity, const DxfPlacement &placement, const std::string &layer)
  {
    if (!chosen_layers.empty() &&
        std::none_of(chosen_layers.begin(), chosen_layers.end(),
                     [&](const std::string &name) { return to_lower(name) == to_lower(layer); }))
      return;
    auto curves = curves_of(entity, placement);
    if (!curves) {
      skipped_types.emplace(entity.type, entity.groups[0].text);
      return;
    }
    for (Drawing::Curve &curve : *curves) {
      if ((n_curves += std::max<std::size_t>(1, curve.points.size() / 3)) > max_dxf_curves)
        refuse("the drawing has more than ", max_dxf_curves, " curves; choose fewer layers");
      largest_coordinate = std::max(largest_coordinate, curve.points[0].norm());
      curve.tag = layer;
      result.drawing.curves.push_back(std::move(curve));
    }
    for (const DxfGroup &group : entity.groups)
      if (group.code == 30 || group.code == 38 || (group.code == 31 && entity.type != "ellipse")) {
        const double z =
            group.number() * (entity.type == "arc" || entity.type == "circle" || group.code == 38
                                  ? entity.number(230, 1)
                                  : 1);
        heights = {std::min(heights[0], z), std::max(heights[1], z)};
      }
  }

  DxfRecords records;
  const std::vector<std::string> &chosen_layers;
  std::vector<DxfEntity> entities;
  /// These have their names in lower case, since DXF ignores case.
  std::map<std::string, Block> blocks;
  std::set<std::string> hidden_layers;
  Spellings used_layers;
  Spellings skipped_layers;
  Spellings skipped_types;
  std::array<double, 2> heights = {1e300, -1e300};
  double largest_coordinate = 0;
  std::size_t n_groups = 0;
  std::size_t n_curves = 0;
  DxfDrawing result;
};
} // namespace

DxfDrawing parse_dxf(const std::string &bytes, const std::vector<std::string> &layers)
{
  if (bytes.empty())
    refuse("the file is empty");
  if (!is_dxf(bytes))
    refuse("the file does not start as DXF does, with a section");
  return DxfReader(bytes, layers).run();
}
} // namespace internal

DxfDrawing read_dxf(const std::filesystem::path &path, const std::vector<std::string> &layers)
{
  const std::string bytes = internal::read_file_bytes(path, internal::max_dxf_bytes);
  return internal::in_context(path.string(), [&] { return internal::parse_dxf(bytes, layers); });
}
} // namespace dealieti
