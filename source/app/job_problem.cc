#include "base/text.h"
#include "base/threads.h"
#include "job.h"
#include "lists.h"
#include "origins.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <set>

namespace dealieti::internal
{
namespace
{
constexpr double vacuum_permeability = 4e-7 * numbers::PI;

std::vector<Assignment> read_list(Job &job, const TextEntry &entry, const Selectable &things)
{
  std::vector<std::string> warnings;
  std::vector<Assignment> list =
      in_context(entry.origin, [&] { return read_assignments(entry.text, things, warnings); });
  for (const std::string &warning : warnings)
    job.settings.warnings.push_back(entry.origin + ": " + warning);
  return list;
}

std::vector<Assignment> by_patch(Job &job, const TextEntry &entry)
{
  return read_list(job, entry, {"patch", "region", job.geometry.n_patches(), job.geometry.regions});
}

std::vector<Assignment> by_boundary(Job &job, const TextEntry &entry)
{
  const unsigned int count = job.geometry.boundary().size();
  return read_list(job, entry, {"", "boundary", count, job.geometry.boundaries});
}

/// The solver meets a bad value only when it gets to that patch, which in a large job may take
/// minutes. A grid of samples finds most of them at once.
std::vector<double> sample(const Function<2> &function, const Geometry<2> &geometry,
                           const std::vector<unsigned int> &patches)
{
  if (dynamic_cast<const Functions::ConstantFunction<2> *>(&function) != nullptr)
    return {function.value({})};
  const auto n = static_cast<unsigned int>(std::max(1., std::sqrt(4096. / geometry.n_patches())));
  std::vector<Point<2>> points;
  // The odd offsets keep clear of the lines of symmetry, where a singularity may be harmless.
  for (const unsigned int patch : patches)
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i < n; ++i)
        points.push_back(geometry.patch(patch).value({(i + 0.4871) / n, (j + 0.5137) / n}));
  std::vector<double> values(points.size());
  function.value_list(points, values);
  return values;
}

std::shared_ptr<const Function<2>> patch_function(const Job &job, const TextEntry &entry,
                                                  const Assignment &item, const Values values)
{
  auto function = make_function(item.value, job.constants, values, entry.origin);
  sample(*function, job.geometry, item.numbers);
  return function;
}

void set_coefficient(Job &job, const std::vector<unsigned int> &patches,
                     const std::shared_ptr<const Function<2>> &function)
{
  job.problem.coefficient.set(patches, function);
  job.drawn_coefficient.set(patches, unchecked(function));
}

void define_diffusion(Job &job)
{
  const auto &entries = job.settings.problem;
  job.problem.coefficient = {};
  for (const Assignment &item : by_patch(job, entries.coefficient))
    set_coefficient(job, item.numbers,
                    patch_function(job, entries.coefficient, item, Values::positive));
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    if (job.problem.coefficient.find(patch) == nullptr)
      refuse(entries.coefficient.origin, ": patch ", patch,
             " has no value; add it to the list, or end the list with \"default: value\"");
  for (const Assignment &item : by_patch(job, entries.source))
    job.problem.source.set(item.numbers, patch_function(job, entries.source, item, Values::finite));
}

std::vector<double> current_densities(Job &job)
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

void define_magnetostatics(Job &job)
{
  const auto &problem = job.settings.problem;
  for (const auto &[entry, neutral] :
       {std::pair(&problem.coefficient, 1.), std::pair(&problem.source, 0.)})
    if (parse_number(entry->text) != neutral)
      refuse(entry->origin, ": the Magnetostatics section sets ν and f; remove this entry, or "
                            "that section");

  const auto &entries = job.settings.magnetostatics;
  job.drawn_coefficient = job.problem.coefficient = 1 / vacuum_permeability;
  for (const Assignment &item : by_patch(job, entries.permeability))
    set_coefficient(job, item.numbers,
                    divide(1 / vacuum_permeability,
                           patch_function(job, entries.permeability, item, Values::positive)));
  job.winding = Winding{current_densities(job), entries.turns, entries.depth};
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    if (job.winding->current_density[patch] != 0)
      job.problem.source.set({patch}, job.winding->current_density[patch]);
}

/// A side belongs to the list that names it, and `default` takes only what neither list names.
/// Where the lists tie, Neumann holds.
void define_boundary_values(Job &job)
{
  const auto &entries = job.settings.problem;
  const auto function = [&job](const TextEntry &entry, const Assignment &item) {
    return make_function<2>(item.value, job.constants, Values::finite, entry.origin);
  };
  std::vector<const Assignment *> named_by(job.geometry.boundary().size(), nullptr);
  const std::vector<Assignment> dirichlet = by_boundary(job, entries.dirichlet);
  for (const Assignment &item : dirichlet) {
    job.problem.dirichlet.set(item.numbers, function(entries.dirichlet, item));
    if (item.label != "default")
      for (const unsigned int id : item.numbers)
        named_by[id] = &item;
  }

  std::set<const Assignment *> overruled;
  for (const Assignment &item : by_boundary(job, entries.neumann)) {
    const auto flux = function(entries.neumann, item);
    for (const unsigned int id : item.numbers) {
      if (named_by[id] != nullptr && item.label == "default")
        continue;
      job.problem.neumann.set({id}, flux);
      if (named_by[id] != nullptr && overruled.insert(named_by[id]).second)
        job.settings.warnings.push_back(entries.dirichlet.origin + ": Problem/Neumann covers " +
                                        quote(named_by[id]->label) +
                                        " too, and holds there instead");
    }
  }
}

/// Beyond this ratio the smaller coefficient vanishes in the rounding of the larger.
void warn_of_contrast(Job &job, const TextEntry &entry)
{
  constexpr double largest_contrast = 1e16;
  double least = std::numeric_limits<double>::max();
  double most = 0;
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    for (const double value : sample(*job.problem.coefficient.find(patch), job.geometry, {patch})) {
      least = std::min(least, value);
      most = std::max(most, value);
    }
  if (most > largest_contrast * least)
    job.settings.warnings.push_back(
        concatenate(std::setprecision(3), entry.origin, ": the coefficients have a contrast of ",
                    most / least, "; above ", largest_contrast,
                    " rounding may spoil the solution, so bring the extreme "
                    "values closer together"));
}

std::vector<unsigned int> knot_spans(Job &job)
{
  constexpr unsigned int max_spans = 10000;
  const TextEntry &entry = job.settings.discretization.knot_spans;
  Constants constants = job.constants;
  constants["degree"] = job.mesh.degree;
  std::vector<unsigned int> spans(job.geometry.n_patches(), job.mesh.degree + 1);
  for (const Assignment &item : by_patch(job, entry)) {
    const double value =
        in_context(entry.origin, [&] { return evaluate_constant(item.value, constants); });
    if (value < 1 || value > max_spans || std::abs(value - std::round(value)) > 1e-9)
      refuse(entry.origin, ": ", quote(item.value),
             " is not allowed; give a whole number from 1 to ", max_spans);
    for (const unsigned int patch : item.numbers)
      spans[patch] = std::lround(value);
  }
  return spans;
}
} // namespace

void define_problem(Job &job)
{
  if (is_magnetostatic(job.settings))
    define_magnetostatics(job);
  else
    define_diffusion(job);
  warn_of_contrast(job, job.winding ? job.settings.magnetostatics.permeability
                                    : job.settings.problem.coefficient);
  define_boundary_values(job);

  const std::vector<unsigned int> patches = count_to(job.geometry.n_patches());
  if (const TextEntry &exact = job.settings.problem.exact_solution; !exact.text.empty())
    job.problem.exact_solution =
        patch_function(job, exact, {{"default", exact.text}, patches}, Values::finite);

  job.mesh.knot_spans = knot_spans(job);
  for (const unsigned int patch : patches)
    job.mesh.coefficients.push_back(
        job.problem.coefficient.find(patch)->value(job.geometry.patch(patch).value({0.5, 0.5})));
}
} // namespace dealieti::internal
