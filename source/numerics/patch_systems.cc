#include "numerics/patch_systems.h"

#include "base/communication.h"
#include "fe/ring_subdomains.h"
#include "numerics/boundary_samples.h"
#include "numerics/floating_pieces.h"
#include "numerics/form_comparison.h"
#include "numerics/inner_loads.h"
#include "numerics/memory_estimate.h"
#include "solver/skeleton.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numeric>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Systems are held twice while they move. One that would take a message past this is made anew.
constexpr std::size_t most_numbers_in_message = 200'000'000;

void send_system(const unsigned int k, const PatchSystem &system, Message &message)
{
  const Condensation &condensation = *system.condensation;
  const std::size_t n_skeleton = condensation.skeleton_dofs().size();
  if (message.size() + n_skeleton * n_skeleton +
          (condensation.has_factors() ? condensation.elimination_plan().factor_size : 0) >
      most_numbers_in_message)
    return;
  message.write(k);
  message.write_range(condensation.skeleton_dofs());
  condensation.write(message);
  message.write_range(system.load);
  system.motion_products.write(message);
  message.write_range(system.load_sums);
  for (const Vector<double> &load : system.unit_loads)
    message.write_range(load);
}

/// All that a patch's load and matrix have beside the integrals over its cells.
template <int dim>
void add_outer_terms(const MultiPatchSpace<dim> &space, const unsigned int k,
                     const WeakForm<dim> &form, const Vector<double> *state, Vector<double> &load,
                     PatchMatrix *matrix)
{
  for (const Facet<dim> &facet : loaded_facets(space.layout(), form, k))
    add_boundary_terms(space.layout().map_of(k), space.patch(k), form, state, facet.partner,
                       side_box(facet), load, matrix);
  for (const CornerLoad<dim> &corner : corner_loads(space.layout(), form, k))
    load[corner.dof] += corner.value;
}

template <int dim>
FormSystem assemble_patch(const MultiPatchSpace<dim> &space, const unsigned int k,
                          const WeakForm<dim> &form, const Assembler assembler,
                          const Vector<double> *state)
{
  const NURBSPatch<dim> &map = space.layout().map_of(k);
  const Patch<dim> &patch = space.patch(k);
  FormSystem system = assembler == Assembler::fe_values
                          ? assemble_with_fe_values(map, patch, form, state)
                          : assemble_by_sum_factorization(map, patch, form, state);
  add_outer_terms(space, k, form, state, system.load, &system.matrix);
  return system;
}

/// Where the factors of this rank's patches have to fit. Safe to share by threads.
class FactorBudget
{
public:
  explicit FactorBudget(const double bytes) : bytes_left(bytes) {}

  /// Factors that are `dispensable` get only a small part of the budget.
  bool try_to_reserve(const EliminationPlan &plan, const bool dispensable = false)
  {
    const double bytes = sizeof(double) * plan.factor_size;
    const std::lock_guard lock(mutex);
    if (bytes > bytes_left || (dispensable && bytes > spare_bytes_left))
      return false;
    bytes_left -= bytes;
    spare_bytes_left -= dispensable ? bytes : 0;
    return true;
  }

private:
  std::mutex mutex;
  double bytes_left;
  double spare_bytes_left = 2e7;
};

/// Whether assembling a patch again and factoring its interior takes less time than writing its
/// factors to fresh memory and reading them back. The weights are in nanoseconds.
template <int dim>
bool is_quicker_to_recompute(const Patch<dim> &patch, const EliminationPlan &plan)
{
  double n_points = 1;
  for (const KnotVector &knots : patch.knots)
    n_points *= knots.n_spans() * (patch.degree() + 1.);
  const double assembly = 1e4 + (dim == 2 ? 25 : 50) * n_points;
  const double storage = 9. * plan.factor_size;
  return assembly < storage && assembly + plan.interior().n_operations / 25 < storage;
}

/// What it takes to assemble any patch, now or later.
template <int dim>
struct SystemMaker
{
  const std::vector<unsigned int> &skeleton_dofs(const unsigned int k) const
  {
    return space->interface_constraints().subdomains[k].skeleton_dofs;
  }

  FormSystem assemble(const unsigned int k) const
  {
    const bool has_state = state && !form.is_linear_on(space->patch(k).geometry_patch);
    return assemble_patch(*space, k, form, assembler, has_state ? &(*state)[k] : nullptr);
  }

  Condensation::Recomputation recomputation(const unsigned int k, const EliminationPlan &plan) const
  {
    return {[*this, k] { return assemble(k).matrix; },
            sizeof(double) * plan.factor_size > most_bytes_at_a_time};
  }

  void add_unit_loads(const unsigned int k, PatchSystem &system) const
  {
    PatchMotions motions(*space, form, k);
    system.load_sums = products_with(motions.coefficients, system.load);
    system.unit_loads = std::move(motions.loads);
    system.motion_products = std::move(motions.products);
  }

  void renew_load(const unsigned int k, PatchSystem &system) const
  {
    const Patch<dim> &patch = space->patch(k);
    system.load = assemble_residual(*space, k, form,
                                    Vector<double>(patch.n_dofs() * form.traits.n_components));
    system.load_sums = products_with(motion_coefficients(*space, k), system.load);
    system.condensation->reduce(system.load.data());
  }

  PatchSystem make(const unsigned int k, PlanCache &plans, FactorBudget &budget,
                   const bool for_one_use) const
  {
    FormSystem local = assemble(k);
    PatchSystem system;
    system.load.swap(local.load);
    if (!space->free_motions().of_patch(k).empty())
      add_unit_loads(k, system);
    std::vector<double *> loads = {system.load.data()};
    for (Vector<double> &load : system.unit_loads)
      loads.push_back(load.data());

    const auto plan = plans.get(local.matrix.shape(), skeleton_dofs(k));
    if (budget.try_to_reserve(*plan,
                              for_one_use && is_quicker_to_recompute(space->patch(k), *plan))) {
      system.condensation = std::make_shared<Condensation>(local.matrix, skeleton_dofs(k), plans);
      for (double *load : loads)
        system.condensation->reduce(load);
    } else
      system.condensation =
          std::make_shared<Condensation>(local.matrix, plan, recomputation(k, *plan), loads);
    return system;
  }

  std::shared_ptr<const MultiPatchSpace<dim>> space;
  const WeakForm<dim> &form;
  Assembler assembler;
  std::shared_ptr<const OwnedVectors> state;
};
} // namespace

template <int dim>
Vector<double> assemble_residual(const MultiPatchSpace<dim> &space, const unsigned int k,
                                 const WeakForm<dim> &form, const Vector<double> &state)
{
  const Patch<dim> &patch = space.patch(k);
  Vector<double> residual =
      assemble_load(space.layout().map_of(k), patch, form, &state, patch.degree() + 1);
  add_outer_terms(space, k, form, &state, residual, nullptr);
  return residual;
}

template <int dim>
OwnedVectors assemble_residuals(const MultiPatchSpace<dim> &space, const WeakForm<dim> &form,
                                const OwnedVectors &state)
{
  OwnedVectors residuals(space.owned_indices());
  space.layout().for_owned_patches(
      [&](const unsigned int k) { residuals[k] = assemble_residual(space, k, form, state[k]); });
  if (space.rings() != nullptr)
    space.rings()->subtract_forces(state, residuals);
  return residuals;
}

template <int dim>
void PatchSystems<dim>::take_over(PatchSystems &other, const WeakForm<dim> &other_form,
                                  const WeakForm<dim> &form)
{
  layout = std::exchange(other.layout, nullptr);
  systems = std::move(other.systems);
  if (!layout)
    return;
  // Other conditions anywhere may leave other motions free.
  bool same_conditions = true;
  for (unsigned int id = 0; id < layout->geometry->boundary().size(); ++id)
    same_conditions = same_conditions &&
                      components_where(form, id, true) == components_where(other_form, id, true) &&
                      form.has_boundary_reaction(id) == other_form.has_boundary_reaction(id);
  layout->for_owned_patches([&](const unsigned int k) {
    // A system without factors would assemble the other form again.
    PatchSystem &system = systems[k];
    if (system.condensation && system.condensation->has_factors() &&
        (same_conditions || system.unit_loads.empty()) &&
        have_same_matrix(*layout, k, other_form, form))
      system.load.reinit(0);
    else
      system = {};
  });
}

template <int dim>
void PatchSystems<dim>::set_loads(const MultiPatchSpace<dim> &space, OwnedVectors loads)
{
  layout->for_owned_patches([&](const unsigned int k) {
    PatchSystem &system = systems[k];
    system.load.swap(loads[k]);
    system.load_sums = products_with(motion_coefficients(space, k), system.load);
    system.condensation->reduce(system.load.data());
  });
}

template <int dim>
void PatchSystems<dim>::receive(Message &message, const MultiPatchSpace<dim> &space,
                                const unsigned int n_components)
{
  const unsigned int k = message.read();
  const auto plan = plans.get(
      PatchMatrix::Shape::of(space.patch(k).size(), space.patch(k).degree(), n_components),
      message.read_range<std::vector<unsigned int>>());
  PatchSystem system;
  system.condensation = std::make_shared<Condensation>(plan, message);
  system.load = message.read_range<Vector<double>>();
  system.motion_products = DenseMatrix(message);
  system.load_sums = message.read_range();
  system.unit_loads.resize(system.load_sums.size());
  for (Vector<double> &load : system.unit_loads)
    load = message.read_range<Vector<double>>();
  systems[k] = std::move(system);
}

template <int dim>
Messages PatchSystems<dim>::keep_or_send_unchanged(const MultiPatchSpace<dim> &space,
                                                   const WeakForm<dim> &form)
{
  OwnedList<PatchSystem> old_systems =
      std::exchange(systems, OwnedList<PatchSystem>(space.owned_indices()));
  const std::shared_ptr<const PatchLayout<dim>> old_layout =
      std::exchange(layout, space.shared_layout());
  Messages outgoing;
  if (!old_layout)
    return outgoing;
  const std::vector<unsigned int> ancestors = find_ancestors(*old_layout, *layout);
  const unsigned int rank = this_rank(space.communicator());
  for (unsigned int k = 0; k < ancestors.size(); ++k) {
    if (!old_layout->is_owned(ancestors[k]))
      continue;
    const Patch<dim> &old_patch = old_layout->patches[ancestors[k]];
    PatchSystem old_system = std::move(old_systems[ancestors[k]]);
    if (!old_system.condensation || old_patch.extent != space.patch(k).extent ||
        old_patch.knots != space.patch(k).knots || !form.is_linear_on(old_patch.geometry_patch))
      continue;
    if (layout->owners[k] == rank)
      systems[k] = std::move(old_system);
    else
      send_system(k, old_system, outgoing[layout->owners[k]]);
  }
  return outgoing;
}

template <int dim>
unsigned int PatchSystems<dim>::update(const std::shared_ptr<const MultiPatchSpace<dim>> &space,
                                       const WeakForm<dim> &form, const Settings &settings)
{
  Messages messages;
  collectively(space->communicator(), [&] { messages = keep_or_send_unchanged(*space, form); });
  messages = exchange(std::move(messages), space->communicator());

  std::vector<unsigned int> missing;
  collectively(space->communicator(), [&] {
    for (auto &[sender, message] : std::exchange(messages, {}))
      while (!message.at_end())
        receive(message, *space, form.traits.n_components);

    const SystemMaker<dim> maker{space, form, settings.assembler, settings.state};
    const auto work = [&](const unsigned int k) { return work_estimate(space->patch(k)); };
    FactorBudget budget(settings.factor_budget);
    double all_work = 0;
    std::vector<unsigned int> without_loads;
    for (const unsigned int k : space->owned_patches())
      if (Condensation *kept = systems[k].condensation.get();
          kept != nullptr && kept->skeleton_dofs() == maker.skeleton_dofs(k) &&
          systems[k].unit_loads.size() == space->free_motions().of_patch(k).size()) {
        if (systems[k].load.size() == 0 && !settings.state)
          without_loads.push_back(k);
        if (!kept->has_factors() || !budget.try_to_reserve(kept->elimination_plan()))
          kept->drop_factors(maker.recomputation(k, kept->elimination_plan()));
      } else {
        systems[k] = {};
        missing.push_back(k);
        all_work += work(k);
      }

    WorkList(without_loads, work).run([&](const unsigned int k) {
      on_patch(k, [&] { maker.renew_load(k, systems[k]); });
    });
    std::mutex mutex;
    double work_done = 0;
    WorkList(missing, work).run([&](const unsigned int k) {
      on_patch(k, [&] { systems[k] = maker.make(k, plans, budget, settings.for_one_use); });
      const std::lock_guard lock(mutex);
      const double percent_before = std::floor(100 * work_done / all_work);
      work_done += work(k);
      if (100 * work_done / all_work >= percent_before + 1)
        settings.progress(std::min(work_done / all_work, 0.99));
    });
  });
  plans.drop_unused();
  return missing.size();
}

template Vector<double> assemble_residual(const MultiPatchSpace<2> &, unsigned int,
                                          const WeakForm<2> &, const Vector<double> &);
template OwnedVectors assemble_residuals(const MultiPatchSpace<2> &, const WeakForm<2> &,
                                         const OwnedVectors &);
template Vector<double> assemble_residual(const MultiPatchSpace<3> &, unsigned int,
                                          const WeakForm<3> &, const Vector<double> &);
template OwnedVectors assemble_residuals(const MultiPatchSpace<3> &, const WeakForm<3> &,
                                         const OwnedVectors &);
template class PatchSystems<2>;
template class PatchSystems<3>;
} // namespace dealieti::internal
