// Volumes against an independent implementation, and other projects' files against their survey.

#include <gmock/gmock.h>

#include "program.h"
#include "support/paths.h"
#include "support/solid_energies.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace
{
using Row = Rows::value_type;

double cell(const Row &row, const std::string &column)
{
  return std::stod(row.at(column));
}

void compare_cycle(const Row &result, const Row &expected)
{
  SCOPED_TRACE("cycle " + expected.at("cycle"));
  for (const char *count : {"patches", "primal"})
    EXPECT_EQ(result.at(count), expected.at(count)) << count;
  // These depend on choices that the method leaves open.
  for (const char *cost : {"iterations", "condition"})
    EXPECT_LE(cell(result, cost), 1.25 * cell(expected, cost)) << cost;
  EXPECT_NEAR(cell(result, "energy_norm") /
                  solid_energy_norm(expected.at("case"), cell(expected, "energy_norm")),
              1, 1e-7);
  if (!expected.at("estimate").empty()) {
    EXPECT_NEAR(cell(result, "estimate") / cell(expected, "estimate"), 1, 1e-3);
  }
}

/// Compares the rows of tests/solids/expected.csv, up to a number of cycles and of iterations.
void compare_solids(const unsigned int n_ranks, const std::size_t most_cycles,
                    const double most_iterations)
{
  const std::filesystem::path folder = source_dir() / "tests" / "solids";
  std::map<std::pair<std::string, std::string>, Rows> runs;
  for (const Row &row : read_csv(folder / "expected.csv"))
    if (cell(row, "iterations") <= most_iterations)
      runs[{row.at("case"), row.at("condition_bound")}].push_back(row);
  ASSERT_FALSE(runs.empty());
  for (const auto &[key, rows] : runs) {
    SCOPED_TRACE(key.first + ", bound " + key.second + ", ranks " + std::to_string(n_ranks));
    const std::size_t n_cycles = std::min(rows.size(), most_cycles);
    const Scratch scratch;
    const Program program = run(scratch,
                                {folder / (key.first + ".prm"), "--set", "Output/Formats=none",
                                 "--set", "Solver/Condition bound=" + key.second, "--set",
                                 "Adaptivity/Cycles=" + std::to_string(n_cycles), "--set",
                                 "Adaptivity/Estimate single cycle=true"},
                                n_ranks);
    EXPECT_EQ(program.results.size(), n_cycles) << program.err;
    for (std::size_t cycle = 0; cycle < program.results.size(); ++cycle)
      compare_cycle(program.results[cycle], rows.at(cycle));
  }
}

/// Solves each file that the survey says can be, with the defaults and the given entries.
void survey_volumes(const std::string &entries,
                    const std::function<void(double energy, const Row &)> &compare)
{
  const std::filesystem::path folder = shared_dir() / "volumes";
  if (!exists(folder / "survey.tsv"))
    GTEST_SKIP() << folder << " is absent";
  unsigned int n_solved = 0;
  for (const Row &row : read_csv(folder / "survey.tsv", '\t')) {
    if (row.at("expect") != "solve")
      continue;
    SCOPED_TRACE(row.at("file"));
    const Scratch scratch;
    const Program program =
        run(scratch, {scratch.write("a.prm", "set Output/Formats = none\n" + entries), "--set",
                      "Geometry/File=" + (folder / row.at("file")).string()});
    EXPECT_EQ(program.status, 0) << program.err;
    for (const Row &result : program.results) {
      EXPECT_LE(cell(result, "iterations"), 40);
      EXPECT_NEAR(cell(result, "area") / cell(row, "volume"), 1, 1e-6);
      compare(std::pow(cell(result, "energy_norm"), 2), row);
      ++n_solved;
    }
  }
  EXPECT_GT(n_solved, 0U);
}
} // namespace

TEST(Solids, MatchTheReferenceValuesInTheirFirstCycles)
{
  compare_solids(0, 2, 500);
}

TEST(LongSolids, MatchTheReferenceValuesOnOneToThreeRanks)
{
  for (const unsigned int n_ranks : {0, 2, 3})
    compare_solids(n_ranks, 4, 2000);
}

TEST(LongSurvey, VolumesHaveTheirTorsion)
{
  survey_volumes("set Problem/Source = 1", [](const double energy, const Row &row) {
    EXPECT_NEAR(energy / cell(row, "torsion"), 1, 0.01);
  });
}

TEST(LongSurvey, VolumesCarryALinearSolution)
{
  survey_volumes("set Problem/Dirichlet = x + 2*y + 3*z", [](const double energy, const Row &row) {
    EXPECT_NEAR(energy / cell(row, "volume"), 14, 14e-3);
  });
}
