#include "base/point_text.h"
#include "base/text.h"
#include "io/femm_file.h"
#include "io/line_reader.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
std::string femm_label_text(const FemmFile &file, const FemmFile::Label &label)
{
  return "the material " + quote(file.materials[label.material - 1].name) + " of the label at " +
         point_text(label.point);
}

BHCurve::Points femm_curve_points(const FemmRecord &record)
{
  BHCurve::Points points;
  for (std::string row : record.curve_rows) {
    std::replace(row.begin(), row.end(), ',', ' ');
    const std::vector<std::string_view> words = split_words(row);
    if (words.size() != 2)
      refuse(quote(row), " is no point of a B-H curve; check <BHPoints>");
    points.push_back({to_number(words[0]), to_number(words[1])});
  }
  return points;
}

MagneticMaterial read_femm_material(const FemmRecord &record, std::vector<std::string> &warnings)
{
  MagneticMaterial material;
  material.conductivity = 1e6 * std::max(record.number("sigma"), 0.);
  material.coercivity = record.number("h_c");
  const unsigned int type = record.choice("lamtype", 8);
  if (type > 2)
    return material;
  const double fill = record.number("lamfill", 1);
  if (!(fill >= 0 && fill < 1.5))
    refuse("the fill factor is ", fill, "; give one above 0 and at most 1");
  if (fill == 0 || fill > 1)
    warnings.push_back(concatenate("the material ", quote(record.name), " has the fill factor ",
                                   fill,
                                   fill == 0 ? ", which makes it air" : ", which is above 1"));
  if (fill == 0)
    return material;
  material.fill = fill;
  material.sheets = static_cast<MagneticMaterial::Sheets>(type);
  const BHCurve::Points points = femm_curve_points(record);
  if (points.empty())
    return material;
  material.curve = std::make_shared<BHCurve>(points);
  const auto fall =
      std::adjacent_find(points.begin(), points.end(),
                         [](const auto &a, const auto &b) { return b[0] <= a[0] || b[1] <= a[1]; });
  if (fall != points.end())
    warnings.push_back(concatenate("the B-H curve of ", quote(record.name),
                                   " does not rise after B = ", (*fall)[0], ", H = ", (*fall)[1],
                                   "; it is smoothed until it does, as in FEMM"));
  return material;
}
} // namespace

MagneticMaterial femm_material(const FemmFile &file, const FemmFile::Label &label,
                               std::vector<std::string> &warnings)
{
  return in_context(femm_label_text(file, label), [&] {
    return read_femm_material(file.materials[label.material - 1], warnings);
  });
}

void apply_femm_label(const FemmFile &file, const FemmFile::Label &label,
                      MagneticMaterial &material)
{
  material.is_exterior = label.is_exterior && file.is_axisymmetric;
  if (material.is_exterior && material.curve)
    refuse(femm_label_text(file, label),
           " has a B-H curve, but the label is exterior; give it a linear material");
  if (material.is_exterior && !(file.header.number("extro") > 0 && file.header.number("extri") > 0))
    refuse("the label at ", point_text(label.point),
           " is exterior, but the exterior region has no radii; set [extRo] and [extRi]");
  if (material.coercivity == 0)
    return;
  if (trim(label.angle_expression).empty())
    material.magnet_angle = std::make_shared<Functions::ConstantFunction<2>>(label.magnet_angle);
  else
    material.magnet_angle = in_context(
        "the magnet angle " + quote(label.angle_expression) + " at " + point_text(label.point),
        [&] { return femm_function(label.angle_expression, file.unit); });
}
} // namespace dealieti::internal
