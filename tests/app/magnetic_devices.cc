// Magnetic devices as the program takes them: from entries, from FEMM models, and from both.

#include <gmock/gmock.h>

#include "program.h"

#include <support/femm_text.h>
#include <support/paths.h>

#include <cmath>

using testing::HasSubstr;

namespace
{
constexpr double mu_of_air = 4e-7 * M_PI;

/// A run, with the values of magnetostatics.csv.
struct MagneticRun
{
  /// Entries without a section are those of Magnetostatics.
  MagneticRun(const std::string &file, const std::vector<std::string> &entries)
      : program(run(scratch, arguments(file, entries)))
  {
    if (program.status == 0)
      for (const auto &row : read_csv(scratch.path / "output/magnetostatics.csv"))
        cells[{row.at("quantity"), row.at("region")}] = row.at("value");
  }

  static std::vector<std::string> arguments(const std::string &file,
                                            const std::vector<std::string> &entries)
  {
    std::vector<std::string> words = {file, "--threads", "1", "--set", "Output/Formats="};
    for (const std::string &entry : entries)
      words.insert(words.end(),
                   {"--set", (entry.find('/') < entry.find('=') ? "" : "Magnetostatics/") + entry});
    return words;
  }

  double operator()(const std::string &quantity, const std::string &region = "") const
  {
    const auto cell = cells.find({quantity, region});
    EXPECT_NE(cell, cells.end()) << quantity << " " << region << ": " << program.err;
    return cell == cells.end() ? NAN : std::stod(cell->second);
  }

  double probe(const std::string &column) const
  {
    return std::stod(read_csv(scratch.path / "output/probes.csv").at(0).at(column));
  }

  Scratch scratch;
  Program program;
  std::map<std::pair<std::string, std::string>, std::string> cells;
};

/// Two unit squares, `first` and `second`, with A = 0 on the right and H = 0 on the left.
MagneticRun run_on_squares(const std::vector<std::string> &entries)
{
  const Scratch scratch;
  return {scratch.write("squares.prm", R"(
subsection Geometry
  set Shape = rectangles
  set X coordinates = 0, 1, 2
  set Y coordinates = 0, 1
  set Regions = first: 0; second: 1
end
subsection Problem
  set Neumann = left, top, bottom: 0
end
subsection Output
  set Points = 1.5, 0.5
end)"),
          entries};
}

/// The same as a FEMM model, with 10 turns of the circuit `A` in the first.
MagneticRun run_on_model(const std::vector<std::string> &entries)
{
  FemmText text;
  text.box(0, 0, 1, 1);
  text.box(1, 0, 2, 1, {0, 1, 0, 0});
  text.circuit("a", 7);
  text.label(0.5, 0.5, {text.material("=<b> 1"), text.circuit("A", 3), 10});
  text.label(1.5, 0.5, {text.material("iron", {}, "<BHPoints> = 2\n0 0\n1 100\n"), 0, 1, 0, 4});
  const Scratch scratch;
  return {scratch.write("my model.FEM", text.str()), entries};
}
} // namespace

TEST(MagneticEntries, MaterialsAndCoilsSuitAnyGeometry)
{
  const MagneticRun curved = run_on_squares(
      {"Coils=first: c, 10", "Currents=c: 2*5", "Depth=2", "B-H curves=second: 0 0, 1 100, 2 500"});
  EXPECT_NEAR(curved.probe("B_y"), 1, 1e-7);
  EXPECT_NEAR(curved("stored energy", "second"), 2 * (25. / 2 + 75. / 4), 1e-5);
  EXPECT_NEAR(curved("flux linkage", "c"), 20 * (1 + 100 * mu_of_air / 3), 1e-6);

  const MagneticRun magnet =
      run_on_squares({"Coercivity=second: 1e6", "Magnet angle=second: 90",
                      "Relative permeability y=second: 3", "Laminations=second: 0.5, y"});
  EXPECT_NEAR(magnet.probe("B_y"), 2e6 * mu_of_air, 1e-7);

  const MagneticRun parallel =
      run_on_squares({"Coils=first: c; second: c", "Parallel circuits=c", "Currents=c: 8",
                      "Conductivity=first: 1; second: 3", "Mixed=right: 1e6, 0"});
  EXPECT_NEAR(parallel.probe("H_y"), 5, 1e-6);
  EXPECT_NEAR(parallel.probe("A"), 8e-6 + 6.5 / 2 * mu_of_air, 1e-12);

  const MagneticRun solenoid = run_on_squares(
      {"Symmetry=axisymmetric", "Problem/Neumann=0", "Coils=second: c, 100", "Currents=1",
       "Wires=second: square, 0.05", "Output/Points=0, 0.3", "Adaptivity/Energy tolerance=1e-7"});
  EXPECT_NEAR(solenoid.probe("B_y") / mu_of_air, 100, 1e-3);
  EXPECT_NEAR(solenoid("flux linkage", "c") / (1e4 * M_PI * mu_of_air), 11. / 6 + 0.0025, 1e-6);
}

TEST(MagneticEntries, ACurveMayComeFromASpreadsheet)
{
  const Scratch scratch;
  const auto with_file = [&](const std::string &text) {
    return run_on_squares(
        {"Ampere-turns=first: 100", "B-H curves=second: " + scratch.write("steel.csv", text)});
  };
  EXPECT_NEAR(with_file("Steel\r\n\"H (A/m)\";\"B (T)\"\r\n0;0\r\n;\r\n200;1.5\r\n").probe("B_y"),
              0.75, 1e-7);
  EXPECT_THAT(with_file("B [T], H [kA/m]\n0, 0\n1, 20\n").program.err, HasSubstr("another unit"));
}

TEST(MagneticEntries, PointsCarryCurrentsAndValues)
{
  const MagneticRun wires = run_on_squares({"Problem/Neumann=0", "Point currents=0, 0: 5; 2, 0: -5",
                                            "Point values=1, 1: 2", "Output/Points=1, 0.5"});
  EXPECT_NEAR(wires.probe("A"), 2, 1e-9);
  EXPECT_EQ(wires.cells.at({"coenergy", ""}), "");
  EXPECT_THAT(wires.program.err, HasSubstr("infinite"));
}

TEST(MagneticEntries, MistakesNameTheirEntry)
{
  for (const std::string entry :
       {"Currents=B: 1", "B-H curves=second: 100 1, 500 2", "Laminations=second: 95",
        "Point currents=0.5, 0.5: 1", "Rotor angle=5", "Forces on=third", "Mixed=right: -1, 0",
        "Air gaps=left, right", "Exterior=second: 0, 1, 1", "Wires=first: magnet, 1e-3"}) {
    const MagneticRun refused = run_on_squares({"Ampere-turns=first: 1", entry});
    EXPECT_EQ(refused.program.status, 2) << entry;
    EXPECT_THAT(refused.program.err, HasSubstr(entry.substr(0, entry.find('='))));
  }
}

TEST(FemmModels, EntriesOverrideTheModel)
{
  const MagneticRun plain = run_on_model({"Output/Formats=html"});
  EXPECT_NEAR(plain("coenergy", "group 4"), 4.5, 1e-7);
  EXPECT_EQ(plain.cells.at({"flux linkage", "a"}), "");
  const std::string report = read_file(plain.scratch.path / "output/report.html");
  EXPECT_THAT(report,
              testing::AllOf(HasSubstr("estimated error"), testing::Not(HasSubstr("=<b>"))));

  const MagneticRun changed =
      run_on_model({"Currents=A: 6", "Depth=2", "Relative permeability=iron: 50"});
  EXPECT_NEAR(changed("stored energy", "iron") / mu_of_air, 50 * 60 * 60, 1e-2);
  EXPECT_EQ(changed("current", "a"), 7);

  const MagneticRun idle = run_on_model({"Currents=A: 0"});
  EXPECT_EQ(idle("coenergy"), 0);
  EXPECT_THAT(idle.program.err, HasSubstr("no source"));
}

TEST(LongMagneticDevices, TheMotorsTorqueIsThatOfItsLinkages)
{
  const MagneticRun motor(example("pm_motor.prm"), {});
  // T = p (Ψ × I) holds but for the ripple, with p = 5 pairs of poles.
  double torque = 0;
  for (const std::string phases : {"ABC", "BCA", "CAB"})
    torque += 5 / std::sqrt(3.) * motor("flux linkage", phases.substr(0, 1)) *
              (motor("current", phases.substr(1, 1)) - motor("current", phases.substr(2)));
  EXPECT_NEAR(motor("torque", "air gap") / torque, 1, 0.03);
  EXPECT_NEAR(motor("torque", "group 1") / motor("torque", "air gap"), 1, 5e-3);
}

TEST(LongMagneticDevices, TheActuatorsLinkageIsTheSlopeOfItsCoenergy)
{
  const auto at = [](const std::string &current) {
    return MagneticRun(example("actuator.prm"), {"Problem/Constants=current=" + current});
  };
  const MagneticRun low = at("1.9");
  const MagneticRun high = at("2.1");
  EXPECT_NEAR((high("coenergy") - low("coenergy")) / 0.1 /
                  (high("flux linkage", "coil") + low("flux linkage", "coil")),
              1, 5e-3);
  EXPECT_LT(high("force z", "plunger"), low("force z", "plunger"));
}

TEST(LongFemmModels, ThePublicModelsMeetTheirReferences)
{
  const std::filesystem::path folder = shared_dir() / "femm";
  if (!std::filesystem::exists(folder))
    GTEST_SKIP();
  const std::map<std::string, double> limits = {
      {"coenergy", 1e-3}, {"energy", 5e-3}, {"flux linkage", 5e-3}, {"torque", 1e-2}};
  std::map<std::string, Rows> by_model;
  for (const auto &row : read_csv(folder / "reference.tsv", '\t'))
    if (limits.count(row.at("quantity")) > 0)
      by_model[row.at("file")].push_back(row);
  EXPECT_EQ(by_model.size(), 30);
  for (const auto &[model, rows] : by_model) {
    SCOPED_TRACE(model);
    const MagneticRun ours(folder / "files" / model, {});
    ASSERT_EQ(ours.program.status, 0) << ours.program.err;
    std::map<std::string, double> largest;
    for (const auto &row : rows)
      largest[row.at("quantity")] =
          std::max(largest[row.at("quantity")], std::abs(std::stod(row.at("value"))));
    for (const auto &row : rows) {
      const std::string &quantity = row.at("quantity");
      const double expected = std::stod(row.at("value"));
      const double value = ours(quantity == "energy" ? "stored energy" : quantity,
                                row.at("region") == "all" ? "" : row.at("region"));
      EXPECT_NEAR(value, expected, limits.at(quantity) * largest[quantity]) << quantity;
      if (quantity == "coenergy")
        EXPECT_LE(std::abs(value / expected - 1),
                  std::max(2 * std::stod(ours.program.results.back().at("energy_error")),
                           std::stod(row.at("uncertainty"))));
    }
  }
}
