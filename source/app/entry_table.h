#pragma once

#include "settings.h"

#include <functional>
#include <memory>

namespace dealii
{
class ParameterHandler;

namespace Patterns
{
class PatternBase;
}
} // namespace dealii

namespace dealieti::internal
{
/// What the manual says about an entry.
struct Description
{
  std::string name, default_value, unit, meaning;
};

/// Entries in a ParameterHandler, each bound to its variable. It takes names and values as people
/// type them, and hands them on in the one spelling that ParameterHandler accepts.
class EntryTable
{
public:
  struct Entry : Description
  {
    std::string section;
    /// The values that it takes, in words.
    std::string range;
    std::function<std::string(const std::string &)> respell;
    TextEntry *text = nullptr;

    std::string path() const { return section + "/" + name; }
  };

  EntryTable();
  ~EntryTable();

  /// The entries that follow belong to this section.
  void begin_section(const std::string &name);

  void add(double &variable, double least, double most, const Description &description);
  /// A number, or `auto`, which leaves 0 in `variable`.
  void add(double &variable, bool &is_automatic, double least, double most,
           const Description &description);
  void add(unsigned int &variable, unsigned int least, unsigned int most,
           const Description &description);
  void add(bool &variable, const Description &description);
  /// `choices` are separated by `|`.
  void add(std::string &variable, const std::string &choices, const Description &description);
  void add(TextEntry &variable, const std::string &range, const Description &description);

  /// The declared spelling of a section's name. Refuses an unknown one.
  std::string find_section(const std::string &name) const;
  /// Refuses an unknown name. With an empty `section`, the name must be "Section/Entry".
  const Entry &find(const std::string &section, const std::string &name) const;
  /// Refuses a value that is not in the entry's range.
  void set(const Entry &entry, const std::string &value);

  /// In the order of their declaration.
  const std::vector<Entry> &entries() const { return declared; }

  /// The current values, as a parameter file.
  std::string listing() const;

private:
  void declare(Entry entry, const Patterns::PatternBase &pattern,
               const std::function<void(const std::string &)> &assign);

  std::unique_ptr<ParameterHandler> handler;
  std::vector<std::string> sections;
  std::vector<Entry> declared;
};

/// The line of a parameter file that gives an entry exactly this value.
std::string set_statement(const std::string &name, const std::string &value);

/// Declares every entry of the program, and gives `settings` the defaults.
void declare_entries(EntryTable &table, Settings &settings);

/// Sets the entries that the user has not, where their defaults depend on others.
void set_dependent_defaults(EntryTable &table, Settings &settings);
} // namespace dealieti::internal
