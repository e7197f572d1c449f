#include "base/text.h"
#include "io/line_reader.h"
#include "io/text_file.h"
#include "job_lists.h"
#include "magnetic_entries.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// The cells of a row, as a spreadsheet or a person separates them.
std::vector<std::string> cells_of_bh_row(const std::string_view line)
{
  const std::string_view row = trim(line.substr(0, line.find('#')));
  std::vector<std::string> cells;
  for (const std::string &cell :
       split(row, row.find_first_of(";\t|") != std::string_view::npos ? ";\t|"
                  : row.find(',') != std::string_view::npos           ? ","
                                                                      : " "))
    if (!unquoted(cell).empty())
      cells.push_back(unquoted(cell));
  return cells;
}

/// Whether a heading puts H first. It must not name other units than T and A/m.
bool read_bh_heading(const std::vector<std::string> &cells)
{
  std::string words = to_lower(join(cells, " "));
  std::replace_if(
      words.begin(), words.end(), [](const char c) { return c < 'a' || c > 'z'; }, ' ');
  for (const std::string &word : split(words, " "))
    for (const char *unit : {"ka", "mt", "cm", "oe", "oersted", "g", "kg", "gs", "gauss"})
      if (word == unit)
        refuse("the heading ", quote(join(cells, ", ")),
               " names another unit; give B in T and H in A/m");
  const std::string padded = " " + words + " ";
  return padded.find(" b ") != std::string::npos && padded.find(" h ") < padded.find(" b ");
}

BHCurve::Points read_bh_file(const std::filesystem::path &path)
{
  const std::string text = read_text_file(path, 1'000'000);
  BHCurve::Points points;
  bool has_h_first = false;
  LineReader lines(text);
  const auto read_row = [&] {
    lines.next("B and H");
    const std::vector<std::string> cells = cells_of_bh_row(lines.line());
    if (cells.empty())
      return;
    const auto starts_as_number = [](const std::string &cell) {
      return cell.find_first_of("0123456789+-.") == 0;
    };
    if (points.empty() && std::none_of(cells.begin(), cells.end(), starts_as_number))
      has_h_first = read_bh_heading(cells) || has_h_first;
    else if (cells.size() != 2)
      refuse(quote(lines.line()), " is not two numbers; give B and H, with decimal points");
    else
      points.push_back(
          {read_number(cells[has_h_first ? 1 : 0]), read_number(cells[has_h_first ? 0 : 1])});
  };
  in_context(path.string(), [&] {
    lines.with_line_numbers([&] {
      while (!lines.at_end())
        read_row();
    });
    if (points.empty())
      refuse("the file has no points; give B and H on each line");
  });
  return points;
}

BHCurve::Points read_bh_points(const std::string &text, const Settings &settings)
{
  const std::vector<std::string> words = split(text, ", \t");
  if (words.empty() || !parse_number(words[0]))
    return read_bh_file(settings.path.parent_path() / unquoted(text));
  if (words.size() % 2 != 0)
    refuse("a B-H curve has ", words.size(), " numbers; give B and H for each point");
  BHCurve::Points points;
  for (std::size_t i = 0; i < words.size(); i += 2)
    points.push_back({read_number(words[i]), read_number(words[i + 1])});
  return points;
}

/// A permeability takes the place of the model's curve, and a curve that of any permeability.
void read_permeabilities(Job<2> &job, MagnetostaticProblem &problem)
{
  const auto &entries = job.settings.magnetostatics;
  for (const TextEntry *entry : {&entries.permeability, &entries.permeability_y})
    for (const Assignment &item : by_patch(job, *entry)) {
      const auto permeability = patch_function(job, *entry, item, Values::positive);
      if (entry == &entries.permeability)
        problem.relative_permeability.set(item.numbers, permeability);
      problem.relative_permeability_y.set(item.numbers, permeability);
      for (const unsigned int patch : item.numbers)
        problem.materials[patch].curve = nullptr;
    }
  for (const Assignment &item : by_patch(job, entries.curves)) {
    const auto curve = in_context(entries.curves.origin + ": " + quote(item.label), [&] {
      BHCurve::Points points = read_bh_points(item.value, job.settings);
      if (!points.empty() && points.back()[0] > points.back()[1])
        refuse("the last point has B = ", points.back()[0], " and H = ", points.back()[1],
               "; give B in T first, and then H in A/m");
      return std::make_shared<const BHCurve>(std::move(points));
    });
    for (const unsigned int patch : item.numbers)
      problem.materials[patch].curve = curve;
  }
}

void read_laminations(Job<2> &job, MagnetostaticProblem &problem)
{
  using Sheets = MagneticMaterial::Sheets;
  const TextEntry &entry = job.settings.magnetostatics.laminations;
  for (const Assignment &item : by_patch(job, entry)) {
    const std::vector<std::string> parts = split(item.value, ",");
    const std::string axis = parts.size() == 2 ? plain_name(parts[1]) : "";
    if (parts.size() != 1 && axis != "x" && axis != "y")
      refuse(entry.origin, ": ", quote(item.value),
             " is no lamination; write a fill factor, as in \"0.95\" or \"0.95, x\"");
    const double fill = read_magnetic_numbers(job, entry, parts[0], 1, 1)[0];
    if (!(fill > 0 && fill <= 1))
      refuse(entry.origin, ": the fill factor is ", fill, "; give one above 0 and at most 1");
    for (const unsigned int patch : item.numbers) {
      problem.materials[patch].fill = fill;
      problem.materials[patch].sheets = axis.empty()  ? Sheets::in_plane
                                        : axis == "x" ? Sheets::along_x
                                                      : Sheets::along_y;
    }
  }
}
} // namespace

std::vector<double> read_magnetic_numbers(const Job<2> &job, const TextEntry &entry,
                                          const std::string &text, const std::size_t least,
                                          const std::size_t most)
{
  return in_context(entry.origin, [&] {
    if (most == 1)
      return std::vector<double>{evaluate_constant(text, job.constants)};
    const std::vector<std::string> parts = split(text, ",");
    if (parts.size() < least || parts.size() > most)
      refuse(quote(text), " must be ", least, least < most ? concatenate(" or ", most) : "",
             " numbers with commas between them");
    std::vector<double> numbers;
    numbers.reserve(parts.size());
    for (const std::string &part : parts)
      numbers.push_back(evaluate_constant(part, job.constants));
    return numbers;
  });
}

void read_magnetic_materials(Job<2> &job, MagnetostaticProblem &problem)
{
  const auto &entries = job.settings.magnetostatics;
  problem.materials.resize(job.geometry.n_patches());
  read_permeabilities(job, problem);
  read_laminations(job, problem);
  for (const auto &[entry, member] :
       {std::pair(&entries.coercivity, &MagneticMaterial::coercivity),
        std::pair(&entries.conductivity, &MagneticMaterial::conductivity)})
    for (const Assignment &item : by_patch(job, *entry)) {
      const double value = read_magnetic_numbers(job, *entry, item.value, 1, 1)[0];
      for (const unsigned int patch : item.numbers)
        problem.materials[patch].*member = value;
    }
  for (const Assignment &item : by_patch(job, entries.magnet_angle)) {
    const auto angle = patch_function(job, entries.magnet_angle, item, Values::finite);
    for (const unsigned int patch : item.numbers)
      problem.materials[patch].magnet_angle = angle;
  }
  const std::vector<Assignment> exteriors = by_patch(job, entries.exterior);
  if (exteriors.size() > 1)
    refuse(entries.exterior.origin, ": there can be only one exterior region; join the items");
  for (const Assignment &item : exteriors) {
    const std::vector<double> sizes =
        read_magnetic_numbers(job, entries.exterior, item.value, 3, 3);
    problem.exterior = {sizes[0], sizes[1], sizes[2]};
    for (const unsigned int patch : item.numbers)
      problem.materials[patch].is_exterior = true;
  }
}
} // namespace dealieti::internal
