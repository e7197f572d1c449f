// How runs end, and what they leave behind.

#include <gmock/gmock.h>

#include "app/process.h"
#include "base/communication.h"
#include "program.h"

#include <deal.IETI/base/exceptions.h>

#include <csignal>
#include <thread>

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

namespace
{
void expect_one_error(const Program &program, const int status, const std::string &cause)
{
  EXPECT_EQ(program.status, status) << program.err;
  EXPECT_EQ(occurrences(program.err, "ieti: error: "), 1U) << program.err;
  EXPECT_THAT(program.err, AllOf(HasSubstr(cause), Not(HasSubstr("Stacktrace"))));
}
} // namespace

TEST(Program, PrintsItsHelpVersionAndTemplate)
{
  const Scratch scratch;
  EXPECT_THAT(run(scratch, {"--help"}).out, HasSubstr("--paper-table"));
  EXPECT_EQ(occurrences(run(scratch, {"--version"}, 2).out, "deal.IETI"), 1U);
  const std::string file = scratch.write("a.prm", run(scratch, {"--print-parameters"}).out);
  expect_one_error(run(scratch, {file}), 2, "Geometry/File: there is no geometry");
  const Program program = run(scratch, {file, "--set", "Geometry/Shape=annulus sector"});
  EXPECT_EQ(program.status, 0) << program.err;
  EXPECT_EQ(std::stod(program.results.at(0).at("energy_norm")), 0);
}

TEST(Program, ChecksWithoutSolving)
{
  const Scratch scratch;
  const Program program = run(scratch, {"--check", example("inductor.prm")});
  EXPECT_EQ(program.status, 0) << program.err;
  EXPECT_THAT(program.out, HasSubstr("Region iron: patches 8-12, 22, 24, 26, 29-33\n"));
  EXPECT_THAT(read_file(scratch.path / "output/check.html"), HasSubstr("coil back"));
  EXPECT_FALSE(exists(scratch.path / "output/results.csv"));
}

TEST(Program, RefusesBadInputWithOneMessageAndKeepsEarlierResults)
{
  const std::vector<std::array<std::string, 2>> cases = {
      {"Solver/Tolerence=1e-3", "did you mean \"Tolerance\""},
      {"Geometry/Splits=15", "GB of memory"},
      {"Problem/Neumann=1", "Problem/Neumann: "},
      // Only the rank with the last patch meets this value, on its boundary.
      {"Problem/Dirichlet=x + y > 1.9 ? sqrt(-x) : 0", "Problem/Dirichlet: "}};
  for (const unsigned int n_ranks : {0, 3})
    for (const auto &[assignment, cause] : cases) {
      SCOPED_TRACE(assignment);
      const Scratch scratch;
      scratch.write("output/results.csv", "cycle\n0\n");
      const Program program = run(scratch, {example("l_shape.prm"), "--set", assignment}, n_ranks);
      expect_one_error(program, 2, cause);
      EXPECT_EQ(occurrences(program.err, "l_shape.prm"), 1U);
      EXPECT_EQ(program.results.size(), 1U);
    }
}

TEST(Program, RefusesBadArguments)
{
  const Scratch scratch;
  expect_one_error(run(scratch, {"absent.prm"}), 2, "absent.prm");
  expect_one_error(run(scratch, {"--thread", "2", "a.prm"}, 2), 2, "\"--threads\"");
  const Program program =
      run(scratch, {example("l_shape.prm"), "--output", scratch.write("file", "") + "/below"});
  expect_one_error(program, 2, "file/below");
  EXPECT_EQ(program.out, "");
}

TEST(Program, NoConvergenceIsAFailure)
{
  for (const unsigned int n_ranks : {0, 2}) {
    const Scratch scratch;
    scratch.write("output/report.html", "an earlier run");
    const Program program =
        run(scratch, {example("inductor.prm"), "--set", "Solver/Maximum iterations=2"}, n_ranks);
    expect_one_error(program, 1, "no convergence in cycle 0 after 2 iterations");
    EXPECT_TRUE(program.results.empty());
    EXPECT_FALSE(exists(scratch.path / "output/report.html"));
  }
}

TEST(Program, SaysWhichRuleEndedTheRun)
{
  const Scratch scratch;
  const Program accurate =
      run(scratch, {example("l_shape.prm"), "--set", "Adaptivity/Relative estimate=0.05"});
  ASSERT_EQ(accurate.status, 0) << accurate.err;
  EXPECT_THAT(accurate.out, testing::ContainsRegex("Stopped: [^\n]*estimate"));
  const auto &last = accurate.results.back();
  EXPECT_LE(std::stod(last.at("estimate")), 0.05 * std::stod(last.at("energy_norm")));

  const Program limited =
      run(scratch, {example("l_shape.prm"), "--set", "Adaptivity/Maximum functions=1000"});
  ASSERT_EQ(limited.status, 0) << limited.err;
  EXPECT_THAT(limited.out, testing::ContainsRegex("Stopped: [^\n]*functions"));
  EXPECT_LE(std::stoi(limited.results.back().at("dofs")), 1000);
}

TEST(Program, ASignalLeavesTheFinishedCycles)
{
  for (const int signal : {SIGINT, SIGKILL}) {
    const Scratch scratch;
    Program program(scratch, {example("inductor.prm"), "--set", "Adaptivity/Cycles=25"});
    for (int i = 0; i < 6000 && read_csv(scratch.path / "output/results.csv").size() < 2; ++i)
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    program.send(signal);
    EXPECT_EQ(program.finish().status, 128 + signal);
    ASSERT_GE(program.results.size(), 2U);
    EXPECT_GE(occurrences(read_file(scratch.path / "output/solution.pvd"), ".vtu"),
              program.results.size());
    for (const auto &file : std::filesystem::directory_iterator(scratch.path / "output"))
      if (file.path().extension() == ".vtu") {
        EXPECT_THAT(read_file(file), HasSubstr("</VTKFile>")) << file;
      }
  }
}

/// Only the next test runs this one, under mpirun.
TEST(Program, DISABLED_FailsOnSomeRanks)
{
  using namespace dealieti::internal;
  run_guarded(MPI_COMM_WORLD, [] {
    if (this_rank(MPI_COMM_WORLD) > 0)
      fail("rank ", this_rank(MPI_COMM_WORLD), " gave up");
    MPI_Barrier(MPI_COMM_WORLD);
  });
}

TEST(Program, AFailureOnSomeRanksEndsAllWithOneMessage)
{
  const Scratch scratch;
  Program program(scratch, {"--gtest_also_run_disabled_tests", "--gtest_filter=*FailsOnSomeRanks"},
                  3, std::filesystem::read_symlink("/proc/self/exe"));
  expect_one_error(program.finish(), 1, "rank 1 gave up");
}
