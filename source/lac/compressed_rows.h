#pragma once

#include <deal.IETI/base/config.h>

#include <cstddef>
#include <vector>

namespace dealieti::internal
{
/// A sparse symmetric matrix with both triangles. Each row starts with its diagonal entry, and the
/// others follow in any order.
struct CompressedRows
{
  unsigned int size() const { return starts.size() - 1; }

  double diagonal(const unsigned int row) const { return values[starts[row]]; }

  std::vector<std::size_t> starts = {0};
  std::vector<unsigned int> columns;
  std::vector<double> values;
};
} // namespace dealieti::internal
