#include "base/text.h"
#include "io/femm_file.h"
#include "job_lists.h"
#include "magnetic_entries.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
void leave_coils(MagnetostaticProblem &problem, const std::vector<unsigned int> &patches)
{
  const auto leaves = [&](const unsigned int patch) {
    return std::binary_search(patches.begin(), patches.end(), patch);
  };
  for (Coil &coil : problem.coils)
    coil.patches.erase(std::remove_if(coil.patches.begin(), coil.patches.end(), leaves),
                       coil.patches.end());
  problem.coils.erase(std::remove_if(problem.coils.begin(), problem.coils.end(),
                                     [](const Coil &coil) { return coil.patches.empty(); }),
                      problem.coils.end());
}

void read_current_densities(Job<2> &job, MagnetostaticProblem &problem)
{
  const auto &entries = job.settings.magnetostatics;
  problem.current_density.resize(job.geometry.n_patches());
  std::vector<double> densities(job.geometry.n_patches());
  for (const TextEntry *entry : {&entries.current_density, &entries.ampere_turns})
    for (const Assignment &item : by_patch(job, *entry)) {
      const double value = read_magnetic_numbers(job, *entry, item.value, 1, 1)[0];
      double area = 0;
      for (const unsigned int patch : item.numbers)
        area += job.geometry.area(patch);
      for (const unsigned int patch : item.numbers) {
        if (value != 0 && densities[patch] != 0)
          refuse(entry->origin, ": patch ", patch,
                 " has a Current density too; give it only one of the two");
        densities[patch] += entry == &entries.ampere_turns ? value / area : value;
        problem.current_density[patch] = densities[patch];
      }
      leave_coils(problem, item.numbers);
    }
}

/// Case counts, since models have circuits named `A` and `a`.
Circuit &find_circuit(MagnetostaticProblem &problem, const TextEntry &entry,
                      const std::string &label)
{
  std::vector<std::string> known;
  for (Circuit &circuit : problem.circuits) {
    if (circuit.name == unquoted(label) || trim(circuit.name) == label)
      return circuit;
    known.push_back(circuit.name);
  }
  refuse(entry.origin, ": there is no circuit ", quote(label),
         known.empty() ? "; name it in Magnetostatics/Coils first" : advice(label, known));
}

void read_coils(Job<2> &job, MagnetostaticProblem &problem)
{
  const TextEntry &entry = job.settings.magnetostatics.coils;
  for (const Assignment &item : by_patch(job, entry)) {
    const std::vector<std::string> parts = split(item.value, ",");
    if (parts.empty() || parts.size() > 2)
      refuse(entry.origin, ": ", quote(item.value),
             " is no coil; write a circuit and its turns, as in \"A, -50\"");
    const std::string name = unquoted(parts[0]);
    const unsigned int number =
        std::find_if(problem.circuits.begin(), problem.circuits.end(),
                     [&](const Circuit &circuit) { return circuit.name == name; }) -
        problem.circuits.begin();
    if (number == problem.circuits.size())
      problem.circuits.push_back({name});
    leave_coils(problem, item.numbers);
    if (!item.numbers.empty())
      problem.coils.push_back(
          {item.numbers, number,
           parts.size() == 2 ? read_magnetic_numbers(job, entry, parts[1], 1, 1)[0] : 1});
  }
}

void read_wires(Job<2> &job, MagnetostaticProblem &problem)
{
  const TextEntry &entry = job.settings.magnetostatics.wires;
  const std::vector<std::string> kinds = {"none",   "magnet",  "stranded", "litz",
                                          "square", "clad 10", "clad 15"};
  for (const Assignment &item : by_patch(job, entry)) {
    const std::size_t comma = std::min(item.value.find(','), item.value.size());
    const std::string name = plain_name(item.value.substr(0, comma));
    const auto kind = std::find(kinds.begin(), kinds.end(), name);
    if (kind == kinds.end())
      refuse(entry.origin, ": there is no wire ", quote(name), advice(name, kinds));
    std::vector<double> sizes = {0};
    if (kind != kinds.begin())
      sizes = read_magnetic_numbers(job, entry, item.value.substr(comma), 1, 2);
    sizes.resize(2, 1);
    if (sizes[0] < 0 || sizes[1] < 1)
      refuse(entry.origin, ": a wire needs a positive diameter and at least one strand");
    bool is_used = false;
    for (Coil &coil : problem.coils)
      if (std::includes(item.numbers.begin(), item.numbers.end(), coil.patches.begin(),
                        coil.patches.end())) {
        coil.wire = {static_cast<Wire::Kind>(kind - kinds.begin()), sizes[0], sizes[1]};
        is_used = true;
      }
    if (!is_used)
      refuse(entry.origin, ": ", quote(item.label),
             " holds no whole coil; name it in Magnetostatics/Coils too");
  }
}

std::vector<Item> magnetic_items(const TextEntry &entry)
{
  return in_context(entry.origin, [&] { return read_items(entry.text); });
}

void read_currents(Job<2> &job, MagnetostaticProblem &problem)
{
  const auto &entries = job.settings.magnetostatics;
  std::vector<Item> items = magnetic_items(entries.currents);
  std::stable_partition(items.begin(), items.end(),
                        [](const Item &item) { return item.label == "default"; });
  for (const Item &item : items) {
    const double current = read_magnetic_numbers(job, entries.currents, item.value, 1, 1)[0];
    if (item.label == "default" && !problem.circuits.empty())
      for (Circuit &circuit : problem.circuits)
        circuit.current = current;
    else
      for (const std::string &name : unquoted(item.label) != item.label
                                         ? std::vector<std::string>{item.label}
                                         : split(item.label, ","))
        find_circuit(problem, entries.currents, name).current = current;
  }
  for (const std::string &name : split(entries.parallel_circuits.text, ",;"))
    find_circuit(problem, entries.parallel_circuits, name).is_parallel = true;
}

void read_magnetic_points(const Job<2> &job, const TextEntry &entry,
                          std::vector<MagnetostaticProblem::AtPoint> &points)
{
  if (!entry.text.empty())
    points.clear();
  for (const Item &item : magnetic_items(entry)) {
    const std::vector<double> place = read_magnetic_numbers(job, entry, item.label, 2, 2);
    points.push_back(
        {{place[0], place[1]}, read_magnetic_numbers(job, entry, item.value, 1, 1)[0]});
  }
}

void read_magnetic_boundaries(Job<2> &job, MagnetostaticProblem &problem)
{
  const Settings &settings = job.settings;
  if (!settings.magnetostatics.model)
    problem.dirichlet = job.problem.dirichlet;
  else if (settings.given.count("Problem/Dirichlet") > 0)
    for (const Assignment &item : by_boundary(job, settings.problem.dirichlet))
      for (const unsigned int id : item.numbers) {
        problem.dirichlet.set({id}, make_function<2>(item.value, job.constants, Values::finite,
                                                     settings.problem.dirichlet.origin));
        problem.neumann.set({id}, nullptr);
        problem.mixed.erase(id);
      }
  const auto fluxes = std::make_shared<const PiecewiseFunction<2>>(job.problem.neumann);
  for (unsigned int id = 0; id < job.geometry.boundary().size(); ++id)
    if (const Function<2> *flux = fluxes->find(id)) {
      problem.neumann.set({id}, PiecewiseFunction<2>::Pointer(fluxes, flux));
      problem.mixed.erase(id);
    }

  // As in the other lists, `default` covers only the sides that no list names.
  std::vector<bool> is_named(job.geometry.boundary().size());
  const TextEntry &mixed = settings.magnetostatics.mixed;
  for (const TextEntry *entry : {&settings.problem.dirichlet, &settings.problem.neumann})
    for (const Assignment &item :
         mixed.text.empty() ? std::vector<Assignment>() : by_boundary(job, *entry))
      for (const unsigned int id : item.numbers)
        is_named[id] = is_named[id] || item.label != "default";
  for (const Assignment &item : by_boundary(job, mixed)) {
    const std::vector<double> c = read_magnetic_numbers(job, mixed, item.value, 2, 2);
    for (const unsigned int id : item.numbers)
      if (item.label != "default" || !is_named[id]) {
        problem.mixed[id] = {c[0], c[1]};
        problem.neumann.set({id}, nullptr);
      }
  }
}

void read_air_gaps(Job<2> &job, MagnetostaticProblem &problem)
{
  const auto &entries = job.settings.magnetostatics;
  if (!entries.air_gaps.text.empty())
    problem.air_gaps.clear();
  for (const Item &item : magnetic_items(entries.air_gaps)) {
    MagneticAirGap gap{item.label == "default" ? "air gap" : unquoted(item.label), {}};
    std::vector<std::string> names = split(item.value, ",");
    gap.is_antiperiodic = !names.empty() && plain_name(names.back()) == "antiperiodic";
    if (gap.is_antiperiodic)
      names.pop_back();
    const unsigned int n_ids = job.geometry.boundary().size();
    gap.boundary_ids = in_context(entries.air_gaps.origin, [&] {
      return select(join(names, ","), {"", "boundary", n_ids, job.geometry.boundaries});
    });
    problem.air_gaps.push_back(std::move(gap));
  }
  const TextEntry &rotor = entries.rotor_angle;
  const double angle = read_magnetic_numbers(job, rotor, rotor.text, 1, 1)[0];
  if (problem.air_gaps.empty() && parse_number(rotor.text) != 0.)
    refuse(rotor.origin, ": there is no air-gap element that could turn; add one to the model, or "
                         "name it in Magnetostatics/Air gaps");
  for (MagneticAirGap &gap : problem.air_gaps)
    gap.inner_angle += angle;
}
} // namespace

bool has_femm_model(const Settings &settings)
{
  return settings.geometry.shape == "file" && is_femm_path(settings.geometry.file.text);
}

Geometry<2> load_femm_model(Settings &settings)
{
  const std::filesystem::path path = geometry_path(settings);
  const auto read = [&] { return read_femm(path, settings.geometry.tolerance); };
  const auto model = std::make_shared<const FemmSource>(FemmSource{
      is_femm_path(settings.path) ? read() : in_context(settings.geometry.file.origin, read)});
  for (const std::string &warning : model->warnings)
    settings.warnings.push_back(path.string() + ": " + warning);
  settings.magnetostatics.model = model;
  return model->geometry;
}

MagnetostaticProblem read_magnetic_problem(Job<2> &job)
{
  const auto &entries = job.settings.magnetostatics;
  MagnetostaticProblem problem = entries.model ? entries.model->problem : MagnetostaticProblem();
  if (entries.symmetry != "auto")
    problem.is_axisymmetric = entries.symmetry == "axisymmetric";
  if (job.settings.given.count("Magnetostatics/Depth") > 0)
    problem.depth = entries.depth;
  problem.turns = entries.turns;
  read_magnetic_materials(job, problem);
  read_current_densities(job, problem);
  read_coils(job, problem);
  read_wires(job, problem);
  read_currents(job, problem);
  read_magnetic_points(job, entries.point_currents, problem.point_currents);
  read_magnetic_points(job, entries.point_values, problem.point_values);
  read_magnetic_boundaries(job, problem);
  read_air_gaps(job, problem);
  return problem;
}
} // namespace dealieti::internal
