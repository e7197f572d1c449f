#include <gmock/gmock.h>

#include "dxf_texts.h"
#include "fuzz/dxf_checks.h"
#include "io/text_file.h"
#include "random_drawings.h"
#include "refusal.h"
#include "support/paths.h"

#include <deal.IETI/io/read_dxf.h>
#include <deal.IETI/io/read_geometry.h>

#include <random>

using namespace dealieti;
using dealieti::internal::parse_dxf;

namespace
{
DrawingPatches fill_dxf(const Drawing &drawing, const double tolerance = 0)
{
  DrawingPatches::AdditionalData data;
  data.unlabelled = DrawingPatches::Unlabelled::fill;
  data.tolerance = tolerance;
  return make_patches(drawing, data);
}

double dxf_area(const std::string &entities, const std::string &sections_before = "")
{
  return fill_dxf(parse_dxf(dxf_text(entities, sections_before)).drawing).geometry.area();
}

std::string dxf_refusal(const std::string &entities, const std::string &sections_before = "")
{
  return refusal([&] { parse_dxf(dxf_text(entities, sections_before)); });
}

std::string dxf_block(const std::string &entities)
{
  return "0 SECTION 2 BLOCKS 0 BLOCK 2 part 10 1 20 0 " + entities + " 0 ENDBLK 0 ENDSEC";
}

std::filesystem::path dxf_sample()
{
  return source_dir() / "tests/input/drawings/entities.dxf";
}
} // namespace

TEST(Dxf, ArcsRunAnticlockwiseInTheirOwnPlane)
{
  const std::string radii = " 0 LINE 10 1 20 0 11 3 21 0 0 LINE 10 1 20 0 11 1 21 2";
  EXPECT_NEAR(dxf_area("0 ARC 10 1 20 0 40 2 50 0 51 90" + radii), numbers::PI, 1e-12);
  EXPECT_NEAR(dxf_area("0 ARC 10 1 20 0 40 2 50 90 51 0" + radii), 3 * numbers::PI, 1e-12);
  // Seen from below, as mirroring leaves it.
  EXPECT_NEAR(dxf_area("0 ARC 10 -1 20 0 40 2 50 90 51 180 230 -1" + radii), numbers::PI, 1e-12);
}

TEST(Dxf, BulgesTurnEitherWay)
{
  for (const std::string bulge : {"1", "-1"}) {
    const double area = 8 + std::stod(bulge) * numbers::PI / 2;
    EXPECT_NEAR(
        dxf_area("0 LWPOLYLINE 70 1 10 0 20 0 10 4 20 0 42 " + bulge + " 10 4 20 2 10 0 20 2"),
        area, 1e-12);
    EXPECT_NEAR(dxf_area("0 POLYLINE 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 4 20 0 0 VERTEX 10 4 20 2 "
                         "0 VERTEX 10 0 20 2 42 " +
                         bulge + " 0 SEQEND"),
                area, 1e-12);
  }
  EXPECT_THAT(refusal([] { dxf_area("0 LWPOLYLINE 70 128 10 0 20 0 10 4 20 0 10 4 20 2"); }),
              mentions("open at (0, 0) and (4, 2)"));
}

TEST(Dxf, EllipsesAndSplinesAreExact)
{
  EXPECT_NEAR(dxf_area("0 ELLIPSE 10 1 20 1 11 3 21 4 40 0.2 41 0 42 6.28319"), 5 * numbers::PI,
              1e-10);
  EXPECT_NEAR(dxf_area("0 ELLIPSE 10 0 20 0 11 2 21 0 40 0.5 41 0 42 1.570796326794897 "
                       "0 LWPOLYLINE 10 2 20 0 10 0 20 0 10 0 20 1"),
              numbers::PI / 2, 1e-10);
  const std::string spline =
      "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 1 20 0 10 1 20 1 10 0 20 1";
  const std::string chord = " 0 LINE 10 1 20 0 11 0 21 1";
  EXPECT_NEAR(dxf_area(spline + chord), 1. / 3, 1e-12);
  EXPECT_NEAR(dxf_area(spline + " 41 1 41 0.7071067811865476 41 1" + chord), numbers::PI / 4 - 0.5,
              1e-12);
  // The natural cubic through three points has y = (3 t - t³) / 2 on each half.
  EXPECT_NEAR(dxf_area("0 SPLINE 71 3 11 0 21 0 11 1 21 1 11 2 21 0 0 LINE 10 0 20 0 11 2 21 0"),
              1.25, 1e-12);
}

TEST(Dxf, BlocksAreMovedTurnedStretchedAndRepeated)
{
  const std::string disc = dxf_block("0 CIRCLE 8 0 10 2 20 0 40 0.5");
  const Drawing turned =
      parse_dxf(dxf_text("0 INSERT 8 pins 2 PART 10 5 20 5 41 -2 42 2 50 90", disc)).drawing;
  EXPECT_NEAR(area_within(fill_dxf(turned).geometry, {5, 3}, 1), numbers::PI, 1e-12);
  EXPECT_EQ(turned.curves.at(0).tag, "pins");
  EXPECT_NEAR(dxf_area("0 INSERT 2 part 10 0 20 0 41 3 70 2 71 3 44 4 45 2", disc),
              6 * 0.75 * numbers::PI, 1e-10);
}

TEST(Dxf, TheSampleHasItsUnitLayersAndRegions)
{
  const DxfDrawing file = read_dxf(dxf_sample());
  EXPECT_EQ(file.unit, 1e-3);
  EXPECT_THAT(file.warnings, testing::ElementsAre(mentions("help", "frozen")));
  const DrawingPatches patches = fill_dxf(file.drawing);
  EXPECT_NEAR(patches.geometry.area(), 200 + 12.5 * numbers::PI, 1e-9);
  EXPECT_EQ(patches.unlabelled_faces.size(), 8);
  EXPECT_NEAR(fill_dxf(read_dxf(dxf_sample(), {"PINS"}).drawing).geometry.area(), numbers::PI,
              1e-10);
  EXPECT_THAT(refusal([] { read_dxf(dxf_sample(), {"pin"}); }),
              mentions("nothing is drawn", "pins"));
  EXPECT_THAT(refusal([] { read_geometry<2>(dxf_sample()); }), mentions("DXF drawing"));
}

TEST(Dxf, BinaryFilesAreRead)
{
  std::string bytes("AutoCAD Binary DXF\r\n\x1a\0", 22);
  const auto add_text = [&](const char code, const std::string &text) {
    bytes += std::string{code, 0} + text + '\0';
  };
  add_text(0, "SECTION");
  add_text(2, "ENTITIES");
  add_text(0, "CIRCLE");
  for (const char code : {10, 20, 40}) // 2 has only its second highest bit set.
    bytes += std::string{code, 0, 0, 0, 0, 0, 0, 0, 0, 0x40};
  add_text(0, "ENDSEC");
  add_text(0, "EOF");
  EXPECT_NEAR(area_within(fill_dxf(parse_dxf(bytes).drawing).geometry, {2, 2}, 2), 4 * numbers::PI,
              1e-12);
}

TEST(Dxf, FaultsAndLimitsAreNamed)
{
  EXPECT_THAT(dxf_refusal("0 CIRCLE 10 0 20 0 40 1,5"), mentions("line 12", "1,5"));
  EXPECT_THAT(dxf_refusal("0 CIRCLE 10 0 20 0"), mentions("line 6", "group code 40"));
  EXPECT_THAT(dxf_refusal("0 CIRCLE 10 0 20 0 40 1 210 1 230 1"), mentions("not parallel"));
  EXPECT_THAT(dxf_refusal("0 HATCH"), mentions("no lines", "HATCH"));
  const std::string insert = "0 INSERT 2 part 10 0 20 0";
  EXPECT_THAT(dxf_refusal(insert), mentions("part", "not in this file"));
  EXPECT_THAT(dxf_refusal(insert, dxf_block(insert)), mentions("holds itself"));
  EXPECT_THAT(dxf_refusal(insert + " 70 30000 71 30000", dxf_block("")),
              mentions("20000000 values"));
  EXPECT_THAT(dxf_refusal(insert + " 70 500 71 500", dxf_block("0 LINE 10 0 20 0 11 1 21 1")),
              mentions("200000 curves"));
  EXPECT_THAT(refusal([] { parse_dxf(dxf_text("0 CIRCLE 10 0 20 0 40 1").substr(0, 45)); }),
              mentions("incomplete"));
  EXPECT_THAT(refusal([] { parse_dxf(std::string("AC1032\0\0", 8)); }), mentions("DWG"));
}

TEST(Dxf, MutantsAreFilledOrRefused)
{
  std::vector<std::string> lines;
  std::istringstream sample(dealieti::internal::read_file_bytes(dxf_sample(), 100000));
  for (std::string line; std::getline(sample, line);)
    lines.push_back(line);
  const std::vector<std::string> values = {"0", "1", "-1", "2.5", "10", "1e-9", "1e308", "ARC", ""};
  std::mt19937 random(1);
  unsigned int n_accepted = 0;
  constexpr unsigned int n_mutants = 120;
  for (unsigned int i = 0; i < n_mutants; ++i) {
    std::vector<std::string> mutant = lines;
    for (unsigned int change = 0; change < 3; ++change) {
      const std::size_t line = random() % lines.size();
      mutant[line] = values[random() % values.size()];
    }
    std::string text;
    for (const std::string &line : mutant)
      text += line + '\n';
    ASSERT_NO_THROW(n_accepted += check_dxf(text) ? 1 : 0) << text;
  }
  EXPECT_GT(n_accepted, 0);
  EXPECT_LT(n_accepted, n_mutants);
}

TEST(Dxf, DrawingsOfRealMachinesAreFilled)
{
  if (!exists(shared_dir() / "femm/files"))
    GTEST_SKIP() << "needs ../shared/femm";
  unsigned int n_files = 0;
  for (const auto &file : std::filesystem::directory_iterator(shared_dir() / "femm/files"))
    if (file.path().extension() == ".dxf") {
      SCOPED_TRACE(file.path());
      const DrawingPatches patches = fill_dxf(read_dxf(file.path()).drawing, 1e-6);
      EXPECT_NEAR(patches.geometry.area(), patches.area, 1e-9 * patches.area);
      EXPECT_EQ(count_folds(patches.geometry, 3), 0);
      EXPECT_THAT(patches.loose_ends, testing::IsEmpty());
      ++n_files;
    }
  EXPECT_GT(n_files, 0);
}
