#include "lac/condensation.h"

#include "base/threads.h"
#include "lac/dissection.h"
#include "lac/fronts.h"
#include "lac/stable_values.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/lac/patch_matrix.h>

#include <deal.II/lac/sparse_matrix.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
using Front = EliminationPlan::Front;

/// The stored values in the order of the rows. Throws unless the matrix is symmetric.
std::vector<double> symmetric_values(const SparseMatrix<double> &matrix)
{
  if (matrix.m() != matrix.n())
    fail("the matrix is not square");
  std::vector<double> values;
  for (const auto &entry : matrix) {
    const double scale =
        std::abs(matrix.diag_element(entry.row())) + std::abs(matrix.diag_element(entry.column()));
    if (std::abs(entry.value() - matrix.el(entry.column(), entry.row())) > 1e-10 * scale)
      fail("the matrix is not symmetric in row ", entry.row(), " and column ", entry.column());
    values.push_back(entry.value());
  }
  return values;
}

/// The fronts pick their entries all over a matrix. Memory delivers them much faster in order.
void fetch_if_small(const PatchMatrix &matrix)
{
  constexpr std::size_t most_cached_values = 500'000;
  const std::size_t n_values = matrix.shape().block(matrix.shape().n_components, 0);
  const volatile double *const values = matrix.values();
  for (std::size_t i = 0; i < n_values && n_values <= most_cached_values; i += 8)
    static_cast<void>(values[i]);
}

void add_entries(const Front &front, const double *values, double *panel)
{
  for (const auto &[from, to] : front.entries)
    panel[to] += values[from];
}
} // namespace

std::shared_ptr<const EliminationPlan>
PlanCache::get(const PatchMatrix::Shape &shape, const std::vector<unsigned int> &skeleton_dofs,
               const unsigned int n_detached)
{
  std::unique_lock lock(mutex);
  const auto key =
      std::tie(shape.size, shape.degree, shape.n_components, n_detached, skeleton_dofs);
  auto found = slots.find(key);
  if (found == slots.end())
    found = slots.try_emplace(key).first;
  Slot &slot = found->second;
  lock.unlock();

  std::call_once(slot.made, [&] {
    const MatrixGraph graph = [&](const unsigned int row, RowEntries &entries) {
      shape.list_row(row, entries);
    };
    slot.plan = std::make_shared<const EliminationPlan>(
        shape.n_rows(), graph, dissect_grid(shape, skeleton_dofs), skeleton_dofs, n_detached);
  });
  return slot.plan;
}

void PlanCache::drop_unused()
{
  for (auto slot = slots.begin(); slot != slots.end();)
    slot = slot->second.plan.use_count() > 1 ? std::next(slot) : slots.erase(slot);
}

Condensation::Condensation(const PatchMatrix &matrix,
                           const std::vector<unsigned int> &skeleton_dofs, PlanCache &plans,
                           const unsigned int n_detached)
{
  if (!matrix.is_symmetric())
    fail("the matrix is not symmetric");
  plan = plans.get(matrix.shape(), skeleton_dofs, n_detached);
  fetch_if_small(matrix);
  factor_and_condense(StableValues(matrix).get());
}

Condensation::Condensation(const PatchMatrix &matrix, std::shared_ptr<const EliminationPlan> plan,
                           Recomputation how, const std::vector<double *> &loads)
    : plan(std::move(plan)), recomputation(std::move(how))
{
  AssertDimension(matrix.m(), n_dofs());
  if (!matrix.is_symmetric())
    fail("the matrix is not symmetric");
  factor_and_condense(StableValues(matrix).get(), loads);
}

Condensation::Condensation(const SparseMatrix<double> &matrix,
                           const std::vector<unsigned int> &skeleton_dofs)
{
  const std::vector<double> values = symmetric_values(matrix);
  // Zeros are left out, since the pattern may hold one without its mirror image.
  std::vector<RowEntries> rows(matrix.m());
  std::size_t place = 0;
  for (const auto &entry : matrix) {
    if (entry.row() <= entry.column() && entry.value() != 0) {
      rows[entry.row()].emplace_back(entry.column(), place);
      if (entry.row() != entry.column())
        rows[entry.column()].emplace_back(entry.row(), place);
    }
    ++place;
  }
  const MatrixGraph graph = [&](const unsigned int row, RowEntries &entries) {
    entries = rows[row];
  };
  plan = std::make_shared<const EliminationPlan>(
      matrix.m(), graph, dissect_graph(matrix.m(), graph, skeleton_dofs), skeleton_dofs);
  factor_and_condense(values.data());
}

Condensation::Condensation(DenseMatrix matrix)
    : plan(std::make_shared<const EliminationPlan>(
          matrix.n_rows(), [](unsigned int, RowEntries &entries) { entries.clear(); },
          Dissection(1), count_to(matrix.n_rows()))),
      factors(allocate_buffer(0)), schur(std::move(matrix))
{
}

Condensation::Condensation(std::shared_ptr<const EliminationPlan> plan, Message &message)
    : plan(std::move(plan)), schur(message)
{
  const unsigned int rows_in_sliver = message.read();
  // The factors of another kind of processor are of no use.
  if (const std::vector<double> values = message.read_range(); rows_in_sliver == sliver_rows()) {
    factors = allocate_buffer(values.size());
    std::copy(values.begin(), values.end(), factors.get());
  }
}

void Condensation::write(Message &message) const
{
  schur.write(message);
  message.write(has_factors() ? sliver_rows() : 0);
  message.write_range(
      ArrayView<const double>(factors.get(), has_factors() ? plan->factor_size : 0));
}

void Condensation::factor_and_condense(const double *values, const std::vector<double *> &loads)
{
  if (recomputation.assemble)
    factor(*plan, values, n_panels(), n_panels(), loads, &schur);
  else
    factors = factor(*plan, values, 0, n_panels(), loads, &schur);
  border_values.reserve(plan->border.size());
  for (const EliminationPlan::BorderEntry &entry : plan->border)
    border_values.push_back(values[entry.place]);
}

LargeBuffer Condensation::factor(const EliminationPlan &plan, const double *values,
                                 const unsigned int first_kept, const unsigned int end,
                                 const std::vector<double *> &loads, SymmetricMatrix *schur)
{
  const std::size_t first_offset = plan.fronts[first_kept].factor_offset;
  LargeBuffer result = allocate_buffer(plan.fronts[end].factor_offset - first_offset);
  // An update that covers the whole skeleton is the start of S.
  const Front &skeleton = plan.fronts.back();
  const Front &top = plan.fronts.end()[-2];
  const bool forms_in_place = top.update_size() == skeleton.n_pivots;
  const std::size_t square_size =
      schur == nullptr || forms_in_place ? 0 : skeleton.height() * skeleton.n_pivots;
  const ScratchBuffer workspace(
      plan.workspace_size + std::max((first_kept > 0 ? 2 : 1) * plan.largest_panel, square_size));
  double *const panel = workspace.get() + plan.workspace_size;
  const auto assemble_panel = [&](const Front &front) {
    std::fill_n(panel, front.height() * front.n_pivots, 0.);
    add_entries(front, values, panel);
    add_children_to_panel(plan, front, workspace.get(), panel);
  };

  std::vector<double> local;
  for (unsigned int f = 0; f < end; ++f) {
    const Front &front = plan.fronts[f];
    assemble_panel(front);
    const SliverFactor factor =
        front.factor(f >= first_kept ? result.get() + (front.factor_offset - first_offset)
                                     : panel + plan.largest_panel);
    if (!factor.factor(panel))
      fail("the matrix is not positive definite");
    for (double *load : loads)
      substitute(front, factor.data, true, load, local);
    if (f + 1 == end && schur == nullptr)
      return result;
    factor.form_update(workspace.get() + front.update_offset);
    add_children_to_update(plan, front, workspace.get());
  }
  if (schur == nullptr)
    return result;
  double *const square = forms_in_place ? workspace.get() + top.update_offset : panel;
  if (forms_in_place)
    add_entries(skeleton, values, square);
  else
    assemble_panel(skeleton);
  *schur = SymmetricMatrix(skeleton.n_pivots, square, skeleton.height());
  return result;
}

void Condensation::drop_factors(Recomputation how)
{
  Assert(border_values.empty(), ExcMessage("It has detached functions."));
  factors.reset();
  recomputation = std::move(how);
}

void Condensation::subtract_detached(const double *u, double *load) const
{
  for (std::size_t i = 0; i < border_values.size(); ++i)
    load[plan->border[i].dof] -= border_values[i] * u[plan->border[i].skeleton_dof];
}

void Condensation::reduce(double *load) const
{
  if (!has_factors()) {
    factor(*plan, StableValues(recomputation.assemble()).get(), n_panels(), n_panels(), {load});
    return;
  }
  std::vector<double> local;
  for (unsigned int f = 0; f < n_panels(); ++f)
    substitute(plan->fronts[f], factors.get() + plan->fronts[f].factor_offset, true, load, local);
}

void Condensation::expand(double *vector) const
{
  if (has_factors())
    return substitute_back(*plan, factors.get(), 0, n_panels(), vector);
  // u_I = L⁻ᵀ (y - L⁻¹ A_IΓ u_Γ), where y is the reduced load and A_II = L Lᵀ.
  const PatchMatrix matrix = recomputation.assemble();
  const StableValues values(matrix);
  const EliminationPlan &inner = plan->interior();
  std::vector<double> forces(n_dofs());
  for (const auto &[inner_dof, skeleton_dof, place] : inner.border)
    forces[inner_dof] += values.get()[place] * vector[skeleton_dof];
  // The fronts up to the first child of the top separator are one half of the patch.
  const std::vector<unsigned int> &halves = plan->fronts[n_panels() - 1].children;
  const unsigned int middle = recomputation.in_halves && !halves.empty() ? halves.front() + 1 : 0;
  LargeBuffer panels = factor(inner, values.get(), middle, n_panels(), {forces.data()});
  std::transform(vector, vector + n_dofs(), forces.begin(), vector, std::minus<>());
  substitute_back(inner, panels.get(), middle, n_panels(), vector);
  panels.reset();
  if (middle > 0)
    substitute_back(inner, factor(inner, values.get(), 0, middle).get(), 0, middle, vector);
}

void Condensation::substitute_back(const EliminationPlan &plan, double *panels,
                                   const unsigned int first, const unsigned int end, double *vector)
{
  std::vector<double> local;
  for (unsigned int f = end; f-- > first;)
    substitute(plan.fronts[f],
               panels + (plan.fronts[f].factor_offset - plan.fronts[first].factor_offset), false,
               vector, local);
}
} // namespace dealieti::internal
