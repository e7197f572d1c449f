// DXF drawings, as the program treats them.

#include <gmock/gmock.h>

#include "input/dxf_texts.h"
#include "input/refusal.h"
#include "program.h"
#include "support/paths.h"

#include <cmath>

namespace
{
/// Circles of 10, 20 and 40 mm.
std::string drawn_rings()
{
  return dxf_text(
      "0 CIRCLE 8 bore 10 0 20 0 40 10 0 CIRCLE 10 0 20 0 40 20 0 CIRCLE 10 0 20 0 40 40",
      "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC");
}

/// The rectangle (0, 2) x (0, 1), with a wall at x = 1 that stops short by 0.001.
std::string drawn_rooms()
{
  return dxf_text("0 LWPOLYLINE 70 1 10 0 20 0 10 2 20 0 10 2 20 1 10 0 20 1 "
                  "0 LINE 10 1 20 0 11 1 21 0.999");
}

Program run_on_drawing(const Scratch &scratch, const std::string &dxf,
                       const std::vector<std::string> &entries, const bool only_check = false)
{
  scratch.write("part.DXF", dxf);
  std::vector<std::string> arguments = {scratch.write("a.prm", "set Geometry/File = part.DXF\n"),
                                        "--threads", "1", "--set", "Output/Formats=none"};
  for (const std::string &entry : entries)
    arguments.insert(arguments.end(), {"--set", entry});
  if (only_check)
    arguments.emplace_back("--check");
  return run(scratch, arguments);
}

double first_result(const Program &program, const std::string &column)
{
  EXPECT_EQ(program.status, 0) << program.err;
  return std::stod(program.results.at(0).at(column));
}
} // namespace

TEST(DrawnGeometry, TwoLayersOfACableHaveTheirCapacitance)
{
  const Scratch scratch;
  const Program program = run_on_drawing(
      scratch, drawn_rings(),
      {"Geometry/Region points=inner: 15, 0; outer: (0, 30), (0, -30)", "Geometry/Hole points=0, 0",
       "Geometry/Boundary points=screen: -40, 0.1", "Problem/Coefficient=inner: 3; outer: 1",
       "Problem/Dirichlet=bore: 1; screen: 0"});
  EXPECT_NEAR(std::pow(first_result(program, "energy_norm"), 2), 1.5 * M_PI / std::log(2.), 1e-4);
  EXPECT_NEAR(first_result(program, "area"), M_PI * 15e-4, 1e-13);
  EXPECT_THAT(program.out, mentions("3 curves in mm"));
  EXPECT_EQ(program.err, "");
}

TEST(DrawnGeometry, UnnamedRegionsAreKeptWithAWarningOrLeftOut)
{
  const Scratch scratch;
  std::vector<std::string> entries = {"Geometry/Region points=ring: 15, 0",
                                      "Geometry/Drawing unit=m"};
  const Program kept = run_on_drawing(scratch, drawn_rings(), entries);
  EXPECT_NEAR(first_result(kept, "area"), 1600 * M_PI, 1e-7);
  EXPECT_THAT(kept.err, mentions("2 regions without a point"));
  entries.insert(entries.end(), {"Geometry/Unnamed regions=leave out",
                                 "Geometry/Z coordinates=0, 2", "Discretization/Degree=1"});
  EXPECT_NEAR(first_result(run_on_drawing(scratch, drawn_rings(), entries), "area"), 600 * M_PI,
              1e-7);
}

TEST(DrawnGeometry, AnOpenContourIsShownAndClosedByTheTolerance)
{
  const Scratch scratch;
  std::vector<std::string> entries = {"Geometry/Region points=a: 0.5, 0.5; b: 1.5, 0.5",
                                      "Problem/Coefficient=a: 1; b: 3",
                                      "Geometry/Boundary points=left: 0, 0.5; right: 2, 0.5",
                                      "Problem/Dirichlet=left: 0; right: 1", "Problem/Neumann=0"};
  const Program open = run_on_drawing(scratch, drawn_rooms(), entries, true);
  EXPECT_EQ(open.status, 2);
  EXPECT_THAT(open.err,
              mentions("lie in one region", "(1, 0.999) with a gap of 0.001", "check.html"));
  EXPECT_THAT(read_file(scratch.path / "output/check.html"), mentions("an open end at (1, 0.999)"));
  entries.emplace_back("Geometry/Tolerance=0.002");
  EXPECT_NEAR(first_result(run_on_drawing(scratch, drawn_rooms(), entries), "energy_norm"),
              std::sqrt(0.75), 1e-7);
}

TEST(DrawnGeometry, TheSidesOfASectorAreJoinedWithinTheTolerance)
{
  const Scratch scratch;
  const Program program = run_on_drawing(
      scratch,
      dxf_text("0 LINE 8 start 10 1 20 0 11 2 21 0 0 LINE 8 end 10 0 20 1 11 0 21 2.00002 "
               "0 LWPOLYLINE 8 rim 10 2 20 0 42 0.41421356237 10 0 20 2.00002 "
               "0 ARC 8 bore 10 0 20 0 40 1 50 0 51 90 0 CIRCLE 10 1.3 20 0.12 40 0.1"),
      {"Geometry/Antiperiodic=start: end", "Problem/Source=0",
       "Problem/Dirichlet=rim, bore: x^2 - y^2 + 2*x*y"});
  // |∇u|² = 8 r², which natural sides would not give.
  EXPECT_NEAR(std::pow(first_result(program, "energy_norm"), 2), 15 * M_PI, 5e-3);
}

TEST(DrawnGeometry, MisplacedPointsAndEntriesAreRefused)
{
  const Scratch scratch;
  for (const auto &[entry, message] : std::map<std::string, std::string>{
           {"Geometry/Region points=a: 50, 0", "lies in no closed region"},
           {"Geometry/Region points=a: 1, 2, 3", "is not a point"},
           {"Geometry/Region points=1, 2", "needs a name"},
           {"Geometry/Boundary points=rim: 0.04, 0", "from the nearest curve"},
           {"Geometry/Layers=bor", "bore"}}) {
    const Program program = run_on_drawing(scratch, drawn_rings(), {entry});
    EXPECT_EQ(program.status, 2) << entry;
    EXPECT_THAT(program.err, mentions(entry.substr(0, entry.find('=')), message));
  }
  EXPECT_THAT(run(scratch, {example("l_shape.prm"), "--set", "Geometry/Drawing unit=mm"}).err,
              mentions("Drawing unit", ".dxf"));
}

TEST(DrawnGeometry, AFileAloneCanBeChecked)
{
  const Scratch scratch;
  const std::string file = scratch.write("a.dxf", dxf_text("0 CIRCLE 8 <script> 10 0 20 0 40 1"));
  EXPECT_THAT(run(scratch, {"--check", file}).out, mentions("an area of 3.14159"));
  EXPECT_THAT(read_file(scratch.path / "output/check.html"),
              mentions("&lt;script&gt;", "Regions without a point"));
}

TEST(DrawnGeometry, TheCableExampleHasItsArea)
{
  const Scratch scratch;
  const Program program = run(scratch, {example("three_core_cable.prm"), "--threads", "1"});
  EXPECT_NEAR(first_result(program, "area"), M_PI * 4e-4, 1e-12);
  EXPECT_EQ(program.err, "");
}
