// The entries of diffusion beside the scalar coefficient, against closed forms.

#include <gmock/gmock.h>

#include "program.h"

#include <cmath>

using testing::HasSubstr;

namespace
{
/// Runs on the unit square in two patches, unless the entries say otherwise.
Program run_heat(const Scratch &scratch, const std::vector<std::string> &entries,
                 const unsigned int n_ranks = 0)
{
  std::vector<std::string> arguments = {
      scratch.write(
          "heat.prm",
          "subsection Geometry\nset Shape = rectangles\nset X coordinates = 0, 0.5, 1\nend\n"
          "subsection Output\nset Formats = none\nset Fluxes = true\nend\n"),
      "--threads", "1"};
  for (const std::string &entry : entries)
    arguments.insert(arguments.end(), {"--set", entry});
  return run(scratch, arguments, n_ranks);
}

double flux_through(const Scratch &scratch, const std::string &name)
{
  for (const auto &row : read_csv(scratch.path / "output/diffusion.csv"))
    if (row.at("quantity") == "inward flux" && row.at("region") == name)
      return std::stod(row.at("value"));
  return std::nan("");
}

double l2_error_of(const Program &program)
{
  EXPECT_EQ(program.status, 0) << program.err;
  return program.results.empty() ? std::nan("") : std::stod(program.results.back().at("l2_error"));
}
} // namespace

TEST(Heat, AnInsulatedPipeLosesWhatItsResistancesAllow)
{
  const Scratch scratch;
  const Program program = run(scratch, {example("insulated_pipe.prm")}, 2);
  ASSERT_EQ(program.status, 0) << program.err;
  const double resistance = (1 / (500 * 0.02) + std::log(0.025 / 0.02) / 45 +
                             std::log(0.06 / 0.025) / 0.04 + 1 / (10 * 0.06)) /
                            (2 * M_PI * 0.1);
  EXPECT_NEAR(flux_through(scratch, "left") * resistance, 130, 1e-4);
  EXPECT_NEAR(flux_through(scratch, "right") * resistance, -130, 1e-4);
  EXPECT_THAT(program.out, HasSubstr("inward flux through left = "));
}

TEST(Heat, EachSpellingOfATensorGivesItsFlux)
{
  const Scratch scratch;
  for (const std::string tensor :
       {"2, 3, 0.5", "2, 0.5, 0.5, 3", "((2, 0.5), (0.5, 3))", "0-1: (1) + (1), max(1, 3), 1/2"}) {
    ASSERT_EQ(run_heat(scratch, {"Problem/Tensor=" + tensor, "Problem/Coefficient=10",
                                 "Problem/Dirichlet=x + 2*y", "Output/Points=0.3, 0.3"})
                  .status,
              0)
        << tensor;
    EXPECT_NEAR(flux_through(scratch, "right"), 30, 1e-6) << tensor;
    EXPECT_NEAR(flux_through(scratch, "top"), 65, 1e-6) << tensor;
    EXPECT_NEAR(std::stod(read_csv(scratch.path / "output/probes.csv").at(0).at("flux_y")), -65,
                1e-5);
  }
  ASSERT_EQ(
      run_heat(scratch, {"Geometry/Z coordinates=0, 1", "Problem/Tensor=2, 3, 4, 0.1, 0.2, 0.3",
                         "Problem/Dirichlet=z", "Discretization/Degree=1"})
          .status,
      0);
  EXPECT_NEAR(flux_through(scratch, "right"), 0.3, 1e-6);
  EXPECT_NEAR(flux_through(scratch, "top"), 0.2, 1e-6);
  EXPECT_NEAR(flux_through(scratch, "front"), 4, 1e-6);
}

TEST(Heat, ACoefficientMayUseTheSolutionUnlessAConstantHidesIt)
{
  const Scratch scratch;
  const std::vector<std::string> wall = {"Problem/Dirichlet=left: 0; right: 1", "Problem/Neumann=0",
                                         "Output/Formats=vtu, html"};
  for (const auto &[entries, flux] : std::vector<std::pair<std::vector<std::string>, double>>{
           {{"Problem/Coefficient=1 + u"}, 1.5},
           {{"Problem/Coefficient=1 + u", "Problem/Constants=U=3"}, 4},
           {{"Problem/Coefficient=a > 0 ? 1 + u : 2", "Problem/Constants=a=0"}, 2},
           {{"Problem/Coefficient=0: 1; 1: 6 * grad_u"}, 1.5},
           {{"Problem/Coefficient=tanh(grad_u) / grad_u"}, std::tanh(1)}}) {
    std::vector<std::string> all = wall;
    all.insert(all.end(), entries.begin(), entries.end());
    const Program program = run_heat(scratch, all);
    ASSERT_EQ(program.status, 0) << entries[0] << program.err;
    EXPECT_NEAR(flux_through(scratch, "right"), flux, 1e-6) << entries[0];
  }
}

TEST(Heat, PeriodicSidesCarryAWave)
{
  const Scratch scratch;
  const std::string u = "sin(2*pi*x + 1) * cos(pi*y + 2)";
  EXPECT_LT(
      l2_error_of(run_heat(scratch,
                           {"Geometry/Periodic=left: right", "Geometry/Antiperiodic=bottom, top",
                            "Discretization/Degree=5", "Problem/Reaction=2",
                            "Problem/Exact solution=" + u, "Problem/Source=(5*pi^2 + 2) * " + u},
                           2)),
      1e-6);
  EXPECT_NEAR(flux_through(scratch, "right"), -4 * std::cos(1) * std::sin(2), 1e-4);
  EXPECT_LT(l2_error_of(run_heat(scratch, {"Geometry/Z coordinates=0, 0.5, 1",
                                           "Geometry/Antiperiodic=back: front", "Problem/Neumann=0",
                                           "Problem/Exact solution=sin(pi*z + 1)",
                                           "Problem/Source=pi^2 * sin(pi*z + 1)"})),
            1e-4);
}

TEST(Heat, PeriodicSidesHoldForEachPhysics)
{
  // Both are endless layers, whose solution is y (1 - y) / 2 times the load over the stiffness.
  const Scratch scratch;
  EXPECT_LT(l2_error_of(run_heat(
                scratch, {"Geometry/Periodic=left: right", "Elasticity/Elastic modulus=2.6",
                          "Elasticity/Body force=1, 0", "Elasticity/Displacement=bottom, top: 0, 0",
                          "Elasticity/Exact displacement=y*(1-y)/2, 0"})),
            1e-8);
  EXPECT_LT(l2_error_of(run_heat(scratch, {"Geometry/Periodic=left: right",
                                           "Magnetostatics/Current density=1e7",
                                           "Problem/Exact solution=2*pi*y*(1-y)"})),
            1e-7);
}

TEST(Heat, ADefaultTakesOnlySidesThatNoListNames)
{
  // u = 2 + x has the flux 1 = 2 (3.5 - 3) at x = 1.
  const Scratch scratch;
  EXPECT_LT(
      l2_error_of(run_heat(scratch, {"Problem/Dirichlet=bottom, top: 2 + x", "Problem/Neumann=-1",
                                     "Problem/Robin coefficient=right: 2",
                                     "Problem/Ambient value=3.5", "Problem/Exact solution=2 + x"})),
      1e-7);
  EXPECT_LT(
      l2_error_of(run_heat(scratch, {"Problem/Dirichlet=left: 2", "Problem/Neumann=bottom, top: 0",
                                     "Problem/Robin coefficient=2", "Problem/Ambient value=3.5",
                                     "Problem/Exact solution=2 + x"})),
      1e-7);
}

TEST(Heat, ConditionsWithoutEffectGetAWarning)
{
  const Scratch scratch;
  EXPECT_THAT(run_heat(scratch, {"Problem/Symmetry=axisymmetric", "Problem/Dirichlet=left: 1"}).err,
              HasSubstr("on the axis"));
  EXPECT_THAT(run_heat(scratch, {"Geometry/Periodic=left: right", "Problem/Dirichlet=left: 1"}).err,
              HasSubstr("has periodic sides"));
}

TEST(Heat, BadInputIsRefusedWithItsEntryAndCause)
{
  const Scratch scratch;
  for (const auto &[entries, words] : std::vector<std::pair<std::vector<std::string>, std::string>>{
           {{"Problem/Tensor=1, 1, 2"}, "not positive definite"},
           {{"Problem/Tensor=1, 0.1, 0.2, 1"}, "not symmetric"},
           {{"Problem/Tensor=1, 1, 1, 0, 0, 0"}, "is not a tensor in 2 dimensions"},
           {{"Problem/Tensor=1,, 2"}, "is missing"},
           {{"Problem/Tensor=1, 2", "Problem/Coefficient=1 + grad_u"}, "no symmetric derivative"},
           {{"Problem/Reaction=0.99 - x"}, "not negative"},
           {{"Problem/Reaction=u"}, "only the coefficient"},
           {{"Problem/Reaction=1", "Magnetostatics/Current density=1"}, "is for diffusion"},
           {{"Problem/Reaction=1", "Elasticity/Elastic modulus=1"}, "one physics"},
           {{"Problem/Robin coefficient=top: -1"}, "not negative"},
           {{"Problem/Ambient value=top: 20"}, "no side of"},
           {{"Problem/Coefficient=u - 1"}, "for u = 0"},
           {{"Problem/Symmetry=axisymmetric", "Geometry/X coordinates=-1, 1"}, "x ≥ 0"},
           {{"Problem/Symmetry=axisymmetric", "Geometry/Z coordinates=0, 1"}, "is a volume"},
           {{"Geometry/Periodic=left"}, "is not a pair"},
           {{"Geometry/Periodic=left: rihgt"}, "right"},
           {{"Geometry/Periodic=left: top", "Geometry/Y coordinates=0, 2"},
            "no translation or rotation"},
           {{"Geometry/Antiperiodic=left: right", "Geometry/Periodic=left: right"}, "given twice"},
           {{"Geometry/Periodic=left: right", "Problem/Symmetry=axisymmetric"},
            "different radii"}}) {
    const Program program = run_heat(scratch, entries);
    EXPECT_EQ(program.status, 2) << entries[0];
    EXPECT_THAT(program.err, HasSubstr(words));
    EXPECT_THAT(program.err, HasSubstr(entries[0].substr(0, entries[0].find('='))));
  }
}
