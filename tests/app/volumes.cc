// The program on volumes: closed forms, its files and its refusals.

#include <gmock/gmock.h>

#include "program.h"

#include <array>
#include <cmath>
#include <regex>

using testing::HasSubstr;

namespace
{
/// Two boxes side by side, of 1 x 1 x 2 in all.
const std::string two_boxes = "set Geometry/Shape = rectangles\n"
                              "set Geometry/X coordinates = 0, 0.3, 1\n"
                              "set Geometry/Z coordinates = 0, 2\n";

double last_energy(const Program &program)
{
  return std::pow(std::stod(program.results.at(program.results.size() - 1).at("energy_norm")), 2);
}
} // namespace

TEST(Volumes, ProbesAndLinesReproduceAPolynomial)
{
  const Scratch scratch;
  const std::string file = scratch.write("a.prm", two_boxes + R"(
    set Discretization/Degree = 2
    set Problem/Coefficient = 1 + z
    set Problem/Source = -(2 + 4*z)*x*y
    set Problem/Dirichlet = x * y * z^2
    set Problem/Exact solution = x * y * z^2
    set Problem/Neumann = front: 12*x*y; right: (1 + z) * y * z^2
    set Output/Points = 0.5, 0.8, 1.5; (0.5, 0.5, 3)
    set Output/Line = 0, 0, 0; 1, 1, 2
    set Output/Line points = 5
    set Output/Formats = gismo, vtu, html)");
  const Program program = run(scratch, {file});
  ASSERT_EQ(program.status, 0) << program.err;
  EXPECT_NEAR(std::stod(program.results.at(0).at("area")), 2, 1e-12);
  EXPECT_LT(std::stod(program.results.at(0).at("h1_error")), 1e-6);
  const Rows probes = read_csv(scratch.path / "output/probes.csv");
  const std::map<std::string, double> expected = {{"z", 1.5},       {"u", 0.9},     {"du_dx", 1.8},
                                                  {"du_dy", 1.125}, {"du_dz", 1.2}, {"patch", 1}};
  for (const auto &[column, value] : expected)
    EXPECT_NEAR(std::stod(probes.at(0).at(column)), value, 1e-6) << column;
  EXPECT_EQ(probes.at(1).at("du_dz"), "");
  EXPECT_THAT(program.err, HasSubstr("1 point outside"));
  EXPECT_NEAR(std::stod(read_csv(scratch.path / "output/line.csv").at(2).at("u")), 0.25, 1e-6);
  EXPECT_THAT(read_file(scratch.path / "output/solution-000.vtu"), HasSubstr("Name=\"flux\""));

  const Program again =
      run(scratch, {"--check", scratch.write("b.prm", "set Geometry/File = output/solution.xml")});
  EXPECT_THAT(again.out, HasSubstr("with a volume of 2\n")) << again.err;
}

TEST(Volumes, AreCheckedWithoutSolving)
{
  const Scratch scratch;
  const Program program = run(scratch, {"--check", example("pipe_elbow.prm")});
  EXPECT_EQ(program.status, 0) << program.err;
  EXPECT_THAT(program.out, HasSubstr("Boundary bore: 4 faces\n"));
  EXPECT_THAT(read_file(scratch.path / "output/check.html"), HasSubstr("jacket"));
}

TEST(Volumes, RefusePlanarInputByItsEntry)
{
  const Scratch scratch;
  const std::string file = scratch.write("a.prm", two_boxes);
  const std::vector<std::array<std::string, 2>> cases = {
      {"Magnetostatics/Ampere-turns=1: 5", "Magnetostatics/Ampere-turns: magnetostatics is planar"},
      {"Output/Points=0.5, 0.5", "Output/Points: \"0.5, 0.5\" is not a point of a volume"},
      {"Problem/Coefficient=1.9 - z", "positive"}};
  for (const auto &[assignment, cause] : cases) {
    const Program program = run(scratch, {file, "--set", assignment});
    EXPECT_EQ(program.status, 2);
    EXPECT_THAT(program.err, HasSubstr(cause));
  }
}

TEST(Volumes, ASkeletonThatCannotFitIsRefusedWithAMeshThatWould)
{
  const Scratch scratch;
  const std::string file =
      scratch.write("a.prm", two_boxes + "set Geometry/Aspect ratio limit = 0");
  // A dense skeleton of 6 million functions takes 300 TB.
  const Program refused = run(scratch, {file, "--set", "Discretization/Knot spans=1000"});
  ASSERT_EQ(refused.status, 2) << refused.err;
  std::smatch advice;
  ASSERT_TRUE(std::regex_search(
      refused.err, advice,
      std::regex("(Geometry/Splits = [0-9]+) and (Discretization/Knot spans = [0-9]+)")))
      << refused.err;
  const Program checked = run(scratch, {"--check", file, "--set", advice[1], "--set", advice[2]});
  EXPECT_EQ(checked.status, 0) << checked.err;
}

TEST(Volumes, TheElbowLosesHeatBetweenTwoBounds)
{
  const Scratch scratch;
  const Program program = run(scratch, {example("pipe_elbow.prm"), "--set", "Output/Formats=none"});
  ASSERT_EQ(program.status, 0) << program.err;
  EXPECT_NEAR(std::stod(program.results.at(0).at("area")),
              M_PI * (0.08 * 0.08 - 0.04 * 0.04) * 0.15 * M_PI / 2, 1e-12);
  // A temperature that depends on the distance r from the centre line alone has too much energy,
  // and a flux that runs straight through the wall too little. At the angle t around the pipe, a
  // layer resists by ∫ dr / (ν r (R + r cos t)).
  const auto conductance = [](const double cosine) {
    const auto primitive = [cosine](const double r) { return std::log(r / (0.15 + r * cosine)); };
    return 0.15 * M_PI * M_PI /
           ((primitive(0.05) - primitive(0.04)) / 50 + (primitive(0.08) - primitive(0.05)) / 0.04);
  };
  double least = 0;
  for (unsigned int i = 0; i < 64; ++i)
    least += conductance(std::cos(i * M_PI / 32)) / 64;
  EXPECT_GT(last_energy(program), 130 * 130 * least);
  EXPECT_LT(last_energy(program), 130 * 130 * conductance(0));
}

TEST(LongVolumes, TheFicheraCornerReachesItsLimit)
{
  const Scratch scratch;
  const Program program = run(scratch, {example("fichera.prm"), "--set", "Output/Formats=none"});
  ASSERT_EQ(program.status, 0) << program.err;
  EXPECT_NEAR(last_energy(program), 0.39797, 1e-4 * 0.39797);
  for (const auto &cycle : program.results)
    EXPECT_LE(std::stoi(cycle.at("iterations")), 40);
}
