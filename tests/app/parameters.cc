#include <gmock/gmock.h>

#include "app/command_line.h"
#include "app/console.h"
#include "app/job.h"
#include "app/parameter_file.h"
#include "program.h"
#include "support/paths.h"

#include <random>

using namespace dealieti;
using namespace dealieti::internal;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

namespace
{
/// Three unit squares in a row.
const std::string strip = "subsection Geometry\n  set Shape = rectangles\n"
                          "  set X coordinates = 0, 1, 2, 3\n  set Regions = iron: 0-1\nend\n";

Job<2> job_with(const std::vector<std::string> &overrides)
{
  return Job(parse_parameters(strip, "a.prm", overrides));
}

std::vector<double> values_at(const PiecewiseFunction<2> &function, const Point<2> &point)
{
  return {function.find(0)->value(point), function.find(1)->value(point),
          function.find(2)->value(point)};
}
} // namespace

TEST(Parameters, HaveTheDocumentedDefaults)
{
  const Job job = job_with({});
  EXPECT_EQ(job.mesh.degree, 3U);
  EXPECT_THAT(job.mesh.knot_spans, ElementsAre(4, 4, 4));
  EXPECT_EQ(job.mesh.aspect_ratio_limit, 3);
  EXPECT_EQ(job.mesh.admissibility_margin, 0.1);
  EXPECT_EQ(job.solver.tolerance, 1e-8);
  EXPECT_EQ(job.solver.marking_fraction, 0.8);
  EXPECT_EQ(job.solver.estimator, Estimator::weighted);
  EXPECT_EQ(job.solver.solver.preconditioner, SolverIETIDP::Preconditioner::deluxe);
  EXPECT_TRUE(job.output.vtu && job.output.html && !job.output.gismo);
  EXPECT_TRUE(job.solver.estimate_single_cycle);
  EXPECT_FALSE(job_with({"Output/Formats=vtu"}).solver.estimate_single_cycle);
}

TEST(Parameters, ListsHoldCommasAndConditionals)
{
  const Job job = job_with({"Problem/Constants=a=max(1, 2), b=a*3",
                            "Problem/Coefficient=IRON: x < 5 ? a : b; default: min(b, 7);",
                            "Problem/Source=0, 2: x > 1 ? 1 : 2",
                            "Discretization/Knot spans=1 - 2: degree * a"});
  EXPECT_THAT(values_at(job.problem.coefficient, {0, 0}), ElementsAre(2, 2, 6));
  EXPECT_THAT(values_at(job.problem.coefficient, {9, 0}), ElementsAre(6, 6, 6));
  EXPECT_THAT(values_at(job.problem.source, {0, 0}), ElementsAre(2, 0, 2));
  EXPECT_THAT(job.mesh.knot_spans, ElementsAre(4, 6, 6));
  EXPECT_THAT(job.mesh.coefficients, ElementsAre(2, 2, 6));
  EXPECT_NE(dynamic_cast<const Functions::ConstantFunction<2> *>(job.problem.coefficient.find(2)),
            nullptr);
  EXPECT_THAT(values_at(job_with({"Problem/Source=x > 1 ? 1 : 2"}).problem.source, {0, 0}),
              ElementsAre(2, 2, 2));
}

TEST(Parameters, BoundariesAreChosenAtTheirMidpoints)
{
  const Job job =
      job_with({"Geometry/Boundaries=lid: y > 0.999 && x < 2", "Problem/Neumann=lid: 5"});
  for (unsigned int id = 0; id < job.geometry.boundary().size(); ++id) {
    const Point<2> midpoint = job.geometry.boundary_midpoint(id);
    EXPECT_EQ(job.problem.neumann.find(id) != nullptr, midpoint[1] > 0.9 && midpoint[0] < 2);
  }
}

TEST(Parameters, AreReadAsPeopleSaveAndTypeThem)
{
  const std::string clean = "subsection Solver\n  set Tolerance = 0.001\n"
                            "  set Preconditioner = edge\n  set Maximum iterations = 1000\nend\n";
  std::string utf16 = "\xFF\xFE";
  for (const char c : clean)
    utf16 += {c, '\0'};
  const Scratch scratch;
  for (const std::string &variant : std::vector<std::string>{
           "\xEF\xBB\xBF" + clean, utf16, "# M\xFCller\n" + clean, "# C:\\work\\\n" + clean,
           // NOLINTNEXTLINE(bugprone-suspicious-missing-comma): one file in two literals.
           "SUBSECTION solver\r\tSet\tTOLERANCE\t=\t1d-3 # \\\r set preconditioner=EDGE\r"
           "set maximum_iterations = 1e3\rEnd",
           "subsection Solver\r\nset Tolerance = \\\r\n  1/1000\r\nset Preconditioner = "
           "\"edge\"\r\n"
           "end\r\nset Solver/Maximum   iterations = 1000.0\r\n"}) {
    const Settings settings = read_parameters(scratch.write("a.prm", variant));
    EXPECT_EQ(settings.solver.tolerance, 0.001) << variant;
    EXPECT_EQ(settings.listing, parse_parameters(clean, "a.prm").listing) << variant;
  }
}

TEST(Parameters, IncludesResolveBesideTheirFile)
{
  const Scratch scratch;
  scratch.write("parts/shape.xml", "");
  scratch.write("parts/b.prm", "include c.prm\n");
  scratch.write("parts/c.prm", "set Geometry/File = shape.xml\nset Geometry/Splits = 1\n");
  const Settings settings =
      read_parameters(scratch.write("a.prm", "include parts/b.prm\nset Geometry/Splits = 2\n"));
  EXPECT_EQ(geometry_path(settings), scratch.path / "parts/shape.xml");
  EXPECT_EQ(settings.geometry.splits, 2U);
  EXPECT_TRUE(settings.warnings.empty());

  scratch.write("parts/c.prm", "\ninclude ../a.prm\n");
  EXPECT_THAT(
      [&] { read_parameters(scratch.path / "a.prm"); },
      ThrowsMessage<ExcInvalidInput>(AllOf(HasSubstr("c.prm, line 2"), HasSubstr("cycle"))));
}

TEST(Parameters, DoubtfulInputGetsAWarning)
{
  const Settings settings = parse_parameters(strip + "set Geometry/Regions = coil: 2\n", "a.prm");
  EXPECT_EQ(settings.geometry.regions.text, "coil: 2");
  EXPECT_THAT(settings.warnings, ElementsAre(AllOf(HasSubstr("line 6"), HasSubstr("line 4"))));
  EXPECT_THAT(job_with({"Problem/Source=iron: 1; 1: 2"}).settings.warnings,
              ElementsAre(HasSubstr("overlaps")));
  EXPECT_THAT(
      job_with({"Problem/Dirichlet=left: 1", "Problem/Neumann=left, top: 0"}).settings.warnings,
      ElementsAre(HasSubstr("\"left\" too")));
}

TEST(Parameters, BadValuesAreRefusedWithFileLineEntryAndRemedy)
{
  const std::vector<std::array<std::string, 3>> cases = {
      {"Solver/Tolerance", "0,001", "decimal point"},
      {"Solver/Tolerance", "nan", "not a finite number"},
      {"Solver/Tolerance", "", "missing"},
      {"Solver/Preconditioner", "{edge}", "deluxe, selection, edge"},
      {"Solver/Condition bound", "0.5", "above 1"},
      {"Discretization/Degree", "0", "from 1 to 20"},
      {"Discretization/Degree", "2.5", "whole number"},
      {"Discretization/Degree", "4294967298", "from 1 to 20"},
      {"Discretization/Knot spans", "1e9", "from 1 to 10000"},
      {"Discretization/Knot spans", "x", "give a number"},
      {"Geometry/Splits", "-1", "from 0 to 15"},
      {"Geometry/File", "a.xml", "leave the file out"},
      {"Geometry/Y coordinates", "0, 0,5, 1", "decimal comma"},
      {"Geometry/Y coordinates", "0, 2, 1", "rising"},
      {"Geometry/Removed cells", "0-2", "no rectangle is left"},
      {"Geometry/Boundaries", "lid: y > 7", "no boundary side"},
      {"Problem/Coefficient", "iron: 1", "patch 2 has no value"},
      {"Problem/Coefficient", "irn: 1; default: 2", "did you mean \"iron\""},
      {"Problem/Coefficient", "0", "positive"},
      {"Problem/Coefficient", "2.9 - x", "positive"},
      {"Problem/Coefficient", "1,5", "decimal comma"},
      {"Problem/Source", "3: 1", "no patch 3"},
      {"Problem/Source", "2-1: 1", "backwards"},
      {"Problem/Source", "0: 1, 1: 2", "semicolon"},
      {"Problem/Source", "0: 1; 2", "default"},
      {"Problem/Source", "sin(x", "position"},
      {"Problem/Source", "sqrt(1 - x)", "not a number"},
      {"Problem/Dirichlet", "1/0", "finite"},
      {"Problem/Neumann", "rigth: 1", "did you mean \"right\""},
      {"Problem/Constants", "mu=1,5", "decimal comma"},
      {"Problem/Constants", "a=1, a=2", "twice"},
      {"Problem/Exact solution", "z", "unknown name"},
      {"Magnetostatics/Relative permeability", "iron: -1", "positive"},
      {"Output/Formats", "vtk", "vtu, html and gismo"},
      {"Output/Points", "0,5, 0,5", "decimal"},
      {"Output/Line", "0, 0", "two ends"}};
  for (const auto &words : cases)
    EXPECT_THAT(
        [&] { Job(parse_parameters(strip + "set " + words[0] + " = " + words[1], "a.prm")); },
        ThrowsMessage<ExcInvalidInput>(
            AllOf(HasSubstr("a.prm, line 6: " + words[0]), HasSubstr(words[2]))))
        << words[1];
}

TEST(Parameters, BadStructureIsRefusedWithItsLine)
{
  const std::vector<std::array<std::string, 2>> cases = {
      {"\nsubsection Solvr\nend", "did you mean \"Solver\""},
      {"subsection Solver\nset Tolerence = 1\nend", "did you mean \"Tolerance\""},
      {"subsection Solver\nset Degree = 1\nend", "Discretization/Degree"},
      {"subsection Solver\nset Tolerance 1\nend", "no \"=\""},
      {"subsection Solver\nTolerance = 1\nend", "set Entry = value"},
      {"subsection Solver\nsubsection Output\nend", "still open"},
      {"\nsubsection Solver\nset Tolerance = 1e-1", "cut short"},
      {"\nend", "closes no section"},
      {"\ninclude absent.prm", "absent.prm"},
      {"set Solver/Preconditioner = edge\nset Solver/Condition bound = 2", "deluxe"}};
  for (const auto &words : cases)
    EXPECT_THAT(
        [&] { parse_parameters(words[0], "a.prm"); },
        ThrowsMessage<ExcInvalidInput>(AllOf(HasSubstr("a.prm, line 2"), HasSubstr(words[1]))));
  EXPECT_THAT(
      [] {
        job_with({"Problem/Source=1", "Magnetostatics/Ampere-turns=iron: 1"});
      },
      ThrowsMessage<ExcInvalidInput>(HasSubstr("Problem/Source: the Magnetostatics")));
}

TEST(Parameters, MutatedFilesAreReadOrRefused)
{
  std::mt19937 random(7);
  const std::string alphabet = std::string(" \n\\#=:;,-()?/\"019.ex\xC3") + '\0';
  unsigned int n_read = 0;
  constexpr unsigned int n_trials = 1500;
  const std::array<std::string, 3> seeds = {read_file(example("inductor.prm")),
                                            read_file(example("l_shape.prm")),
                                            read_file(example("coaxial_cable.prm"))};
  for (unsigned int trial = 0; trial < n_trials; ++trial) {
    std::string text = seeds[trial % seeds.size()];
    text.erase(0, text.find("subsection"));
    for (unsigned int edit = 0; edit <= trial % 2; ++edit)
      text.replace(random() % text.size(), random() % 3, random() % 3,
                   alphabet[random() % alphabet.size()]);
    try {
      const Job job(parse_parameters(text, "a.prm"));
      ++n_read;
    } catch (const ExcInvalidInput &error) {
      ASSERT_THAT(error.what(), testing::StartsWith("a.prm")) << text;
    }
  }
  EXPECT_GT(n_read, n_trials / 20);
  EXPECT_LT(n_read, n_trials / 2);
}

TEST(Manual, TheTemplateHoldsTheDefaults)
{
  std::ostringstream text;
  print_template(text);
  const Settings settings = parse_parameters(text.str(), "a.prm", {"Geometry/Shape=rectangles"});
  EXPECT_EQ(Job(settings).geometry.n_patches(), 1U);
  EXPECT_EQ(settings.solver.tolerance, 1e-8);
  EXPECT_EQ(occurrences(text.str(), "\n  set "), occurrences(settings.listing, "\n  set "));
}

TEST(Manual, TheReferenceIsCurrent)
{
  std::ostringstream text;
  print_reference(text);
  EXPECT_EQ(text.str(), read_file(source_dir() / "docs" / "parameters.md"))
      << "Run: build/ieti --print-reference > docs/parameters.md";
}

TEST(CommandLine, ReadsOptionsInAnyOrder)
{
  const CommandLine command =
      parse_command_line({"--set", "a=1", "x.prm", "--threads=3", "--set", "b=2", "--output", "o"});
  EXPECT_EQ(command.file, "x.prm");
  EXPECT_EQ(command.output, "o");
  EXPECT_EQ(command.threads, 3U);
  EXPECT_THAT(command.overrides, ElementsAre("a=1", "b=2"));
  EXPECT_THAT(parse_command_line({"--paper-table", "2,9-10"}).paper.tables, ElementsAre(2, 9, 10));
  for (const auto &arguments : std::vector<std::vector<std::string>>{{},
                                                                     {"a.prm", "b.prm"},
                                                                     {"a.prm", "--threads", "-1"},
                                                                     {"a.prm", "--rows", "1"},
                                                                     {"a.prm", "--set"},
                                                                     {"--paper-table", "11"}})
    EXPECT_THROW(parse_command_line(arguments), ExcInvalidInput);
}

TEST(Progress, ShowsOnlyLongPhases)
{
  for (const bool is_terminal : {false, true}) {
    std::ostringstream text;
    ProgressDisplay display(text, is_terminal);
    for (const double done : {0., 0.5, 1.})
      display.update("quick", done, done / 10);
    EXPECT_EQ(text.str(), "");
    for (const double done : {0., 0.5, 1.})
      display.update("slow", done, 1 + 100 * done);
    EXPECT_EQ(text.str(), is_terminal ? "\r\033[K[###############...............] 50% slow\r\033[K"
                                      : "  slow: 50%\n");
  }
}

TEST(Progress, ManyQuickPhasesShowToo)
{
  std::ostringstream text;
  ProgressDisplay display(text, false);
  for (int second = 0; second < 15; ++second)
    for (const double done : {0., 1.})
      display.update("step " + std::to_string(second), done, second + done / 2);
  EXPECT_EQ(text.str(), "  step 10: 0%\n");
}
