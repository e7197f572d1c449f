#include "base/text.h"
#include "job_lists.h"

#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>
#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

namespace dealieti::internal
{
namespace
{
std::vector<double> current_densities(Job<2> &job)
{
  const auto &entries = job.settings.magnetostatics;
  std::vector<double> densities(job.geometry.n_patches());
  for (const TextEntry *entry : {&entries.current_density, &entries.ampere_turns})
    for (const Assignment &item : by_patch(job, *entry)) {
      const double value =
          in_context(entry->origin, [&] { return evaluate_constant(item.value, job.constants); });
      double area = 0;
      for (const unsigned int patch : item.numbers)
        area += job.geometry.area(patch);
      for (const unsigned int patch : item.numbers) {
        if (value != 0 && densities[patch] != 0)
          refuse(entry->origin, ": patch ", patch,
                 " has a Current density too; give it only one of the two");
        densities[patch] += entry == &entries.ampere_turns ? value / area : value;
      }
    }
  return densities;
}

std::vector<Quantity> magnetic_quantities(const MagnetostaticProblem &device,
                                          const AdaptiveSolver<2> &solver)
{
  const MagneticIntegrals integrals(device, solver);
  std::vector<Quantity> quantities;
  for (const auto &[name, patches] : solver.space().geometry().regions)
    quantities.push_back({"stored energy", name, integrals.stored_energy(patches), "J"});
  quantities.push_back({"stored energy", "", integrals.stored_energy(), "J"});
  if (integrals.current() > 0) {
    quantities.push_back({"current", "", integrals.current(), "A"});
    quantities.push_back({"flux linkage", "", integrals.flux_linkage().value_or(0), "Wb"});
    quantities.push_back({"inductance", "", integrals.inductance().value_or(0), "H"});
  }
  return quantities;
}
} // namespace

void define_magnetostatics(Job<2> &job)
{
  const auto &problem = job.settings.problem;
  for (const auto &[entry, neutral] :
       {std::pair(&problem.coefficient, 1.), std::pair(&problem.source, 0.)})
    if (parse_number(entry->text) != neutral)
      refuse(entry->origin, ": the Magnetostatics section sets ν and f; remove this entry, or "
                            "that section");

  const auto &entries = job.settings.magnetostatics;
  MagnetostaticProblem device;
  MagnetostaticProblem drawn;
  for (const Assignment &item : by_patch(job, entries.permeability)) {
    const auto permeability = patch_function(job, entries.permeability, item, Values::positive);
    device.relative_permeability.set(item.numbers, permeability);
    drawn.relative_permeability.set(item.numbers, unchecked(permeability));
  }
  device.current_density = current_densities(job);
  device.dirichlet = job.problem.dirichlet;
  device.neumann = job.problem.neumann;
  device.turns = entries.turns;
  device.depth = entries.depth;

  job.problem = potential_equation(job.geometry, device);
  job.physics.name = "Magnetostatics";
  job.physics.equation.form = std::make_shared<MagnetostaticForm>(job.geometry, device);
  job.physics.drawn_coefficient =
      std::make_shared<PiecewiseFunction<2>>(potential_equation(job.geometry, drawn).coefficient);
  job.physics.fields = magnetic_fields(job.geometry, drawn);
  job.physics.quantities = [device](const AdaptiveSolver<2> &solver) {
    return magnetic_quantities(device, solver);
  };
}
} // namespace dealieti::internal
