#include "job_lists.h"

#include "base/text.h"

#include <deal.II/base/utilities.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace dealieti::internal
{
namespace
{
std::vector<Assignment> read_entry_list(Settings &settings, const TextEntry &entry,
                                        const Selectable &things)
{
  std::vector<std::string> warnings;
  std::vector<Assignment> list =
      in_context(entry.origin, [&] { return read_assignments(entry.text, things, warnings); });
  for (const std::string &warning : warnings)
    settings.warnings.push_back(entry.origin + ": " + warning);
  return list;
}
} // namespace

template <int dim>
std::vector<Assignment> by_patch(Job<dim> &job, const TextEntry &entry)
{
  return read_entry_list(job.settings, entry,
                         {"patch", "region", job.geometry.n_patches(), job.geometry.regions});
}

template <int dim>
std::vector<Assignment> by_boundary(Job<dim> &job, const TextEntry &entry)
{
  const unsigned int count = job.geometry.boundary().size();
  std::vector<Assignment> list =
      read_entry_list(job.settings, entry, {"", "boundary", count, job.geometry.boundaries});
  for (const Assignment &item : list)
    if (item.label != "default" &&
        std::any_of(item.numbers.begin(), item.numbers.end(),
                    [&](const auto id) { return job.geometry.periodic_sign(id) != 0; }))
      job.settings.warnings.push_back(entry.origin + ": " + quote(item.label) +
                                      " has periodic sides, on which this entry has no effect");
  return list;
}

template <int dim>
std::vector<double> sample_on_patches(const Function<dim> &function, const Geometry<dim> &geometry,
                                      const std::vector<unsigned int> &patches)
{
  if (is_constant(&function))
    return {function.value({})};
  const auto n =
      static_cast<unsigned int>(std::max(1., std::pow(4096. / geometry.n_patches(), 1. / dim)));
  // The odd offsets keep clear of the planes of symmetry, where a singularity may be harmless.
  constexpr std::array<double, 3> offsets = {0.4871, 0.5137, 0.4759};
  std::vector<Point<dim>> points;
  for (const unsigned int patch : patches)
    for (unsigned int i = 0; i < Utilities::fixed_power<dim>(n); ++i) {
      Point<dim> parameter;
      for (unsigned int d = 0, rest = i; d < dim; ++d, rest /= n)
        parameter[d] = (rest % n + offsets[d]) / n;
      points.push_back(geometry.patch(patch).value(parameter));
    }
  std::vector<double> values(points.size());
  function.value_list(points, values);
  return values;
}

template <int dim>
std::shared_ptr<const Function<dim>> patch_function(const Job<dim> &job, const TextEntry &entry,
                                                    const Assignment &item, const Values values)
{
  auto function = make_function<dim>(item.value, job.constants, values, entry.origin);
  sample_on_patches(*function, job.geometry, item.numbers);
  return function;
}

template std::vector<Assignment> by_patch(Job<2> &, const TextEntry &);
template std::vector<Assignment> by_boundary(Job<2> &, const TextEntry &);
template std::vector<double> sample_on_patches(const Function<2> &, const Geometry<2> &,
                                               const std::vector<unsigned int> &);
template std::shared_ptr<const Function<2>> patch_function(const Job<2> &, const TextEntry &,
                                                           const Assignment &, Values);
template std::vector<Assignment> by_patch(Job<3> &, const TextEntry &);
template std::vector<Assignment> by_boundary(Job<3> &, const TextEntry &);
template std::vector<double> sample_on_patches(const Function<3> &, const Geometry<3> &,
                                               const std::vector<unsigned int> &);
template std::shared_ptr<const Function<3>> patch_function(const Job<3> &, const TextEntry &,
                                                           const Assignment &, Values);
} // namespace dealieti::internal
