// How the Geometry section leads to a planar domain or a volume.

#include "app/job.h"
#include "app/parameter_file.h"
#include "input/refusal.h"
#include "program.h"
#include "support/paths.h"

namespace
{
dealieti::internal::Settings settings_with_mesh(const std::string &mesh, const std::string &entries,
                                                const std::string &dirichlet = "0")
{
  const Scratch scratch;
  const std::string text =
      "subsection Geometry\nset File = " + (source_dir() / "tests/input/meshes" / mesh).string() +
      "\n" + entries + "\nend\nsubsection Problem\nset Dirichlet = " + dirichlet + "\nend\n";
  return dealieti::internal::read_parameters(scratch.write("a.prm", text), {});
}
} // namespace

TEST(GeometrySection, TakesItsDimensionFromTheFile)
{
  EXPECT_EQ(problem_dimension(settings_with_mesh("plate_msh40.msh", "")), 2);
  auto settings = settings_with_mesh("block_msh22.msh", "set Boundaries = lid: z > 2.9");
  EXPECT_EQ(problem_dimension(settings), 3);
  const auto block = dealieti::internal::make_geometry<3>(settings, {});
  EXPECT_NEAR(block.area(), 6, 1e-12);
  EXPECT_EQ(block.boundaries.at("lid").size(), 4);
}

TEST(GeometrySection, ExtrudesAPlanarFileWithItsElectrode)
{
  auto settings = settings_with_mesh("plate_msh40.msh", "set Z coordinates = 0, 1, 3", "seam: 1");
  EXPECT_EQ(problem_dimension(settings), 3);
  const auto body = dealieti::internal::make_geometry<3>(settings, {});
  EXPECT_NEAR(body.area(), 6, 1e-12);
  EXPECT_EQ(body.boundaries.at("front").size(), 8);
  EXPECT_EQ(body.boundaries.at("seam").size(), 8);
  EXPECT_THAT(settings.warnings, testing::ElementsAre(mentions("electrode", "(1, 0.25, 0.5)")));

  auto volume = settings_with_mesh("block_msh22.msh", "set Z coordinates = 0, 1");
  EXPECT_THAT(refusal([&] { dealieti::internal::make_geometry<3>(volume, {}); }),
              mentions("Geometry/Z coordinates", "holds a volume"));
}
