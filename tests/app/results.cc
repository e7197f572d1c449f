// The program's numbers, against closed forms, an independent implementation and the paper.

#include <gmock/gmock.h>

#include "app/paper/cells.h"
#include "program.h"
#include "support/paths.h"

#include <deal.IETI/base/exceptions.h>

#include <cmath>

using testing::HasSubstr;

namespace
{
double number(const std::map<std::string, std::string> &row, const std::string &column)
{
  return std::stod(row.at(column));
}

double relative_error(const double value, const double expected)
{
  return std::abs(value / expected - 1);
}

double magnetic_quantity(const Scratch &scratch, const std::string &name,
                         const std::string &region = "")
{
  for (const auto &row : read_csv(scratch.path / "output/magnetostatics.csv"))
    if (row.at("quantity") == name && row.at("region") == region)
      return number(row, "value");
  return NAN;
}
} // namespace

TEST(Results, MatchTheReferenceValues)
{
  const std::filesystem::path folder = source_dir() / "tests" / "reference";
  const Rows rows = read_csv(folder / "expected.csv");
  ASSERT_FALSE(rows.empty());
  for (const auto &expected : rows) {
    SCOPED_TRACE(expected.at("case") + ", " + expected.at("preconditioner") + ", bound " +
                 expected.at("condition_bound"));
    // Each case has a row for each preconditioner, so both estimators get their turn.
    const std::string estimator = expected.at("preconditioner") == "deluxe" ? "weighted" : "plain";
    const Scratch scratch;
    const Program program =
        run(scratch, {folder / (expected.at("case") + ".prm"), "--set", "Output/Formats=none",
                      "--set", "Solver/Preconditioner=" + expected.at("preconditioner"), "--set",
                      "Solver/Condition bound=" + expected.at("condition_bound"), "--set",
                      "Adaptivity/Estimator=" + estimator, "--set",
                      "Adaptivity/Estimate single cycle=true"});
    ASSERT_EQ(program.status, 0) << program.err;
    const auto &result = program.results.at(0);
    for (const char *count : {"patches", "multipliers", "primal"})
      EXPECT_EQ(result.at(count), expected.at(count)) << count;
    const double iterations = number(expected, "iterations");
    EXPECT_NEAR(number(result, "iterations"), iterations, iterations > 40 ? 0.1 * iterations : 1);
    EXPECT_LT(relative_error(number(result, "condition"), number(expected, "condition")), 0.01);
    EXPECT_LT(relative_error(number(result, "energy_norm"), number(expected, "energy_norm")), 1e-8);
    EXPECT_LT(relative_error(number(result, "estimate"), number(expected, "estimate_" + estimator)),
              1e-3);
    EXPECT_EQ(program.out.find("modes") != std::string::npos,
              expected.at("condition_bound") != "0");
  }
}

TEST(Results, TheInductorReachesItsLimit)
{
  const Scratch scratch;
  const Program program = run(scratch, {example("inductor.prm")});
  ASSERT_EQ(program.status, 0) << program.err;
  EXPECT_LT(relative_error(std::pow(number(program.results.back(), "energy_norm"), 2), 17.189450),
            1e-4);
  EXPECT_LT(relative_error(magnetic_quantity(scratch, "stored energy"), 17.189450 / 2), 1e-4);
  EXPECT_EQ(occurrences(read_file(scratch.path / "output/solution.pvd"), ".vtu"),
            program.results.size());
  EXPECT_THAT(read_file(scratch.path / "output/report.html"), HasSubstr("inductance"));
  std::uintmax_t n_bytes = 0;
  for (const auto &file : std::filesystem::directory_iterator(scratch.path / "output"))
    n_bytes += file.file_size();
  EXPECT_LT(n_bytes, 5'000'000U);
}

TEST(Results, TheLShapeConvergesAtTheOptimalRate)
{
  const Scratch scratch;
  const Program program = run(scratch, {example("l_shape.prm"), "--set", "Output/Formats=none"});
  ASSERT_EQ(program.status, 0) << program.err;
  const auto &last = program.results.back();
  const auto &earlier = program.results.at(program.results.size() - 5);
  EXPECT_NEAR(number(last, "area"), 3, 1e-12);
  EXPECT_LT(std::log(number(last, "h1_error") / number(earlier, "h1_error")) /
                std::log(number(last, "dofs") / number(earlier, "dofs")),
            -0.9 * 3 / 2);
}

TEST(Results, TheCoaxialCableMatchesItsClosedForm)
{
  const Scratch scratch;
  const Program program =
      run(scratch, {example("coaxial_cable.prm"), "--set", "Magnetostatics/Turns=4", "--set",
                    "Magnetostatics/Depth=3", "--set", "Discretization/Degree=5"});
  ASSERT_EQ(program.status, 0) << program.err;
  // H = I r/(2π a²) inside the conductor and I/(2π r) outside, with I = 5 A. μ₀/(2π) = 2e-7.
  const double sleeve = 3 * 2e-7 * 10 * std::log(2);
  const double one_turn = sleeve + 3 * 2e-7 * (0.25 + std::log(1.5));
  EXPECT_LT(relative_error(magnetic_quantity(scratch, "inductance"), 16 * one_turn), 1e-6);
  EXPECT_LT(relative_error(magnetic_quantity(scratch, "flux linkage"), 4 * 5 * one_turn), 1e-6);
  EXPECT_LT(relative_error(magnetic_quantity(scratch, "stored energy", "sleeve"), 25 * sleeve / 2),
            1e-6);
  const auto in_air = read_csv(scratch.path / "output/line.csv").at(80);
  EXPECT_LT(relative_error(number(in_air, "du_dx"), -2e-7 * 5 / 0.0024), 1e-4);
}

TEST(Results, ProbesReproduceAPolynomialWithNeumannData)
{
  const Scratch scratch;
  const Program program = run(scratch, {scratch.write("a.prm", R"(
    set Geometry/Shape = rectangles
    set Geometry/X coordinates = 0, 0.3, 1
    set Problem/Coefficient = 1 + x
    set Problem/Source = -(2 + 4*x)*y
    set Problem/Dirichlet = x^2 * y
    set Problem/Neumann = right: 4*y; top: (1 + x) * x^2
    set Output/Points = 0.5, 0.8; (2, 2)
    set Output/Formats = gismo)")});
  ASSERT_EQ(program.status, 0) << program.err;
  const Rows probes = read_csv(scratch.path / "output/probes.csv");
  EXPECT_NEAR(number(probes.at(0), "u"), 0.2, 1e-7);
  EXPECT_NEAR(number(probes.at(0), "du_dx"), 0.8, 1e-7);
  EXPECT_NEAR(number(probes.at(0), "du_dy"), 0.25, 1e-7);
  EXPECT_EQ(probes.at(1).at("u"), "");
  EXPECT_THAT(program.err, HasSubstr("1 point outside"));

  const Program again =
      run(scratch, {scratch.write("b.prm", "set Geometry/File = output/solution.xml")});
  ASSERT_EQ(again.status, 0) << again.err;
  EXPECT_NEAR(number(again.results.at(0), "area"), 1, 1e-12);
  EXPECT_TRUE(exists(scratch.path / "output/solution.xml"));
  EXPECT_FALSE(exists(scratch.path / "output/probes.csv"));
}

TEST(Results, AreTheSameOnSeveralRanks)
{
  const Scratch scratch;
  const std::vector<std::string> arguments = {
      example("inductor.prm"), "--set", "Adaptivity/Cycles=3", "--set", "Output/Points=0.7, 0.6"};
  const Program alone = run(scratch, arguments);
  ASSERT_EQ(alone.results.size(), 3U) << alone.err;
  const double probe = number(read_csv(scratch.path / "output/probes.csv").at(0), "u");
  for (const unsigned int n_ranks : {2, 3}) {
    const Program shared = run(scratch, arguments, n_ranks);
    ASSERT_EQ(shared.status, 0) << shared.err;
    EXPECT_EQ(occurrences(shared.out, "\n"), occurrences(alone.out, "\n"));
    EXPECT_EQ(shared.results.at(2).at("dofs"), alone.results[2].at("dofs"));
    EXPECT_NEAR(number(shared.results[2], "energy_norm"), number(alone.results[2], "energy_norm"),
                1e-7);
    EXPECT_LT(
        relative_error(number(read_csv(scratch.path / "output/probes.csv").at(0), "u"), probe),
        1e-6);
    EXPECT_TRUE(exists(scratch.path / "output/solution-002.pvtu"));
    EXPECT_FALSE(exists(scratch.path / "output/solution-002.vtu"));
  }
}

TEST(Paper, ASampleOfEachTableAgrees)
{
  const Scratch scratch;
  const Program program =
      run(scratch, {"--paper-table", "1-10", "--rows", "2", "--degrees", "2-4"});
  ASSERT_EQ(program.status, 0) << program.err;
  const std::string cells = program.out.substr(0, program.out.find("\n\n") + 1);
  const Rows rows = read_csv(scratch.write("cells.txt", cells), '|');
  ASSERT_EQ(rows.size(), 1 + 60U) << program.out;

  // In these three cells the residual passes close to the tolerance, so the count may
  // differ from the paper's by more than one. docs/paper.md tells more. κ is the paper's.
  struct Exception
  {
    double fewest_iterations, most_iterations, condition;
  };

  const std::map<std::string, Exception> exceptions = {{"table 3, p 3, row 1", {52, 63, 8700}},
                                                       {"table 10, p 3, row 1", {32, 36, 59.11}},
                                                       {"table 10, p 4, row 1", {33, 38, 60.87}}};
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) {
    const auto number = [&](const std::string &column) {
      return std::stod(row->at(" " + column + " "));
    };
    const std::string name = dealieti::internal::concatenate("table ", number("Table"), ", p ",
                                                             number("p"), ", row ", number("Row"));
    if (exceptions.count(name) == 0) {
      EXPECT_EQ(row->at(" Agrees "), " yes ") << name;
      continue;
    }
    const Exception &allowed = exceptions.at(name);
    EXPECT_GE(number("Iterations"), allowed.fewest_iterations) << name;
    EXPECT_LE(number("Iterations"), allowed.most_iterations) << name;
    EXPECT_NEAR(number("κ") / allowed.condition, 1, 0.01) << name;
  }
}

TEST(Paper, ComparisonsCanDisagree)
{
  using namespace dealieti::internal;
  const std::vector<PaperCell> cells = read_paper_cells(example("paper/tables.csv"));
  EXPECT_EQ(std::count_if(cells.begin(), cells.end(), std::mem_fn(&PaperCell::is_out_of_memory)),
            17);
  const auto agrees = [&](const PaperCell &cell, const unsigned int n_patches,
                          const unsigned int iterations, const double condition) {
    dealieti::CycleResult result;
    result.n_patches = n_patches;
    result.iterations = iterations;
    result.condition = condition;
    return compare_with_paper(result, cell, cells).agrees;
  };
  const PaperCell plain{5, 2, 1, 16, "", 14, 8.35};
  EXPECT_TRUE(agrees(plain, 16, 15, 8.4));
  EXPECT_FALSE(agrees(plain, 16, 16, 8.35));
  EXPECT_FALSE(agrees(plain, 16, 14, 8.5));
  const PaperCell rounded{3, 2, 1, 16, "", 49, 6e3};
  EXPECT_TRUE(agrees(rounded, 16, 53, 6040));
  EXPECT_FALSE(agrees(rounded, 16, 49, 6060));
  // With 183 patches the paper has 98 iterations and κ = 143.57, in row 3.
  const PaperCell adaptive{10, 2, 2, 99, "", 60, 95.02};
  EXPECT_TRUE(agrees(adaptive, 180, 100, 150));
  EXPECT_FALSE(agrees(adaptive, 180, 60, 95));
}
