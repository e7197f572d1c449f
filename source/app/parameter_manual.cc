#include "entry_table.h"
#include "lists.h"
#include "parameter_file.h"

#include <ostream>

namespace dealieti::internal
{
namespace
{
constexpr const char *syntax = R"(# Parameters

`ieti --print-reference` writes this page, and `ieti --print-parameters` a commented file to start from.

## Syntax

```
# A comment.
include materials.prm
subsection Problem
  set Source = coil: 8250; \
               default: 0
end
```

- Letter case does not matter in names and choices. Files may be in UTF-8, UTF-16 or Latin-1, with any line ends.
- `include` reads a file beside the including one. Later entries override it; an entry that is repeated within one file
  gets a warning. `--set "Section/Entry=value"` overrides all files.
- `#` starts a comment, and `\#` is the sign itself. The parameters at the end of `report.html` are a file that repeats
  the run.
- A file may also be JSON or XML as deal.II's `ParameterHandler` writes them, in full or short, as in
  `{"Discretization": {"Degree": "2"}}`. The content tells which, and `include` reads these too.
- A number is written `0.001`, `1e-3`, `1d-3` or `1/1000`, never with a decimal comma.
- An **expression** is a formula in `x`, `y`, in a volume `z`, `pi` and the constants, such as `x < 0 ? 0 : atan2(y, x)^2`.
- **By patch** is one value for all, or a list such as `0, 2, 5-7: 1000; iron: 1/mu; default: 1`. Patches count from 0
  in the order of the geometry, and the pieces of a patch inherit its values. A patch that the list leaves out takes the
  entry's default. Where items overlap, the later one holds and there is a warning.
- **By boundary** is the same with the names of boundaries. A side belongs to those of `Dirichlet`, `Neumann` and
  `Robin coefficient` that name it, and with a warning a flux overrules `Dirichlet`. `default`, or a bare value, covers only
  the sides that none of them names, and there too a flux holds.
- Names come from the geometry and from `Regions` and `Boundaries`. `ieti --check FILE.prm` lists and draws them.
)";

void print_comment(std::ostream &out, const std::string &text)
{
  constexpr std::size_t width = 100;
  std::string line = "  #";
  for (const std::string &word : split(text, " ")) {
    if (line.size() + word.size() >= width) {
      out << line << '\n';
      line = "  #";
    }
    line += " " + word;
  }
  out << line << '\n';
}
} // namespace

void print_template(std::ostream &out)
{
  Settings settings;
  EntryTable table;
  declare_entries(table, settings);
  out << "# Parameters for ieti, with their defaults. Set Geometry/File or Geometry/Shape to run "
         "it.\n"
         "# \"By patch\" is one value for all, or a list such as 0, 5-7: 1000; iron: 2; default: "
         "1.\n"
         "# \"By boundary\" is the same with the names of boundaries.\n";
  std::string section;
  for (const EntryTable::Entry &entry : table.entries()) {
    if (entry.section != section)
      out << (section.empty() ? "" : "end\n") << "\nsubsection " << entry.section;
    section = entry.section;
    out << '\n';
    print_comment(out, entry.meaning);
    print_comment(out, "Takes " + entry.range + "." +
                           (entry.unit.empty() ? "" : " Unit: " + entry.unit + "."));
    out << set_statement(entry.name, entry.default_value);
  }
  out << "end\n";
}

void print_reference(std::ostream &out)
{
  Settings settings;
  EntryTable table;
  declare_entries(table, settings);
  out << syntax << "- A file may have " << max_parameter_bytes / 1'000'000
      << " MB, and a run may include " << max_includes << " files.\n";
  std::string section;
  for (const EntryTable::Entry &entry : table.entries()) {
    if (entry.section != section)
      out << "\n## " << entry.section
          << "\n\n| Entry | Default | Takes | Unit | Meaning |\n| --- | --- | --- | --- | --- |\n";
    section = entry.section;
    out << "| `" << entry.name << "` | "
        << (entry.default_value.empty() ? "" : "`" + entry.default_value + "`") << " | "
        << entry.range << " | " << (entry.unit.empty() ? "none" : entry.unit) << " | "
        << entry.meaning << " |\n";
  }
}
} // namespace dealieti::internal
