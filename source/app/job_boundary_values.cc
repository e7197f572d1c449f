#include "base/text.h"
#include "diffusion_entries.h"
#include "job_lists.h"

#include <deal.IETI/physics/diffusion/diffusion_form.h>

#include <algorithm>
#include <array>
#include <set>

namespace dealieti::internal
{
namespace
{
/// For each boundary id, the item that names it. `default` names none.
std::vector<const Assignment *> naming_items(const std::vector<Assignment> &list,
                                             const std::size_t n_ids)
{
  std::vector<const Assignment *> items(n_ids, nullptr);
  for (const Assignment &item : list)
    if (item.label != "default")
      for (const unsigned int id : item.numbers)
        items[id] = &item;
  return items;
}

template <int dim>
void read_ambient_values(Job<dim> &job)
{
  const TextEntry &entry = job.settings.problem.ambient;
  for (const Assignment &item : by_boundary(job, entry)) {
    const auto value = make_function<dim>(item.value, job.constants, Values::finite, entry.origin);
    job.problem.ambient.set(item.numbers, value);
    if (!item.numbers.empty() && parse_number(item.value) != 0. &&
        std::all_of(item.numbers.begin(), item.numbers.end(),
                    [&](const auto id) { return job.problem.robin.find(id) == nullptr; }))
      refuse(entry.origin, ": no side of ", quote(item.label),
             " has a Problem/Robin coefficient, through which this value acts; give one, or remove "
             "the value");
  }
}

/// A Neumann value of 0 is what the axis has anyway.
void warn_of_axis(Job<2> &job, const TextEntry &entry, const std::vector<Assignment> &list)
{
  const auto &entries = job.settings.problem;
  const std::vector<unsigned int> axis = in_context(job.settings.origins.at("Problem/Symmetry"),
                                                    [&] { return sides_on_axis(job.geometry); });
  for (const Assignment &item : list)
    if (item.label != "default" && (&entry != &entries.neumann || parse_number(item.value) != 0.) &&
        std::find_first_of(item.numbers.begin(), item.numbers.end(), axis.begin(), axis.end()) !=
            item.numbers.end())
      job.settings.warnings.push_back(
          entry.origin + ": " + quote(item.label) +
          " has sides on the axis, which is inside the body and takes no condition");
}
} // namespace

/// A side belongs to the lists that name it, and `default` takes only what no list names. Where
/// Dirichlet ties with a flux, the flux holds.
template <int dim>
void define_boundary_values(Job<dim> &job)
{
  const auto &entries = job.settings.problem;
  const std::size_t n_ids = job.geometry.boundary().size();
  const std::vector<Assignment> dirichlet = by_boundary(job, entries.dirichlet);
  const std::vector<Assignment> neumann = by_boundary(job, entries.neumann);
  const std::vector<Assignment> robin = by_boundary(job, entries.robin);
  const std::array named_by = {naming_items(dirichlet, n_ids), naming_items(neumann, n_ids),
                               naming_items(robin, n_ids)};
  for (const Assignment &item : dirichlet)
    job.problem.dirichlet.set(
        item.numbers,
        make_function<dim>(item.value, job.constants, Values::finite, entries.dirichlet.origin));

  std::set<const Assignment *> overruled;
  const auto set_fluxes = [&](const TextEntry &entry, const char *name,
                              const std::vector<Assignment> &list,
                              PiecewiseFunction<dim> &functions) {
    for (const Assignment &item : list) {
      const auto function =
          make_function<dim>(item.value, job.constants, Values::finite, entry.origin);
      for (const unsigned int id : item.numbers) {
        if (item.label == "default" &&
            std::any_of(named_by.begin(), named_by.end(),
                        [id](const auto &items) { return items[id] != nullptr; }))
          continue;
        functions.set({id}, function);
        if (const Assignment *fixed = named_by[0][id];
            fixed != nullptr && overruled.insert(fixed).second)
          job.settings.warnings.push_back(concatenate(entries.dirichlet.origin, ": Problem/", name,
                                                      " covers ", quote(fixed->label),
                                                      " too, and holds there instead"));
      }
    }
  };
  set_fluxes(entries.neumann, "Neumann", neumann, job.problem.neumann);
  set_fluxes(entries.robin, "Robin coefficient", robin, job.problem.robin);
  read_ambient_values(job);
  if constexpr (dim == 2)
    if (entries.symmetry == "axisymmetric") {
      warn_of_axis(job, entries.dirichlet, dirichlet);
      warn_of_axis(job, entries.neumann, neumann);
      warn_of_axis(job, entries.robin, robin);
    }
}

template void define_boundary_values(Job<2> &);
template void define_boundary_values(Job<3> &);
} // namespace dealieti::internal
