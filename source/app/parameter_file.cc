#include "parameter_file.h"

#include "entry_table.h"
#include "io/femm_file.h"
#include "io/text_file.h"
#include "job.h"
#include "job_drawing.h"
#include "lists.h"
#include "parameter_tree.h"

#include <algorithm>
#include <utility>

namespace dealieti::internal
{
namespace
{
namespace fs = std::filesystem;

struct Statement
{
  unsigned int line;
  std::string text;
};

std::string on_one_line(std::string text)
{
  std::replace_if(text.begin(), text.end(), is_space, ' ');
  return std::string(trim(text));
}

/// As in ParameterHandler, `\#` stands for the sign itself.
std::string without_comment(const std::string &line)
{
  std::string text;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    text += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return on_one_line(text);
}

/// Comments go first, so that a backslash at the end of one joins nothing.
std::vector<Statement> read_statements(const std::string &text)
{
  std::vector<Statement> statements;
  std::istringstream lines(text);
  bool continues = false;
  unsigned int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const bool is_comment = trim(line).substr(0, 1) == "#";
    line = without_comment(line);
    if (line.empty() && (is_comment || !continues))
      continue;
    if (!continues)
      statements.push_back({number, ""});
    continues = !line.empty() && line.back() == '\\';
    statements.back().text += line.substr(0, line.size() - (continues ? 1 : 0));
  }
  return statements;
}

fs::path identity(const fs::path &path)
{
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(path, error);
  return error ? path : resolved;
}

/// The whole path of the geometry file, if there is one and a parameter file can spell it.
std::string portable_geometry_path(const Settings &settings)
{
  const std::string &as_given = settings.geometry.file.text;
  std::error_code error;
  if (as_given.empty() || !fs::is_regular_file(geometry_path(settings), error))
    return as_given;
  // Only the folder is resolved, since the file may be a link whose own name tells its format.
  const fs::path path = fs::absolute(geometry_path(settings), error);
  const std::string whole = (identity(path.parent_path()) / path.filename()).string();
  return !error && on_one_line(decode_text(whole)) == whole ? whole : as_given;
}

class Reader
{
public:
  explicit Reader(const fs::path &path)
  {
    declare_entries(table, settings);
    settings.path = path;
    for (const EntryTable::Entry &entry : table.entries())
      note_origin(entry, path.string());
  }

  void read(const std::string &text, const fs::path &path, const std::string &outer_section)
  {
    open_files.push_back(identity(path));
    File file{path, outer_section, 0, {}};
    if (const auto tree = in_context(path.string(), [&] { return read_parameter_tree(text); }))
      for (const TreeEntry &entry : *tree)
        set_from_tree(entry, file);
    else
      for (const Statement &statement : read_statements(text))
        execute(statement, file);
    if (file.section != outer_section)
      refuse(path.string(), ", line ", file.section_line, ": the section ", file.section,
             " has no \"end\"; add one, or check whether the file was cut short");
    open_files.pop_back();
  }

  void read_override(const std::string &assignment)
  {
    File command_line;
    const std::string place = concatenate(settings.path.string(), ", --set ", quote(assignment));
    set(in_context(place, [&] { return decode_text(assignment); }), place, command_line);
  }

  /// As if a parameter file beside it named it. Its name may hold what such a file cannot spell.
  void name_geometry(const fs::path &path)
  {
    File file{path, "", 0, {}};
    assign("Geometry", "File", "model", path.string(), file);
    settings.geometry.file.text = path.filename().string();
  }

  Settings finish()
  {
    set_dependent_defaults(table, settings);
    // The listing must find the geometry from wherever it is saved.
    std::string &file = settings.geometry.file.text;
    const std::string as_given = std::exchange(file, portable_geometry_path(settings));
    settings.listing = table.listing();
    file = as_given;
    return settings;
  }

private:
  struct File
  {
    fs::path path;
    std::string section;
    unsigned int section_line = 0;
    /// Only a repetition within one file is doubtful: overriding an included value is the point.
    std::map<std::string, std::string> places;
  };

  void execute(const Statement &statement, File &file)
  {
    const std::string place = concatenate(file.path.string(), ", line ", statement.line);
    const std::size_t blank = std::min(statement.text.find(' '), statement.text.size());
    const std::string keyword = to_lower(statement.text.substr(0, blank));
    const std::string rest(trim(std::string_view(statement.text).substr(blank)));
    if (keyword == "set") {
      set(rest, place, file);
    } else if (keyword == "include") {
      include(unquoted(rest), place, file);
    } else if (keyword == "subsection") {
      if (!file.section.empty())
        refuse(place, ": the section ", file.section, " is still open; write \"end\" first");
      file.section = in_context(place, [&] { return table.find_section(rest); });
      file.section_line = statement.line;
    } else if (keyword == "end" && rest.empty()) {
      if (file.section_line == 0)
        refuse(place, ": this \"end\" closes no section; remove it");
      file.section.clear();
      file.section_line = 0;
    } else if (!statement.text.empty()) {
      refuse(place, ": cannot understand ", quote(statement.text),
             "; a line of a parameter file is \"subsection Name\", \"set Entry = value\", \"end\", "
             "\"include file\" or a comment after #");
    }
  }

  void set(const std::string &assignment, const std::string &place, File &file)
  {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos)
      refuse(place, ": ", quote(assignment), " has no \"=\"; write the entry, = and its value");
    assign(file.section, assignment.substr(0, equals), assignment.substr(equals + 1), place, file);
  }

  void set_from_tree(const TreeEntry &entry, File &file)
  {
    const std::string place =
        file.path.string() + (entry.line > 0 ? concatenate(", line ", entry.line) : "");
    const std::string section = in_context(place, [&] {
      return entry.section.empty() ? file.section : table.find_section(entry.section);
    });
    assign(section, entry.name, in_context(place, [&] { return decode_text(entry.value); }), place,
           file);
  }

  void assign(const std::string &section, const std::string &name, const std::string &value,
              const std::string &place, File &file)
  {
    const EntryTable::Entry &entry =
        *in_context(place, [&] { return &table.find(section, std::string(trim(name))); });
    const std::string origin = note_origin(entry, place);
    in_context(origin, [&] { table.set(entry, on_one_line(value)); });
    settings.given.insert(entry.path());
    settings.differs_from_default[entry.path()] =
        parse_number(entry.default_value)
            ? parse_number(unquoted(value)) != parse_number(entry.default_value)
            : plain_name(value) != plain_name(entry.default_value);

    if (entry.text == &settings.geometry.file)
      settings.search_directories = {file.path.empty() ? settings.path.parent_path()
                                                       : file.path.parent_path(),
                                     file.path.empty() ? "." : settings.path.parent_path()};
    std::string &earlier = file.places[entry.path()];
    if (!earlier.empty())
      settings.warnings.push_back(origin + ": repeated after " + earlier +
                                  "; the later value holds");
    earlier = place;
  }

  void include(const std::string &name, const std::string &place, const File &file)
  {
    const fs::path path = file.path.parent_path() / name;
    if (name.empty())
      refuse(place, ": \"include\" needs the name of a file");
    if (std::count(open_files.begin(), open_files.end(), identity(path)) > 0)
      refuse(place, ": including ", quote(name), " closes a cycle of files; remove this line");
    if (++n_includes > max_includes)
      refuse(place, ": more than ", max_includes, " files are included; join some of them");
    read(in_context(place, [&] { return read_text_file(path, max_parameter_bytes); }), path,
         file.section);
  }

  std::string note_origin(const EntryTable::Entry &entry, const std::string &place)
  {
    std::string origin = place + ": " + entry.path();
    settings.origins[entry.path()] = origin;
    if (entry.text != nullptr)
      entry.text->origin = origin;
    return origin;
  }

  Settings settings;
  EntryTable table;
  std::vector<fs::path> open_files;
  unsigned int n_includes = 0;
};

/// Whether a file needs no parameter file.
bool is_geometry_path(const fs::path &path)
{
  return is_femm_path(path) || is_dxf_path(path);
}

/// The rules that the range of one entry cannot express.
void check_combinations(const Settings &settings)
{
  check_drawing_entries(settings);
  const double bound = settings.solver.condition_bound;
  if (bound > 0 && bound <= 1)
    refuse(settings.origins.at("Solver/Condition bound"),
           ": no condition number is below 1; give a bound above 1, or 0 for none");
  if (bound > 0 && settings.solver.preconditioner != "deluxe")
    refuse(settings.origins.at("Solver/Condition bound"),
           ": a bound needs Solver/Preconditioner = deluxe; choose that, or set the bound to 0");
  const double limit = settings.geometry.aspect_ratio_limit;
  if (limit > 0 && limit < 1)
    refuse(settings.origins.at("Geometry/Aspect ratio limit"),
           ": no aspect ratio is below 1; give a limit of at least 1, or 0 for never");
}
} // namespace

Settings parse_parameters(const std::string &text, const fs::path &path,
                          const std::vector<std::string> &overrides)
{
  Reader reader(path);
  if (is_geometry_path(path))
    reader.name_geometry(path);
  else
    reader.read(text, path, "");
  for (const std::string &assignment : overrides)
    reader.read_override(assignment);
  Settings settings = reader.finish();
  check_combinations(settings);
  return settings;
}

Settings read_parameters(const fs::path &path, const std::vector<std::string> &overrides)
{
  return parse_parameters(is_geometry_path(path) ? "" : read_text_file(path, max_parameter_bytes),
                          path, overrides);
}
} // namespace dealieti::internal
