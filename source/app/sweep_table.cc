#include "sweep_table.h"

#include "io/markup.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace dealieti::internal
{
void SweepTable::add_step(const double value, const std::vector<Quantity> &quantities,
                          const double energy_norm)
{
  const std::size_t step = swept_values.size();
  for (const Quantity &quantity : quantities) {
    auto column = std::find_if(columns.begin(), columns.end(), [&](const Column &other) {
      return other.values.size() == step && other.name == quantity.name &&
             other.region == quantity.region;
    });
    if (column == columns.end())
      column = columns.insert(column, {quantity.name, quantity.region, quantity.unit,
                                       std::vector<double>(step, std::nan(""))});
    column->values.push_back(quantity.value);
  }
  for (Column &column : columns)
    column.values.resize(step + 1, std::nan(""));
  swept_values.push_back(value);
  energy_norms.push_back(energy_norm);
}

ReportText::Table SweepTable::table(const int digits) const
{
  ReportText::Table result{"Sweep", {constant}, {}};
  for (const Column &column : columns)
    result.columns.push_back(column.region.empty() ? column.name
                                                   : column.name + " (" + column.region + ")");
  result.columns.emplace_back("energy_norm");
  for (std::size_t step = 0; step < swept_values.size(); ++step) {
    std::vector<std::string> &row =
        result.rows.emplace_back(1, format_number(swept_values[step], 15));
    for (const Column &column : columns)
      row.push_back(std::isnan(column.values[step]) ? ""
                                                    : format_number(column.values[step], digits));
    row.push_back(format_number(energy_norms[step], digits));
  }
  return result;
}

LinePlot::Curve SweepTable::curve(const std::string &label, const std::vector<double> &values) const
{
  LinePlot::Curve result{label, {}};
  for (std::size_t step = 0; step < values.size(); ++step)
    if (std::isfinite(values[step]))
      result.points.push_back({swept_values[step], values[step]});
  std::sort(result.points.begin(), result.points.end());
  return result;
}

std::vector<LinePlot> SweepTable::plots() const
{
  constexpr std::size_t most_curves = 8;
  std::vector<LinePlot> plots;
  std::vector<std::string> names;
  // Forces and torques come last among the quantities, and matter most.
  for (auto column = columns.rbegin(); column != columns.rend(); ++column) {
    if (std::count(names.begin(), names.end(), column->name) > 0)
      continue;
    names.push_back(column->name);
    std::vector<const Column *> shown;
    for (const Column &other : columns)
      if (other.name == column->name)
        shown.push_back(&other);
    if (const auto whole = std::find_if(shown.begin(), shown.end(),
                                        [](const Column *other) { return other->region.empty(); });
        whole != shown.end())
      shown = {*whole};
    for (std::size_t i = 0; i < shown.size(); ++i) {
      if (i % most_curves == 0)
        plots.push_back({column->name + (column->unit.empty() ? "" : " in " + column->unit),
                         constant,
                         {false, false},
                         {},
                         false});
      plots.back().curves.push_back(
          curve(shown[i]->region.empty() ? "whole domain" : shown[i]->region, shown[i]->values));
    }
  }
  plots.push_back(
      {"energy norm", constant, {false, false}, {curve("whole domain", energy_norms)}, false});
  return plots;
}
} // namespace dealieti::internal
