#include <gmock/gmock.h>

#include "base/communication.h"
#include "output_files.h"
#include "report/report.h"
#include "report/scene.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>
#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/io/write_gismo.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>

#include <png.h>

#include <algorithm>
#include <cmath>

using namespace dealieti;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
namespace io = dealieti::internal;

namespace
{
using Triple = std::array<double, 3>;

/// The box (0, 2) x (0, 1) x (0, 1): a left-handed cube, and two prisms with a collapsed face.
Geometry<3> cube_and_prisms()
{
  const KnotVector linear;
  const Geometry<2> base({{{linear, linear}, {{0, 0}, {0, 1}, {1, 0}, {1, 1}}},
                          {{linear, linear}, {{1, 0}, {2, 0}, {1, 0}, {2, 1}}},
                          {{linear, linear}, {{1, 0}, {2, 1}, {1, 0}, {1, 1}}}});
  return Shapes::extrude(base, {0, 1});
}

MultiPatchSpace<3> quadratic_space(const Geometry<3> &geometry, const unsigned int n_splits = 0)
{
  PatchMesh<3>::AdditionalData data;
  data.degree = 2;
  data.splits = n_splits;
  data.aspect_ratio_limit = 0;
  return MultiPatchSpace<3>(PatchMesh<3>(geometry, MPI_COMM_WORLD, data));
}

/// u = x + 2 y + 3 z. On trilinear patches its coefficients are its values at the Greville points.
PatchVectors linear_function(const MultiPatchSpace<3> &space)
{
  PatchVectors u = space.make_vectors();
  for (const unsigned int k : space.owned_patches()) {
    const Patch<3> &patch = space.patch(k);
    auto *entry = u[k].begin();
    for (const double w : patch.knots[2].greville_points())
      for (const double v : patch.knots[1].greville_points())
        for (const double t : patch.knots[0].greville_points())
          *entry++ =
              space.geometry().patch(patch.geometry_patch).value(patch.to_geometry({t, v, w})) *
              Point<3>(1, 2, 3);
  }
  return u;
}

/// The volume of a hexahedron in VTK's order, from six tetrahedra around its diagonal.
double hexahedron_volume(const std::vector<Triple> &points, const std::array<std::int32_t, 8> &cell)
{
  const auto edge = [&](const unsigned int i) {
    const Triple &from = points.at(cell[0]);
    const Triple &to = points.at(cell[i]);
    return Point<3>(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  };
  const std::array<unsigned int, 7> around = {1, 2, 3, 7, 4, 5, 1};
  double volume = 0;
  for (unsigned int i = 0; i < 6; ++i)
    volume += cross_product_3d(edge(around[i]), edge(around[i + 1])) * edge(6) / 6;
  return volume;
}
} // namespace

TEST_F(ParallelFiles, HexahedraFillTheBodyAndHaveTheGradientAtSingularPoints)
{
  const MultiPatchSpace<3> space = quadratic_space(cube_and_prisms());
  // The cube's function is wrong beyond its side.
  PiecewiseFunction<3> coefficient = 5.;
  coefficient.set({0}, std::make_shared<Expression<3>>("if(x < 1, 5, 0)"));
  auto fields = diffusion_fields(&coefficient);
  fields.push_back({"<2u>", "", 1, [](const FormInput<3> &input, double *result) {
                      for (unsigned int q = 0; q < input.size(); ++q)
                        result[q] = 2 * input.value()[q];
                    }});
  double volume = 0;
  for (const auto &path : pieces_of(write_vtu<3>(directory / "a", space, linear_function(space),
                                                 {nullptr, nullptr, fields}))) {
    pugi::xml_document file;
    ASSERT_TRUE(file.load_file(path.c_str()));
    EXPECT_FALSE(file.select_node("//DataArray[@Name='B']"));
    const auto points = read_array<Triple>(file, "points");
    const auto twice = read_array<double>(file, "<2u>");
    const auto flux = read_array<Triple>(file, "flux");
    double error = 0;
    for (std::size_t q = 0; q < points.size(); ++q) {
      error = std::max(
          error, std::abs(twice.at(q) / 2 - points[q][0] - 2 * points[q][1] - 3 * points[q][2]));
      for (unsigned int d = 0; d < 3; ++d)
        error = std::max(error, std::abs(flux.at(q)[d] + 5 * (d + 1)));
    }
    EXPECT_LT(error, 1e-9);
    for (const auto &cell : read_array<std::array<std::int32_t, 8>>(file, "connectivity"))
      volume += hexahedron_volume(points, cell);
  }
  EXPECT_NEAR(volume, 2, 1e-10);

  fields.push_back(fields.front());
  EXPECT_THROW(
      write_vtu<3>(directory / "b", space, space.make_vectors(), {nullptr, nullptr, fields}),
      ExcInvalidInput);
}

TEST_F(ParallelFiles, EveryComponentOfASolutionIsWritten)
{
  const MultiPatchSpace<3> scalar = quadratic_space(cube_and_prisms());
  MultiPatchSpace<3>::AdditionalData data;
  data.n_components = 3;
  const MultiPatchSpace<3> space(scalar.shared_layout(), data);
  // Component c is c + 1 times the linear function.
  const PatchVectors linear = linear_function(scalar);
  PatchVectors u = space.make_vectors();
  for (const unsigned int k : space.owned_patches())
    for (unsigned int c = 0, i = 0; c < 3; ++c)
      for (const double value : linear[k])
        u[k][i++] = (c + 1) * value;
  const DerivedField<3> divergence{"divergence", "", 1,
                                   [](const FormInput<3> &input, double *result) {
                                     for (unsigned int q = 0; q < input.size(); ++q)
                                       result[q] = trace(input.vector_gradient_at(q));
                                   }};
  for (const auto &path :
       pieces_of(write_vtu<3>(directory / "a", space, u, {nullptr, nullptr, {divergence}}))) {
    pugi::xml_document file;
    ASSERT_TRUE(file.load_file(path.c_str()));
    const auto [x, y, z] = read_array<Triple>(file, "points").back();
    const Triple value = read_array<Triple>(file, "u").back();
    for (unsigned int c = 0; c < 3; ++c)
      EXPECT_NEAR(value[c], (c + 1) * (x + 2 * y + 3 * z), 1e-12);
    for (const double found : read_array<double>(file, "divergence"))
      ASSERT_NEAR(found, 14, 1e-9);
  }

  write_gismo(directory / "a.xml", space, u);
  pugi::xml_document file;
  ASSERT_TRUE(file.load_file((directory / "a.xml").c_str()));
  std::istringstream numbers(file.select_node("//Geometry[@id=4]/coefs").node().child_value());
  Triple first{};
  numbers >> first[0] >> first[1] >> first[2];
  // The first corner of patch 1 is (1, 0, 0).
  EXPECT_THAT(first, testing::Pointwise(testing::DoubleNear(1e-12), Triple{1, 2, 3}));
}

TEST_F(ParallelFiles, VolumesInGismoOutputReadBackWithTheirNames)
{
  const MultiPatchSpace<3> space = quadratic_space(
      Shapes::extrude(Shapes::annulus_sector(1, 2, 2 * numbers::PI, 1, 2), {0, 2}), 1);
  write_gismo(directory / "a.xml", space, space.make_vectors());
  const Geometry<3> geometry = read_geometry<3>(directory / "a.xml");
  EXPECT_EQ(geometry.n_patches(), space.n_patches());
  EXPECT_NEAR(geometry.area(), 6 * numbers::PI, 1e-9);
  for (const unsigned int id : geometry.boundaries.at("front"))
    EXPECT_NEAR(geometry.boundary_midpoint(id)[2], 2, 1e-12);

  // Each row of the interfaces pairs equal points.
  pugi::xml_document file;
  ASSERT_TRUE(file.load_file((directory / "a.xml").c_str()));
  std::istringstream rows(file.select_node("//interfaces").node().child_value());
  std::size_t n_rows = 0;
  for (std::array<unsigned int, 10> row{}; rows >> row[0]; ++n_rows) {
    std::for_each(row.begin() + 1, row.end(), [&](unsigned int &number) { rows >> number; });
    Point<3> own(0.1, 0.3, 0.8);
    own[(row[1] - 1) / 2] = (row[1] - 1) % 2;
    Point<3> other;
    for (unsigned int d = 0; d < 3; ++d)
      other[row[4 + d]] = row[7 + d] == 1 ? own[d] : 1 - own[d];
    other[(row[3] - 1) / 2] = (row[3] - 1) % 2;
    EXPECT_LT(geometry.patch(row[0]).value(own).distance(geometry.patch(row[2]).value(other)),
              1e-12);
  }
  EXPECT_EQ(n_rows, geometry.face_joints().size());
}

TEST_F(ParallelFiles, PicturesOfABodyShowWhatLiesInFront)
{
  const MultiPatchSpace<3> space = quadratic_space(cube_and_prisms(), 1);
  const io::PictureFrame<3> frame(space.geometry());
  const io::Scene<3> scene(frame, space, linear_function(space), diffusion_fields<3>(nullptr));
  if (io::this_rank(MPI_COMM_WORLD) != 0)
    return;
  const auto expect_seen = [&](const io::Raster &raster, const Point<3> &point) {
    const Point<3> pixel = frame.to_pixel(point);
    const std::size_t number = std::size_t(pixel[1]) * raster.width + std::size_t(pixel[0]);
    EXPECT_NEAR(raster.fields[0][number], point * Point<3>(1, 2, 3), 0.02) << point;
    EXPECT_NEAR(raster.fields[1][number], std::sqrt(14), 1e-9) << point;
  };
  ASSERT_EQ(scene.plane().label, "z = 0.5");
  const io::Raster whole = scene.draw_whole();
  const io::Raster cut = scene.draw_cut();
  for (const double s : {0.07, 0.3, 0.62, 0.9})
    for (const double t : {0.1, 0.45, 0.8}) {
      for (const Point<3> &point :
           {Point<3>(2 * s, t, 1), Point<3>(2 * s, 1, t), Point<3>(2, s, t)})
        expect_seen(whole, point);
      for (const Point<3> &point : {Point<3>(2 * s, t, 0.5), Point<3>(2 * s, 1, t / 2)})
        expect_seen(cut, point);
    }
}

TEST_F(ParallelFiles, PagesOfABodyHoldItsNamesAsTextAndTruePictures)
{
  const std::string markup = "<script>alert(1)</script>";
  Geometry<3> geometry = cube_and_prisms();
  geometry.regions[markup] = {0};
  geometry.boundaries[markup] = geometry.boundaries.at("front");
  const MultiPatchSpace<3> space = quadratic_space(geometry);
  io::write_report(directory / "report.html", space, linear_function(space), {}, {});
  if (io::this_rank(MPI_COMM_WORLD) != 0)
    return;
  io::write_geometry_check(directory / "check.html", geometry, "");
  EXPECT_THAT(text_of("check.html"),
              AllOf(HasSubstr("<tspan>2</tspan>"), HasSubstr("<tspan>back</tspan>"),
                    HasSubstr("volume of 2;")));
  for (const char *name : {"report.html", "check.html"}) {
    const std::string page = text_of(name);
    EXPECT_THAT(page, AllOf(HasSubstr("cut at z = 0.5"), HasSubstr("&lt;script&gt;"),
                            Not(HasSubstr("<script>"))));
    const std::size_t start = page.find("base64,") + 7;
    const auto bytes = Utilities::decode_base64(page.substr(start, page.find('"', start) - start));
    png_image image{};
    image.version = PNG_IMAGE_VERSION;
    ASSERT_NE(png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()), 0);
    EXPECT_EQ(image.width, 840U);
    png_image_free(&image);
  }
}
