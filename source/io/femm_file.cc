#include "io/femm_file.h"

#include "base/point_text.h"
#include "base/text.h"
#include "io/code_pages.h"
#include "io/line_reader.h"
#include "io/text_file.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace dealieti::internal
{
namespace
{
constexpr std::size_t max_femm_properties = 10'000;
constexpr std::size_t max_femm_rows = 100'000;

/// From the first quote to the last.
std::string between_quotes(const std::string_view text)
{
  const std::size_t first = text.find('"');
  const std::size_t last = text.rfind('"');
  std::string inner(first < last ? text.substr(first + 1, last - first - 1) : trim(text));
  std::replace_if(
      inner.begin(), inner.end(), [](const unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return inner;
}

/// The numbers of a row. Older files lack the last ones.
class FemmRow
{
public:
  FemmRow(const std::string_view line, const std::size_t n_needed, const char *what)
      : text(line.substr(0, line.find('"')))
  {
    for (const std::string_view word : split_words(text))
      if (word.find(',') != std::string_view::npos &&
          trim(text).find('\t') != std::string_view::npos)
        refuse(quote(word), " looks like a decimal comma; write a decimal point");
    std::replace(text.begin(), text.end(), ',', ' ');
    words = split_words(text);
    if (words.size() < n_needed || line.find_first_of("[<") == 0)
      refuse("expected a row for ", what, " with at least ", n_needed, " numbers, but found ",
             quote(line), "; check the count that heads the list");
  }

  double number(const std::size_t i, const double if_absent = 0) const
  {
    const double value = i < words.size() ? to_number(words[i]) : if_absent;
    if (std::abs(value) > 1e12)
      refuse("the number ", value, " is above the limit of 1e12");
    return value;
  }

  Point<2> point() const { return {number(0), number(1)}; }

  unsigned int index(const std::size_t i, const double end, const char *what) const
  {
    const double value = number(i);
    if (value < 0 || value >= end || value != std::floor(value))
      refuse("there is no ", what, " ", value);
    return static_cast<unsigned int>(value);
  }

  unsigned int property(const std::size_t i, const std::vector<FemmRecord> &list,
                        const char *what) const
  {
    return number(i) == -1 ? 0 : index(i, 1. + list.size(), what);
  }

private:
  std::string text;
  std::vector<std::string_view> words;
};

class FemmParser
{
public:
  explicit FemmParser(const std::string_view text) : rest(text) {}

  FemmFile parse()
  {
    try {
      while (next_line() && read_statement()) {
      }
    } catch (const ExcInvalidInput &error) {
      refuse("line ", line_number, ": ", error.what());
    }
    if (lists.count("numpoints") == 0)
      refuse("there is no [NumPoints]; this is no model of FEMM 3 or 4, or it was cut short");
    return std::move(file);
  }

private:
  bool next_line()
  {
    for (line = {}; line.empty() && !rest.empty(); ++line_number) {
      const std::size_t end = std::min(rest.find('\n'), rest.size());
      line = trim(rest.substr(0, end));
      rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    return !line.empty();
  }

  /// Calls `read` with each row of a list whose length is `count`.
  template <typename Read>
  void read_rows(const std::string_view count, const std::size_t limit, const Read &read)
  {
    const std::size_t n = to_count(count);
    if (n > limit)
      refuse("the list has ", n, " rows; the limit is ", limit);
    for (std::size_t i = 0; i < n; ++i) {
      if (!next_line())
        refuse("the file ends after ", i, " of ", n, " rows; it was cut short");
      read();
    }
  }

  /// False at the end of the model.
  bool read_statement()
  {
    const std::size_t end = line.find(line[0] == '[' ? ']' : '>');
    if ((line[0] != '[' && line[0] != '<') || end == std::string_view::npos) {
      if (!lists.empty() && parse_number(line.substr(0, line.find_first_of(" \t,"))))
        refuse("the row ", quote(line), " is in no list; check the count that heads the list");
      return true;
    }
    const std::string key = to_lower(std::string(trim(line.substr(1, end - 1))));
    const std::size_t equals = line.find('=', end);
    const std::string_view value =
        trim(line.substr(1 + (equals == std::string_view::npos ? end : equals)));
    if (line[0] == '<')
      read_property_key(key, value);
    else if (key.rfind("num", 0) == 0)
      read_geometry_list(key, value);
    else
      file.header.values[key] = {std::string(value), line_number};
    return key != "solution";
  }

  void read_property_key(const std::string &key, const std::string_view value)
  {
    const std::map<std::string, std::vector<FemmRecord> *> starts = {
        {"beginpoint", &file.point_properties},
        {"beginbdry", &file.boundaries},
        {"beginblock", &file.materials},
        {"begincircuit", &file.circuits}};
    if (const auto start = starts.find(key); start != starts.end()) {
      if (start->second->size() == max_femm_properties)
        refuse("there are more than ", max_femm_properties, " properties of one kind");
      record = &start->second->emplace_back();
      record->name = concatenate("unnamed ", start->second->size());
    } else if (record == nullptr || key.rfind("end", 0) == 0)
      record = nullptr;
    else if (key == "bhpoints")
      read_rows(value, BHCurve::max_points, [this] { record->curve_rows.emplace_back(line); });
    else if (key.size() < 4 || key.substr(key.size() - 4) != "name")
      record->values[key] = {std::string(value), line_number};
    else if (const std::string name = between_quotes(value); !trim(name).empty())
      record->name = name;
  }

  void read_geometry_list(const std::string &key, const std::string_view count)
  {
    if (!lists.insert(key).second)
      refuse("this list comes twice; keep one model in a file");
    if (key == "numpoints")
      read_rows(count, max_femm_rows, [this] {
        const FemmRow row(line, 2, "a point");
        file.nodes.push_back(
            {row.point(), row.property(2, file.point_properties, "point property")});
      });
    else if (key == "numsegments" || key == "numarcsegments")
      read_rows(count, max_femm_rows, [&] { read_curve(key == "numarcsegments"); });
    else if (key == "numholes")
      read_rows(count, max_femm_rows,
                [this] { file.holes.push_back(FemmRow(line, 2, "a hole").point()); });
    else if (key == "numblocklabels")
      read_rows(count, max_femm_rows, [this] { read_label(); });
  }

  void read_curve(const bool is_arc)
  {
    const FemmRow row(line, is_arc ? 3 : 2, is_arc ? "an arc" : "a segment");
    const FemmFile::Curve curve = {
        row.index(0, file.nodes.size(), "point"), row.index(1, file.nodes.size(), "point"),
        is_arc ? row.number(2) : 0,
        row.property(is_arc ? 4 : 3, file.boundaries, "boundary property"),
        is_arc ? row.number(3) : 0};
    if (curve.angle < 0 || curve.angle >= 360)
      refuse("an arc has ", curve.angle, " degrees; give more than 0 and less than 360");
    if (file.nodes[curve.start].point != file.nodes[curve.end].point)
      file.curves.push_back(curve);
  }

  void read_label()
  {
    const FemmRow row(line, 3, "a label");
    const unsigned int flags = row.index(8, 4, "label flag");
    file.labels.push_back({row.point(), row.property(2, file.materials, "material"),
                           row.property(4, file.circuits, "circuit"), row.number(5),
                           row.number(7, 1), std::lround(row.number(6)), flags % 2 == 1, flags >= 2,
                           line.find('"') == std::string_view::npos ? "" : between_quotes(line)});
  }

  FemmFile file;
  FemmRecord *record = nullptr;
  std::set<std::string> lists;
  std::string_view rest;
  std::string_view line;
  std::size_t line_number = 0;
};

void read_femm_header(FemmFile &file)
{
  const FemmRecord &header = file.header;
  if (const double frequency = std::abs(header.number("frequency")); frequency != 0)
    refuse("the model has a frequency of ", frequency,
           " Hz, and only static models can be solved; set [Frequency] = 0 for its field at rest");
  if (header.number("prevtype") != 0 && !header.text("prevsoln").empty())
    refuse("the model takes incremental or frozen permeabilities from ",
           quote(header.text("prevsoln")), ", which is not supported; set [PrevType] = 0");
  const std::map<std::string, double> units = {
      {"", 0.0254},  {"inches", 0.0254}, {"millimeters", 1e-3}, {"centimeters", 1e-2},
      {"meters", 1}, {"mils", 25.4e-6},  {"microns", 1e-6},     {"micrometers", 1e-6}};
  const auto unit = units.find(to_lower(header.text("lengthunits")));
  if (unit == units.end())
    refuse(quote(header.text("lengthunits")), " is no [LengthUnits]; choose inches, millimeters, "
                                              "centimeters, meters, mils or microns");
  file.unit = unit->second;
  const std::string type = to_lower(header.text("problemtype"));
  file.is_axisymmetric = type == "axisymmetric";
  if (!file.is_axisymmetric && !type.empty() && type != "planar")
    refuse(quote(type), " is no [ProblemType]; choose planar or axisymmetric");
}

/// FEMM links properties by name, so of two with one name the last serves for both.
template <typename Item>
void link_by_name(const std::vector<FemmRecord> &list, std::vector<Item> &items,
                  unsigned int Item::*property, std::vector<std::string> &warnings)
{
  std::map<std::string, unsigned int> last;
  for (unsigned int i = 0; i < list.size(); ++i)
    last[list[i].name] = i + 1;
  std::set<std::string> replaced;
  for (Item &item : items)
    if (unsigned int &number = item.*property;
        number > 0 && last[list[number - 1].name] != number) {
      number = last[list[number - 1].name];
      replaced.insert(list[number - 1].name);
    }
  for (const std::string &name : replaced)
    warnings.push_back("several properties are named " + quote(name) +
                       "; the last serves for all, as in FEMM");
}

void snap_to_axis(FemmFile &file)
{
  constexpr double on_axis = 1e-6;
  for (FemmFile::Node &node : file.nodes)
    if (node.point[0] < -on_axis)
      refuse("the model is axisymmetric, but the point ", point_text(node.point),
             " has a negative radius; keep all points at r ≥ 0");
    else if (node.point[0] < on_axis)
      node.point[0] = 0;
}
} // namespace

double FemmRecord::number(const std::string &key, const double if_absent) const
{
  const auto found = values.find(key);
  if (found == values.end())
    return if_absent;
  const auto &[value, line] = found->second;
  return in_context(concatenate("line ", line), [&value = value] { return to_number(value); });
}

unsigned int FemmRecord::choice(const std::string &key, const unsigned int most) const
{
  const double value = number(key);
  if (value < 0 || value > most || value != std::floor(value))
    refuse("line ", values.at(key).second, ": there is no type ", value, "; choose from 0 to ",
           most);
  return static_cast<unsigned int>(value);
}

std::string FemmRecord::text(const std::string &key) const
{
  const auto found = values.find(key);
  return found == values.end() ? "" : between_quotes(found->second.first);
}

bool is_femm_path(const std::filesystem::path &path)
{
  const std::string extension = to_lower(path.extension().string());
  return extension == ".fem" || extension == ".ans";
}

FemmFile parse_femm(std::string bytes)
{
  bytes.resize(std::min(bytes.find("\n[Solution]"), bytes.size()));
  const std::string text = decode_text(convert_code_page(std::move(bytes)));
  FemmFile file = FemmParser(text).parse();
  read_femm_header(file);
  link_by_name(file.point_properties, file.nodes, &FemmFile::Node::property, file.warnings);
  link_by_name(file.boundaries, file.curves, &FemmFile::Curve::boundary, file.warnings);
  link_by_name(file.materials, file.labels, &FemmFile::Label::material, file.warnings);
  link_by_name(file.circuits, file.labels, &FemmFile::Label::circuit, file.warnings);
  if (file.is_axisymmetric)
    snap_to_axis(file);
  return file;
}
} // namespace dealieti::internal
