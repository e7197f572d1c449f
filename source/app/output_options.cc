#include "output_options.h"

#include "base/text.h"
#include "lists.h"

namespace dealieti::internal
{
namespace
{
template <int dim>
std::vector<Point<dim>> read_points(const std::string &text)
{
  std::vector<Point<dim>> points;
  for (const std::string &piece : split(text, ";")) {
    const bool is_bracketed = piece.front() == '(' && piece.back() == ')';
    const std::vector<double> numbers =
        read_numbers(is_bracketed ? piece.substr(1, piece.size() - 2) : piece);
    if (numbers.size() != dim)
      refuse(quote(piece), " is not a point",
             dim == 2 ? "; write \"x, y\"" : " of a volume; write \"x, y, z\"",
             " with decimal points, and a semicolon between points");
    Point<dim> &point = points.emplace_back();
    for (unsigned int d = 0; d < dim; ++d)
      point[d] = numbers[d];
  }
  return points;
}

template <int dim>
std::vector<Point<dim>> read_line(const std::string &text, const unsigned int n_points)
{
  const std::vector<Point<dim>> ends = read_points<dim>(text);
  if (ends.empty())
    return {};
  if (ends.size() != 2)
    refuse("a line has two ends; write ",
           dim == 2 ? "\"x0, y0; x1, y1\"" : "\"x0, y0, z0; x1, y1, z1\"");
  std::vector<Point<dim>> points;
  for (unsigned int i = 0; i + 1 < n_points; ++i)
    points.push_back(ends[0] + (ends[1] - ends[0]) * (i / (n_points - 1.)));
  points.push_back(ends[1]);
  return points;
}
} // namespace

template <int dim>
OutputOptions<dim>::OutputOptions(const Settings &settings)
{
  const auto &entries = settings.output;
  const std::map<std::string, bool *> formats = {{"vtu", &vtu}, {"html", &html}, {"gismo", &gismo}};
  const std::vector<std::string> words = split(to_lower(entries.formats.text), ",; \t");
  for (const std::string &word : words)
    if (formats.count(word) != 0)
      *formats.at(word) = true;
    else if (word != "none" || words.size() > 1)
      refuse(entries.formats.origin, ": ", quote(word),
             " is not allowed here; give any of vtu, html and gismo, or none alone");
  points = in_context(entries.points.origin, [&] { return read_points<dim>(entries.points.text); });
  line = in_context(entries.line.origin,
                    [&] { return read_line<dim>(entries.line.text, entries.line_points); });
}

template struct OutputOptions<2>;
template struct OutputOptions<3>;
} // namespace dealieti::internal
