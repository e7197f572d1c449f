#pragma once

#include "job.h"
#include "report/line_plot.h"
#include "report/report.h"

#include <string>
#include <vector>

namespace dealieti::internal
{
/// The figures of the finished steps of a sweep.
class SweepTable
{
public:
  explicit SweepTable(std::string constant) : constant(std::move(constant)) {}

  /// A quantity that only some steps have is empty in the others.
  void add_step(double value, const std::vector<Quantity> &quantities, double energy_norm);

  /// As sweep.csv has it.
  ReportText::Table table(int digits) const;

  /// One for each kind of quantity, and one for the energy norm.
  std::vector<LinePlot> plots() const;

private:
  struct Column
  {
    std::string name, region, unit;
    /// One for each step.
    std::vector<double> values;
  };

  LinePlot::Curve curve(const std::string &label, const std::vector<double> &values) const;

  std::string constant;
  std::vector<double> swept_values;
  std::vector<Column> columns;
  std::vector<double> energy_norms;
};
} // namespace dealieti::internal
