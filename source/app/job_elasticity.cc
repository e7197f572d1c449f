#include "job_elasticity.h"

#include "base/text.h"
#include "elasticity_entries.h"
#include "job_lists.h"

#include <deal.IETI/physics/elasticity/elasticity_fields.h>
#include <deal.IETI/physics/elasticity/elasticity_solver.h>

#include <algorithm>
#include <set>

namespace dealieti::internal
{
namespace
{
template <int dim>
using ComponentFunctions = std::array<std::shared_ptr<const Function<dim>>, dim>;

/// With a null pointer for a component that is `free`, if the entry allows that.
template <int dim>
ComponentFunctions<dim> read_vector(const Job<dim> &job, const TextEntry &entry,
                                    const std::string &text)
{
  const auto &entries = job.settings.elasticity;
  const std::vector<std::string> parts =
      in_context(entry.origin, [&] { return read_components(text, dim, job.constants); });
  ComponentFunctions<dim> functions;
  for (unsigned int c = 0; c < dim; ++c)
    if (!parts[c].empty())
      functions[c] = make_function<dim>(parts[c], job.constants, Values::finite, entry.origin);
    else if (&entry != &entries.displacement && &entry != &entries.traction)
      refuse(entry.origin, ": \"free\" belongs in Elasticity/Displacement; give an expression");
  return functions;
}

template <int dim>
void read_materials(Job<dim> &job, ElasticityProblem<dim> &problem)
{
  const auto &entries = job.settings.elasticity;
  const auto read = [&job](const TextEntry &entry, PiecewiseFunction<dim> &functions,
                           const Values values) {
    for (const Assignment &item : by_patch(job, entry))
      functions.set(item.numbers, patch_function(job, entry, item, values));
  };
  read(entries.modulus, problem.elastic_modulus, Values::positive);
  read(entries.poisson_ratio, problem.poisson_ratio, Values::finite);
  read(entries.expansion, problem.thermal_expansion, Values::finite);
  read(entries.temperature, problem.temperature, Values::finite);
  problem.plane = entries.plane == "stress" ? Plane::stress : Plane::strain;
  problem.reference_temperature = entries.reference_temperature;

  if (entries.modulus.text.empty())
    refuse(entries.modulus.origin,
           ": it has no default; give Young's modulus, or remove the Elasticity section");
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    if (problem.elastic_modulus.find(patch) == nullptr)
      refuse(entries.modulus.origin, ": patch ", patch,
             " has no value; add it to the list, or end the list with \"default: value\"");
  if (!entries.temperature.text.empty() && entries.expansion.text.empty())
    refuse(entries.temperature.origin,
           ": it strains nothing without Elasticity/Thermal expansion; give that too");
  if (entries.temperature.text.empty() && entries.reference_temperature != 0)
    job.settings.warnings.push_back(job.settings.origins.at("Elasticity/Reference temperature") +
                                    ": it has no effect without Elasticity/Temperature");
}

/// The lists by boundary. In each, `default` takes only the sides that none of the three names.
template <int dim>
std::array<std::vector<Assignment>, 3> read_side_lists(Job<dim> &job)
{
  const auto &entries = job.settings.elasticity;
  std::array<std::vector<Assignment>, 3> lists = {by_boundary(job, entries.displacement),
                                                  by_boundary(job, entries.traction),
                                                  by_boundary(job, entries.pressure)};
  std::set<unsigned int> named;
  for (const std::vector<Assignment> &list : lists)
    for (const Assignment &item : list)
      if (item.label != "default")
        named.insert(item.numbers.begin(), item.numbers.end());
  for (std::vector<Assignment> &list : lists)
    for (Assignment &item : list)
      if (item.label == "default")
        item.numbers.erase(std::remove_if(item.numbers.begin(), item.numbers.end(),
                                          [&](const auto id) { return named.count(id) > 0; }),
                           item.numbers.end());
  return lists;
}

template <int dim>
void read_supports_and_loads(Job<dim> &job, ElasticityProblem<dim> &problem)
{
  const auto &entries = job.settings.elasticity;
  const auto set_vector = [&job](const TextEntry &entry, const Assignment &item, auto &target) {
    ComponentFunctions<dim> functions = read_vector(job, entry, item.value);
    for (unsigned int c = 0; c < dim; ++c)
      target[c].set(item.numbers, functions[c]);
    return functions;
  };
  const auto is_zero = [](const auto &function) {
    return !function || (is_constant(function.get()) && function->value({}) == 0);
  };
  const auto is_held = [&problem](const unsigned int id, const unsigned int c) {
    return problem.displacement[c].find(id) != nullptr;
  };
  const auto warn = [&job](const TextEntry &entry, const Assignment &item,
                           const std::string &what) {
    job.settings.warnings.push_back(concatenate(entry.origin, ": Elasticity/Displacement holds ",
                                                what, " on sides of ", quote(item.label),
                                                ", so that this load has no effect there"));
  };

  for (const Assignment &item : by_patch(job, entries.body_force))
    set_vector(entries.body_force, item, problem.body_force);
  const auto [displacements, tractions, pressures] = read_side_lists(job);
  for (const Assignment &item : displacements)
    set_vector(entries.displacement, item, problem.displacement);
  for (const Assignment &item : tractions) {
    const auto traction = set_vector(entries.traction, item, problem.traction);
    for (unsigned int c = 0; c < dim; ++c)
      if (!is_zero(traction[c]) && std::any_of(item.numbers.begin(), item.numbers.end(),
                                               [&](const auto id) { return is_held(id, c); }))
        warn(entries.traction, item, concatenate("the ", "xyz"[c], " component"));
  }
  for (const Assignment &item : pressures) {
    const auto pressure =
        make_function<dim>(item.value, job.constants, Values::finite, entries.pressure.origin);
    problem.pressure.set(item.numbers, pressure);
    if (!is_zero(pressure) &&
        std::any_of(item.numbers.begin(), item.numbers.end(), [&](const auto id) {
          return is_held(id, 0) && is_held(id, 1) && is_held(id, dim - 1);
        }))
      warn(entries.pressure, item, "all components");
  }
}

template <int dim>
std::shared_ptr<const Function<dim>> read_exact_displacement(const Job<dim> &job)
{
  const TextEntry &entry = job.settings.elasticity.exact_solution;
  if (entry.text.empty())
    return nullptr;
  std::vector<std::function<double(const Point<dim> &)>> values;
  std::vector<std::function<Tensor<1, dim>(const Point<dim> &)>> gradients;
  for (const auto &part : read_vector(job, entry, entry.text)) {
    values.emplace_back([part](const Point<dim> &x) { return part->value(x); });
    gradients.emplace_back([part](const Point<dim> &x) { return part->gradient(x); });
  }
  return std::make_shared<FunctionFromFunctionObjects<dim>>(values, gradients);
}

template <int dim>
std::vector<SampleColumns<dim>> stress_columns(const ElasticityProblem<dim> &problem)
{
  const std::vector<std::string> names = {"s_xx", "s_yy", "s_zz", "s_xy", "s_yz", "s_xz"};
  // In the plane the last two vanish.
  constexpr unsigned int n = dim == 2 ? 4 : 6;
  const auto first_components = [stress = stress_field(problem)](const FormInput<dim> &input,
                                                                 double *result) {
    std::vector<double> all(std::size_t{stress.n_components} * input.size());
    stress.evaluate(input, all.data());
    for (std::size_t q = 0; q < input.size(); ++q)
      std::copy_n(&all[q * stress.n_components], n, result + q * n);
  };
  return {{{names.begin(), names.begin() + n}, {"stress", "", n, first_components}},
          {{"von_mises"}, von_mises_field(problem)}};
}

template <int dim>
std::vector<Quantity> reaction_quantities(const AdaptiveSolver<dim> &solver)
{
  const WeakForm<dim> &form = *solver.problem().form;
  std::vector<Quantity> quantities;
  for (const auto &[name, force] : reaction_forces(solver)) {
    const std::vector<unsigned int> &ids = solver.space().geometry().boundaries.at(name);
    for (unsigned int c = 0; c < dim; ++c)
      quantities.push_back({concatenate("reaction ", "xyz"[c]), name, force[c], "",
                            std::any_of(ids.begin(), ids.end(),
                                        [&](const auto id) { return form.is_fixed(id, c); })});
  }
  return quantities;
}

/// The patches by the text of their modulus.
template <int dim>
Names patches_by_modulus(const Job<dim> &job)
{
  std::vector<std::string> repeated_warnings;
  Names names;
  for (const Assignment &item : read_assignments(
           job.settings.elasticity.modulus.text,
           {"patch", "region", job.geometry.n_patches(), job.geometry.regions}, repeated_warnings))
    for (const unsigned int patch : item.numbers)
      names["modulus " + item.value].push_back(patch);
  return names;
}
} // namespace

template <int dim>
void define_elasticity(Job<dim> &job)
{
  refuse_unless_only_elastic(job.settings, dim);
  ElasticityProblem<dim> problem;
  read_materials(job, problem);
  read_supports_and_loads(job, problem);
  problem.exact_solution = read_exact_displacement(job);
  job.problem.coefficient = problem.elastic_modulus;

  for (const auto &[option, entry] :
       std::map<std::string, std::string>{{"coefficient", "Elastic modulus"},
                                          {"elastic_modulus", "Elastic modulus"},
                                          {"poisson_ratio", "Poisson ratio"},
                                          {"source", "Body force"},
                                          {"dirichlet", "Displacement"},
                                          {"neumann", "Displacement"},
                                          {"exact_solution", "Exact displacement"}})
    job.settings.entries_by_option[option] = "Elasticity/" + entry;

  Physics<dim> &physics = job.physics;
  physics.name = "Elasticity";
  physics.equation = elasticity_equation(job.geometry, problem);
  physics.fields = elasticity_fields(problem);
  physics.quantities = reaction_quantities<dim>;
  physics.deformed_field = "von_mises";
  physics.materials = patches_by_modulus(job);
  physics.state_columns = {"u_x", "u_y", "u_z"};
  physics.state_columns.resize(dim);
  physics.sample_columns = stress_columns(problem);
  physics.energy_formula = "∫σ:ε";
  physics.region_word = "on";
}

template void define_elasticity(Job<2> &);
template void define_elasticity(Job<3> &);
} // namespace dealieti::internal
