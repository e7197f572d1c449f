// The Elasticity section of a parameter file.

#include <gmock/gmock.h>

#include "program.h"

#include <cmath>

using testing::HasSubstr;

namespace
{
/// A bar of 2 × 1 in two patches, with E = 100 and ν = 1/4, and a probe in its far corner.
struct ElasticBar
{
  explicit ElasticBar(const std::vector<std::string> &entries, const unsigned int dimension = 2,
                      const unsigned int n_ranks = 0)
      : program(run(scratch, arguments(entries, dimension), n_ranks))
  {
  }

  std::vector<std::string> arguments(const std::vector<std::string> &entries,
                                     const unsigned int dimension) const
  {
    std::vector<std::string> all = {
        scratch.write("bar.prm", std::string("set Geometry/Shape = rectangles\n"
                                             "set Geometry/X coordinates = 0, 1, 2\n"
                                             "set Elasticity/Elastic modulus = 100\n"
                                             "set Elasticity/Poisson ratio = 0.25\n"
                                             "set Output/Formats = none\n") +
                                     (dimension == 2 ? "set Output/Points = 2, 1\n"
                                                     : "set Output/Points = 2, 1, 1\n"
                                                       "set Geometry/Z coordinates = 0, 1\n"))};
    for (const std::string &entry : entries)
      all.insert(all.end(),
                 {"--set", (entry.find('/') < entry.find('=') ? "" : "Elasticity/") + entry});
    return all;
  }

  void expect(const std::map<std::string, double> &values) const
  {
    ASSERT_EQ(program.status, 0) << program.err;
    const auto probe = read_csv(scratch.path / "output/probes.csv").at(0);
    std::map<std::string, std::string> cells(probe.begin(), probe.end());
    for (const auto &row : read_csv(scratch.path / "output/elasticity.csv"))
      cells[row.at("quantity") + " " + row.at("region")] = row.at("value");
    cells["energy_norm"] = program.results.back().at("energy_norm");
    for (const auto &[name, value] : values)
      EXPECT_NEAR(std::stod(cells.at(name)), value, name[0] == 'u' ? 1e-8 : 1e-5) << name;
  }

  Scratch scratch;
  Program program;
};
} // namespace

TEST(ElasticEntries, ABarOnRollersStretches)
{
  const std::vector<std::string> pulled = {"Displacement=left: 0, free; bottom: free, 0",
                                           "Traction=right: 4, 0"};
  ElasticBar(pulled).expect({{"u_x", 0.075},
                             {"u_y", -0.0125},
                             {"s_xx", 4},
                             {"s_yy", 0},
                             {"s_zz", 1},
                             {"s_xy", 0},
                             {"von_mises", std::sqrt(13)},
                             {"energy_norm", std::sqrt(0.3)},
                             {"reaction x left", -4},
                             {"reaction y bottom", 0}});
  ElasticBar({pulled[0], pulled[1], "Plane=stress", "Elastic modulus=0: 100; 1: 200",
              "Poisson ratio=0: 0.25; 1: 0.5"})
      .expect({{"u_x", 0.06}, {"u_y", -0.01}, {"s_zz", 0}, {"von_mises", 4}});
}

TEST(ElasticEntries, EachShearHasItsColumn)
{
  ElasticBar({"Displacement=0.01*y, 0.02*z, 0.03*x"}, 3, 2)
      .expect({{"u_x", 0.01},
               {"u_y", 0.02},
               {"u_z", 0.06},
               {"s_xy", 0.4},
               {"s_yz", 0.8},
               {"s_xz", 1.2},
               {"s_zz", 0},
               {"von_mises", 0.4 * std::sqrt(42)}});
}

TEST(ElasticEntries, AColumnBearsItsWeight)
{
  ElasticBar({"Poisson ratio=0", "Body force=1: -3, 0", "Displacement=left: 0, 0"})
      .expect({{"u_x", -0.045}, {"s_xx", 0}, {"reaction x left", 3}, {"reaction x right", 0}});
}

TEST(ElasticEntries, ALinearTemperatureBendsWithoutStress)
{
  // u = α (x y, (y² - x²) / 2).
  ElasticBar({"Plane=stress", "Thermal expansion=1e-2", "Temperature=20 + y",
              "Reference temperature=20", "Displacement=left: 0, 1e-2*y^2/2"})
      .expect({{"u_x", 0.02}, {"u_y", -0.015}, {"von_mises", 0}, {"energy_norm", 0}});
}

TEST(ElasticEntries, AFreeBodyWithBalancedLoadsIsSolvedAndSaysSo)
{
  const ElasticBar squeezed({"Pressure=2"}, 3, 2);
  squeezed.expect({{"u_x", -0.01}, {"u_y", -0.005}, {"u_z", -0.005}, {"s_yy", -2}});
  EXPECT_THAT(squeezed.program.err, HasSubstr("removed"));

  const ElasticBar heated({"Plane=stress", "Thermal expansion=1e-3", "Temperature=10"});
  heated.expect({{"u_x", 0.01}, {"u_y", 0.005}, {"von_mises", 0}});

  const ElasticBar sliding({"Plane=stress", "Displacement=left: 0, free", "Traction=right: 4, 0"});
  sliding.expect({{"u_x", 0.08}, {"u_y", -0.005}, {"reaction x left", -4}});
  EXPECT_THAT(sliding.program.err, HasSubstr("along y"));
}

TEST(ElasticEntries, MistakesAreRefusedWithTheirCause)
{
  const std::string clamp = "Displacement=left: 0, 0";
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"Displacement=left: 0, free", "Body force=0, -1"}, "along y"},
      {{"Traction=left: 0, -1; right: 0, 1"}, "rotation"},
      {{"Displacement=left: free, 0; bottom: 0, free", "Traction=right: 0, 1"}, "rotation"},
      {{"Displacement=left: 0, 0, 0"}, "not a vector of 2 components"},
      {{clamp, "Body force=free, 1"}, "belongs in Elasticity/Displacement"},
      {{clamp, "Poisson ratio=0.5"}, "Elasticity/Poisson ratio"},
      {{clamp, "Elastic modulus=0: 1"}, "patch 1 has no value"},
      {{clamp, "Elastic modulus=1 - x"}, "Elasticity/Elastic modulus"},
      {{clamp, "Temperature=1"}, "Thermal expansion"},
      {{clamp, "Pressure=top: sqrt(x - 1)"}, "Elasticity/Pressure"},
      {{clamp, "Problem/Source=1"}, "use Elasticity/Body force"}};
  for (const auto &[entries, cause] : cases) {
    const ElasticBar bar(entries);
    EXPECT_EQ(bar.program.status, 2) << entries.back();
    EXPECT_THAT(bar.program.err, HasSubstr(cause));
  }
}

TEST(ElasticEntries, TheReportShowsTheDeformedShape)
{
  for (const unsigned int dimension : {2, 3}) {
    const ElasticBar bar({"Displacement=left: 0", "Pressure=top: 1", "Output/Formats=html"},
                         dimension);
    bar.expect({{"reaction y left", 2}});
    EXPECT_EQ(occurrences(read_file(bar.scratch.path / "output/report.html"),
                          "Von Mises stress on the deformed shape"),
              dimension - 1);
  }
}
