#include "lac/sparse_cholesky.h"

#include "base/threads.h"
#include "lac/cholesky.h"
#include "lac/fronts.h"
#include "lac/supernodes.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace dealieti::internal
{
namespace
{
/// Rounding errors are this many times those of a Cholesky factorisation at most.
constexpr double harmless_growth = 1e3;

MatrixGraph graph_of(const CompressedRows &matrix)
{
  return [&matrix](const unsigned int row, RowEntries &entries) {
    const std::size_t first = matrix.starts[row];
    entries.resize(matrix.starts[row + 1] - first);
    for (std::size_t i = 0; i < entries.size(); ++i)
      entries[i] = {matrix.columns[first + i], first + i};
  };
}

void negate_lower_part(const Panel<double> panel)
{
  for (unsigned int j = 0; j < panel.n_pivots; ++j)
    std::transform(panel.column(j) + j, panel.column(j + 1), panel.column(j) + j, std::negate());
}
} // namespace

std::optional<SparseCholesky> SparseCholesky::factor(const CompressedRows &matrix,
                                                     const unsigned int n_negative)
{
  // A small pivot of H swamps A. Taking A's unknowns first makes it larger, but costs fill.
  for (const bool negative_first : {false, true}) {
    SparseCholesky factors(matrix, n_negative, negative_first);
    if (factors.factor_fronts(matrix) && factors.growth(matrix) <= harmless_growth)
      return factors;
    if (n_negative == 0)
      break;
  }
  return std::nullopt;
}

SparseCholesky::SparseCholesky(const CompressedRows &matrix, const unsigned int n_negative,
                               const bool negative_first)
    : n_negative(n_negative), plan(matrix.size(), graph_of(matrix),
                                   find_supernodes(matrix, n_negative, negative_first), {}),
      panels(allocate_buffer(plan.factor_size))
{
}

bool SparseCholesky::factor_fronts(const CompressedRows &matrix)
{
  const SerialBlasScope serial_blas;
  const LargeBuffer workspace = allocate_buffer(plan.workspace_size + plan.largest_panel);
  for (EliminationPlan::Front &front : plan.fronts) {
    const unsigned int n = front.dofs.size();
    const Panel<double> panel{workspace.get() + plan.workspace_size, n, front.n_pivots};
    std::fill(panel.data, panel.column(front.n_pivots), 0.);
    for (const auto &[from, to] : front.entries)
      panel.data[to] = matrix.values[from];
    front.entries = decltype(front.entries)();
    add_child_updates(plan, front, workspace.get(), 0, front.n_pivots, panel.data);
    if (is_negative(front))
      negate_lower_part(panel);
    if (!factor_panel(panel))
      return false;
    pack_panel(panel, panels.get() + front.factor_offset);
    if (front.update_size() == 0)
      continue;
    double *update = workspace.get() + front.update_offset;
    form_update({panel.data, n, front.n_pivots}, update);
    if (is_negative(front))
      negate_lower_part({update, front.update_size(), front.update_size()});
    add_child_updates(plan, front, workspace.get(), front.n_pivots, n, update);
  }
  return true;
}

double SparseCholesky::growth(const CompressedRows &matrix) const
{
  if (n_negative == 0)
    return 0;
  std::vector<double> added(matrix.size());
  for (const EliminationPlan::Front &front : plan.fronts) {
    const double *column = panels.get() + front.factor_offset;
    for (unsigned int j = 0; j < front.n_pivots && !is_negative(front);
         column += front.dofs.size() - ++j)
      for (unsigned int i = front.n_pivots; i < front.dofs.size(); ++i)
        added[front.dofs[i]] += column[i] * column[i];
  }
  double largest = 0;
  for (unsigned int i = 0; i < n_negative; ++i)
    largest = std::max(largest, added[i] / std::abs(matrix.diagonal(i)));
  return largest;
}

void SparseCholesky::solve(double *vector) const
{
  std::vector<double> local;
  for (const EliminationPlan::Front &front : plan.fronts)
    substitute(front, panels.get() + front.factor_offset, true, vector, local);
  std::transform(vector, vector + n_negative, vector, std::negate());
  for (auto front = plan.fronts.rbegin(); front != plan.fronts.rend(); ++front)
    substitute(*front, panels.get() + front->factor_offset, false, vector, local);
}
} // namespace dealieti::internal
