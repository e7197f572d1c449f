#include "origins.h"

#include "formulas.h"
#include "magnetic_entries.h"

namespace dealieti::internal
{
bool is_magnetostatic(const Settings &settings)
{
  const auto &entries = settings.magnetostatics;
  return has_femm_model(settings) || entries.symmetry != "auto" ||
         first_magnetic_entry(settings) != nullptr;
}

void refuse_with_origin(const ExcInvalidInput &error, const Settings &settings)
{
  if (error.option() == has_origin)
    refuse_option(has_origin, error.what());
  std::map<std::string, std::string> entries = {
      {"coefficient", "Problem/Coefficient"},
      {"source", "Problem/Source"},
      {"dirichlet", "Problem/Dirichlet"},
      {"neumann", "Problem/Neumann"},
      {"exact_solution", "Problem/Exact solution"},
      {"knot_spans", "Discretization/Knot spans"},
      {"degree", "Discretization/Degree"},
      {"splits", "Geometry/Splits"},
      {"aspect_ratio_limit", "Geometry/Aspect ratio limit"},
      {"admissibility_margin", "Adaptivity/Admissibility margin"},
      {"condition_bound", "Solver/Condition bound"},
      {"preconditioner", "Solver/Preconditioner"},
      {"memory_budget", "Solver/Memory budget"}};
  if (is_magnetostatic(settings) && !has_femm_model(settings)) {
    entries["coefficient"] = "Magnetostatics/Relative permeability";
    entries["source"] = settings.magnetostatics.ampere_turns.text.empty()
                            ? "Magnetostatics/Current density"
                            : "Magnetostatics/Ampere-turns";
  }
  for (const auto &[option, path] : settings.entries_by_option)
    entries[option] = path;
  const auto entry = entries.find(error.option());
  refuse_option(has_origin,
                entry == entries.end() ? settings.path.string()
                                       : settings.origins.at(entry->second),
                ": ", error.what());
}
} // namespace dealieti::internal
