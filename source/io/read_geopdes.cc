#include "io/line_reader.h"
#include "io/patch_file.h"

#include <algorithm>

namespace dealieti::internal
{
namespace
{
class GeoPDEsReader
{
public:
  explicit GeoPDEsReader(const std::string &text) : lines(text) {}

  PatchFile read()
  {
    lines.with_line_numbers([&] {
      read_header();
      while (file.patches.size() < n_patches)
        in_context("PATCH " + std::to_string(file.patches.size() + 1), [&] { read_patch(); });
      while (!lines.at_end())
        read_section();
      if (n_read["interface"] < n_interfaces && n_read["subdomain"] + n_read["boundary"] == 0)
        lines.next("the next INTERFACE");
    });
    check_planar(all_points);
    // GeoPDEs numbers the boundaries of a single patch by its sides.
    if (n_patches == 1 && n_read["boundary"] == 0)
      for (unsigned int side = 0; side < sides_per_patch; ++side)
        for (const std::string prefix : {"", "boundary_"})
          file.boundaries[prefix + std::to_string(side + 1)] = {{0, side}};
    return std::move(file);
  }

private:
  bool is_before_heading() const
  {
    const char c = lines.at_end() ? '0' : lines.peek()[0];
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
  }

  void read_header()
  {
    const std::size_t n_words = lines.next("the dimensions and the number of patches");
    // Before version 2.1 there was one dimension for both parameters and coordinates.
    const bool is_old = n_words == 4 || (n_words == 2 && lines.count(1) == 1);
    const std::size_t first_count = is_old ? 1 : 2;
    n_coordinates = lines.count(first_count - 1);
    check_dimensions(lines.count(0), n_coordinates);
    n_patches = n_words > first_count ? lines.count(first_count) : 1;
    n_interfaces = n_words > first_count + 1 ? lines.count(first_count + 1) : 0;
  }

  std::array<unsigned int, 2> read_pair(const char *what)
  {
    lines.next_numbers(2, what);
    return {static_cast<unsigned int>(lines.count(0)), static_cast<unsigned int>(lines.count(1))};
  }

  void read_patch()
  {
    if (is_before_heading()) {
      lines.next("a heading");
      const std::string keyword = to_lower(std::string(lines.word(0)));
      if (keyword == "interface" || keyword == "subdomain" || keyword == "boundary")
        refuse("it is missing, but the first line announces ", n_patches, " patches");
    }
    const std::array<unsigned int, 2> degrees = read_pair("the degrees");
    const std::array<unsigned int, 2> sizes = read_pair("the counts of control points");
    std::array<std::vector<double>, 2> knots;
    for (unsigned int d = 0; d < 2; ++d)
      knots[d] = lines.next_numbers(std::size_t{sizes[d]} + degrees[d] + 1, "the knots");
    const std::size_t n_points = std::size_t{sizes[0]} * sizes[1];
    std::array<std::vector<double>, 3> weighted;
    for (unsigned int c = 0; c < n_coordinates; ++c)
      weighted[c] = lines.next_numbers(n_points, "a coordinate");
    const std::vector<double> weights = lines.next_numbers(n_points, "the weights");

    std::vector<Point<2>> points;
    for (std::size_t i = 0; i < n_points; ++i) {
      if (weights[i] <= 0)
        refuse("a weight is ", weights[i], ", but weights must be positive");
      points.emplace_back(weighted[0][i] / weights[i], weighted[1][i] / weights[i]);
      if (n_coordinates == 3)
        all_points.emplace_back(points[i][0], points[i][1], weighted[2][i] / weights[i]);
    }
    file.patches.push_back(make_patch<2>(degrees, knots, points, weights));
  }

  unsigned int patch_from_one(const std::size_t number) const
  {
    if (number < 1 || number > n_patches)
      refuse("there is no PATCH ", number, "; the file counts them from 1 to ", n_patches);
    return number - 1;
  }

  void read_section()
  {
    const std::size_t n_words = lines.next("a heading");
    const std::string keyword = to_lower(std::string(lines.word(0)));
    if (keyword != "interface" && keyword != "subdomain" && keyword != "boundary")
      refuse("expected INTERFACE, SUBDOMAIN or BOUNDARY after the ", n_patches,
             " patches that the first line announces, but found ", quote(lines.line()));
    // A heading may have a word in place of its number.
    const std::string label(n_words > 1 ? lines.word(1) : "");
    const std::string position = std::to_string(++n_read[keyword]);
    const std::string number = parse_number(label) ? label : position;
    const std::array<std::string, 3> names = {number, keyword + "_" + number,
                                              label.empty() ? number : label};
    if (keyword == "interface")
      for (unsigned int line = 0; line < 3; ++line)
        lines.next("the end of this INTERFACE");
    else if (keyword == "subdomain")
      read_subdomain(names);
    else
      read_boundary(names);
  }

  void read_subdomain(const std::array<std::string, 3> &names)
  {
    while (!lines.at_end() && !is_before_heading())
      for (std::size_t i = 0, n_words = lines.next("patches"); i < n_words; ++i)
        for (const std::string &name : names)
          file.regions[name].push_back(patch_from_one(lines.count(i)));
  }

  void read_boundary(const std::array<std::string, 3> &names)
  {
    lines.next_numbers(1, "the count of sides");
    for (std::size_t n_left = lines.count(0); n_left > 0; --n_left) {
      const auto [patch, side] = read_pair("a patch and its side");
      file.boundary_sides.emplace_back(patch_from_one(patch), side_from_one(side));
      for (const std::string &name : names)
        file.boundaries[name].push_back(file.boundary_sides.back());
    }
  }

  LineReader lines;
  PatchFile file;
  std::size_t n_coordinates = 2;
  std::size_t n_patches = 0;
  std::size_t n_interfaces = 0;
  std::map<std::string, std::size_t> n_read;
  std::vector<Point<3>> all_points;
};
} // namespace

PatchFile read_geopdes(const std::string &text)
{
  return GeoPDEsReader(text).read();
}
} // namespace dealieti::internal
