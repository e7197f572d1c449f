#pragma once

#include "settings.h"

#include <deal.II/base/point.h>

#include <vector>

namespace dealieti::internal
{
/// What to write beside results.csv.
template <int dim>
struct OutputOptions
{
  /// Reads the Output section. Throws ExcInvalidInput with the file and the entry.
  explicit OutputOptions(const Settings &settings);

  bool vtu = false, html = false, gismo = false;
  std::vector<Point<dim>> points, line;
};
} // namespace dealieti::internal
