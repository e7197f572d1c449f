#include "base/text.h"
#include "base/threads.h"
#include "elasticity_entries.h"
#include "job_elasticity.h"
#include "job_lists.h"
#include "magnetic_entries.h"
#include "origins.h"

#include <deal.IETI/physics/diffusion/diffusion_fields.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>
#include <set>

namespace dealieti::internal
{
namespace
{
template <int dim>
void define_diffusion(Job<dim> &job)
{
  const auto &entries = job.settings.problem;
  job.problem.coefficient = {};
  const auto drawn = std::make_shared<PiecewiseFunction<dim>>();
  for (const Assignment &item : by_patch(job, entries.coefficient)) {
    const auto coefficient = patch_function(job, entries.coefficient, item, Values::positive);
    job.problem.coefficient.set(item.numbers, coefficient);
    drawn->set(item.numbers, unchecked(coefficient));
  }
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    if (job.problem.coefficient.find(patch) == nullptr)
      refuse(entries.coefficient.origin, ": patch ", patch,
             " has no value; add it to the list, or end the list with \"default: value\"");
  for (const Assignment &item : by_patch(job, entries.source))
    job.problem.source.set(item.numbers, patch_function(job, entries.source, item, Values::finite));

  job.physics.name = "Diffusion";
  job.physics.equation.form = std::make_shared<DiffusionForm<dim>>(job.problem);
  job.physics.drawn_coefficient = drawn;
  job.physics.fields = diffusion_fields<dim>(drawn.get());
}

[[noreturn]] void refuse_magnetic_volume(const Settings &settings)
{
  const TextEntry *given = first_magnetic_entry(settings);
  refuse((given != nullptr ? *given : settings.geometry.z).origin,
         ": magnetostatics is planar, but the geometry is a volume; solve on a "
         "cross-section, and give its length as Magnetostatics/Depth");
}

/// A side belongs to the list that names it, and `default` takes only what neither list names.
/// Where the lists tie, Neumann holds.
template <int dim>
void define_boundary_values(Job<dim> &job)
{
  const auto &entries = job.settings.problem;
  const auto function = [&job](const TextEntry &entry, const Assignment &item) {
    return make_function<dim>(item.value, job.constants, Values::finite, entry.origin);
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
template <int dim>
void warn_of_contrast(Job<dim> &job, const TextEntry &entry)
{
  constexpr double largest_contrast = 1e16;
  double least = std::numeric_limits<double>::max();
  double most = 0;
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    for (const double value :
         sample_on_patches(*job.problem.coefficient.find(patch), job.geometry, {patch})) {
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

template <int dim>
std::vector<unsigned int> knot_spans(Job<dim> &job)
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

template <int dim>
void define_scalar_problem(Job<dim> &job)
{
  const Settings &settings = job.settings;
  DiffusionProblem<dim> &problem = job.problem;
  define_boundary_values(job);
  if (!is_magnetostatic(settings))
    define_diffusion(job);
  else if constexpr (dim == 2)
    define_magnetostatics(job);
  else
    refuse_magnetic_volume(settings);
  warn_of_contrast(job, is_magnetostatic(settings) ? settings.magnetostatics.permeability
                                                   : settings.problem.coefficient);

  const std::vector<unsigned int> patches = count_to(job.geometry.n_patches());
  if (const TextEntry &exact = settings.problem.exact_solution; !exact.text.empty())
    problem.exact_solution =
        patch_function(job, exact, {{"default", exact.text}, patches}, Values::finite);
  job.physics.equation.exact_solution = problem.exact_solution;
  job.physics.equation.functions = {{FunctionRole::coefficient, problem.coefficient},
                                    {FunctionRole::source, problem.source},
                                    {FunctionRole::dirichlet, problem.dirichlet},
                                    {FunctionRole::neumann, problem.neumann}};
}
} // namespace

template <int dim>
void define_problem(Job<dim> &job)
{
  if (is_elastic(job.settings)) {
    define_elasticity(job);
    warn_of_contrast(job, job.settings.elasticity.modulus);
  } else {
    define_scalar_problem(job);
  }
  job.mesh.knot_spans = knot_spans(job);
  Point<dim> centre;
  for (unsigned int d = 0; d < dim; ++d)
    centre[d] = 0.5;
  for (const unsigned int patch : count_to(job.geometry.n_patches()))
    job.mesh.coefficients.push_back(
        job.problem.coefficient.find(patch)->value(job.geometry.patch(patch).value(centre)));
}

template void define_problem(Job<2> &);
template void define_problem(Job<3> &);
} // namespace dealieti::internal
