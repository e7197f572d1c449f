#include "base/point_text.h"
#include "base/text.h"
#include "io/femm_file.h"
#include "io/line_reader.h"

#include <deal.IETI/expression/expression.h>

#include <algorithm>
#include <cctype>
#include <iomanip>

namespace dealieti::internal
{
std::shared_ptr<const Function<2>> femm_function(const std::string &lua, const double unit)
{
  const std::string x = concatenate(std::setprecision(17), "(x/", unit, ")");
  const std::string y = concatenate(std::setprecision(17), "(y/", unit, ")");
  const std::map<std::string, std::string> meanings = {{"x", x},
                                                       {"r", x},
                                                       {"y", y},
                                                       {"z", y},
                                                       {"R", "sqrt(" + x + "^2+" + y + "^2)"},
                                                       {"theta", "(atan2(y,x)*180/pi)"},
                                                       {"PI", "pi"},
                                                       {"Pi", "pi"},
                                                       {"deg", "180/pi*"},
                                                       {"rad", "pi/180*"}};
  std::string text;
  // deg(a) becomes (180/pi*(a)), whose last bracket waits here for the depth at which it closes.
  std::vector<int> open_conversions;
  int depth = 0;
  for (std::size_t i = 0, end = 0; i < lua.size(); i = std::max(end, i + 1)) {
    for (end = i; end < lua.size() && (std::isalnum(static_cast<unsigned char>(lua[end])) != 0 ||
                                       lua[end] == '_');)
      ++end;
    const std::string word = lua.substr(i, std::max(end, i + 1) - i);
    if (word == "deg" || word == "rad") {
      text += '(';
      open_conversions.push_back(depth);
    }
    const auto meaning = meanings.find(word);
    text += meaning == meanings.end() ? word : meaning->second;
    depth += word == "(" ? 1 : word == ")" ? -1 : 0;
    if (word == ")" && !open_conversions.empty() && open_conversions.back() == depth) {
      text += ')';
      open_conversions.pop_back();
    }
  }
  const auto function = std::make_shared<Expression<2>>(text);
  if (function->is_constant())
    return std::make_shared<Functions::ConstantFunction<2>>(function->value({}));
  return function;
}

MagneticMaterial femm_material(const FemmFile &file, const FemmFile::Label &label)
{
  const FemmRecord &record = file.materials[label.material - 1];
  return in_context(
      "the material " + quote(record.name) + " of the label at " + point_text(label.point), [&] {
        MagneticMaterial material;
        material.conductivity = 1e6 * std::max(record.number("sigma"), 0.);
        material.is_exterior = label.is_exterior && file.is_axisymmetric;
        material.coercivity = record.number("h_c");
        if (material.coercivity != 0 && trim(label.angle_expression).empty())
          material.magnet_angle =
              std::make_shared<Functions::ConstantFunction<2>>(label.magnet_angle);
        else if (material.coercivity != 0)
          material.magnet_angle = in_context("its angle " + quote(label.angle_expression), [&] {
            return femm_function(label.angle_expression, file.unit);
          });
        const unsigned int type = record.choice("lamtype", 8);
        if (type > 2)
          return material;
        material.sheets = static_cast<MagneticMaterial::Sheets>(type);
        material.fill = record.number("lamfill", 1);
        if (!(material.fill > 0 && material.fill <= 1))
          refuse("the fill factor is ", material.fill, "; give one above 0 and at most 1");
        BHCurve::Points points;
        for (std::string row : record.curve_rows) {
          std::replace(row.begin(), row.end(), ',', ' ');
          const std::vector<std::string_view> words = split_words(row);
          if (words.size() != 2)
            refuse(quote(row), " is no point of a B-H curve; check <BHPoints>");
          points.push_back({to_number(words[0]), to_number(words[1])});
        }
        if (!points.empty())
          material.curve = std::make_shared<BHCurve>(std::move(points));
        if (material.curve && material.is_exterior)
          refuse("an exterior region cannot have a B-H curve; give it a linear material");
        return material;
      });
}
} // namespace dealieti::internal
