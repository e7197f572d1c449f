#include "numerics/patch_systems.h"

#include "grid/patch_layout.h"
#include "numerics/memory_estimate.h"
#include "solver/skeleton.h"

#include <numeric>

namespace dealieti::internal
{
namespace
{
/// MPI counts bytes in an int. A system that would take a message past this is made anew.
constexpr std::size_t most_numbers_in_message = 200'000'000;

double sum(const Vector<double> &vector)
{
  return std::accumulate(vector.begin(), vector.end(), 0.);
}

void send(const unsigned int k, const PatchSystems::System &system, Message &message)
{
  const Condensation &condensation = *system.condensation;
  if (message.size() +
          (condensation.has_factors() ? condensation.elimination_plan().factor_size : 0) >
      most_numbers_in_message)
    return;
  message.write(k);
  message.write_range(condensation.skeleton_dofs());
  condensation.write(message);
  message.write_range(system.load);
  message.write_range(system.unit_load);
  message.write(system.load_sum);
  message.write(system.area);
}

LocalSystem assemble(const MultiPatchSpace<2> &space, const unsigned int k,
                     const DiffusionProblem<2> &problem, const bool use_fe_values)
{
  const unsigned int g = space.patch(k).geometry_patch;
  const PatchEquation equation{problem.coefficient.find(g), nullptr, problem.source.find(g)};
  if (equation.coefficient == nullptr)
    refuse("Problem/Coefficient has no function on patch ", g);
  return use_fe_values ? assemble_with_fe_values(space, k, equation)
                       : assemble_by_sum_factorization(space.layout(), k, equation);
}

/// Where the factors of this rank's patches have to fit. Safe to share by threads.
class FactorBudget
{
public:
  explicit FactorBudget(const double bytes) : bytes_left(bytes) {}

  bool try_to_reserve(const EliminationPlan &plan)
  {
    const double bytes = sizeof(double) * plan.factor_size;
    const std::lock_guard lock(mutex);
    const bool fits = bytes <= bytes_left;
    bytes_left -= fits ? bytes : 0;
    return fits;
  }

private:
  std::mutex mutex;
  double bytes_left;
};

Condensation::Recomputation recomputation(const std::shared_ptr<const MultiPatchSpace<2>> &space,
                                          const unsigned int k, const DiffusionProblem<2> &problem,
                                          const bool use_fe_values, const EliminationPlan &plan)
{
  return {[space, k, &problem, use_fe_values] {
            return assemble(*space, k, problem, use_fe_values).matrix;
          },
          sizeof(double) * plan.factor_size > most_bytes_at_a_time};
}

PatchSystems::System condense(const std::shared_ptr<const MultiPatchSpace<2>> &space,
                              const unsigned int k, const DiffusionProblem<2> &problem,
                              const bool use_fe_values, PlanCache &plans, FactorBudget &budget)
{
  LocalSystem local = assemble(*space, k, problem, use_fe_values);
  add_neumann_load(space->layout(), k, problem.neumann, local.load);
  PatchSystems::System system;
  system.load.swap(local.load);
  std::vector<double *> loads = {system.load.data()};
  if (!space->floating_pieces().empty() &&
      space->floating_pieces()[k] != numbers::invalid_unsigned_int) {
    system.unit_load = integrate_basis(space->layout(), k);
    system.load_sum = sum(system.load);
    system.area = sum(system.unit_load);
    loads.push_back(system.unit_load.data());
  }

  const std::vector<unsigned int> &skeleton_dofs = space->coupling().subdomains[k].skeleton_dofs;
  const auto plan = plans.get(local.matrix.size(), local.matrix.degree(), skeleton_dofs);
  if (budget.try_to_reserve(*plan)) {
    system.condensation = std::make_shared<Condensation>(local.matrix, skeleton_dofs, plans);
    for (double *load : loads)
      system.condensation->reduce(load);
  } else
    system.condensation = std::make_shared<Condensation>(
        local.matrix, plan, recomputation(space, k, problem, use_fe_values, *plan), loads);
  return system;
}
} // namespace

void PatchSystems::receive(Message &message, const MultiPatchSpace<2> &space)
{
  const unsigned int k = message.read();
  const auto plan = plans.get(space.patch(k).size(), space.patch(k).degree(),
                              message.read_range<std::vector<unsigned int>>());
  systems[k] = {std::make_shared<Condensation>(plan, message), message.read_range<Vector<double>>(),
                message.read_range<Vector<double>>(), message.read<double>(),
                message.read<double>()};
}

void PatchSystems::keep_unchanged(const MultiPatchSpace<2> &space)
{
  std::vector<System> old_systems = std::exchange(systems, std::vector<System>(space.n_patches()));
  const std::shared_ptr<const PatchLayout<2>> old_layout =
      std::exchange(layout, space.shared_layout());
  if (!old_layout)
    return;
  const std::vector<unsigned int> ancestors = find_ancestors(*old_layout, *layout);
  const unsigned int rank = this_rank(space.communicator());
  Messages outgoing;
  for (unsigned int k = 0; k < ancestors.size(); ++k) {
    const Patch<2> &old_patch = old_layout->patches[ancestors[k]];
    System old_system = std::move(old_systems[ancestors[k]]);
    if (!old_system.condensation || old_patch.extent != space.patch(k).extent ||
        old_patch.knots != space.patch(k).knots)
      continue;
    if (layout->owners[k] == rank)
      systems[k] = std::move(old_system);
    else
      send(k, old_system, outgoing[layout->owners[k]]);
  }
  for (auto &[sender, message] : exchange(std::move(outgoing), space.communicator()))
    while (!message.at_end())
      receive(message, space);
}

unsigned int PatchSystems::update(const std::shared_ptr<const MultiPatchSpace<2>> &space,
                                  const DiffusionProblem<2> &problem, const Settings &settings)
{
  keep_unchanged(*space);
  FactorBudget budget(settings.factor_budget);

  std::vector<unsigned int> missing;
  double all_work = 0;
  for (const unsigned int k : space->owned_patches())
    if (Condensation *kept = systems[k].condensation.get();
        kept != nullptr && kept->skeleton_dofs() == space->coupling().subdomains[k].skeleton_dofs) {
      if (!kept->has_factors() || !budget.try_to_reserve(kept->elimination_plan()))
        kept->drop_factors(
            recomputation(space, k, problem, settings.use_fe_values, kept->elimination_plan()));
    } else {
      systems[k] = {};
      missing.push_back(k);
      all_work += work_estimate(space->patch(k));
    }

  std::mutex mutex;
  double work_done = 0;
  collectively(space->communicator(), [&] {
    WorkList(missing, [&](const unsigned int k) {
      return work_estimate(space->patch(k));
    }).run([&](const unsigned int k) {
      on_patch(k, [&] {
        systems[k] = condense(space, k, problem, settings.use_fe_values, plans, budget);
      });
      const std::lock_guard lock(mutex);
      const double percent_before = std::floor(100 * work_done / all_work);
      work_done += work_estimate(space->patch(k));
      if (100 * work_done / all_work >= percent_before + 1)
        settings.progress(std::min(work_done / all_work, 0.99));
    });
  });
  plans.drop_unused();
  return missing.size();
}
} // namespace dealieti::internal
