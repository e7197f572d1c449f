#pragma once

#include "job.h"
#include "report/report.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Estimates the errors of a physics' quantities from one cycle to the next.
///
/// An error is taken to fall as that of the energy does. Its size is the larger of what the
/// quantity's last change implies and what its Quantity::error_scale does.
class QuantityErrors
{
public:
  void add_cycle(const std::vector<Quantity> &quantities, std::optional<double> energy_error);

  /// That of one quantity in its own unit, with two digits, or nothing.
  std::string text(std::size_t i) const;

  /// Adds the errors to a table with a row for each quantity, if there are any.
  void add_column(ReportText::Table &table) const;

private:
  std::vector<double> values;
  std::vector<std::optional<double>> errors;
  double last_energy_error = 0;
};

/// The job's energy tolerance, or a lower one if its settings ask for the quantities' sake.
template <int dim>
double tolerance_for(const Job<dim> &job, const std::vector<Quantity> &quantities)
{
  const double given = job.solver.energy_tolerance;
  double tolerance = given;
  for (const Quantity &quantity : quantities)
    if (job.settings.adaptivity.tightens_tolerance && quantity.allowed_error >= 0 &&
        quantity.error_scale > 0)
      tolerance = std::min(tolerance, quantity.allowed_error / quantity.error_scale);
  return std::max(tolerance, given / 10);
}
} // namespace dealieti::internal
