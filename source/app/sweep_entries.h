#pragma once

#include "formulas.h"
#include "settings.h"

#include <optional>
#include <string>
#include <vector>

namespace dealieti::internal
{
class EntryTable;

/// What the Sweep section asks for.
struct Sweep
{
  /// All constants of one step. Those that are defined by the swept one follow it.
  Constants constants_at(std::size_t step) const;

  /// As in `t = 30`.
  std::string label(std::size_t step) const;

  std::string constant;
  std::vector<double> values;
  /// Problem/Constants as it was given.
  TextEntry definitions;
};

void declare_sweep(EntryTable &table, Settings &settings);

/// Reads the section if it is set, and gives the settings the constants of the first step.
std::optional<Sweep> start_sweep(Settings &settings);

/// What read_numbers() takes, or formulas in the constants with commas between them.
std::vector<double> read_formula_list(const std::string &text, const Constants &constants);

/// A text that read_constants() turns into exactly these.
std::string constants_text(const Constants &constants);

/// Whether an entry of the geometry names a constant that differs between two sets.
bool changes_geometry(const Settings &settings, const Constants &before, const Constants &after);
} // namespace dealieti::internal
