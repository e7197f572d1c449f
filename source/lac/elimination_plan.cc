#include "lac/elimination_plan.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <array>
#include <limits>

namespace dealieti::internal
{
namespace
{
using Front = EliminationPlan::Front;

unsigned int narrow(const std::size_t index)
{
  if (index > std::numeric_limits<unsigned int>::max())
    fail("the patch is too large to be factored; split it");
  return index;
}

std::vector<EliminationPlan::Run> find_runs(const Front &child,
                                            const std::vector<unsigned int> &row_in_parent)
{
  std::vector<EliminationPlan::Run> runs;
  for (unsigned int i = 0; i < child.update_size(); ++i) {
    const unsigned int row = row_in_parent[child.dofs[child.n_pivots + i]];
    if (runs.empty() || runs.back().begin_in_parent + i - runs.back().begin != row)
      runs.push_back({i, i, row});
    ++runs.back().end;
  }
  return runs;
}

/// An update waits on a stack for its parent. With one stack for even depths and one for odd, a
/// parent's update never lies on top of those it still reads. Returns the room for both.
std::size_t place_updates(std::vector<Front> &fronts)
{
  std::vector<unsigned int> stack_of(fronts.size(), 0);
  for (std::size_t f = fronts.size(); f-- > 0;)
    for (const unsigned int child : fronts[f].children)
      stack_of[child] = 1 - stack_of[f];

  std::array<std::size_t, 2> top{};
  std::array<std::size_t, 2> peak{};
  for (unsigned int f = 0; f < fronts.size(); ++f) {
    const unsigned int stack = stack_of[f];
    fronts[f].update_offset = top[stack];
    top[stack] += padded(fronts[f].update_size()) * padded(fronts[f].update_size());
    peak[stack] = std::max(peak[stack], top[stack]);
    if (!fronts[f].children.empty())
      top[1 - stack] = fronts[fronts[f].children.front()].update_offset;
  }
  for (unsigned int f = 0; f < fronts.size(); ++f)
    fronts[f].update_offset += stack_of[f] * peak[0];
  return peak[0] + peak[1];
}
} // namespace

EliminationPlan::EliminationPlan(const unsigned int n_dofs, const MatrixGraph &graph,
                                 const Dissection &dissection,
                                 const std::vector<unsigned int> &skeleton_dofs,
                                 const unsigned int n_detached)
    : fronts(dissection.size() + 1), order(n_dofs)
{
  for (unsigned int f = 0; f < dissection.size(); ++f) {
    fronts[f].dofs = dissection[f].dofs;
    fronts[f].children = dissection[f].children;
  }
  fronts.back().dofs = skeleton_dofs;
  if (!dissection.empty())
    fronts.back().children.push_back(dissection.size() - 1);
  unsigned int n_ordered = 0;
  for (Front &front : fronts) {
    front.n_pivots = front.dofs.size();
    for (const unsigned int dof : front.dofs)
      order[dof] = n_ordered++;
  }

  // One more than the order, or 0 for a detached function.
  std::vector<unsigned int> rank(n_dofs);
  std::transform(order.begin(), order.end(), rank.begin(), [](const auto i) { return i + 1; });
  for (unsigned int i = 0; i < n_detached; ++i)
    rank[skeleton_dofs[i]] = 0;
  RowEntries detached_row;
  for (unsigned int i = 0; i < n_detached; ++i) {
    graph(skeleton_dofs[i], detached_row);
    for (const auto &[dof, place] : detached_row)
      if (rank[dof] > 0)
        border.push_back({dof, skeleton_dofs[i], narrow(place)});
  }

  std::vector<unsigned int> last_front_of(n_dofs, fronts.size());
  std::vector<unsigned int> row_in_front(n_dofs);
  std::vector<RowEntries> pivot_rows;
  for (unsigned int f = 0; f < fronts.size(); ++f) {
    Front &front = fronts[f];
    const auto include = [&](const unsigned int dof) {
      if (std::exchange(last_front_of[dof], f) != f)
        front.dofs.push_back(dof);
    };
    for (unsigned int j = 0; j < front.n_pivots; ++j)
      last_front_of[front.dofs[j]] = f;
    pivot_rows.resize(std::max<std::size_t>(pivot_rows.size(), front.n_pivots));
    std::size_t n_entries = 0;
    for (unsigned int j = 0; j < front.n_pivots; ++j) {
      RowEntries &row = pivot_rows[j];
      graph(front.dofs[j], row);
      // An entry belongs to whichever of its two functions is eliminated first.
      const unsigned int pivot = rank[front.dofs[j]];
      std::size_t n_kept = 0;
      for (const auto &entry : row) {
        const bool is_kept = pivot > 0 && rank[entry.first] >= pivot;
        row[n_kept] = entry;
        n_kept += is_kept ? 1 : 0;
      }
      row.resize(n_kept);
      n_entries += n_kept;
      for (const auto &entry : row)
        include(entry.first);
    }
    for (const unsigned int child : front.children)
      std::for_each(fronts[child].dofs.begin() + fronts[child].n_pivots, fronts[child].dofs.end(),
                    include);
    std::sort(front.dofs.begin() + front.n_pivots, front.dofs.end(),
              [&](const unsigned int a, const unsigned int b) { return order[a] < order[b]; });

    const std::size_t height = front.height();
    for (unsigned int i = 0; i < front.dofs.size(); ++i)
      row_in_front[front.dofs[i]] = i;
    narrow(height * front.n_pivots);
    front.entries.resize(n_entries);
    auto entry = front.entries.begin();
    for (unsigned int j = 0; j < front.n_pivots; ++j)
      for (const auto &[column, place] : pivot_rows[j])
        *entry++ = {narrow(place), j * height + row_in_front[column]};
    for (const unsigned int child : front.children)
      fronts[child].runs = find_runs(fronts[child], row_in_front);
  }
  lay_out();
}

void EliminationPlan::lay_out()
{
  for (Front &front : fronts) {
    front.factor_offset = factor_size;
    if (&front == &fronts.back())
      break;
    factor_size += SliverFactor::size(front.n_pivots, front.update_size());
    largest_panel = std::max(largest_panel, (padded(front.n_pivots) + padded(front.update_size())) *
                                                front.n_pivots);
    const double k = front.n_pivots;
    const double rest = front.update_size();
    n_operations += k * k * k / 3 + k * k * rest + k * rest * rest;
  }
  workspace_size = place_updates(fronts);
}

const EliminationPlan &EliminationPlan::interior() const
{
  std::call_once(known_interior->is_made, [this] {
    EliminationPlan inner;
    inner.fronts.resize(fronts.size());
    const unsigned int n_inner = order.size() - skeleton_dofs().size();
    for (unsigned int f = 0; f + 1 < fronts.size(); ++f) {
      // The rows of a front come in the order of elimination, so the skeleton's are the last.
      const Front &whole = fronts[f];
      Front &front = inner.fronts[f];
      front.dofs.assign(whole.dofs.begin(),
                        std::partition_point(whole.dofs.begin(), whole.dofs.end(),
                                             [&](const auto dof) { return order[dof] < n_inner; }));
      front.n_pivots = whole.n_pivots;
      front.children = whole.children;
      const unsigned int height = front.height();
      const unsigned int whole_height = whole.height();
      for (const auto &[from, to] : whole.entries)
        if (const unsigned int i = to % whole_height, j = to / whole_height; i < front.dofs.size())
          front.entries.emplace_back(from, j * height + i);
        else
          inner.border.push_back({whole.dofs[j], whole.dofs[i], from});
      for (const Run &run : whole.runs)
        if (run.begin < front.update_size())
          front.runs.push_back(
              {run.begin, std::min(run.end, front.update_size()), run.begin_in_parent});
    }
    inner.fronts.back().children = fronts.back().children;
    inner.lay_out();
    known_interior->plan = std::make_shared<const EliminationPlan>(std::move(inner));
  });
  return *known_interior->plan;
}
} // namespace dealieti::internal
