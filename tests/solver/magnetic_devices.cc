// Circuits, boundary conditions, bodies of revolution and forces, against closed forms.

#include <gmock/gmock.h>

#include "magnetic_model.h"

#include <deal.IETI/base/exceptions.h>

using namespace dealieti;
using testing::HasSubstr;

namespace
{
/// A magnet of radius 1 at the origin, whose H_c of 1 MA/m points along x.
FemmText magnet_disc()
{
  FemmText text;
  text.circle(0, 0, 1);
  text.label(0, 0, {text.material("magnet", {{"H_c", 1e6}})});
  return text;
}

void add_half_disc(FemmText &text, const double z, const double radius, const int side)
{
  text.arc(0, z, radius, -90, 90, side);
  text.line(0, z - radius, 0, z + radius);
}
} // namespace

TEST(MagneticCircuits, EachLabelInSeriesCarriesItsTurns)
{
  FemmText text;
  text.header = {{"LengthUnits", "mils"}, {"Depth", "1000"}};
  text.circle(0, 0, 1);
  text.circle(0, 0, 2);
  text.circle(0, 0, 3, 1);
  text.label(0, 0, {text.material("copper", {{"J_re", 77}}), text.circuit("a", 2), -10});
  text.label(0, 1.5, {});
  text.label(0, 2.5, {1, text.circuit("A", 0), 5});
  const MagneticIntegrals integrals = SolvedModel(text).integrals();
  const double unit = 0.0254 * mu_0 / (2 * M_PI);
  EXPECT_THAT(integrals.flux_linkage(0).value_or(0),
              relatively_near(200 * unit * (0.25 + std::log(3.)), 1e-5));
  const double mean_logarithm = 0.5 - 0.8 * std::log(1.5);
  EXPECT_THAT(integrals.flux_linkage(1).value_or(0),
              relatively_near(-100 * unit * mean_logarithm, 1e-5));
}

TEST(MagneticCircuits, ParallelConductorsShareByTheirConductance)
{
  for (const double sigma : {0., 10.}) {
    FemmText text;
    text.box(0, 0, 1, 1);
    text.box(1, 0, 3, 1, {0, 1, 0, 0});
    const int circuit = text.circuit("pair", 21, false);
    text.label(0.5, 0.5, {text.material("poor", {{"Sigma", sigma}}), circuit, -1});
    text.label(2, 0.5, {text.material("good", {{"Sigma", 3 * sigma}}), circuit});
    const SolvedModel solved(text);
    const double first = sigma > 0 ? 3 : 7;
    const double energy = mu_0 / 6 * (first * first + 2 * (first * first + 21 * first + 21 * 21));
    EXPECT_THAT(solved.at(1, 0.5, "H_y"), relatively_near(first, 1e-7));
    EXPECT_THAT(solved.integrals().flux_linkage(0).value_or(0),
                relatively_near(2 * energy / 21, 1e-8));
  }
}

TEST(MagneticCircuits, TheCurrentInASolidTubeFallsWithTheRadius)
{
  FemmText text;
  text.header["ProblemType"] = "axisymmetric";
  text.box(0, 0, 1, 1);
  text.box(1, 0, 2, 1);
  text.label(0.5, 0.5, {});
  text.label(1.5, 0.5, {text.material("copper", {{"Sigma", 58}}), text.circuit("tube", 5)});
  const SolvedModel solved(text, 1e-8);
  EXPECT_THAT(solved.at(1.5, 0.3, "H_y"), relatively_near(5 * std::log2(2 / 1.5), 1e-3));
  EXPECT_THAT(solved.at(0, 0.3, "B_y"), relatively_near(5 * mu_0, 1e-5));
  EXPECT_THAT(solved.at(0.5, 0.3, "A"), relatively_near(5 * mu_0 / 4, 1e-6));
}

TEST(ParallelMagneticCircuits, APointCurrentPullsAtAConductor)
{
  FemmText text;
  text.circle(0, 0, 4, 1);
  text.circle(2, 0, 0.5);
  text.point(0, 0, {{"I_re", 100}});
  text.label(0, 2, {});
  text.label(2, 0, {text.material("copper"), text.circuit("bar", 30)});
  const SolvedModel solved(text, 1e-5);
  // The shell acts as an opposite current at x = 8.
  const double unit = mu_0 / (2 * M_PI);
  EXPECT_THAT(solved.force("copper").force[0].value_or(0),
              relatively_near(-unit * 30 * (100. / 2 + 30. / 6), 1e-4));
  // Close to the wire the error goes with the root of the tolerance.
  for (const auto &[r, tolerance] : {std::pair(0.1, 1e-2), std::pair(1., 1e-4)})
    EXPECT_THAT(
        solved.at(-r, 0, "A"),
        relatively_near(unit * (100 * std::log(4 / r) + 30 * std::log((8 + r) / (2 + r) / 2)),
                        tolerance));
  EXPECT_LT(solved.last.energy_error.value_or(1), 1e-5);
  EXPECT_TRUE(solved.integrals().touch_point_current(solved.region("air")));
  EXPECT_THAT(solved.warnings(), HasSubstr("infinite"));
}

TEST(MagneticBoundaries, AMixedConditionOpensADipoleToSpace)
{
  FemmText text = magnet_disc();
  text.circle(0, 0, 2, text.boundary("open", {{"BdryType", 2}, {"c0", 1 / (2 * mu_0)}}));
  text.label(0, 1.5, {});
  EXPECT_THAT(SolvedModel(text).at(0.1, 0.2, "B_x"), relatively_near(mu_0 * 1e6 / 2, 1e-3));
}

TEST(ParallelMagneticBoundaries, AMixedConditionInsideCountsTwice)
{
  FemmText text;
  text.box(0, 0, 3, 1);
  text.line(1, 0, 1, 1, text.boundary("sheet", {{"BdryType", 2}, {"c0", 1 / mu_0}, {"c1", -4}}));
  text.line(3, 0, 3, 1, text.boundary("end", {{"BdryType", 2}, {"c1", -6}}));
  text.label(0.5, 0.5, {1, 0, 1, 0, 0, 2});
  const SolvedModel solved(text);
  // The sheet takes up the current of the end: 2 (c0 A + c1) = 6.
  EXPECT_THAT(solved.at(0.5, 0.5, "A"), relatively_near(7 * mu_0, 1e-7));
  EXPECT_THAT(solved.at(2, 0.5, "H_y"), relatively_near(-6, 1e-7));
  EXPECT_EQ(solved.last.cycle, 0);
}

TEST(MagneticBoundaries, APrescribedPotentialMayBePolarAndInside)
{
  FemmText text;
  text.header = {{"LengthUnits", "millimeters"}, {"Coordinates", "polar"}};
  text.circle(0, 0, 2, text.boundary("rim", {{"A_0", 1}, {"A_1", 3}, {"Phi", 60}}));
  text.circle(0, 0, 1, 1);
  text.label(0, 0, {1, 0, 1, 0, 0, 2});
  EXPECT_THAT(SolvedModel(text).at(0, 0.0015, "A"), relatively_near(3.5 * std::log2(1.5), 1e-4));
}

TEST(ParallelMagneticBoundaries, TwoDiscsAreThePlaneAndAPointSettlesTheConstant)
{
  FemmText text = magnet_disc();
  for (const double from : {0., 180.}) {
    const int side = text.boundary("half " + std::to_string(from), {{"BdryType", 4}});
    text.arc(0, 0, 2, from, from + 180, side);
    text.arc(5, 0, 1, from, from + 180, side);
  }
  text.label(0, 1.5, {1, 0, 1, 0, 0, 2});
  text.point(5, 0, {{"A_re", 3}});
  const SolvedModel solved(text);
  EXPECT_THAT(solved.at(0.3, 0.5, "A"), relatively_near(3 + mu_0 * 1e6 / 4, 1e-5));
  EXPECT_EQ(solved.warnings(), "");
}

TEST(MagneticBoundaries, AnAntiperiodicHalfIsTheWhole)
{
  FemmText text;
  const int inner = text.boundary("inner", {{"BdryType", 5}});
  const int outer = text.boundary("outer", {{"BdryType", 5}});
  text.arc(0, 0, 1, 0, 180);
  text.arc(0, 0, 2, 0, 180);
  for (const double sign : {-1., 1.}) {
    text.line(0, 0, sign, 0, inner);
    text.line(sign, 0, 2 * sign, 0, outer);
  }
  text.label(0, 0.5, {text.material("magnet", {{"H_c", 1e6}}), 0, 1, 60});
  text.label(0, 1.5, {});
  EXPECT_THAT(SolvedModel(text).at(0.1, 0.4, "B_x"), relatively_near(mu_0 * 1e6 / 4 * 1.25, 1e-3));
}

TEST(MagneticBoundaries, WithNothingFixedTheCurrentsMustCancel)
{
  FemmText text;
  text.box(0, 0, 1, 1);
  text.box(1, 0, 2, 1);
  text.label(0.5, 0.5, {1, text.circuit("go", 3)});
  FemmText unbalanced = text;
  text.label(1.5, 0.5, {1, text.circuit("back", -3)});
  const MagneticIntegrals integrals = SolvedModel(text).integrals();
  EXPECT_THAT(integrals.stored_energy(), relatively_near(3 * mu_0, 1e-8));
  EXPECT_FALSE(integrals.flux_linkage(0));

  unbalanced.label(1.5, 0.5, {});
  EXPECT_THAT([&] { SolvedModel{unbalanced}; },
              testing::ThrowsMessage<ExcInvalidInput>(HasSubstr("add up to 3 A")));
}

TEST(MagneticBoundaries, TheExteriorRegionIsTheSpaceAroundASphere)
{
  for (const double radius : {2., 0.5}) {
    FemmText text;
    text.header.insert({{"ProblemType", "axisymmetric"},
                        {"extZo", "5"},
                        {"extRi", "2"},
                        {"extRo", std::to_string(radius)}});
    const int side = text.boundary("kelvin", {{"BdryType", 4}});
    add_half_disc(text, 0, 1, 0);
    add_half_disc(text, 0, 2, side);
    add_half_disc(text, 5, radius, side);
    text.label(0.5, 0, {text.material("magnet", {{"H_c", 1e6}}), 0, 1, 90});
    text.label(1.5, 0, {});
    text.label(0.2, 5, {1, 0, 1, 0, 0, 1});
    const SolvedModel solved(text, 1e-7);
    const double b = 2 * mu_0 * 1e6 / 3;
    EXPECT_THAT(solved.integrals().coenergy(), relatively_near(1e6 * b * 2 * M_PI / 3, 1e-5));
    for (const double z : {0., 0.4, 1.5})
      EXPECT_THAT(solved.at(0, z, "B_y"), relatively_near(b / std::pow(std::max(z, 1.), 3), 3e-3))
          << z;
    // At the pole there is no room beside the axis for a fit.
    EXPECT_THAT(solved.at(0, 2, "B_y"), relatively_near(b / 8, 1e-2));
  }
}

TEST(ParallelMagneticForces, AMagnetTurnsIntoTheField)
{
  FemmText text = magnet_disc();
  text.circle(0, 0, 2, text.boundary("field", {{"A_1", -0.3}}));
  text.label(0, 1.5, {});
  const MagneticForce found = SolvedModel(text).force("magnet");
  EXPECT_THAT(found.torque.value_or(0), relatively_near(1e6 * M_PI * 0.3, 1e-5));
  EXPECT_NEAR(found.force[0].value_or(1e9), 0, 1e-5 * found.gross_force);
}

TEST(MagneticForces, APlungerFeelsTheSlopeOfTheCoenergy)
{
  const auto actuator = [](const double z) {
    FemmText text;
    text.header["ProblemType"] = "axisymmetric";
    text.box(0, -4, 4, 4, {1, 1, 1, 0});
    add_half_disc(text, z, 1, 0);
    text.circle(2, 0, 0.5);
    text.label(0.5, z, {text.material("iron", {}, "<BHPoints> = 3\n0 0\n1 1e5\n2 5e5\n")});
    text.label(2, 0, {text.material("copper"), text.circuit("coil", 3e3), 1000});
    text.label(3, 3, {});
    return text;
  };
  const double slope = (SolvedModel(actuator(1.02)).integrals().coenergy() -
                        SolvedModel(actuator(0.98)).integrals().coenergy()) /
                       0.04;
  const MagneticForce found = SolvedModel(actuator(1)).force("iron");
  EXPECT_THAT(found.force[1].value_or(0), relatively_near(slope, 1e-3));
  EXPECT_FALSE(found.torque);
}

TEST(MagneticForces, ABodyThatTouchesIronHasNone)
{
  FemmText text = magnet_disc();
  text.circle(0, 0, 2, 1);
  text.label(0, 1.5, {text.material("iron", {{"Mu_x", 9}, {"Mu_y", 9}})});
  const SolvedModel solved(text, 1e-3);
  EXPECT_FALSE(solved.force("magnet").torque);
  EXPECT_THAT(
      why_force_is_undefined(solved.model.problem, solved.model.geometry, solved.region("magnet")),
      HasSubstr("touches other magnetic material"));
}

TEST(MagneticAirGaps, TheTorqueFollowsBothAngles)
{
  FemmText text = magnet_disc();
  const int gap = text.boundary("gap", {{"BdryType", 6}, {"innerangle", 50}, {"outerangle", 20}});
  text.circle(0, 0, 1.2, gap);
  text.circle(0, 0, 1.3, gap);
  text.circle(0, 0, 2, text.boundary("field", {{"A_2", 0.3}}));
  text.label(0, 1.1, {1, 0, 1, 0, 0, 2});
  text.hole(0, 1.25);
  const SolvedModel solved(text);
  const double torque = -1e6 * M_PI * 0.3 / 2;
  EXPECT_THAT(solved.integrals().gap_torque(0), relatively_near(torque, 1e-5));
  EXPECT_THAT(solved.force("magnet").torque.value_or(0), relatively_near(torque, 1e-5));
  // The magnet's field has no mean, and so no energy in common with the uniform one.
  EXPECT_THAT(solved.integrals().coenergy(),
              relatively_near(4 * M_PI * 0.09 / (2 * mu_0) + mu_0 * 1e12 * 0.75 * M_PI / 4, 1e-5));
}
