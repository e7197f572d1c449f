// Curves, laminations, wires and magnets, against closed forms.

#include <gmock/gmock.h>

#include "magnetic_model.h"

#include <deal.IETI/base/exceptions.h>

using namespace dealieti;

namespace
{
// The natural spline through (0, 0), (1, 100) and (2, 500) has H'' = 450 at B = 1.
const std::string three_point_curve = "<BHPoints> = 3\n0 0\n1 100\n2 500\n";

double three_point_h(const double b)
{
  return b < 1   ? 25 * b + 75 * std::pow(b, 3)
         : b < 2 ? 500 - 475 * (2 - b) + 75 * std::pow(2 - b, 3)
                 : 500 + 475 * (b - 2);
}

template <typename Integrand>
double by_midpoints(const double from, const double to, const Integrand &integrand)
{
  constexpr int n = 2000;
  double sum = 0;
  for (int i = 0; i < n; ++i)
    sum += integrand(from + (to - from) * (i + 0.5) / n);
  return sum * (to - from) / n;
}

/// A unit square in which B = (b_x, b_y).
FemmText uniform_square(const double b_x, const double b_y, const FemmText::Keys &keys,
                        const std::string &curve = "")
{
  FemmText text;
  const int side = text.boundary("field", {{"A_1", -b_y}, {"A_2", b_x}});
  text.box(0, 0, 1, 1, {side, side, side, side});
  text.label(0.5, 0.5, {text.material("sample", keys, curve)});
  return text;
}
} // namespace

TEST(BHCurve, IsTheNaturalSplineWithItsEndSlope)
{
  const BHCurve curve({{0, 0}, {1, 100}, {2, 500}});
  for (const double b : {0.2, 1., 1.7, 6.}) {
    EXPECT_NEAR(curve.field_strength(b), three_point_h(b), 1e-10);
    EXPECT_NEAR(curve.flux_density(three_point_h(b)), b, 1e-12);
    EXPECT_THAT(curve.energy_density(b), relatively_near(by_midpoints(0, b, three_point_h), 1e-6));
  }
}

TEST(BHCurve, IsSmoothedUntilItRises)
{
  // The first slope is H₁ - (H₂ - 2 H₁) / 4, which is negative before the first pass and not after
  // it.
  const BHCurve curve({{0, 0}, {1, 10}, {2, 590}});
  EXPECT_THAT(curve.points()[1], testing::ElementsAre(1, 200));
  EXPECT_THROW(BHCurve({{0, 0}, {1, -5}}), ExcInvalidInput);
  EXPECT_THROW(BHCurve({{0, 0}}), ExcInvalidInput);
}

TEST(MagneticMaterials, LinearSheetsActInParallelAndInSeries)
{
  const auto along = [](const double mu) { return mu_0 * (0.9 * mu + 0.1); };
  const auto across = [](const double mu) { return mu_0 / (0.9 / mu + 0.1); };
  const std::vector<std::array<double, 2>> permeabilities = {
      {along(50), along(20)}, {along(50), across(50)}, {across(20), along(20)}, {mu_0, mu_0}};
  for (unsigned int type = 0; type < 4; ++type) {
    const SolvedModel solved(
        uniform_square(1, 2, {{"Mu_x", 50}, {"Mu_y", 20}, {"LamFill", 0.9}, {"LamType", type}}));
    const auto [mu_x, mu_y] = permeabilities[type];
    EXPECT_THAT(solved.at(0.3, 0.4, "H_y"), relatively_near(2 / mu_y, 1e-9)) << type;
    EXPECT_THAT(solved.integrals().stored_energy(), relatively_near(0.5 / mu_x + 2 / mu_y, 1e-9));
  }
}

TEST(MagneticMaterials, SaturatingSheetsCarryTheFluxAlongThem)
{
  constexpr double lengthwise = 1.2;
  constexpr double crosswise = 0.01;
  const double b = std::hypot(lengthwise / 0.8, crosswise);
  const double in_iron = 0.8 * by_midpoints(0, b, three_point_h);
  const double in_air = 0.2 * crosswise * crosswise / (2 * mu_0);
  for (const int type : {1, 2}) {
    const SolvedModel solved(
        uniform_square(type == 1 ? lengthwise : crosswise, type == 1 ? crosswise : lengthwise,
                       {{"LamFill", 0.8}, {"LamType", type}}, three_point_curve));
    EXPECT_THAT(solved.integrals().stored_energy(), relatively_near(in_iron + in_air, 1e-6));
    EXPECT_THAT(solved.integrals().coenergy(),
                relatively_near(0.8 * b * three_point_h(b) - in_iron + in_air, 1e-6));
  }
  // Sheets in the plane move the points of the curve.
  const SolvedModel flat(
      uniform_square(0.8 + 0.2 * mu_0 * 100, 0, {{"LamFill", 0.8}}, three_point_curve));
  EXPECT_NEAR(flat.at(0.5, 0.5, "H_x"), 100, 1e-6);
}

TEST(ParallelMagneticMaterials, ARingSaturatesDeeplyFromZero)
{
  const BHCurve::Points points = {{0, 0},      {0.5, 60},   {1, 150},   {1.3, 400},
                                  {1.5, 1500}, {1.7, 7000}, {1.9, 3e4}, {2.1, 1.5e5}};
  std::string rows = "<BHPoints> = 8\n";
  for (const auto &[b, h] : points)
    rows += std::to_string(b) + " " + std::to_string(h) + "\n";
  const BHCurve curve(points);
  for (const double current : {3e3, 3e6}) {
    FemmText text;
    for (const double radius : {0.5, 1.})
      text.circle(0, 0, radius);
    text.circle(0, 0, 2, 1);
    text.label(0, 0, {1, text.circuit("bar", current)});
    text.label(0, 0.7, {});
    text.label(0, 1.5, {text.material("iron", {}, rows)});
    const SolvedModel solved(text, 1e-5);
    // Ampère's law gives H, whatever the material.
    const double coenergy = by_midpoints(1, 2, [&](const double r) {
      const double h = current / (2 * M_PI * r);
      return 2 * M_PI * r *
             (h * curve.flux_density(h) - curve.energy_density(curve.flux_density(h)));
    });
    EXPECT_THAT(solved.integrals().coenergy(solved.region("iron")),
                relatively_near(coenergy, 1e-4));
  }
}

TEST(MagneticMaterials, AMagnetInAShellHasAUniformField)
{
  constexpr double coercivity = 8e5;
  // A straight curve must give what the permeability does.
  for (const std::string curve : {"", "<BHPoints> = 2\n0 0\n1.2566370614359172 1e6\n"}) {
    FemmText text;
    text.circle(0, 0, 1);
    text.circle(0, 0, 2, 1);
    text.label(0, 0, {text.material("magnet", {{"H_c", coercivity}}, curve), 0, 1, 30});
    text.label(0, 1.5, {});
    const SolvedModel solved(text);
    const double b = mu_0 * coercivity / 2 * (1 - 0.25);
    EXPECT_THAT(solved.at(0.2, 0.1, "B_y"), relatively_near(b / 2, 1e-3));
    EXPECT_THAT(solved.integrals().coenergy(), relatively_near(coercivity * b * M_PI / 2, 1e-5));
    EXPECT_THAT(solved.integrals().stored_energy(solved.region("magnet")),
                relatively_near(M_PI * mu_0 * std::pow(b / mu_0 - coercivity, 2) / 2, 1e-5));
  }
}

TEST(MagneticMaterials, HalbachsCylinderTakesItsDirectionFromAnExpression)
{
  FemmText text;
  text.header["LengthUnits"] = "centimeters";
  text.circle(0, 0, 1);
  text.circle(0, 0, 3, 1);
  text.label(0, 0, {});
  text.label(0, 2, {text.material("magnet", {{"H_c", 1e6}}), 0, 1, 0, 0, 0, "2*theta"});
  EXPECT_THAT(SolvedModel(text).at(0.002, 0.003, "B_x"),
              relatively_near(mu_0 * 1e6 * std::log(3.), 1e-3));
}

TEST(MagneticMaterials, WiresAddTheEnergyBetweenTheirTurns)
{
  // A hundred turns of wire of 50 mm take a quarter of the unit square if the wire is square.
  const double round_fill = 100 * 3 * M_PI * 0.05 * 0.05 / 4;
  const double round_fit = 3 * std::log(1.529924 / std::sqrt(round_fill)) - 1.36035;
  const std::map<int, double> coefficients = {
      {4, mu_0 * 3 * 0.025 * 0.025 * round_fit / (6 * round_fill)},
      {5, mu_0 * 0.025 * 0.025 * round_fit / (6 * round_fill)},
      {6, mu_0 * 0.1 * 0.05 / 6}};
  for (const auto &[type, coefficient] : coefficients) {
    FemmText text;
    text.box(0, 0, 1, 1, {0, 1, 0, 0});
    text.label(0.5, 0.5,
               {text.material("wire", {{"LamType", type}, {"WireD", 50}, {"NStrands", 3}}),
                text.circuit("coil", 2), 100});
    const MagneticIntegrals integrals = SolvedModel(text).integrals();
    const double energy = (mu_0 / 3 + coefficient) * 200 * 200 / 2;
    EXPECT_THAT(integrals.stored_energy(), relatively_near(energy, 1e-9)) << type;
    EXPECT_THAT(integrals.flux_linkage(0).value_or(0), relatively_near(energy, 1e-9));
  }
}
