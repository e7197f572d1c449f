#include "quantity_errors.h"

#include <algorithm>
#include <cmath>
#include <iomanip>

namespace dealieti::internal
{
void QuantityErrors::add_cycle(const std::vector<Quantity> &quantities,
                               const std::optional<double> energy_error)
{
  const double now = energy_error.value_or(0);
  const bool has_history = values.size() == quantities.size() && last_energy_error > 0;
  const double rest = has_history ? now / std::max(last_energy_error - now, now / 3 + 1e-300) : 0;
  values.resize(quantities.size());
  errors.assign(quantities.size(), std::nullopt);
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    const Quantity &quantity = quantities[i];
    if (energy_error && quantity.error_scale > 0 && !std::isnan(quantity.value))
      errors[i] = std::max(now * quantity.error_scale, rest * std::abs(quantity.value - values[i]));
    values[i] = quantity.value;
  }
  last_energy_error = now;
}

void QuantityErrors::add_column(ReportText::Table &table) const
{
  if (std::none_of(errors.begin(), errors.end(),
                   [](const std::optional<double> &error) { return error.has_value(); }))
    return;
  table.columns.emplace_back("estimated error");
  for (std::size_t i = 0; i < errors.size(); ++i)
    table.rows[i].push_back(text(i));
}

std::string QuantityErrors::text(const std::size_t i) const
{
  const std::optional<double> &error = errors[i];
  return error ? concatenate(std::setprecision(2), *error) : "";
}
} // namespace dealieti::internal
