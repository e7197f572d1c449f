#include "grid/patch_shape.h"
#include "io/patch_file.h"
#include "refusal.h"

#include <deal.IETI/io/read_geometry.h>

#include <support/paths.h>

#include <fstream>
#include <sstream>

using namespace dealieti;

namespace
{
std::vector<std::string> split_at_tabs(const std::string &line)
{
  std::vector<std::string> cells;
  std::istringstream stream(line);
  while (std::getline(stream, cells.emplace_back(), '\t')) {
  }
  cells.resize(7);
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

void check_volume_file(const std::filesystem::path &path, const std::vector<std::string> &cells)
{
  const std::string &outcome = cells[1];
  const std::string &remarks = cells[6];
  EXPECT_THAT(refusal([&] { read_geometry<2>(path); }), mentions(path.string(), "volume"));
  if (outcome == "solve") {
    const Geometry<3> geometry = read_geometry<3>(path);
    EXPECT_EQ(geometry.n_patches(), std::stoul(cells[2]));
    EXPECT_NEAR(geometry.area() / std::stod(cells[3]), 1, 1e-8);
    EXPECT_EQ(geometry.face_joints().size(), std::stoul(cells[4]));
    EXPECT_THAT(geometry.slits(), testing::IsEmpty());
    return;
  }
  const std::string message = refusal([&] { read_geometry<3>(path); });
  if (outcome == "refuse") {
    EXPECT_THAT(message, mentions(path.string(), remarks.substr(0, remarks.find('-'))));
    return;
  }
  EXPECT_THAT(message, mentions(path.string(), "patches ", "a gap of ", "set Geometry/"));
  // A file with a gap may have other faults behind it, so its patches are measured one by one.
  const dealieti::internal::PatchFile file = dealieti::internal::read_patch_file(path, 0);
  double volume = 0;
  for (const NURBSPatch<3> &patch : std::get<1>(file.patches))
    volume += dealieti::internal::PatchShape<3>(patch).area;
  EXPECT_EQ(file.n_patches(), std::stoul(cells[2]));
  EXPECT_NEAR(volume / std::stod(cells[3]), 1, 1e-8);
}

void check_survey(const std::string &name,
                  void (*check)(const std::filesystem::path &, const std::vector<std::string> &))
{
  const std::filesystem::path folder = shared_dir() / name;
  std::ifstream survey(folder / "survey.tsv");
  std::string line;
  if (!std::getline(survey, line))
    GTEST_SKIP() << "no survey in " << folder;
  while (std::getline(survey, line)) {
    SCOPED_TRACE(line);
    const std::vector<std::string> cells = split_at_tabs(line);
    check(folder / cells[0], cells);
  }
}
} // namespace

TEST(Survey, FilesOfGismoAndGeoPDEs)
{
  check_survey("geometries", check_file);
}

TEST(Survey, VolumesOfGismoAndGeoPDEs)
{
  check_survey("volumes", check_volume_file);
}
