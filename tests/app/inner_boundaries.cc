// Slits, and named curves inside the domain, as the program treats them.

#include <gmock/gmock.h>

#include "input/file_texts.h"
#include "program.h"
#include "support/paths.h"

#include <cmath>

using testing::AllOf;
using testing::HasSubstr;

namespace
{
/// The rectangle (0, 2) x (0, 1), with the curve `seam` at x = 1.
std::string plate_mesh(const std::string &kind = "msh22_bin")
{
  return (source_dir() / "tests/input/meshes" / ("plate_" + kind + ".msh")).string();
}

Program run_on_file(const Scratch &scratch, const std::string &geometry,
                    const std::vector<std::string> &entries, const bool only_check = false)
{
  std::vector<std::string> arguments = {scratch.write("a.prm", "# all from the command line\n"),
                                        "--set", "Geometry/File=" + geometry};
  for (const std::string &entry : entries)
    arguments.insert(arguments.end(), {"--set", entry});
  if (only_check)
    arguments.emplace_back("--check");
  return run(scratch, arguments);
}

double energy_of(const Program &program)
{
  EXPECT_EQ(program.status, 0) << program.err;
  return std::pow(std::stod(program.results.at(0).at("energy_norm")), 2);
}
} // namespace

TEST(InnerCurve, IsAnElectrodeOnlyIfDirichletNamesIt)
{
  const Scratch scratch;
  const std::string ends = "Problem/Dirichlet=left wall: 0; right: 2";
  const std::string insulated = "Problem/Neumann=default: 0";
  const Program joined = run_on_file(scratch, plate_mesh(), {ends, insulated});
  EXPECT_NEAR(energy_of(joined), 2, 1e-7);
  EXPECT_EQ(joined.err, "");
  // The slopes are 5 and -3.
  for (const std::string name : {"seam", "8", "Boundary 8"}) {
    const Program cut =
        run_on_file(scratch, plate_mesh(),
                    {std::string(ends).append("; ").append(name).append(": 5"), insulated});
    EXPECT_NEAR(energy_of(cut), 34, 1e-6);
    EXPECT_THAT(cut.err, AllOf(HasSubstr("electrode"), HasSubstr("(1, 0.25)")));
  }
}

TEST(InnerCurve, TakesNoFlux)
{
  const Scratch scratch;
  const Program program = run_on_file(scratch, plate_mesh(), {"Problem/Neumann=seam: 1"});
  EXPECT_EQ(program.status, 2);
  EXPECT_THAT(program.err, AllOf(HasSubstr("Problem/Neumann"), HasSubstr("inside the domain")));
}

TEST(Slit, IsReportedWithItsPlace)
{
  const Scratch scratch;
  const std::string file =
      scratch.write("a.xml", gismo_text(2, {"0 0 1 0 0 1 1 1", "1 0 2 0 1 1 2 1"},
                                        "<boundary>0 2 1 1</boundary>"));
  for (const bool only_check : {false, true}) {
    const Program program = run_on_file(scratch, file, {}, only_check);
    EXPECT_EQ(program.status, 0);
    EXPECT_THAT(program.err, AllOf(HasSubstr("slit"), HasSubstr("patches 0 and 1 at (1, 0.5)")));
  }
}

TEST(SaveAll, IsNamedWhenALostNameIsUsed)
{
  const Scratch scratch;
  for (const std::string entry : {"Problem/Dirichlet=3: 1; default: 0", "Problem/Source=iron: 1"}) {
    const Program program = run_on_file(scratch, plate_mesh("msh22_save_all"), {entry});
    EXPECT_EQ(program.status, 2);
    EXPECT_THAT(program.err, HasSubstr("SaveAll"));
  }
  EXPECT_NEAR(
      energy_of(run_on_file(scratch, plate_mesh("msh22_save_all"), {"Problem/Dirichlet=x"})), 2,
      1e-7);
}
