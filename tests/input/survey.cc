#include "refusal.h"

#include <deal.IETI/io/read_geometry.h>

#include <support/paths.h>

#include <fstream>

using namespace dealieti;

namespace
{
std::vector<std::string> split_at_tabs(const std::string &line)
{
  std::vector<std::string> cells;
  std::istringstream stream(line);
  while (std::getline(stream, cells.emplace_back(), '\t')) {
  }
  cells.resize(6);
  return cells;
}

void check_file(const std::filesystem::path &path, const std::vector<std::string> &cells)
{
  const std::string &outcome = cells[1];
  const std::string message = refusal([&] { read_geometry<2>(path); });
  if (outcome == "refuse") {
    // The survey words a cause in its own way, but starts with the same few words.
    const std::string cause = cells[5].find("parametrised") != std::string::npos
                                  ? "parametrised differently"
                                  : cells[5].substr(0, cells[5].find_first_of(":,"));
    EXPECT_THAT(message, mentions(path.string(), cause));
    return;
  }
  Geometry<2>::AdditionalData data;
  if (outcome == "gap") {
    const std::string entry = "Geometry/Tolerance = ";
    ASSERT_THAT(message, mentions(path.string(), "patches ", "a gap of ", entry));
    data.tolerance = std::stod(message.substr(message.find(entry) + entry.size()));
  }
  const Geometry<2> geometry = read_geometry<2>(path, data);
  EXPECT_EQ(geometry.n_patches(), std::stoul(cells[2]));
  EXPECT_NEAR(geometry.area() / std::stod(cells[3]), 1, 1e-10);
  EXPECT_EQ(geometry.joints().size(), std::stoul(cells[4]));
}
} // namespace

TEST(Survey, FilesOfGismoAndGeoPDEs)
{
  const std::filesystem::path folder = shared_dir() / "geometries";
  std::ifstream survey(folder / "survey.tsv");
  std::string line;
  if (!std::getline(survey, line))
    GTEST_SKIP() << "no survey in " << folder;
  while (std::getline(survey, line)) {
    SCOPED_TRACE(line);
    const std::vector<std::string> cells = split_at_tabs(line);
    check_file(folder / cells[0], cells);
  }
}
