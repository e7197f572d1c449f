#include "file_texts.h"
#include "io/patch_file.h"
#include "refusal.h"
#include "samples.h"

#include <deal.IETI/io/read_geometry.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_out.h>
#include <deal.II/grid/tria.h>

#include <cmath>
#include <cstdint>
#include <cstring>
#include <sstream>

using namespace dealieti;
using dealieti::internal::parse_geometry;
using testing::ElementsAre;

namespace
{
std::filesystem::path mesh_path(const std::string &name)
{
  return source_dir() / "tests/input/meshes" / name;
}

/// The mean of the midpoints of a boundary's sides.
template <int dim>
Point<dim> centre_of(const Geometry<dim> &geometry, const std::string &boundary)
{
  const std::vector<unsigned int> &ids = geometry.boundaries.at(boundary);
  Point<dim> centre;
  for (const unsigned int id : ids)
    centre += geometry.boundary_midpoint(id) / static_cast<double>(ids.size());
  return centre;
}

template <int dim>
double area_of(const Geometry<dim> &geometry, const std::string &region)
{
  double area = 0;
  for (const unsigned int k : geometry.regions.at(region))
    area += geometry.area(k);
  return area;
}

/// Encodes the numbers of a binary Gmsh file. `types` has i for an int, s for a size_t and d for a
/// double.
struct GmshEncoder
{
  std::string operator()(const std::string &types, const std::vector<double> &numbers) const
  {
    std::string bytes;
    for (unsigned int i = 0; i < types.size(); ++i) {
      auto bits = static_cast<std::uint64_t>(static_cast<std::int64_t>(numbers.at(i)));
      if (types[i] == 'd')
        std::memcpy(&bits, &numbers[i], 8);
      const unsigned int width = types[i] == 'i' ? 4 : types[i] == 's' ? size_width : 8;
      for (unsigned int b = 0; b < width; ++b)
        bytes += static_cast<char>(bits >> 8 * (is_big_endian ? width - 1 - b : b));
    }
    return bytes;
  }

  /// The rectangle (0, 2) x (0, 1), whose left side is in the physical group 5.
  std::string rectangle(const std::string &version) const
  {
    const GmshEncoder &put = *this;
    const std::string start = "$MeshFormat\n" + version + " 1 " + std::to_string(size_width) +
                              "\n" + put("i", {1}) + "\n$EndMeshFormat\n$Other\n" +
                              put("ii", {36, 0}) +
                              "\n$EndOther\n$PhysicalNames\n1\n1 5 \"left\"\n$EndPhysicalNames\n";
    if (version == "2.2")
      return start + "$Nodes\n4\n" +
             put("idddidddidddiddd", {1, 0, 0, 0, 2, 2, 0, 0, 10, 2, 1, 0, 13, 0, 1, 0}) +
             "\n$EndNodes\n$Elements\n2\n" + put("iiiiiiii", {1, 1, 2, 1, 5, 1, 13, 1}) +
             put("iiiiiiiiii", {3, 1, 2, 2, 9, 1, 1, 2, 10, 13}) + "\n$EndElements\n";
    return start + "$Entities\n" + put("ssss", {0, 1, 0, 0}) +
           put("iddddddsisii", {1, 0, 0, 0, 0, 1, 0, 1, -5, 2, 1, -2}) +
           "\n$EndEntities\n$Nodes\n" +
           put("ssssiiisssss", {1, 4, 1, 13, 2, 1, 0, 4, 1, 2, 10, 13}) +
           put("dddddddddddd", {0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0}) + "\n$EndNodes\n$Elements\n" +
           put("ssssiiissss", {2, 2, 1, 2, 1, 1, 1, 1, 1, 13, 1}) +
           put("iiissssss", {2, 1, 3, 1, 2, 1, 2, 10, 13}) + "\n$EndElements\n";
  }

  bool is_big_endian;
  unsigned int size_width;
};

template <int dim>
void check_grid_out()
{
  Triangulation<dim> shell;
  GridGenerator::hyper_shell(shell, Point<dim>(), 1, 2, dim == 2 ? 4 : 6, true);
  shell.begin_active()->set_material_id(4);
  GridOut out;
  out.set_flags(GridOutFlags::Msh(true, true));
  out.set_flags(GridOutFlags::Ucd(true, true, true));
  for (const GridOut::OutputFormat format : {GridOut::msh, GridOut::ucd}) {
    std::ostringstream text;
    text.precision(17);
    out.write(shell, text, format);
    const Geometry<dim> geometry = parse_geometry<dim>(text.str());
    // The cells fill the space between two squares or cubes with their corners on the spheres.
    EXPECT_NEAR(geometry.area(), std::pow(2 / std::sqrt(dim), dim) * ((1U << dim) - 1), 1e-12);
    EXPECT_EQ(geometry.boundary().size(), 4 * dim);
    EXPECT_EQ(geometry.boundaries.at("1").size(), 2 * dim);
    EXPECT_THAT(geometry.regions.at("region_4"), ElementsAre(0));
    EXPECT_EQ(geometry.regions.at("region_0").size(), 2 * dim - 1);
  }
}
} // namespace

TEST(Gmsh, AllVersionsAndEncodingsGiveOnePlate)
{
  for (const std::string kind :
       {"msh1", "msh22_bin", "msh22_bin_save_parametric", "msh40", "msh41_save_all_save_parametric",
        "msh41_bin_save_all_save_parametric"}) {
    SCOPED_TRACE(kind);
    const std::filesystem::path path = mesh_path("plate_" + kind + ".msh");
    EXPECT_EQ(geometry_dimension(path), 2);
    const Geometry<2> plate = read_geometry<2>(path);
    EXPECT_EQ(plate.n_patches(), 8);
    EXPECT_EQ(plate.boundary().size(), 12);
    EXPECT_NEAR(area_of(plate, kind == "msh1" ? "region_10" : "iron"), 1, 1e-12);
    EXPECT_NEAR(area_of(plate, "region_20"), 2, 1e-12);
    EXPECT_LT(centre_of(plate, kind == "msh1" ? "3" : "left wall").distance({0, 0.5}), 1e-9);
    EXPECT_LT(centre_of(plate, "7").distance({2, 0.5}), 1e-9);
    EXPECT_THAT(plate.inner_boundaries(), testing::Contains("boundary_8"));
    EXPECT_THAT(refusal([&] { read_geometry<3>(path); }), mentions("no hexahedron"));
  }
}

TEST(Gmsh, HexahedraHaveNamedFacesAndRegions)
{
  for (const std::string kind : {"msh22", "msh22_bin", "msh41_bin_save_all"}) {
    SCOPED_TRACE(kind);
    const std::filesystem::path path = mesh_path("block_" + kind + ".msh");
    EXPECT_EQ(geometry_dimension(path), 3);
    Geometry<3> block = read_geometry<3>(path);
    EXPECT_EQ(block.face_joints().size(), 12);
    EXPECT_NEAR(area_of(block, "iron"), 2, 1e-12);
    EXPECT_NEAR(area_of(block, "air"), 4, 1e-12);
    EXPECT_EQ(block.boundaries.count("edge") + block.boundaries.count("sheet"), 0);
    block.cut_along("sheet");
    EXPECT_EQ(block.face_joints().size(), 8);
    EXPECT_EQ(block.boundaries.at("sheet").size(), 8);
    EXPECT_LT(centre_of(block, "sheet").distance({0.5, 1, 1}), 1e-9);
    EXPECT_LT(centre_of(block, "floor").distance({0.5, 1, 0}), 1e-9);
    EXPECT_THAT(refusal([&] { read_geometry<2>(path); }), mentions("volume elements"));
  }
}

TEST(Gmsh, BothByteOrdersAndWordSizes)
{
  for (const bool is_big_endian : {false, true})
    for (const auto &[version, width] : {std::pair("2.2", 8U), {"4.1", 8}, {"4.1", 4}}) {
      const std::string bytes = GmshEncoder{is_big_endian, width}.rectangle(version);
      const Geometry<2> rectangle = parse_geometry(bytes);
      EXPECT_NEAR(rectangle.area(), 2, 1e-14);
      EXPECT_EQ(centre_of(rectangle, "left"), Point<2>(0, 0.5));
      for (std::size_t size = 0; size + 1 < bytes.size(); ++size)
        EXPECT_NE(refusal([&] { parse_geometry(bytes.substr(0, size)); }), "accepted") << size;
    }
}

TEST(Gmsh, SaveAllLosesTheNamesOfVersion2)
{
  const std::filesystem::path path = mesh_path("plate_msh22_save_all.msh");
  EXPECT_THAT(dealieti::internal::read_patch_file(path, 0).loss_of_names, mentions("SaveAll"));
  const Geometry<2> plate = read_geometry<2>(path);
  EXPECT_EQ(plate.boundaries.count("left wall") + plate.boundaries.count("3"), 0);
  EXPECT_LT(centre_of(plate, "curve_3").distance({0.5, 1}), 1e-9);
  EXPECT_NEAR(area_of(plate, "surface_2"), 1, 1e-12);
}

TEST(Gmsh, AFaceSavedWithoutItsVolumeBringsAWarning)
{
  const std::string text = with(with(sample("two_cells_4.1.msh"), "1 2 2 0", "1 2 2 1"),
                                "$EndEntities", "1 0 0 0 1 1 1 0 0\n$EndEntities");
  EXPECT_THAT(dealieti::internal::read_gmsh(text, 0).warnings, ElementsAre(mentions("volumes")));
}

TEST(Gmsh, ANameGoesBeforeANumber)
{
  const std::string text = sample("../meshes/plate_msh40.msh");
  const std::string renamed = with(with(text, "\"right\"", "\"3\""), "\"iron\"", "\"1\"");
  const Geometry<2> plate = parse_geometry(renamed);
  EXPECT_LT(centre_of(plate, "3").distance({2, 0.5}), 1e-9);
  EXPECT_LT(centre_of(plate, "boundary_3").distance({0, 0.5}), 1e-9);
  EXPECT_THAT(dealieti::internal::read_gmsh(renamed, 2).warnings,
              ElementsAre(mentions("boundary_3"), mentions("patch 1", "region_10")));
  EXPECT_NEAR(area_of(parse_geometry(with(text, "\"iron\"", "\"region_20\"")), "region_20"), 1,
              1e-12);
}

TEST(Gmsh, NamesWithoutADimension)
{
  const std::string text = sample("two_cells_2.2.msh");
  EXPECT_EQ(parse_geometry(with(text, "2 1 \"iron\"", "-1 1 \"iron\"")).regions.count("iron"), 0);
  const Geometry<2> old =
      parse_geometry(with(with(text, "2 1 \"iron", "1 \"iron"), "1 5 \"", "5 \""));
  EXPECT_THAT(old.regions.at("iron"), ElementsAre(0));
  EXPECT_EQ(centre_of(old, "left end"), Point<2>(0, 0.5));
}

TEST(Mesh, WhatDealIIWritesIsRead)
{
  check_grid_out<2>();
  check_grid_out<3>();
}

TEST(Mesh, UcdHexahedraOfEitherHand)
{
  const std::string text = sample("../meshes/two_blocks.inp");
  const Geometry<3> blocks = parse_geometry<3>(text);
  EXPECT_NEAR(area_of(blocks, "region_2"), 2, 1e-14);
  EXPECT_EQ(blocks.face_joints().size(), 1);
  EXPECT_EQ(centre_of(blocks, "5"), Point<3>(0, 0.5, 0.5));
  EXPECT_THAT(blocks.inner_boundaries(), ElementsAre("6", "boundary_6"));
  const auto refusal_with = [&](const std::string &from, const std::string &to) {
    return refusal([&] { parse_geometry<3>(with(text, from, to)); });
  };
  EXPECT_THAT(refusal_with("3 3 0 0\n", "3 -9 0 0\n"), mentions("line 16", "overlap"));
  EXPECT_THAT(refusal_with("hex 8 9", "hex 9 9"), mentions("line 16", "repeated node"));
  EXPECT_THAT(refusal_with("2 hex", "2 prism"), mentions("line 16", "prism"));
}

TEST(GeoPDEs, EveryVersionOfTheFirstLine)
{
  for (const std::string heading : {"", "PATCH\n", "1st piece\n"})
    for (const unsigned int dim : {2, 3}) {
      const std::string n = std::to_string(dim);
      const auto check = [&](const std::string &header, const unsigned int n_patches,
                             const std::string &subdomain) {
        std::string text = header + "\n";
        for (unsigned int k = 0; k < n_patches; ++k)
          text += heading + geopdes_box(dim, k);
        for (unsigned int k = 1; k < n_patches; ++k)
          text += dealieti::internal::concatenate("seam\n", k, " 2\n", k + 1, " 1\n",
                                                  dim == 2 ? "1\n" : "1 1 1\n");
        const auto file = dealieti::internal::read_geopdes(text + subdomain + "end\n1\n1 1\n", 0);
        EXPECT_EQ(file.dimension, dim) << header;
        EXPECT_EQ(file.n_patches(), n_patches) << header;
        EXPECT_EQ(file.regions.count("iron"), subdomain.empty() ? 0 : 1) << header;
        EXPECT_EQ(file.boundaries.at("1"), file.boundaries.at("end")) << header;
        EXPECT_TRUE(dealieti::internal::is_geopdes(text)) << header;
      };
      const std::string twice = dealieti::internal::concatenate(n, ' ', n);
      for (const std::string &header : {n, n + " 1", twice, twice + " 1"})
        check(header, 1, "");
      for (const unsigned int n_patches : {1, 2, 3, 4})
        for (const std::string &start : {n, twice}) {
          const std::string counts =
              dealieti::internal::concatenate(start, ' ', n_patches, ' ', n_patches - 1);
          check(counts, n_patches, "");
          check(counts + " 0", n_patches, "");
          check(counts + " 1", n_patches, "iron\n1\n");
        }
    }
}

TEST(GeoPDEs, HeadingsAreNamesAndPositionsAreNumbers)
{
  const std::string text = "2 2 2 1 2\nleft half\n" + geopdes_box(2, 0) + "PATCH 2\n" +
                           geopdes_box(2, 1) +
                           "the seam\n1 2\n2 1\n1\nboundary layer\n2\nSUBDOMAIN iron\n1\n"
                           "BOUNDARY 2\n1\n1 1\ninterface to air # open\n1\n2 2\n";
  const Geometry<2> geometry = parse_geometry(text);
  EXPECT_THAT(geometry.regions.at("boundary layer"), ElementsAre(1));
  for (const char *name : {"iron", "subdomain_2", "left half"})
    EXPECT_THAT(geometry.regions.at(name), ElementsAre(0));
  EXPECT_EQ(centre_of(geometry, "1"), Point<2>(0, 0.5));
  for (const char *name : {"2", "boundary_2", "interface to air"})
    EXPECT_EQ(centre_of(geometry, name), Point<2>(2, 0.5));
  EXPECT_THAT(geometry.inner_boundaries(), ElementsAre("interface_1", "the seam"));
  EXPECT_THAT(dealieti::internal::read_geopdes(text, 2).warnings,
              ElementsAre(mentions("BOUNDARY 2", "boundary 1")));
  EXPECT_THAT(refusal([&] { parse_geometry(with(text, "open\n1\n", "open\n2\n")); }),
              mentions("truncated"));
}

TEST(GeoPDEs, UsualHeadingsMakeUpForWrongCounts)
{
  for (const char *header : {"2 2 2", "2 2 2 0 0", "2 2 2 3 1", "2 2 2 1 3"}) {
    const Geometry<2> geometry =
        parse_geometry(with(sample("ring_and_square.txt"), "2 2 2 1 2", header));
    EXPECT_THAT(geometry.regions.at("subdomain_2"), ElementsAre(0)) << header;
    EXPECT_EQ(centre_of(geometry, "2"), Point<2>(1.5, -1)) << header;
  }
}

TEST(GeoPDEs, ASingleVolumeHasSixBoundaries)
{
  const Geometry<3> cube = parse_geometry<3>("3 3 1\n" + geopdes_box(3, 0));
  EXPECT_EQ(centre_of(cube, "6"), Point<3>(0.5, 0.5, 1));
  EXPECT_THAT(refusal([] { parse_geometry<3>("2 2 1\n" + geopdes_box(2, 0)); }),
              mentions("a surface", "a volume is needed"));
}

TEST(Gismo, CoefficientsByCoordinate)
{
  const auto by_coordinate = [](const unsigned int dim, const std::string &numbers) {
    return with(gismo_text(dim, {numbers}, "<boundary name='end'>0 2</boundary>"), "<coefs",
                "<coefs order='coordinates'");
  };
  EXPECT_EQ(centre_of(parse_geometry(by_coordinate(2, "0 2 0 2  0 0 1 1")), "end"),
            Point<2>(2, 0.5));
  const Geometry<3> box =
      parse_geometry<3>(by_coordinate(3, "0 2 0 2 0 2 0 2  0 0 1 1 0 0 1 1  0 0 0 0 3 3 3 3"));
  EXPECT_EQ(centre_of(box, "end"), Point<3>(2, 0.5, 1.5));
}

TEST(Gismo, UniformKnots)
{
  const std::string text =
      with(gismo_text(2, {"0 0 1 0 2 0 3 0 4 0  0 1 1 1 2 1 3 1 4 1"}, ""),
           "degree='1'>0 0 1 1</KnotVector>", "degree='2' mode='uniform' csize='5'/>");
  EXPECT_THAT(parse_geometry(text).patch(0).knots(0).knots(),
              ElementsAre(0, 0, 0, 1. / 3, 2. / 3, 1, 1, 1));
  for (const char *size : {"csize='2'", "csize='4000000000'", ""})
    EXPECT_THAT(refusal([&] { parse_geometry(with(text, "csize='5'", size)); }),
                mentions("line 2", "csize"));
}

TEST(ReadGeometry, AnUnknownFormatIsCalledUnknown)
{
  for (const std::string &bytes : std::vector<std::string>{
           "200 1 0 0\n2 0\n2 2\n0 0 1 1\n", "3 2 0 1\n1 0 0 1\n2 1 0 1\n3 0 1 1\n", "1.5,2\n",
           "# vtk DataFile Version 2.0\ncube\nASCII\n", "*Heading\n*NODE\n1, 0, 0\n",
           "$ Created by Gmsh\nGRID 1 0 0. 0. 0.\n", "<?xml version='1.0'?><VTKFile/>",
           "Point(1) = {0, 0, 0};\n", std::string("\x1F\x8B\x08\0\0\0\0\0\0\3data", 14)})
    EXPECT_THAT(refusal([&] { parse_geometry(bytes); }),
                mentions("unknown format", "G+Smo", "GeoPDEs", "Gmsh", "UCD"))
        << bytes;
}
