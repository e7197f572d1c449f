#include "sweep_entries.h"

#include "base/text.h"
#include "entry_table.h"
#include "lists.h"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace dealieti::internal
{
namespace
{
constexpr std::size_t most_sweep_values = 10000;

/// Whether a text has a name as a word of its own, in any letter case.
bool mentions_name(const std::string &text, const std::string &name)
{
  const std::string whole = " " + to_lower(text) + " ";
  const auto continues = [](const unsigned char c) {
    return std::isalnum(c) != 0 || c == '_' || c >= 0x80;
  };
  for (std::size_t at = 0; (at = whole.find(to_lower(name), at + 1)) != std::string::npos;)
    if (!continues(whole[at - 1]) && !continues(whole[at + name.size()]))
      return true;
  return false;
}

std::string defined_name(const std::string &definition)
{
  return std::string(trim(definition.substr(0, definition.find('='))));
}

/// The definitions with a value for one constant, which comes first if they lack it.
std::string with_constant(const std::string &definitions, const std::string &name,
                          const double value)
{
  std::vector<std::string> pieces = split(definitions, ",;");
  auto own = std::find_if(pieces.begin(), pieces.end(),
                          [&](const std::string &piece) { return defined_name(piece) == name; });
  if (own == pieces.end())
    own = pieces.emplace(pieces.begin());
  *own = name + "=" + number_text(value);
  return join(pieces, ", ");
}

/// The spelling that the definitions have, since expressions take a name in any letter case.
std::string spelling_in(const std::string &definitions, const std::string &name)
{
  std::vector<std::string> alike;
  for (const std::string &piece : split(definitions, ",;"))
    if (to_lower(defined_name(piece)) == to_lower(name))
      alike.push_back(defined_name(piece));
  return alike.size() == 1 ? alike[0] : name;
}

/// The constants that the values may use: those that have a value without the sweep.
Constants constants_before_sweep(const std::string &definitions)
{
  Constants constants;
  for (const std::string &piece : split(definitions, ",;"))
    try {
      constants.emplace(defined_name(piece),
                        evaluate_constant(piece.substr(piece.find('=') + 1), constants));
    } catch (const ExcInvalidInput &) {
      // A true mistake is refused when the first step reads the definitions.
      continue;
    }
  return constants;
}

void append_range(const std::string &range, const Constants &constants, std::vector<double> &values)
{
  const std::vector<std::string> parts = split(range, ":");
  if (parts.size() != 3)
    refuse(quote(range), " is not a range; write first:step:last, as in 0:5:90");
  const double first = evaluate_constant(parts[0], constants);
  const double step = evaluate_constant(parts[1], constants);
  const double last = evaluate_constant(parts[2], constants);
  const double n_steps = std::floor((last - first) / step + 1e-9);
  if (step == 0 || n_steps < 0)
    refuse("the step of ", quote(range), " does not lead from ", first, " to ", last,
           "; write first:step:last");
  if (!(n_steps < most_sweep_values))
    refuse(quote(range), " has more than ", most_sweep_values, " values; take a larger step");
  for (unsigned int i = 0; i <= n_steps; ++i) {
    // Without the rounding, -0.3:0.1:0.3 would miss 0 and 0.3.
    const double value = first + i * step;
    values.push_back(i == 0                                           ? first
                     : std::abs(value - last) < 1e-9 * std::abs(step) ? last
                     : std::abs(value) < 1e-9 * std::abs(step)
                         ? 0
                         : parse_number(concatenate(std::setprecision(15), value)).value_or(value));
  }
}

std::vector<double> read_sweep_values(const std::string &text, const Constants &constants)
{
  if (text.find(':') == std::string::npos)
    return read_formula_list(text, constants);
  std::vector<double> values;
  for (const std::string &piece : split(text, ",;"))
    if (values.size() > most_sweep_values)
      break;
    else if (piece.find(':') != std::string::npos && piece.find('?') == std::string::npos)
      append_range(piece, constants, values);
    else
      values.push_back(evaluate_constant(piece, constants));
  return values;
}

/// Whether any entry but the Sweep section, and the constant's own definition, names it.
bool is_constant_used(const Settings &settings, const std::string &name)
{
  const std::vector<std::string> definitions = split(settings.problem.constants.text, ",;");
  if (std::any_of(definitions.begin(), definitions.end(), [&](const std::string &piece) {
        return mentions_name(piece.substr(piece.find('=') + 1), name);
      }))
    return true;
  std::istringstream lines(settings.listing);
  for (std::string line; std::getline(lines, line);)
    if (const std::string entry = defined_name(line);
        entry != "set Constant" && entry != "set Constants" && entry != "set Values" &&
        mentions_name(line.substr(line.find('=') + 1), name))
      return true;
  return false;
}
} // namespace

Constants Sweep::constants_at(const std::size_t step) const
{
  return in_context(definitions.origin, [&] {
    return read_constants(with_constant(definitions.text, constant, values[step]));
  });
}

std::string Sweep::label(const std::size_t step) const
{
  return constant + " = " + number_text(values[step]);
}

void declare_sweep(EntryTable &table, Settings &settings)
{
  table.begin_section("Sweep");
  table.add(
      settings.sweep.constant, "a name",
      {"Constant", "", "",
       "Solve once for each value of this constant, and write sweep.csv. It need not be among "
       "Problem/Constants, and those that are defined by it follow."});
  table.add(settings.sweep.values, "a list of numbers and ranges",
            {"Values", "", "", "As in `1, 2, 5`, or `0:3:90` for first:step:last."});
}

std::optional<Sweep> start_sweep(Settings &settings)
{
  const TextEntry &constant = settings.sweep.constant;
  const TextEntry &values = settings.sweep.values;
  if (constant.text.empty() && values.text.empty())
    return std::nullopt;
  if (constant.text.empty())
    refuse(values.origin, ": there is no Sweep/Constant to take these values; name one");
  if (values.text.empty())
    refuse(constant.origin, ": there are no Sweep/Values for it; give a list, or first:step:last");

  TextEntry &definitions = settings.problem.constants;
  Sweep sweep{spelling_in(definitions.text, unquoted(constant.text)), {}, definitions};
  in_context(constant.origin, [&] {
    if (sweep.constant.find_first_of(",;=") != std::string::npos)
      refuse(quote(sweep.constant),
             " is not one name; sweep one constant, and define the others by it");
    read_constants(sweep.constant + "=0");
  });
  sweep.values = in_context(values.origin, [&] {
    return read_sweep_values(values.text, constants_before_sweep(definitions.text));
  });
  if (sweep.values.empty() || sweep.values.size() > most_sweep_values)
    refuse(values.origin, ": give from 1 to ", most_sweep_values, " values");
  if (!is_constant_used(settings, sweep.constant))
    settings.warnings.push_back(constant.origin + ": no entry uses " + quote(sweep.constant) +
                                ", so all steps are alike");
  definitions.text = constants_text(sweep.constants_at(0));
  return sweep;
}

std::vector<double> read_formula_list(const std::string &text, const Constants &constants)
{
  const bool has_names = mentions_name(text, "pi") ||
                         std::any_of(constants.begin(), constants.end(), [&](const auto &constant) {
                           return mentions_name(text, constant.first);
                         });
  if (!has_names && text.find_first_of("(*^") == std::string::npos)
    return read_numbers(text);
  std::vector<double> numbers;
  for (const std::string &piece : split(text, ",;"))
    numbers.push_back(evaluate_constant(piece, constants));
  return numbers;
}

std::string constants_text(const Constants &constants)
{
  std::vector<std::string> pieces;
  for (const auto &[name, value] : constants)
    pieces.push_back(name + "=" + number_text(value));
  return join(pieces, ", ");
}

bool changes_geometry(const Settings &settings, const Constants &before, const Constants &after)
{
  const auto &entries = settings.geometry;
  std::string formulas = join({entries.x.text, entries.y.text, entries.z.text}, " ");
  for (const Item &item : read_items(entries.boundaries.text))
    formulas += " " + item.value;
  return std::any_of(after.begin(), after.end(), [&](const auto &constant) {
    return before.at(constant.first) != constant.second && mentions_name(formulas, constant.first);
  });
}
} // namespace dealieti::internal
