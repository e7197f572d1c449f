// The automatic entries, the two lists of boundary values, and where a refusal points.

#include <gmock/gmock.h>

#include "app/job.h"
#include "app/origins.h"
#include "app/parameter_file.h"
#include "program.h"

using namespace dealieti;
using namespace dealieti::internal;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

namespace
{
Job<2> two_squares(const std::vector<std::string> &overrides)
{
  return Job(parse_parameters(
      "set Geometry/Shape = rectangles\nset Geometry/X coordinates = 0, 1, 2", "a.prm", overrides));
}

/// For left, right, bottom and top: D or N, and the value.
std::string boundary_conditions(const std::string &dirichlet, const std::string &neumann)
{
  const auto job = two_squares({"Problem/Dirichlet=" + dirichlet, "Problem/Neumann=" + neumann});
  std::string text;
  for (const char *name : {"left", "right", "bottom", "top"}) {
    const unsigned int id = job.geometry.boundaries.at(name).at(0);
    const Function<2> *flux = job.problem.neumann.find(id);
    text += flux != nullptr ? concatenate("N", flux->value({}), " ")
                            : concatenate("D", job.problem.dirichlet.find(id)->value({}), " ");
  }
  return text + (job.settings.warnings.empty() ? "quiet" : "warns");
}
} // namespace

TEST(Defaults, AreAutomaticUntilANumberIsGiven)
{
  const auto automatic = two_squares({});
  EXPECT_TRUE(automatic.mesh.cut_only_if_cheap);
  EXPECT_TRUE(automatic.solver.solver.automatic_modes);
  EXPECT_EQ(automatic.solver.solver.condition_bound, 0);
  EXPECT_EQ(automatic.solver.solver.primal_solver, SolverIETIDP::PrimalSolver::automatic);
  EXPECT_FALSE(two_squares({"Solver/Preconditioner=edge", "Solver/Condition bound=AUTO"})
                   .solver.solver.automatic_modes);

  const auto given = two_squares(
      {"Geometry/Aspect ratio limit=3", "Solver/Condition bound=0", "Solver/Primal solver=serial"});
  EXPECT_FALSE(given.mesh.cut_only_if_cheap);
  EXPECT_FALSE(given.solver.solver.automatic_modes);
  EXPECT_EQ(given.solver.solver.primal_solver, SolverIETIDP::PrimalSolver::serial);
  for (const std::string value : {"automatic", "-1", "1e13"})
    EXPECT_THAT([&] { two_squares({"Solver/Condition bound=" + value}); },
                ThrowsMessage<ExcInvalidInput>(HasSubstr("give auto, or a number")));
}

TEST(Defaults, ThePaperHasNoneOfTheAutomaticOnes)
{
  for (unsigned int table = 1; table <= 10; ++table) {
    const Settings settings = read_parameters(example(concatenate("paper/table_", table, ".prm")));
    EXPECT_FALSE(settings.geometry.automatic_cuts || settings.solver.automatic_modes) << table;
    EXPECT_EQ(settings.geometry.aspect_ratio_limit + settings.solver.condition_bound, 0) << table;
  }
}

TEST(BoundaryLists, ASideBelongsToTheListThatNamesIt)
{
  EXPECT_EQ(boundary_conditions("left: 1; right: 2", "default: 3"), "D1 D2 N3 N3 quiet");
  EXPECT_EQ(boundary_conditions("left: 1; default: 2", "3"), "D1 N3 N3 N3 quiet");
  EXPECT_EQ(boundary_conditions("1", "top: 3"), "D1 D1 D1 N3 quiet");
  EXPECT_EQ(boundary_conditions("left: 1", "top: 3"), "D1 D0 D0 N3 quiet");
  EXPECT_EQ(boundary_conditions("1", "3"), "N3 N3 N3 N3 quiet");
  EXPECT_EQ(boundary_conditions("left, top: 1", "top: 3; default: 4"), "D1 N4 N4 N3 warns");
}

TEST(Coefficients, AnExtremeContrastGetsAWarning)
{
  EXPECT_THAT(two_squares({"Problem/Coefficient=0: 1e-8; 1: 1e8"}).settings.warnings, IsEmpty());
  for (const char *entry :
       {"Problem/Coefficient=0: 1e-9; 1: 1e9", "Problem/Coefficient=x < 0.3 ? 1e18 : 1",
        "Magnetostatics/Relative permeability=1: 1e18"})
    EXPECT_THAT(two_squares({entry}).settings.warnings,
                testing::Contains(HasSubstr("contrast of 1e+18")));
}

TEST(Refusals, AreTracedByTheirOptionAndNotByTheirText)
{
  const Settings settings = parse_parameters("\nset Problem/Source = 1", "a.prm");
  EXPECT_THAT(
      [&] {
        refuse_with_origin({"no balance", "source"}, settings);
      },
      ThrowsMessage<ExcInvalidInput>("a.prm, line 2: Problem/Source: no balance"));
  EXPECT_THAT(
      [&] {
        refuse_with_origin({"no balance", ""}, settings);
      },
      ThrowsMessage<ExcInvalidInput>("a.prm: no balance"));
}
