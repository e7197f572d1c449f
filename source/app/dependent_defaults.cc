#include "entry_table.h"
#include "magnetic_entries.h"

#include <algorithm>
#include <iomanip>

namespace dealieti::internal
{
void set_dependent_defaults(EntryTable &table, Settings &settings)
{
  const auto set_default = [&](const std::string &path, const std::string &value) {
    if (settings.given.count(path) == 0)
      table.set(table.find("", path), value);
  };
  if (has_femm_model(settings)) {
    set_default("Adaptivity/Energy tolerance", "5e-4");
    // A sweep would keep the mesh of the step at which a torque passes through zero.
    if (settings.given.count("Adaptivity/Energy tolerance") == 0 &&
        settings.sweep.constant.text.empty())
      set_default("Adaptivity/Tighten for quantities", "true");
    // The drawing's long patches follow its thin strips on purpose.
    set_default("Geometry/Aspect ratio limit", "0");
  }
  if (const double tolerance = settings.adaptivity.energy_tolerance; tolerance > 0) {
    set_default("Adaptivity/Cycles", "10000");
    // An error in the solution enters the energy of a nonlinear material to first order.
    set_default("Solver/Nonlinear tolerance",
                concatenate(std::setprecision(1), std::clamp(0.4 * tolerance, 1e-8, 1e-3)));
  }
}
} // namespace dealieti::internal
