#include "report/color_key.h"

#include "io/markup.h"
#include "report/html_page.h"

#include <algorithm>
#include <map>

namespace dealieti::internal
{
namespace
{
constexpr unsigned int longest_legend = 30;

std::string describe_coefficient(const Function<2> *function, const NURBSPatch<2> &map)
{
  if (function == nullptr)
    return "ν not given";
  const std::vector<Point<2>> points = {map.value({0.5, 0.5}), map.value({0.1, 0.23}),
                                        map.value({0.83, 0.1}), map.value({0.9, 0.71}),
                                        map.value({0.19, 0.9})};
  std::vector<double> values(points.size());
  function->value_list(points, values);
  return std::equal(values.begin() + 1, values.end(), values.begin())
             ? "ν = " + format_number(values[0], 6)
             : "ν varies";
}
} // namespace

ColorKey::ColorKey(const unsigned int n_items, const Geometry<2>::Names &names,
                   const std::string &unnamed)
    : classes(n_items, 0), labels{unnamed}
{
  std::vector<std::string> item_labels(n_items);
  for (const auto &[name, items] : names)
    for (const unsigned int item : items)
      item_labels.at(item) += (item_labels.at(item).empty() ? "" : ", ") + name;
  std::map<std::string, unsigned int> numbers = {{"", 0}};
  for (const std::string &label : item_labels)
    numbers.emplace(label, 0);
  for (auto &[label, number] : numbers)
    if (!label.empty()) {
      number = labels.size();
      labels.push_back(label);
    }
  for (unsigned int item = 0; item < n_items; ++item)
    classes[item] = numbers[item_labels[item]];
}

ColorKey ColorKey::of_patches(const Geometry<2> &geometry, const PiecewiseFunction<2> *coefficient)
{
  Geometry<2>::Names names = geometry.regions;
  if (names.empty() && coefficient != nullptr)
    for (unsigned int k = 0; k < geometry.n_patches(); ++k)
      names[describe_coefficient(coefficient->find(k), geometry.patch(k))].push_back(k);
  return {geometry.n_patches(), names, "in no region"};
}

Color ColorKey::color(const unsigned int color_number, const bool light)
{
  constexpr std::array<Color, n_colors> colors = {{{130, 138, 148},
                                                   {30, 110, 200},
                                                   {235, 125, 20},
                                                   {35, 150, 85},
                                                   {210, 50, 60},
                                                   {135, 80, 190},
                                                   {200, 170, 0},
                                                   {0, 165, 180},
                                                   {220, 90, 170},
                                                   {140, 90, 50},
                                                   {130, 175, 30}}};
  return blend(colors[color_number], {255, 255, 255}, !light ? 0 : color_number == 0 ? 0.85 : 0.62);
}

std::string ColorKey::legend(const bool light) const
{
  if (labels.size() == 1)
    return {};
  std::string html = "<ul class=\"legend\">";
  for (unsigned int i = 1; i < labels.size() && i <= longest_legend; ++i)
    html += legend_entry(to_css(color(color_of_class(i), light)), labels[i]);
  if (labels.size() > longest_legend + 1)
    html += "<li>and " + std::to_string(labels.size() - longest_legend - 1) + " more</li>";
  if (std::find(classes.begin(), classes.end(), 0) != classes.end())
    html += legend_entry(to_css(color(0, light)), labels[0]);
  return html + "</ul>";
}
} // namespace dealieti::internal
