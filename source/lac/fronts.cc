#include "lac/fronts.h"

#include "base/vector_kernels.h"
#include "lac/cholesky.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
DEAL_IETI_VECTORIZED void add_update(const EliminationPlan::Front &child, const double *update,
                                     const unsigned int first, const unsigned int end,
                                     double *target, const std::size_t target_rows)
{
  const std::size_t n = child.update_size();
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

void add_child_updates(const EliminationPlan &plan, const EliminationPlan::Front &front,
                       const double *workspace, const unsigned int first, const unsigned int end,
                       double *target)
{
  for (const unsigned int c : front.children) {
    const EliminationPlan::Front &child = plan.fronts[c];
    add_update(child, workspace + child.update_offset, first, end, target,
               front.dofs.size() - first);
  }
}

void substitute(const EliminationPlan::Front &front, const double *panel, const bool forward,
                double *vector, std::vector<double> &local, const bool is_packed)
{
  const unsigned int n = front.dofs.size();
  local.resize(n);
  for (unsigned int i = 0; i < n; ++i)
    local[i] = vector[front.dofs[i]];
  (forward ? substitute_forward : substitute_backward)({panel, n, front.n_pivots, is_packed},
                                                       local.data());
  for (unsigned int i = 0; i < (forward ? n : front.n_pivots); ++i)
    vector[front.dofs[i]] = local[i];
}
} // namespace dealieti::internal
