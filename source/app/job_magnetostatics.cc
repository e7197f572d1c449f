#include "base/text.h"
#include "base/threads.h"
#include "job_lists.h"
#include "magnetic_entries.h"
#include "origins.h"

#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>
#include <deal.IETI/physics/magnetostatics/magnetic_forces.h>
#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

#include <algorithm>
#include <cmath>
#include <tuple>

namespace dealieti::internal
{
namespace
{
const double undefined_quantity = std::nan("");

/// What magnetostatics.csv is about.
struct MagneticReport
{
  MagnetostaticProblem problem;
  std::vector<std::pair<std::string, std::vector<unsigned int>>> bodies;
  bool is_femm_model;
};

void add_energies(const MagneticReport &report, const Geometry<2> &geometry,
                  const MagneticIntegrals &integrals, const bool is_coenergy,
                  std::vector<Quantity> &quantities)
{
  // CycleResult::energy_error is relative to the coenergy.
  const double whole = integrals.coenergy();
  const auto add = [&](const std::string &region, const std::vector<unsigned int> &patches,
                       const double value, const double error_scale) {
    quantities.push_back({is_coenergy ? "coenergy" : "stored energy", region,
                          integrals.touch_point_current(patches) ? undefined_quantity : value, "J",
                          region.empty() || (!is_coenergy && !report.is_femm_model), error_scale});
  };
  for (const auto &[region, patches] : geometry.regions) {
    const double value =
        is_coenergy ? integrals.coenergy(patches) : integrals.stored_energy(patches);
    add(region, patches, value, 2 * std::sqrt(std::abs(value * whole)));
  }
  add("", count_to(geometry.n_patches()), is_coenergy ? whole : integrals.stored_energy(),
      is_coenergy ? whole : 2 * whole);
  if (!is_coenergy && !std::isnan(quantities.back().value))
    quantities.back().allowed_error = 0.005 * std::abs(quantities.back().value);
}

void add_circuits(const MagnetostaticProblem &problem, const MagneticIntegrals &integrals,
                  std::vector<Quantity> &quantities)
{
  double largest = 0;
  for (unsigned int i = 0; i < problem.circuits.size(); ++i)
    largest = std::max(largest, std::abs(integrals.flux_linkage(i).value_or(0)));
  for (unsigned int i = 0; i < problem.circuits.size(); ++i) {
    const Circuit &circuit = problem.circuits[i];
    quantities.push_back({"current", circuit.name, circuit.current, "A"});
    quantities.push_back({"flux linkage", circuit.name,
                          integrals.flux_linkage(i).value_or(undefined_quantity), "Wb", true,
                          2 * largest, 0.005 * largest});
  }
}

void add_forces(const MagneticReport &report, const AdaptiveSolver<2> &solver,
                std::vector<Quantity> &quantities)
{
  for (const auto &[name, patches] : report.bodies) {
    const MagneticForce found =
        magnetic_force(report.problem, solver.space(), solver.solution(), patches);
    const auto add = [&, &name = name](const char *quantity, const std::optional<double> value,
                                       const char *unit, const double gross) {
      quantities.push_back(
          {quantity, name, value.value_or(undefined_quantity), unit, true, 5 * gross});
    };
    if (report.problem.is_axisymmetric) {
      add("force z", found.force[1], "N", found.gross_force);
      continue;
    }
    add("force x", found.force[0], "N", found.gross_force);
    add("force y", found.force[1], "N", found.gross_force);
    add("torque", found.torque, "N m", found.gross_torque);
    if (found.torque)
      quantities.back().allowed_error = 0.01 * std::abs(*found.torque);
  }
}

std::vector<Quantity> magnetic_quantities(const MagneticReport &report,
                                          const AdaptiveSolver<2> &solver)
{
  const MagnetostaticProblem &problem = report.problem;
  const MagneticIntegrals integrals(problem, solver);
  std::vector<Quantity> quantities;
  add_energies(report, solver.space().geometry(), integrals, false, quantities);
  if (integrals.current() > 0 && !report.is_femm_model) {
    quantities.push_back({"current", "", integrals.current(), "A"});
    for (const auto &[name, value, unit] :
         {std::tuple("flux linkage", integrals.flux_linkage().value_or(0), "Wb"),
          std::tuple("inductance", integrals.inductance().value_or(0), "H")})
      quantities.push_back({name, "", value, unit, true, 2 * std::abs(value)});
  }
  add_energies(report, solver.space().geometry(), integrals, true, quantities);
  add_circuits(problem, integrals, quantities);
  add_forces(report, solver, quantities);
  for (unsigned int i = 0; i < problem.air_gaps.size(); ++i)
    quantities.push_back({"torque", problem.air_gaps[i].name, integrals.gap_torque(i), "N m", true,
                          3 * integrals.gross_gap_torque(i),
                          0.01 * std::abs(integrals.gap_torque(i))});
  return quantities;
}

/// A name may hold the signs that separate and join items, so a whole text is tried first.
void read_bodies(Job<2> &job, MagneticReport &report)
{
  const TextEntry &entry = job.settings.magnetostatics.forces_on;
  const Names &regions = job.geometry.regions;
  const auto pieces = [&](const std::string &text, const char *separator) {
    return regions.count(unquoted(text)) > 0 ? std::vector{unquoted(text)} : split(text, separator);
  };
  for (const std::string &item : split(entry.text, ";"))
    for (const std::string &name : pieces(item, ",")) {
      std::vector<unsigned int> patches;
      for (const std::string &part : pieces(name, "+")) {
        const std::vector<unsigned int> more =
            regions.count(part) > 0 ? regions.at(part) : in_context(entry.origin, [&] {
              return select(part, {"patch", "region", job.geometry.n_patches(), regions});
            });
        patches.insert(patches.end(), more.begin(), more.end());
      }
      if (const std::string reason = why_force_is_undefined(report.problem, job.geometry, patches);
          !reason.empty())
        job.settings.warnings.push_back(entry.origin + ": " + quote(name) +
                                        " has empty values, since " + reason);
      report.bodies.emplace_back(unquoted(name), std::move(patches));
    }
}

/// The problem without the checks of its permeabilities, for drawing up to the edges of the domain.
MagnetostaticProblem drawn_problem(const Geometry<2> &geometry, const MagnetostaticProblem &problem)
{
  const auto owner = std::make_shared<const MagnetostaticProblem>(problem);
  MagnetostaticProblem drawn = problem;
  for (const auto member : {&MagnetostaticProblem::relative_permeability,
                            &MagnetostaticProblem::relative_permeability_y})
    for (unsigned int patch = 0; patch < geometry.n_patches(); ++patch)
      if (const Function<2> *function = ((*owner).*member).find(patch);
          function != nullptr && !is_constant(function))
        (drawn.*member).set({patch}, unchecked(PiecewiseFunction<2>::Pointer(owner, function)));
  return drawn;
}

void name_magnetic_options(Settings &settings)
{
  for (const auto &[option, entry] : {std::pair("relative_permeability", "Relative permeability"),
                                      {"fill", "Laminations"},
                                      {"conductivity", "Conductivity"},
                                      {"exterior", "Exterior"},
                                      {"coils", "Coils"},
                                      {"is_axisymmetric", "Symmetry"},
                                      {"mixed", "Mixed"},
                                      {"air_gaps", "Air gaps"},
                                      {"magnet_angle", "Magnet angle"},
                                      {"point_currents", "Point currents"},
                                      {"point_values", "Point values"}})
    if (const std::string path = std::string("Magnetostatics/") + entry;
        settings.given.count(path) > 0)
      settings.entries_by_option[option] = path;
}

void describe_magnetic_physics(Job<2> &job, const MagnetostaticProblem &problem)
{
  Physics<2> &physics = job.physics;
  physics.equation = magnetostatic_equation(job.geometry, problem);
  for (const std::string &warning :
       dynamic_cast<const MagnetostaticForm &>(*physics.equation.form).warnings())
    job.settings.warnings.push_back(job.settings.path.string() + ": " + warning);
  job.problem.coefficient = initial_reluctivity(job.geometry, problem);
  job.problem.dirichlet = problem.dirichlet;
  job.problem.neumann = problem.neumann;

  const MagnetostaticProblem drawn = drawn_problem(job.geometry, problem);
  physics.name = "Magnetostatics";
  physics.drawn_coefficient =
      std::make_shared<PiecewiseFunction<2>>(initial_reluctivity(job.geometry, drawn));
  physics.fields = magnetic_fields(job.geometry, drawn);
  physics.sample_columns = {{{"B_x", "B_y"}, physics.fields[0]},
                            {{"H_x", "H_y"}, physics.fields[1]},
                            {{"A"}, physics.fields[2]}};
  if (problem.is_axisymmetric || job.settings.magnetostatics.model)
    physics.energy_formula.clear();
}
} // namespace

void define_magnetostatics(Job<2> &job)
{
  const auto &entries = job.settings.problem;
  for (const auto &[entry, neutral] :
       {std::pair(&entries.coefficient, 1.), std::pair(&entries.source, 0.)})
    if (parse_number(entry->text) != neutral)
      refuse(entry->origin, ": the Magnetostatics section sets ν and f; remove this entry, or "
                            "that section");
  name_magnetic_options(job.settings);
  MagneticReport report{
      read_magnetic_problem(job), {}, job.settings.magnetostatics.model != nullptr};
  try {
    describe_magnetic_physics(job, report.problem);
  } catch (const ExcInvalidInput &error) {
    refuse_with_origin(error, job.settings);
  }
  read_bodies(job, report);
  job.physics.quantities = [report](const AdaptiveSolver<2> &solver) {
    return magnetic_quantities(report, solver);
  };
}
} // namespace dealieti::internal
