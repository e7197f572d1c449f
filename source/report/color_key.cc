#include "report/color_key.h"

#include "report/html_page.h"

#include <algorithm>
#include <map>

namespace dealieti::internal
{
namespace
{
constexpr unsigned int longest_legend = 30;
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
