#include "file_names.h"

#include "base/point_text.h"
#include "base/text.h"
#include "elasticity_entries.h"
#include "lists.h"

#include <algorithm>
#include <set>

namespace dealieti::internal
{
namespace
{
/// The entries whose boundaries may lie inside the domain, since they give u itself.
std::vector<const TextEntry *> value_entries(const Settings &settings)
{
  return {&settings.elasticity.displacement, &settings.problem.dirichlet};
}

std::vector<const TextEntry *> flux_entries(const Settings &settings)
{
  return {&settings.elasticity.traction, &settings.elasticity.pressure, &settings.problem.neumann,
          &settings.problem.robin, &settings.problem.ambient};
}

/// The labels of a list, without `default`.
std::vector<std::string> labels_of(const TextEntry &entry)
{
  std::vector<std::string> labels;
  for (const Item &item : in_context(entry.origin, [&] { return read_items(entry.text); }))
    if (item.label != "default")
      labels.push_back(item.label);
  return labels;
}

/// The names of the file that a list refers to and that lie, in part at least, inside the domain.
template <int dim>
std::vector<std::string> listed_inner_names(const Geometry<dim> &geometry, const TextEntry &entry)
{
  const std::vector<std::string> inner = geometry.inner_boundaries();
  std::set<std::string> known(inner.begin(), inner.end());
  for (const auto &[name, ids] : geometry.boundaries)
    known.insert(name);

  // Each name selects its own position, so that lists are read in one way only.
  const std::vector<std::string> names(known.begin(), known.end());
  Names positions;
  for (unsigned int i = 0; i < names.size(); ++i)
    positions[names[i]] = {i};
  const Selectable things{"", "boundary", static_cast<unsigned int>(names.size()), positions};
  std::vector<std::string> listed;
  for (const std::string &label : labels_of(entry))
    for (const unsigned int i : in_context(entry.origin, [&] { return select(label, things); }))
      if (std::binary_search(inner.begin(), inner.end(), names[i]))
        listed.push_back(names[i]);
  return listed;
}

template <int dim>
Point<dim> middle_of(const Geometry<dim> &geometry, const SideInterval &side)
{
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] = d == across(side.side) ? side.side % 2 : (side.begin + side.end) / 2;
  return geometry.patch(side.patch).value(parameter);
}

/// Where the slits from number `first` on are.
template <int dim>
std::string slit_places(const Geometry<dim> &geometry, const std::size_t first)
{
  constexpr std::size_t most_shown = 6;
  const std::vector<Joint> &slits = geometry.slits();
  std::vector<std::string> places;
  for (std::size_t i = first; i < std::min(slits.size(), first + most_shown); ++i) {
    const auto [k, l] = std::minmax(slits[i].first.patch, slits[i].second.patch);
    places.push_back(
        (k == l ? concatenate("in patch ", k) : concatenate("between patches ", k, " and ", l)) +
        " at " + point_text(middle_of(geometry, slits[i].first)));
  }
  if (const std::size_t n_hidden = slits.size() - first - places.size(); n_hidden > 0)
    places.push_back(concatenate("and at ", n_hidden, " more, the last at ",
                                 point_text(middle_of(geometry, slits.back().first))));
  return join(places, ", ");
}
} // namespace

std::string new_name(const Item &item)
{
  std::string name = unquoted(item.label);
  if (name == "default")
    refuse(quote(item.value), " needs a name other than \"default\"; write \"name: ...\"");
  if (name.find(',') != std::string::npos ||
      name.find_first_not_of("0123456789- ") == std::string::npos)
    refuse(quote(name), " cannot be a name; use a word without commas");
  return name;
}

template <int dim>
void open_inner_boundaries(Geometry<dim> &geometry, Settings &settings)
{
  if (!geometry.slits().empty())
    settings.warnings.push_back(concatenate(
        settings.geometry.file.origin, ": sides that coincide stay apart, as a slit, ",
        slit_places(geometry, 0), "; the file lists both as boundary",
        settings.geometry.allow_gaps ? ", or Geometry/Allow gaps keeps them apart" : ""));
  for (const std::string &name : labels_of(settings.geometry.boundaries))
    geometry.inner_parts.erase(unquoted(name));
  if (geometry.inner_boundaries().empty())
    return;
  for (const TextEntry *entry : flux_entries(settings))
    for (const std::string &name : listed_inner_names(geometry, *entry))
      refuse(entry->origin, ": ", quote(name),
             " lies inside the domain, in part at least, where a flux has no outward direction; "
             "leave it out, give its outer part a name of its own, or model a slit there");
  for (const std::string &name : listed_inner_names(geometry, partly_free_sides(settings, dim)))
    refuse(settings.elasticity.displacement.origin, ": ", quote(name),
           " lies inside the body, in part at least, which would crack there in a free component; "
           "give all components, or give its outer part a name of its own");
  for (const TextEntry *entry : value_entries(settings))
    for (const std::string &name : listed_inner_names(geometry, *entry)) {
      const std::size_t n_before = geometry.slits().size();
      in_context(entry->origin, [&] { geometry.cut_along(name); });
      if (geometry.slits().size() > n_before)
        settings.warnings.push_back(
            concatenate(entry->origin, ": ", quote(name),
                        " lies inside the domain and takes its value there, as an electrode; the "
                        "sides that coincide on it stay apart, as a slit, ",
                        slit_places(geometry, n_before)));
    }
}

template <int dim>
void explain_missing_names(const Geometry<dim> &geometry, const Settings &settings,
                           const std::string &reason)
{
  Names regions = geometry.regions;
  Names boundaries = geometry.boundaries;
  for (const std::string &name : labels_of(settings.geometry.regions))
    regions.try_emplace(unquoted(name));
  for (const std::string &name : labels_of(settings.geometry.boundaries))
    boundaries.try_emplace(unquoted(name));
  for (const std::string &name : geometry.inner_boundaries())
    boundaries.try_emplace(name);
  const Selectable patches{"patch", "region", geometry.n_patches(), regions};
  const Selectable sides{"", "boundary", static_cast<unsigned int>(geometry.boundary().size()),
                         boundaries};
  const auto check = [&](const TextEntry &entry, const std::string &text, const Selectable &among) {
    try {
      select(text, among);
    } catch (const ExcInvalidInput &error) {
      refuse(entry.origin, ": ", reason, "; as it is, ", error.what());
    }
  };

  const TextEntry &own_regions = settings.geometry.regions;
  for (const Item &item : read_items(own_regions.text))
    check(own_regions, item.value, patches);
  const auto &elastic = settings.elasticity;
  const auto &magnetic = settings.magnetostatics;
  for (const TextEntry *entry :
       {&settings.problem.coefficient, &settings.problem.source, &settings.problem.tensor,
        &settings.problem.reaction, &settings.discretization.knot_spans, &elastic.modulus,
        &elastic.poisson_ratio, &elastic.body_force, &elastic.expansion, &elastic.temperature,
        &magnetic.permeability, &magnetic.ampere_turns, &magnetic.current_density})
    for (const std::string &label : labels_of(*entry))
      check(*entry, label, patches);
  for (const auto &entries : {value_entries(settings), flux_entries(settings)})
    for (const TextEntry *entry : entries)
      for (const std::string &label : labels_of(*entry))
        check(*entry, label, sides);
}

template void open_inner_boundaries(Geometry<2> &, Settings &);
template void open_inner_boundaries(Geometry<3> &, Settings &);
template void explain_missing_names(const Geometry<2> &, const Settings &, const std::string &);
template void explain_missing_names(const Geometry<3> &, const Settings &, const std::string &);
} // namespace dealieti::internal
