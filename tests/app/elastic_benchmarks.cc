// The shipped elastic bodies, to 0.1% in displacement and 0.5% in stress.

#include <gmock/gmock.h>

#include "program.h"

#include <cmath>
#include <functional>

namespace
{
/// The tables that a shipped parameter file gives as it stands.
struct ShippedBody
{
  explicit ShippedBody(const std::string &name)
  {
    const Scratch scratch;
    const Program program = run(scratch, {example(name + ".prm"), "--set", "Output/Formats=none"});
    EXPECT_EQ(program.status, 0);
    EXPECT_EQ(program.err, "");
    for (const auto &result : program.results)
      EXPECT_LE(std::stoi(result.at("iterations")), 40);
    probes = read_csv(scratch.path / "output/probes.csv");
    line = read_csv(scratch.path / "output/line.csv");
    for (const auto &row : read_csv(scratch.path / "output/elasticity.csv"))
      forces[row.at("quantity") + " on " + row.at("region")] = std::stod(row.at("value"));
  }

  double probe(const unsigned int i, const std::string &column) const
  {
    return std::stod(probes.at(i).at(column));
  }

  /// The error of a value is relative to that value, or to `scale` if the value is smaller.
  void expect_on_line(const std::string &column, const std::function<double(double)> &exact,
                      const double scale = 0) const
  {
    ASSERT_EQ(line.size(), 101U);
    for (const auto &row : line) {
      const double r = std::hypot(std::stod(row.at("x")), std::stod(row.at("y")));
      EXPECT_NEAR(std::stod(row.at(column)), exact(r),
                  (column[0] == 'u' ? 1e-3 : 5e-3) * std::max(std::abs(exact(r)), scale))
          << column << " at " << r;
    }
  }

  Rows probes;
  Rows line;
  std::map<std::string, double> forces;
};
} // namespace

TEST(ElasticBenchmarks, CooksMembrane)
{
  const ShippedBody cook("cook");
  EXPECT_NEAR(cook.probe(0, "u_y") / 23.97, 1, 1e-3);
  EXPECT_NEAR(cook.forces.at("reaction y on wall"), -1, 1e-6);
  EXPECT_NEAR(cook.forces.at("reaction x on wall"), 0, 1e-6);
}

TEST(ElasticBenchmarks, NafemsLE1)
{
  const ShippedBody membrane("nafems_le1");
  EXPECT_NEAR(membrane.probe(0, "s_yy") / 92.7e6, 1, 5e-3);
  EXPECT_NEAR(membrane.forces.at("reaction x on y axis") / (-10e6 * 2.75), 1, 1e-6);
  EXPECT_NEAR(membrane.forces.at("reaction y on x axis") / (-10e6 * 3.25), 1, 1e-6);
}

TEST(ElasticBenchmarks, LamesCylinder)
{
  const ShippedBody tube("lame_cylinder");
  const double mean = 100. / 3;
  const auto decay = [](const double r) { return std::pow(200 / r, 2); };
  tube.expect_on_line("u_x", [&](auto r) { return 1.3 / 210e3 * mean * r * (0.4 + decay(r)); });
  tube.expect_on_line(
      "s_xx", [&](auto r) { return mean * (1 - decay(r)); }, mean);
  tube.expect_on_line("s_yy", [&](auto r) { return mean * (1 + decay(r)); });
  tube.expect_on_line("s_zz", [&](auto) { return 0.6 * mean; });
  tube.expect_on_line("von_mises",
                      [&](auto r) { return mean * std::sqrt(3 * decay(r) * decay(r) + 0.16); });
  EXPECT_NEAR(tube.forces.at("reaction y on start"), -100 * 100, 1e-2);
}

TEST(ElasticBenchmarks, LamesSphere)
{
  const ShippedBody sphere("lame_sphere");
  const auto decay = [](const double r) { return std::pow(2 / r, 3); };
  const auto displacement = [&](const double r) { return r * (0.4 + 0.65 * decay(r)) / 7000; };
  const auto hoop = [&](const double r) { return (1 + decay(r) / 2) / 7; };
  sphere.expect_on_line("u_x", displacement);
  sphere.expect_on_line(
      "s_xx", [&](auto r) { return (1 - decay(r)) / 7; }, hoop(2));
  sphere.expect_on_line("s_yy", hoop);
  sphere.expect_on_line("s_zz", hoop);
  sphere.expect_on_line("von_mises", [&](auto r) { return 1.5 * decay(r) / 7; });
  // The map is singular at the pole.
  EXPECT_NEAR(sphere.probe(0, "u_z") / displacement(1), 1, 1e-3);
  EXPECT_NEAR(sphere.probe(0, "s_xx") / hoop(1), 1, 5e-3);
  EXPECT_NEAR(sphere.probe(0, "s_zz"), -1, 5e-3);
  EXPECT_NEAR(sphere.forces.at("reaction z on z plane"), -M_PI / 4, 1e-6);
}

TEST(ElasticBenchmarks, KirschsPlate)
{
  const ShippedBody plate("kirsch");
  EXPECT_NEAR(plate.probe(0, "u_x") / 3e-4, 1, 1e-3);
  EXPECT_NEAR(plate.probe(0, "s_yy") / -10, 1, 5e-3);
  EXPECT_NEAR(plate.probe(1, "s_xx") / 30, 1, 5e-3);
  plate.expect_on_line("s_xx", [](auto r) { return 10 + 5 / (r * r) + 15 / std::pow(r, 4); });
  plate.expect_on_line(
      "s_yy", [](auto r) { return 15 / (r * r) - 15 / std::pow(r, 4); }, 10);
  plate.expect_on_line("u_y",
                       [](auto r) { return -1e-4 * (0.3 * r + 1.35 / r - 0.65 / std::pow(r, 3)); });
}
