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
struct SurveyRow
{
  explicit SurveyRow(const std::string &line)
  {
    std::istringstream cells(line);
    for (std::string *cell : {&file, &outcome, &n_patches, &volume, &n_joints, &torsion, &remarks})
      std::getline(cells, *cell, '\t');
  }

  bool says(const std::string &remark) const { return remarks.find(remark) != std::string::npos; }

  std::string file, outcome, n_patches, volume, n_joints, torsion, remarks;
};

void check_volume_file(const std::filesystem::path &path, const SurveyRow &row)
{
  EXPECT_THAT(refusal([&] { read_geometry<2>(path); }), mentions(path.string(), "volume"));
  if (row.outcome == "solve") {
    const Geometry<3> geometry = read_geometry<3>(path);
    EXPECT_EQ(geometry.n_patches(), std::stoul(row.n_patches));
    EXPECT_NEAR(geometry.area() / std::stod(row.volume), 1, 1e-8);
    EXPECT_EQ(geometry.face_joints().size(), std::stoul(row.n_joints));
    EXPECT_THAT(geometry.slits(), testing::IsEmpty());
    return;
  }
  const std::string message = refusal([&] { read_geometry<3>(path); });
  if (row.outcome == "refuse") {
    EXPECT_THAT(message, mentions(path.string(), row.says("folded") ? "folded" : row.remarks));
    return;
  }
  EXPECT_THAT(message, mentions(path.string(), "patches ", "a gap of ", "set Geometry/"));
  // A file with a gap may have other faults behind it, so its patches are measured one by one.
  const dealieti::internal::PatchFile file = dealieti::internal::read_patch_file(path, 0);
  double volume = 0;
  for (const NURBSPatch<3> &patch : std::get<1>(file.patches))
    volume += dealieti::internal::PatchShape<3>(patch).area;
  EXPECT_EQ(file.n_patches(), std::stoul(row.n_patches));
  EXPECT_NEAR(volume / std::stod(row.volume), 1, 1e-8);
}
} // namespace

TEST(Survey, VolumesOfGismoAndGeoPDEs)
{
  const std::filesystem::path folder = shared_dir() / "volumes";
  std::ifstream survey(folder / "survey.tsv");
  std::string line;
  if (!std::getline(survey, line))
    GTEST_SKIP() << "no survey in " << folder;
  while (std::getline(survey, line)) {
    SCOPED_TRACE(line);
    const SurveyRow row(line);
    check_volume_file(folder / row.file, row);
  }
}
