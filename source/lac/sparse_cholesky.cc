#include "lac/sparse_cholesky.h"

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

void negate_lower_part(double *columns, const std::size_t height, const std::size_t n_columns)
{
  for (std::size_t j = 0; j < n_columns; ++j, columns += height)
    std::transform(columns + j, columns + height, columns + j, std::negate());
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
  const ScratchBuffer workspace(plan.workspace_size + plan.largest_panel);
  double *const panel = workspace.get() + plan.workspace_size;
  for (EliminationPlan::Front &front : plan.fronts) {
    std::fill_n(panel, front.height() * front.n_pivots, 0.);
    for (const auto &[from, to] : front.entries)
      panel[to] = matrix.values[from];
    front.entries = decltype(front.entries)();
    add_children_to_panel(plan, front, workspace.get(), panel);
    if (is_negative(front))
      negate_lower_part(panel, front.height(), front.n_pivots);
    const SliverFactor factor = front.factor(panels.get() + front.factor_offset);
    if (!factor.factor(panel))
      return false;
    double *const update = workspace.get() + front.update_offset;
    factor.form_update(update);
    if (is_negative(front))
      negate_lower_part(update, padded(front.update_size()), front.update_size());
    add_children_to_update(plan, front, workspace.get());
  }
  return true;
}

double SparseCholesky::growth(const CompressedRows &matrix) const
{
  if (n_negative == 0)
    return 0;
  std::vector<double> added(matrix.size());
  for (const EliminationPlan::Front &front : plan.fronts) {
    const SliverFactor factor = front.factor(panels.get() + front.factor_offset);
    for (unsigned int i = front.n_pivots; i < front.dofs.size() && !is_negative(front); ++i)
      for (unsigned int j = 0; j < front.n_pivots; ++j)
        added[front.dofs[i]] += std::pow(factor(i, j), 2);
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
