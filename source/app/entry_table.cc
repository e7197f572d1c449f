#include "entry_table.h"

#include "base/text.h"
#include "lists.h"

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
std::string respell_number(const std::string &text)
{
  return number_text(read_number(text));
}

std::string respell_integer(const std::string &text)
{
  const double value = read_number(text);
  return value == std::floor(value) && std::abs(value) < 1e15
             ? std::to_string(static_cast<long long>(value))
             : number_text(value);
}

std::string respell_boolean(const std::string &text)
{
  const std::string word = plain_name(text);
  if (word == "yes" || word == "on" || word == "1")
    return "true";
  return word == "no" || word == "off" || word == "0" ? "false" : word;
}
} // namespace

EntryTable::EntryTable() : handler(std::make_unique<ParameterHandler>()) {}

EntryTable::~EntryTable() = default;

void EntryTable::begin_section(const std::string &name)
{
  sections.push_back(name);
}

void EntryTable::declare(Entry entry, const Patterns::PatternBase &pattern,
                         const std::function<void(const std::string &)> &assign)
{
  entry.section = sections.back();
  handler->enter_subsection(entry.section);
  handler->declare_entry(entry.name, entry.default_value, pattern, entry.meaning);
  handler->add_action(entry.name, assign);
  handler->leave_subsection();
  declared.push_back(std::move(entry));
}

void EntryTable::add(double &variable, const double least, const double most,
                     const Description &description)
{
  declare({description, "", concatenate("a number from ", least, " to ", most), respell_number},
          Patterns::Double(least, most),
          [&variable](const std::string &text) { variable = read_number(text); });
}

void EntryTable::add(double &variable, bool &is_automatic, const double least, const double most,
                     const Description &description)
{
  const std::string range = concatenate("auto, or a number from ", least, " to ", most);
  const auto respell = [=](const std::string &text) -> std::string {
    if (plain_name(text) == "auto")
      return "auto";
    const bool is_word = text.find_first_of("0123456789") == std::string::npos;
    if (is_word || read_number(text) < least || read_number(text) > most)
      refuse(quote(text), " is not allowed; give ", range);
    return respell_number(text);
  };
  declare({description, "", range, respell}, Patterns::Anything(),
          [&variable, &is_automatic](const std::string &text) {
            is_automatic = text == "auto";
            variable = is_automatic ? 0 : read_number(text);
          });
}

void EntryTable::add(unsigned int &variable, const unsigned int least, const unsigned int most,
                     const Description &description)
{
  declare(
      {description, "", concatenate("a whole number from ", least, " to ", most), respell_integer},
      Patterns::Integer(static_cast<int>(least), static_cast<int>(most)),
      [&variable](const std::string &text) { variable = std::stoul(text); });
}

void EntryTable::add(bool &variable, const Description &description)
{
  declare({description, "", "true or false", respell_boolean}, Patterns::Selection("true|false"),
          [&variable](const std::string &text) { variable = text == "true"; });
}

void EntryTable::add(std::string &variable, const std::string &choices,
                     const Description &description)
{
  declare({description, "", "one of " + join(split(choices, "|"), ", "), plain_name},
          Patterns::Selection(choices), [&variable](const std::string &text) { variable = text; });
}

void EntryTable::add(TextEntry &variable, const std::string &range, const Description &description)
{
  declare({description, "", range, unquoted, &variable}, Patterns::Anything(),
          [&variable](const std::string &text) { variable.text = text; });
}

std::string EntryTable::find_section(const std::string &name) const
{
  for (const std::string &section : sections)
    if (plain_name(section) == plain_name(name))
      return section;
  refuse("there is no section ", quote(name), advice(name, sections));
}

const EntryTable::Entry &EntryTable::find(const std::string &section, const std::string &name) const
{
  if (const std::size_t slash = name.find('/'); section.empty() && slash != std::string::npos)
    return find(find_section(name.substr(0, slash)), name.substr(slash + 1));

  const std::string wanted = plain_name(name);
  std::vector<std::string> names;
  const Entry *elsewhere = nullptr;
  for (const Entry &entry : declared) {
    if (plain_name(entry.name) == wanted) {
      if (entry.section == section)
        return entry;
      elsewhere = &entry;
    }
    if (section.empty() || entry.section == section)
      names.push_back(entry.name);
  }
  if (elsewhere != nullptr)
    refuse("the entry ", quote(name), " belongs in another section; set ", elsewhere->path());
  refuse("there is no entry ", quote(name), section.empty() ? "" : " in " + section,
         advice(name, names));
}

void EntryTable::set(const Entry &entry, const std::string &value)
{
  if (value.empty() && entry.text == nullptr)
    refuse("the value is missing; give ", entry.range);
  const std::string respelt = entry.respell(value);
  bool accepted = true;
  handler->enter_subsection(entry.section);
  try {
    handler->set(entry.name, respelt);
  } catch (const ExceptionBase &) {
    accepted = false;
  }
  handler->leave_subsection();
  if (!accepted)
    refuse(quote(value), " is not allowed; give ", entry.range);
}

std::string EntryTable::listing() const
{
  std::string text;
  for (const std::string &section : sections) {
    std::size_t width = 0;
    for (const Entry &entry : declared)
      if (entry.section == section)
        width = std::max(width, entry.name.size());
    text += "subsection " + section + "\n";
    for (const Entry &entry : declared)
      if (entry.section == section)
        text += set_statement(entry.name + std::string(width - entry.name.size(), ' '),
                              entry.text != nullptr
                                  ? entry.text->text
                                  : entry.respell(handler->get({section}, entry.name)));
    text += "end\n";
  }
  return text;
}

std::string set_statement(const std::string &name, const std::string &value)
{
  // Reading drops outer blanks and one pair of quotes, so a value that has them gets another pair.
  const std::string mark = unquoted(value) == value               ? ""
                           : value.find('"') == std::string::npos ? "\""
                                                                  : "'";
  std::string line = "  set " + name + (value.empty() ? " =" : " = ") + mark;
  for (const char c : value)
    line += c == '#' ? "\\#" : std::string(1, c);
  line += mark;
  // A last backslash would continue the line, so a second one continues it with nothing.
  return line + (line.back() == '\\' ? "\\\n\n" : "\n");
}
} // namespace dealieti::internal
