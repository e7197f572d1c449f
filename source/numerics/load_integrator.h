#pragma once

#include "fe/mapped_grid.h"

namespace dealieti::internal
{
/// Integrates against all B-splines of a patch, block by block: the transpose of FieldOnGrid.
class LoadIntegrator
{
public:
  /// The tables have derivatives up to `order`, for callers that share them.
  explicit LoadIntegrator(const MappedGrid &grid, unsigned int order = 0);

  /// load_i += Σ_q weighted_q φ_i(q), over the grid's present block.
  void add(const double *weighted, double *load);

  const BasisTable &table(const unsigned int direction) const { return tables[direction]; }

private:
  const MappedGrid &grid;
  std::array<BasisTable, 2> tables;
  std::vector<double> line_sums;
};
} // namespace dealieti::internal
