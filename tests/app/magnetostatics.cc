// The magnetostatic physics, from the library and as the program shows it.

#include <gmock/gmock.h>

#include "program.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/physics/magnetostatics/magnetic_fields.h>
#include <deal.IETI/physics/magnetostatics/magnetic_integrals.h>
#include <deal.IETI/physics/magnetostatics/magnetostatic_form.h>

#include <array>

using namespace dealieti;
using testing::HasSubstr;
using testing::Not;

TEST(Magnetostatics, ACurrentSheetBesideGradedIronHasItsClosedForm)
{
  // With no tangential field at x = 0, H = J x in the sheet and J in the iron, where μ_r = x.
  const Geometry<2> geometry = Shapes::rectangles({0, 1, 2}, {0, 1});
  constexpr double density = 300;
  MagnetostaticProblem problem;
  problem.relative_permeability.set({1}, std::make_shared<Expression<2>>("x"));
  problem.current_density = {density, 0};
  for (const char *name : {"left", "top", "bottom"})
    problem.neumann.set(geometry.boundaries.at(name), 0.);
  problem.turns = 10;
  problem.depth = 2;
  PatchMesh<2> mesh(geometry, MPI_COMM_SELF);
  AdaptiveSolver<2> solver(mesh, {std::make_shared<MagnetostaticForm>(geometry, problem)});
  solver.solve();

  const MagneticIntegrals integrals(problem, solver);
  const double unit = vacuum_permeability * density * density;
  EXPECT_NEAR(integrals.stored_energy({0}) / unit, 1. / 3, 1e-6);
  EXPECT_NEAR(integrals.stored_energy({1}) / unit, 1.5, 1e-6);
  EXPECT_NEAR(integrals.current(), 30, 1e-10);
  EXPECT_NEAR(integrals.inductance().value_or(0) / unit, 2 * (1. / 3 + 1.5) / (30 * 30), 1e-9);

  const std::vector<Point<2>> points = {{1.5, 0.5}};
  const std::array<double, 3> state = {0, 2, 3}; // u and its gradient.
  std::array<double, 2> b{};
  std::array<double, 2> h{};
  const auto fields = magnetic_fields(geometry, problem);
  fields.at(0).evaluate({1, points, state.data(), 1, 3}, b.data());
  fields.at(1).evaluate({1, points, state.data(), 1, 3}, h.data());
  EXPECT_THAT(b, testing::ElementsAre(3, -2));
  EXPECT_NEAR(h[1] * vacuum_permeability * 1.5, -2, 1e-12);

  problem.current_density = {density};
  EXPECT_THROW(MagnetostaticForm(geometry, problem), ExcInvalidInput);
}

TEST(Magnetostatics, OnlyItsOwnReportsSpeakOfBAndH)
{
  const Scratch scratch;
  ASSERT_EQ(run(scratch, {example("coaxial_cable.prm")}).status, 0);
  EXPECT_THAT(read_file(scratch.path / "output/report.html"), HasSubstr("|B|"));

  ASSERT_EQ(run(scratch, {example("l_shape.prm"), "--set", "Adaptivity/Cycles=1"}).status, 0);
  EXPECT_THAT(read_file(scratch.path / "output/report.html"), Not(HasSubstr("|B|")));
  const std::string arrays = read_file(scratch.path / "output/solution-000.vtu");
  for (const std::string name : {"gradient", "flux", "B", "H"})
    EXPECT_NE(arrays.find("Name=\"" + name + "\""), std::string::npos) << name;
}
