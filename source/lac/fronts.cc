#include "lac/fronts.h"

#include "base/vector_kernels.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Adds the columns of a child's update that fall on columns `first` to `end` - 1 of its parent to
/// `target`, which starts at row and column `first` of the parent.
DEAL_IETI_VECTORIZED void add_update(const EliminationPlan::Front &child, const double *update,
                                     const unsigned int first, const unsigned int end,
                                     double *target, const std::size_t target_rows)
{
  const std::size_t n = padded(child.update_size());
  for (auto run = child.runs.begin(); run != child.runs.end(); ++run)
    for (unsigned int j = run->begin; j < run->end; ++j) {
      const unsigned int column = run->begin_in_parent + j - run->begin;
      if (column < first || column >= end)
        continue;
      for (auto rows = run; rows != child.runs.end(); ++rows) {
        const unsigned int begin = std::max(rows->begin, j);
        const double *from = update + j * n + begin;
        double *to = target + (column - first) * target_rows +
                     (rows->begin_in_parent + begin - rows->begin - first);
        const std::size_t length = rows->end - begin;
#pragma omp simd
        for (std::size_t i = 0; i < length; ++i)
          to[i] += from[i];
      }
    }
}
} // namespace

void add_children_to_panel(const EliminationPlan &plan, const EliminationPlan::Front &front,
                           const double *workspace, double *panel)
{
  for (const unsigned int c : front.children)
    add_update(plan.fronts[c], workspace + plan.fronts[c].update_offset, 0, front.n_pivots, panel,
               front.height());
}

void add_children_to_update(const EliminationPlan &plan, const EliminationPlan::Front &front,
                            double *workspace)
{
  for (const unsigned int c : front.children)
    add_update(plan.fronts[c], workspace + plan.fronts[c].update_offset, front.n_pivots,
               front.dofs.size(), workspace + front.update_offset, padded(front.update_size()));
}

void substitute(const EliminationPlan::Front &front, double *factor, const bool forward,
                double *vector, std::vector<double> &local)
{
  const std::size_t n_first = padded(front.n_pivots);
  const std::size_t n_both = n_first + padded(front.update_size());
  if (const std::size_t size = n_both + n_first * sliver_rows(); local.size() < size)
    local.resize(size);
  double *const x_1 = local.data();
  double *const x_2 = x_1 + n_first;
  const unsigned int *const later_dofs = front.dofs.data() + front.n_pivots;
  const auto value = [&](const unsigned int dof) { return vector[dof]; };
  std::fill(std::transform(front.dofs.data(), later_dofs, x_1, value), x_2, 0.);
  std::fill(std::transform(later_dofs, later_dofs + front.update_size(), x_2, value), x_1 + n_both,
            0.);
  if (forward)
    front.factor(factor).substitute_forward(x_1);
  else
    front.factor(factor).substitute_backward(x_1, x_1 + n_both);
  for (unsigned int i = 0; i < front.n_pivots; ++i)
    vector[front.dofs[i]] = x_1[i];
  for (unsigned int i = 0; i < (forward ? front.update_size() : 0); ++i)
    vector[later_dofs[i]] = x_2[i];
}
} // namespace dealieti::internal
