#include "io/line_reader.h"
#include "io/patch_file.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
/// Whether the next line has words in it, and not only numbers or misspelt numbers.
bool is_before_heading(const LineReader &lines)
{
  const std::string_view line = lines.peek();
  const std::vector<std::string_view> words = split_words(line.substr(0, line.find('#')));
  return std::any_of(words.begin(), words.end(), [](const std::string_view word) {
    return word.find_first_not_of("0123456789+-.,;/") != std::string_view::npos &&
           !parse_number(word);
  });
}

/// Whether degrees, counts of control points and knots follow, with or without a heading.
bool is_before_patch(LineReader lines, const std::size_t n_parameters)
{
  if (is_before_heading(lines))
    lines.next("");
  for (unsigned int i = 0; i < 2; ++i)
    if (lines.at_end() || lines.next("") != n_parameters || !lines.is_numeric())
      return false;
  return !lines.at_end() && lines.next("") >= 4 && lines.is_numeric();
}

/// One way to understand a file, which states neither its version nor where its sections start.
struct GeoPDEsDialect
{
  /// Versions 0.6 and 0.7 have one dimension for both parameters and coordinates.
  bool is_old;
  /// GeoPDEs tells the sections by the counts in the first line, and takes any heading. Files with
  /// wrong counts can still be read if the headings are the usual ones.
  bool trusts_counts;
};

class GeoPDEsReader
{
public:
  GeoPDEsReader(const std::string &text, const unsigned int dimension, const GeoPDEsDialect dialect)
      : lines(text), file(dimension), dialect(dialect)
  {
  }

  PatchFile read()
  {
    lines.with_line_numbers([&] {
      read_header();
      while (file.n_patches() < n_patches)
        in_context("PATCH " + std::to_string(file.n_patches() + 1), [&] { read_patch(); });
      while (!lines.at_end())
        read_section();
      if (n_read["interface"] < n_interfaces && n_read["subdomain"] + n_read["boundary"] == 0)
        lines.next("the next INTERFACE");
    });
    // GeoPDEs numbers the boundaries of a single patch by its sides.
    if (n_patches == 1 && n_read["boundary"] == 0)
      for (unsigned int side = 0; side < 2 * file.dimension; ++side)
        for (const std::string prefix : {"", "boundary_"})
          file.boundaries[prefix + std::to_string(side + 1)] = {{0, side}};
    // A subdomain goes before a patch with the same name.
    file.regions.insert(named_patches.begin(), named_patches.end());
    return std::move(file);
  }

  std::size_t line_number() const { return lines.line_number(); }

private:
  static bool is_keyword(const std::string &word)
  {
    return word == "interface" || word == "subdomain" || word == "boundary";
  }

  /// Moves on to a heading, and gives its first word in lower case.
  std::string read_heading()
  {
    return lines.next("a heading") == 0 ? "" : to_lower(std::string(lines.word(0)));
  }

  /// The current line from one of its words on, without its comment.
  std::string heading_from(const std::size_t word) const
  {
    const std::string_view line = lines.line().substr(0, lines.line().find('#'));
    return std::string(trim(line.substr(lines.word(word).data() - line.data())));
  }

  void read_header()
  {
    const std::size_t n_words = lines.next("the dimensions and the number of patches");
    const std::size_t first_count = dialect.is_old || n_words == 1 ? 1 : 2;
    if (n_words > first_count + 3)
      refuse("the first line has too many numbers");
    n_coordinates = lines.count(first_count - 1);
    file.set_dimensions(lines.count(0), n_coordinates);
    n_patches = n_words > first_count ? lines.count(first_count) : 1;
    n_interfaces = n_words > first_count + 1 ? lines.count(first_count + 1) : 0;
    n_subdomains = n_words > first_count + 2 ? lines.count(first_count + 2) : 0;
    if (n_patches == 0)
      refuse("the first line announces no patch");
  }

  std::vector<unsigned int> read_counts(const std::size_t n, const char *what)
  {
    lines.next_numbers(n, what);
    std::vector<unsigned int> counts(n);
    for (std::size_t i = 0; i < n; ++i)
      counts[i] = lines.count(i);
    return counts;
  }

  void read_patch()
  {
    if (is_before_heading(lines)) {
      const bool is_patch = is_before_patch(lines, file.dimension);
      const std::string keyword = read_heading();
      if (is_keyword(keyword) && !is_patch)
        refuse("it is missing, but the first line announces ", n_patches, " patches");
      if (keyword != "patch")
        named_patches[heading_from(0)].push_back(file.n_patches());
    }
    PatchRecord patch;
    patch.n_coordinates = n_coordinates;
    patch.degrees = read_counts(file.dimension, "the degrees");
    const std::vector<unsigned int> sizes =
        read_counts(file.dimension, "the counts of control points");
    std::size_t n_points = 1;
    for (unsigned int d = 0; d < file.dimension; ++d) {
      patch.knots.push_back(
          lines.next_numbers(std::size_t{sizes[d]} + patch.degrees[d] + 1, "the knots"));
      n_points *= sizes[d];
    }
    std::array<std::vector<double>, 3> weighted;
    for (unsigned int c = 0; c < n_coordinates; ++c)
      weighted[c] = lines.next_numbers(n_points, "a coordinate");
    patch.weights = lines.next_numbers(n_points, "the weights");

    patch.points.resize(n_points);
    for (std::size_t i = 0; i < n_points; ++i) {
      if (patch.weights[i] <= 0)
        refuse("a weight is ", patch.weights[i], ", but weights must be positive");
      for (unsigned int c = 0; c < n_coordinates; ++c)
        patch.points[i][c] = weighted[c][i] / patch.weights[i];
    }
    file.add_patch(patch);
  }

  unsigned int patch_from_one(const std::size_t number) const
  {
    if (number < 1 || number > n_patches)
      refuse("there is no PATCH ", number, "; the file counts them from 1 to ", n_patches);
    return number - 1;
  }

  /// What the section whose heading was just read is called. Its number is its position, whatever
  /// the heading says.
  std::vector<std::string> section_names(const std::string &kind, const std::string &keyword)
  {
    const std::string position = std::to_string(++n_read[kind]);
    std::vector<std::string> names = {kind + "_" + position};
    if (kind != "interface")
      names.push_back(position);
    if (lines.n_words() == 0 || (keyword == kind && lines.n_words() == 1))
      return names;
    const std::size_t label = keyword == kind ? 1 : 0;
    if (keyword == kind ? !parse_number(lines.word(1)) : !lines.is_numeric()) {
      names.push_back(heading_from(0));
      if (keyword == kind)
        names.insert(names.end(), {heading_from(1), std::string(lines.word(1))});
    } else if (kind != "interface" && lines.number(label) != n_read[kind] && !has_warned) {
      file.warnings.push_back(concatenate(quote(heading_from(0)), " on line ", lines.line_number(),
                                          " is ", kind, " ", position,
                                          ", since GeoPDEs numbers them by their position"));
      has_warned = true;
    }
    return names;
  }

  void read_section()
  {
    const bool is_patch = is_before_patch(lines, file.dimension);
    const std::string keyword = read_heading();
    if (is_patch || (!dialect.trusts_counts && !is_keyword(keyword)))
      refuse("expected INTERFACE, SUBDOMAIN or BOUNDARY after the ", n_patches,
             " patches that the first line announces, but found ", quote(lines.line()));
    const std::string kind = !dialect.trusts_counts               ? keyword
                             : n_read["interface"] < n_interfaces ? "interface"
                             : n_read["subdomain"] < n_subdomains ? "subdomain"
                                                                  : "boundary";
    const std::vector<std::string> names = section_names(kind, keyword);
    if (kind == "interface")
      read_interface(names);
    else if (kind == "subdomain")
      read_subdomain(names);
    else
      read_boundary(names);
  }

  /// The shapes tell how the sides meet, so only the name counts, and a stale pair does no harm.
  void read_interface(const std::vector<std::string> &names)
  {
    std::array<PatchSide, 2> sides;
    for (PatchSide &side : sides) {
      const std::vector<unsigned int> pair = read_counts(2, "a patch and its side");
      side = {pair[0] - 1, pair[1] - 1};
    }
    if (lines.next("the end of this INTERFACE"); !lines.is_numeric())
      refuse("expected the orientation of an INTERFACE, but found ", quote(lines.line()));
    for (const std::string &name : names)
      file.interfaces[name].emplace_back(std::minmax(sides[0], sides[1]));
  }

  void read_subdomain(const std::vector<std::string> &names)
  {
    const auto read_line = [&] {
      for (std::size_t i = 0, n_words = lines.next("patches"); i < n_words; ++i)
        for (const std::string &name : names)
          file.regions[name].push_back(patch_from_one(lines.count(i)));
    };
    if (dialect.trusts_counts)
      read_line();
    while (!dialect.trusts_counts && !lines.at_end() && !is_before_heading(lines))
      read_line();
  }

  void read_boundary(const std::vector<std::string> &names)
  {
    for (std::size_t n_left = read_counts(1, "the count of sides")[0]; n_left > 0; --n_left) {
      const std::vector<unsigned int> pair = read_counts(2, "a patch and its side");
      file.unmatched_sides.emplace_back(patch_from_one(pair[0]), file.side_from_one(pair[1]));
      for (const std::string &name : names)
        file.boundaries[name].push_back(file.unmatched_sides.back());
    }
  }

  LineReader lines;
  PatchFile file;
  GeoPDEsDialect dialect;
  std::size_t n_coordinates = 2;
  std::size_t n_patches = 0;
  std::size_t n_interfaces = 0;
  std::size_t n_subdomains = 0;
  std::map<std::string, std::size_t> n_read;
  Geometry<2>::Names named_patches;
  bool has_warned = false;
};
} // namespace

bool is_geopdes(const std::string &text)
{
  LineReader lines(text);
  if (lines.next("") > 5 || !lines.is_numeric() || lines.number(0) < 1 || lines.number(0) > 3)
    return false;
  const auto n_parameters = static_cast<std::size_t>(lines.number(0));
  if (is_before_heading(lines) && lines.next("") > 0 &&
      to_lower(std::string(lines.word(0))) == "patch")
    return true;
  return !lines.at_end() && lines.next("") == n_parameters && !lines.at_end() &&
         lines.next("") == n_parameters;
}

PatchFile read_geopdes(const std::string &text, const unsigned int dimension)
{
  // If no dialect fits, the one that got furthest tells what is wrong.
  std::size_t furthest = 0;
  std::string mistake;
  std::optional<PatchFile> file;
  for (const GeoPDEsDialect dialect :
       {GeoPDEsDialect{false, true}, {true, true}, {false, false}, {true, false}}) {
    GeoPDEsReader reader(text, dimension, dialect);
    try {
      file = reader.read();
      break;
    } catch (const ExcInvalidInput &error) {
      if (reader.line_number() > furthest) {
        furthest = reader.line_number();
        mistake = error.what();
      }
    }
  }
  if (!file)
    refuse(mistake);
  file->check_planar();
  return std::move(*file);
}
} // namespace dealieti::internal
