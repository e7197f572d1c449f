#include "elasticity_entries.h"

#include "base/text.h"
#include "lists.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
bool is_in_section(const std::string &path, const std::string &section)
{
  return path.rfind(section + "/", 0) == 0;
}

/// `(a, b)` without its brackets. `(a) + (b)` keeps them.
std::string without_outer_brackets(const std::string &text)
{
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    if (depth == 0)
      return i > 0 && i + 1 == text.size() ? text.substr(1, i - 1) : text;
  }
  return text;
}
} // namespace

void declare_elasticity(EntryTable &table, Settings &settings)
{
  auto &values = settings.elasticity;
  table.begin_section("Elasticity");
  table.add(values.modulus, "by patch, a positive expression",
            {"Elastic modulus", "", "stress",
             "Young's modulus. A list must cover all patches. This section takes the place of all "
             "of Problem but its constants."});
  table.add(
      values.poisson_ratio, "by patch, an expression above -1 and below 0.5",
      {"Poisson ratio", "0.3", "", "0.3 where the list is silent. In plane stress it may be 0.5."});
  table.add(values.plane, "strain|stress",
            {"Plane", "strain", "",
             "What vanishes across a planar body. Its forces are for a unit of thickness."});
  table.add(values.body_force, "by patch, a vector",
            {"Body force", "0", "force / volume",
             "A vector is an expression for each component, with commas between them."});
  table.add(
      values.displacement, "by boundary, a vector",
      {"Displacement", "", "length", "`free` leaves a component loose, as in `left: 0, free`."});
  table.add(values.traction, "by boundary, a vector",
            {"Traction", "", "stress",
             "It acts on the loose components. Sides that no list names are free of traction."});
  table.add(values.pressure, "by boundary, an expression",
            {"Pressure", "", "stress", "Positive against the body. It adds to the traction."});
  table.add(values.expansion, "by patch, an expression",
            {"Thermal expansion", "", "1 / temperature",
             "The strain for each degree, and 0 where the list is silent."});
  table.add(values.temperature, "by patch, an expression",
            {"Temperature", "", "temperature",
             "It is the reference temperature where the list is silent."});
  table.add(values.reference_temperature, -1e12, 1e12,
            {"Reference temperature", "0", "temperature", "At this there is no thermal strain."});
  table.add(values.exact_solution, "a vector",
            {"Exact displacement", "", "length", "Fills the error columns of the results."});
}

bool is_elastic(const Settings &settings)
{
  const auto &given = settings.differs_from_default;
  const bool lists_modulus = given.count("Elasticity/Elastic modulus") > 0;
  return std::any_of(given.begin(), given.end(), [&](const auto &entry) {
    return is_in_section(entry.first, "Elasticity") && (entry.second || !lists_modulus);
  });
}

void refuse_unless_only_elastic(const Settings &settings, const unsigned int dimension)
{
  const std::map<std::string, std::string> counterparts = {
      {"Problem/Coefficient", "Elastic modulus"},
      {"Problem/Source", "Body force"},
      {"Problem/Dirichlet", "Displacement"},
      {"Problem/Neumann", "Traction"},
      {"Problem/Exact solution", "Exact displacement"}};
  for (const auto &[path, differs] : settings.differs_from_default)
    if (differs && path != "Problem/Constants" &&
        (is_in_section(path, "Problem") || is_in_section(path, "Magnetostatics")))
      refuse(settings.origins.at(path),
             ": the Elasticity section is set too, and a run solves one physics; ",
             counterparts.count(path) > 0 ? "use Elasticity/" + counterparts.at(path) + " instead"
                                          : "remove this entry",
             ", or remove that section");
  if (dimension == 3 && settings.elasticity.plane == "stress")
    refuse(settings.origins.at("Elasticity/Plane"),
           ": plane stress is for a planar geometry, but this is a volume; remove this entry");
}

std::vector<std::string> read_components(const std::string &text, const unsigned int dimension,
                                         const Constants &constants)
{
  // Unlike split(), this keeps a component that is missing.
  std::vector<std::string> components(1);
  int depth = 0;
  for (const char letter : without_outer_brackets(unquoted(text))) {
    depth += letter == '(' ? 1 : letter == ')' ? -1 : 0;
    if (letter == ',' && depth == 0)
      components.emplace_back();
    else
      components.back() += letter;
  }
  for (std::string &component : components)
    component = std::string(trim(component));

  const auto is_free = [&](const std::string &word) {
    return to_lower(word) == "free" &&
           std::none_of(constants.begin(), constants.end(),
                        [](const auto &constant) { return to_lower(constant.first) == "free"; });
  };
  if (components.size() == 1 && (is_free(components[0]) || parse_number(components[0]) == 0.))
    components.assign(dimension, std::string(components[0]));
  if (components.size() != dimension || std::count(components.begin(), components.end(), "") > 0)
    refuse(quote(text), " is not a vector of ", dimension, " components; write ",
           dimension == 2 ? "\"x part, y part\"" : "\"x part, y part, z part\"",
           " with decimal points, and a semicolon between the items of a list");
  std::replace_if(components.begin(), components.end(), is_free, "");
  return components;
}

TextEntry partly_free_sides(const Settings &settings, const unsigned int dimension)
{
  const TextEntry &entry = settings.elasticity.displacement;
  const Constants constants = read_constants(settings.problem.constants.text);
  std::vector<std::string> items;
  in_context(entry.origin, [&] {
    for (const Item &item : read_items(entry.text)) {
      const std::vector<std::string> parts = read_components(item.value, dimension, constants);
      if (std::count(parts.begin(), parts.end(), "") > 0)
        items.push_back(item.label + ": " + item.value);
    }
  });
  return {join(items, "; "), entry.origin};
}
} // namespace dealieti::internal
