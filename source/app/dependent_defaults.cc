#include "entry_table.h"
#include "magnetic_entries.h"

namespace dealieti::internal
{
void set_dependent_defaults(EntryTable &table, Settings &settings)
{
  const auto set_default = [&](const std::string &path, const std::string &value) {
    if (settings.given.count(path) == 0)
      table.set(table.find("", path), value);
  };
  if (has_femm_model(settings))
    set_default("Adaptivity/Energy tolerance", "5e-4");
  if (settings.adaptivity.energy_tolerance > 0)
    set_default("Adaptivity/Cycles", "10000");
}
} // namespace dealieti::internal
