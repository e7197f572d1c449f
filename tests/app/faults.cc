// Small inputs that are easy to get wrong without a word. tests/faults/expected.tsv says why.

#include <gmock/gmock.h>

#include "program.h"
#include "support/paths.h"

#include <cmath>

namespace
{
Rows fault_cases()
{
  return read_csv(source_dir() / "tests" / "faults" / "expected.tsv", '\t');
}

class Fault : public testing::TestWithParam<Rows::value_type>
{
};

void expect_refusal(const Program &program, const std::string &cause)
{
  EXPECT_EQ(program.status, 2) << program.err;
  EXPECT_EQ(occurrences(program.err, "ieti: error: "), 1U) << program.err;
  EXPECT_THAT(program.err, testing::HasSubstr(cause));
}
} // namespace

TEST_P(Fault, GivesTheRightResultWithTheDefaults)
{
  const auto &expected = GetParam();
  const std::string &name = expected.at("case");
  const std::string &check = expected.at("check");
  const Scratch scratch;
  const Program program = run(scratch, {source_dir() / "tests" / "faults" / (name + ".prm")});
  if (name == "unknown_format") {
    for (const char *part : {"unknown", "format", "G+Smo", "GeoPDEs", "Gmsh"})
      expect_refusal(program, part);
    return;
  }
  if (check == "refusal") {
    expect_refusal(program, expected.at("value"));
    EXPECT_EQ(occurrences(program.err, expected.at("value")), 1U) << program.err;
    return;
  }
  // Such a file has lost its names.
  if (name == "save_all" && program.status != 0) {
    expect_refusal(program, "SaveAll");
    return;
  }

  ASSERT_EQ(program.status, 0) << program.err;
  EXPECT_LE(std::stod(program.results.at(0).at("dofs")), 100'000);
  for (const auto &cycle : program.results)
    EXPECT_LE(std::stoi(cycle.at("iterations")), 40) << "in cycle " << cycle.at("cycle");
  const auto &last = program.results.back();
  double found = std::stod(last.at("patches"));
  if (check == "energy")
    found = std::pow(std::stod(last.at("energy_norm")), 2);
  else if (check == "probe")
    found = std::stod(read_csv(scratch.path / "output/probes.csv").at(0).at("u"));
  const double value = std::stod(expected.at("value"));
  EXPECT_NEAR(found, value, std::stod(expected.at("tolerance")) * value);
}

INSTANTIATE_TEST_SUITE_P(Inputs, Fault, testing::ValuesIn(fault_cases()),
                         [](const auto &test) { return test.param.at("case"); });
