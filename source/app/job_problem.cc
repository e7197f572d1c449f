#include "base/text.h"
#include "base/threads.h"
#include "diffusion_entries.h"
#include "elasticity_entries.h"
#include "job_elasticity.h"
#include "job_lists.h"
#include "magnetic_entries.h"
#include "origins.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

namespace dealieti::internal
{
namespace
{
[[noreturn]] void refuse_magnetic_volume(const Settings &settings)
{
  const TextEntry *given = first_magnetic_entry(settings);
  refuse((given != nullptr ? *given : settings.geometry.z).origin,
         ": magnetostatics is planar, but the geometry is a volume; solve on a "
         "cross-section, and give its length as Magnetostatics/Depth");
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
  if (is_magnetostatic(settings))
    refuse_diffusion_entries(settings);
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
  if (is_magnetostatic(settings))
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
