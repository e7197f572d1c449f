#include <gmock/gmock.h>

#include "output_files.h"
#include "support/elastic_bodies.h"

#include <deal.IETI/io/vtu.h>
#include <deal.IETI/physics/elasticity/elasticity_fields.h>

using namespace layouts;

namespace
{
/// Pure bending with μ = 1 and ν = 0, and a shear: u = (x y + z, -x² / 2 + 2 z, 0) less what a
/// plane lacks.
template <int dim>
void expect_fields_of_bending(const std::filesystem::path &stem)
{
  const Geometry<dim> geometry = turned_at_random(box_of<dim>({2, 1, 1}, {3, 1, 1}), 1);
  constexpr double shear = dim - 2;
  ElasticityProblem<dim> problem;
  problem.elastic_modulus = 2.;
  problem.poisson_ratio = 0.;
  problem.displacement[dim - 1] = 0.;
  problem.displacement[0] = scalar<dim>([=](auto &x) { return x[0] * x[1] + shear * x[dim - 1]; });
  problem.displacement[1] =
      scalar<dim>([=](auto &x) { return 2 * shear * x[dim - 1] - x[0] * x[0] / 2; });
  PatchMesh<dim> mesh = default_mesh(geometry, 0, 2);
  ElasticitySolver<dim> solver(mesh, problem);
  solver.solve();
  const auto path = write_vtu<dim>(stem, solver.space(), solver.solution(),
                                   {nullptr, nullptr, elasticity_fields(problem)});
  for (const auto &piece : pieces_of(path)) {
    pugi::xml_document file;
    ASSERT_TRUE(file.load_file(piece.c_str()));
    const auto points = read_array<double>(file, "points");
    const auto displacement = read_array<double>(file, "displacement");
    const auto stress = read_array<double>(file, "stress");
    const auto von_mises = read_array<double>(file, "von_mises");
    ASSERT_EQ(displacement.size(), points.size());
    ASSERT_EQ(stress.size(), 2 * points.size());
    ASSERT_EQ(3 * von_mises.size(), points.size());
    ASSERT_FALSE(points.empty());
    double error = 0;
    for (std::size_t i = 0; i < von_mises.size(); ++i) {
      const double x = points[3 * i];
      const double y = points[3 * i + 1];
      const double z = points[3 * i + 2];
      for (unsigned int c = 0; c < 3; ++c)
        error +=
            std::abs(displacement[3 * i + c] - std::array{x * y + z, 2 * z - x * x / 2, 0.}[c]);
      for (unsigned int c = 0; c < 6; ++c)
        error += std::abs(stress[6 * i + c] - std::array{2 * y, 0., 0., 0., 2 * shear, shear}[c]);
      error += std::abs(von_mises[i] - std::sqrt(4 * y * y + 15 * shear));
    }
    EXPECT_LT(error / von_mises.size(), 1e-5);
  }
}
} // namespace

TEST_F(ParallelFiles, HoldTheDisplacementAndTheStresses)
{
  expect_fields_of_bending<2>(directory / "sheet");
  expect_fields_of_bending<3>(directory / "bar");
}
