// The numbers that the programs in examples/ print, against closed forms.

#include <gmock/gmock.h>

#include "app/program.h"
#include "support/paths.h"

#include <cmath>
#include <sstream>

namespace
{
/// The printed values by their names. Each line of an example alternates names and numbers.
std::map<std::string, std::vector<double>>
figures_of(const std::string &name, const unsigned int n_ranks = 0,
           const std::vector<std::string> &arguments = {})
{
  const Scratch scratch;
  Program program(scratch, arguments, n_ranks,
                  std::filesystem::path(DEAL_IETI_EXAMPLES) / name / name);
  EXPECT_EQ(program.finish().status, 0) << program.err;
  std::map<std::string, std::vector<double>> figures;
  std::istringstream words(program.out);
  std::string word;
  for (double value = 0; words >> word >> value;)
    figures[word].push_back(value);
  return figures;
}
} // namespace

TEST(Example, poisson)
{
  // u = (1 - r²)/4 + (3/4) ln r / ln 2, and ∫|∇u|² = ∫u.
  const double energy = M_PI / 8 * (15 - 9 / std::log(2));
  const auto figures = figures_of("poisson", 0, {source_dir() / "examples/poisson/ring.xml"});
  EXPECT_NEAR(figures.at("energy_norm").at(3), std::sqrt(energy), 1e-8);
}

TEST(Example, l_shape)
{
  const auto figures = figures_of("l_shape", 3);
  const std::vector<double> &errors = figures.at("h1_error");
  const std::vector<double> &functions = figures.at("functions");
  EXPECT_GT(std::log(errors.at(5) / errors.at(9)) / std::log(functions.at(9) / functions.at(5)),
            0.9 * 3 / 2);
}

TEST(Example, heat_equation)
{
  const auto figures = figures_of("heat_equation", 2);
  for (unsigned int i = 0; i < 5; ++i) {
    double exact = 0;
    for (const auto &[order, zero] : {std::pair(0, 2.404825557695773), {2, 5.135622301840683}})
      exact +=
          std::cyl_bessel_j(order, zero / 2) * std::exp(-zero * zero * figures.at("time").at(i));
    EXPECT_NEAR(figures.at("u(0.5,0)").at(i), exact, 2e-5);
  }
}

TEST(Example, nonlinear_iron)
{
  const auto figures = figures_of("nonlinear_iron");
  const std::vector<double> &currents = figures.at("ampere_turns");
  for (unsigned int i = 0; i < 4; ++i) {
    EXPECT_NEAR(figures.at("circulation").at(i) / currents.at(i), 1, 0.01) << "Ampère's law";
    EXPECT_LE(figures.at("newton_steps").at(i), 20);
  }
  const std::vector<double> &flux = figures.at("B_in_core");
  EXPECT_LT(flux.at(3) / currents.at(3), 0.7 * flux.at(0) / currents.at(0)) << "saturation";
}

TEST(Example, neo_hookean)
{
  // In the box only the height stretches, by s(z) with P = (s - 1 / s) + 2 (s - 1) = -0.8 (1 - z).
  double height = 0;
  for (double z = 0.5e-4; z < 1; z += 1e-4) {
    const double b = 2 - 0.8 * (1 - z);
    height += 1e-4 * (b + std::sqrt(b * b + 12)) / 6;
  }
  const auto figures = figures_of("neo_hookean", 2);
  EXPECT_NEAR(figures.at("top_boxed").back(), height - 1, 1e-6);
  EXPECT_LT(figures.at("top_glued").back(), height - 1) << "free sides bulge";
  EXPECT_THAT(figures.at("floor"), testing::Each(testing::DoubleNear(0.8, 1e-6)));
  EXPECT_THAT(figures.at("newton_steps"), testing::Each(testing::Le(8)));
}

TEST(Example, fe_q_subdomains)
{
  const std::vector<double> errors = figures_of("fe_q_subdomains", 3).at("l2_error");
  EXPECT_NEAR(std::log2(errors.at(0) / errors.at(1)), 3, 0.05);
  EXPECT_NEAR(std::log2(errors.at(1) / errors.at(2)), 3, 0.05);
}

TEST(Example, fe_q_elasticity)
{
  const auto figures = figures_of("fe_q_elasticity", 3);
  EXPECT_NEAR(figures.at("tip_deflection").at(0), 0.001 * 4 * 4 / 2, 1e-8) << "κ L² / 2";
  EXPECT_LE(figures.at("iterations").at(0), 40);
}
