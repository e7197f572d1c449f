#include "lac/fronts.h"

#include "base/vector_kernels.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Adds `width` columns of a child's update, from column j on, which lie in one run. `to` is the
/// first of their columns in the parent, with the parent's rows from `first` on.
template <unsigned int width>
[[gnu::always_inline]] inline void
add_columns_of_run(const EliminationPlan::Front &child, const EliminationPlan::Run *run,
                   const std::size_t j, const MatrixRows<const double> from,
                   const MatrixRows<double> to, const unsigned int first)
{
  const std::size_t diagonal = run->begin_in_parent + j - run->begin - first;
#pragma GCC unroll 4
  for (unsigned int c = 0; c + 1 < width; ++c)
#pragma GCC unroll 4
    for (unsigned int r = c; r + 1 < width; ++r)
      to.data[c * to.row_step + diagonal + r] += from.data[c * from.row_step + j + r];
  for (; run != child.runs.data() + child.runs.size(); ++run) {
    const std::size_t begin = std::max<std::size_t>(run->begin, j + width - 1);
    const double *source = from.data + begin;
    double *target = to.data + (run->begin_in_parent + begin - run->begin - first);
    const double *const end = from.data + run->end;
    for (; end - source >= 4; source += 4, target += 4)
#pragma GCC unroll 4
      for (unsigned int c = 0; c < width; ++c)
        *Sliver<4>::at(target + c * to.row_step) += *Sliver<4>::at(source + c * from.row_step);
    for (; source != end; ++source, ++target)
#pragma GCC unroll 4
      for (unsigned int c = 0; c < width; ++c)
        target[c * to.row_step] += source[c * from.row_step];
  }
}

/// Adds the columns of a child's update that fall on columns `first` to `end` - 1 of its parent to
/// `target`, which starts at row and column `first` of the parent.
DEAL_IETI_VECTORIZED void
add_update(const EliminationPlan::Front &child, const double *update, const unsigned int first,
           const unsigned int end,
           // NOLINTNEXTLINE(readability-non-const-parameter): written through `to`.
           double *target, const std::size_t height)
{
  const std::size_t n = padded(child.update_size());
  for (const EliminationPlan::Run &run : child.runs) {
    const std::size_t last = std::min(end, run.begin_in_parent + run.end - run.begin);
    for (std::size_t column = std::max(first, run.begin_in_parent); column < last;) {
      const std::size_t j = run.begin + column - run.begin_in_parent;
      const MatrixRows<const double> from{update + j * n, n};
      const MatrixRows<double> to{target + (column - first) * height, height};
      if (column + 4 <= last) {
        add_columns_of_run<4>(child, &run, j, from, to, first);
        column += 4;
      } else {
        add_columns_of_run<1>(child, &run, j, from, to, first);
        ++column;
      }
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
