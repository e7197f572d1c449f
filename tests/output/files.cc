#include <gmock/gmock.h>

#include "base/communication.h"
#include "io/atomic_file.h"
#include "output_files.h"
#include "report/report.h"
#include "support/problems.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/io/results_table.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/io/write_gismo.h>
#include <deal.IETI/numerics/vector_tools.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>

#include <deal.II/base/utilities.h>

#include <pugixml.hpp>
#include <sys/resource.h>

#include <csignal>

using namespace layouts;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using testing::ThrowsMessage;
namespace fs = std::filesystem;
namespace io = dealieti::internal;

namespace
{
/// Checks the fields of u = x² y with ν = 3, and returns the signed area of the cells.
double check_piece(const fs::path &path)
{
  pugi::xml_document file;
  EXPECT_TRUE(file.load_file(path.c_str())) << path;
  const auto points = read_array<std::array<double, 3>>(file, "points");
  const auto u = read_array<double>(file, "u");
  const auto h = read_array<double>(file, "H");
  double error = 0;
  for (unsigned int i = 0; i < u.size(); ++i) {
    const auto [x, y, z] = points.at(i);
    error = std::max({error, std::abs(u[i] - x * x * y), std::abs(h.at(3 * i) - 3 * x * x),
                      std::abs(h.at(3 * i + 1) + 6 * x * y)});
  }
  EXPECT_LT(error, 1e-7);
  double area = 0;
  for (const auto &cell : read_array<std::array<std::int32_t, 4>>(file, "connectivity"))
    for (unsigned int i = 0; i < 4; ++i)
      area += (points.at(cell[i])[0] * points.at(cell[(i + 1) % 4])[1] -
               points.at(cell[i])[1] * points.at(cell[(i + 1) % 4])[0]) /
              2;
  return area;
}
} // namespace

TEST_F(ParallelFiles, TheVtuPiecesCoverTheDomainAndHoldTheFields)
{
  const MultiPatchSpace<2> space(random_mesh(1, 2, 3, 2, MPI_COMM_WORLD));
  const PiecewiseFunction<2> coefficient = 3.;
  const fs::path path =
      write_vtu<2>(directory / "a&b", space, project(space, *formula("x^2 * y")), {&coefficient});
  double area = 0;
  for (const fs::path &piece : pieces_of(path))
    area += check_piece(piece);
  EXPECT_NEAR(area, 1, 1e-12);
}

TEST_F(ParallelFiles, GismoOutputReadsBackAsTheSameDomain)
{
  std::mt19937 random(1);
  PatchMesh<2> mesh =
      mesh_of(Shapes::annulus_sector(1, 2, numbers::PI, 2, 3), 3, 0, MPI_COMM_WORLD);
  refine_randomly(mesh, random, 5);
  const MultiPatchSpace<2> space(mesh);
  write_gismo(directory / "a.xml", space, space.make_vectors());

  const Geometry<2> geometry = read_geometry<2>(directory / "a.xml");
  EXPECT_EQ(geometry.n_patches(), mesh.n_patches());
  EXPECT_NEAR(geometry.area(), 1.5 * numbers::PI, 1e-9);
  for (const unsigned int id : geometry.boundaries.at("inner"))
    EXPECT_NEAR(geometry.boundary_midpoint(id).norm(), 1, 1e-12);
  EXPECT_NEAR(*run(mesh_of(geometry, 3), smooth_problem()).front().l2_error, 0, 1e-3);
}

TEST_F(ParallelFiles, UsersTextStaysTextInPages)
{
  const std::string markup = "</pre><script>alert(1)</script>";
  Geometry<2> geometry = Shapes::rectangles({0, 1, 2}, {0, 1});
  geometry.regions[markup] = geometry.boundaries[markup] = {0};
  const MultiPatchSpace<2> space(mesh_of(geometry, 2, 0, MPI_COMM_WORLD));
  io::write_report(directory / "report.html", space, project(space, *formula("x * y")),
                   {markup, markup, markup, {CycleResult()}, {{markup, {markup}, {{markup}}}}},
                   {{{"field", markup, 2, diffusion_fields<2>(nullptr)[0].evaluate}}, {}});
  if (io::this_rank(MPI_COMM_WORLD) == 0) {
    io::write_geometry_check(directory / "check.html", geometry, markup);
    for (const char *page : {"report.html", "check.html"})
      EXPECT_THAT(text_of(page), AllOf(HasSubstr("&lt;script&gt;"), Not(HasSubstr("<script>alert")),
                                       Not(HasSubstr("=\"http"))));
  }
}

TEST_F(ParallelFiles, AFailedWriteReachesAllRanks)
{
  const MultiPatchSpace<2> space(random_mesh(1, 1, 1, 0, MPI_COMM_WORLD));
  EXPECT_THAT([&] { write_vtu(directory / "absent" / "a", space, space.make_vectors()); },
              ThrowsMessage<ExcComputationFailed>(HasSubstr("absent")));
}

TEST_F(Files, TheReportStaysSmallWithManyPatches)
{
  const MultiPatchSpace<2> space(mesh_of(Shapes::annulus_sector(1, 2, numbers::PI, 5, 8), 1, 4));
  ASSERT_GE(space.n_patches(), 10000);
  const PiecewiseFunction<2> coefficient = std::make_shared<Expression<2>>("3 + x");
  io::write_report(
      directory / "report.html", space, project(space, *formula("sin(20 * x * y)")), {},
      {diffusion_fields(&coefficient), patches_by_coefficient(space.geometry(), coefficient)});
  EXPECT_LT(fs::file_size(directory / "report.html"), 5'000'000);
}

TEST_F(Files, TheTableHasTwelveDigitsAndEmptyCells)
{
  CycleResult result;
  result.area = 1. / 3;
  write_results_csv(directory / "results.csv", {result});
  EXPECT_THAT(text_of("results.csv"), testing::ContainsRegex("\n0,0,0,0,0,0,,0\\.3{12,},0,,,,0"));
}

TEST_F(Files, AFullDiskLeavesTheOldFileWhole)
{
  io::write_whole_file(directory / "a", [](std::ostream &out) { out << "old"; });
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small{1000, limit.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  std::string message;
  try {
    io::write_whole_file(directory / "a", [](std::ostream &out) { out << std::string(2000, 'x'); });
  } catch (const ExcComputationFailed &error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &limit);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(message, HasSubstr("cannot write"));
  EXPECT_EQ(text_of("a"), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(directory), {}), 1);
}
