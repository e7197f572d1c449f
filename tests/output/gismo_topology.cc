#include <gmock/gmock.h>

#include "support/layouts.h"

#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/read_geometry.h>
#include <deal.IETI/io/write_gismo.h>

#include <pugixml.hpp>
#include <unistd.h>

#include <fstream>
#include <random>
#include <sstream>

using namespace layouts;

namespace
{
std::string gismo_output(const PatchMesh<2> &mesh)
{
  const std::filesystem::path path =
      std::filesystem::temp_directory_path() / ("ieti-topology-" + std::to_string(getpid()));
  const MultiPatchSpace<2> space(mesh);
  write_gismo(path, space, space.make_vectors());
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  std::filesystem::remove(path);
  return text.str();
}

/// Of straight sides.
double boundary_length(const Geometry<2> &geometry)
{
  double length = 0;
  for (const auto &[patch, side, begin, end] : geometry.boundary())
    length += geometry.patch(patch)
                  .value(dealieti::internal::on_side(side, begin))
                  .distance(geometry.patch(patch).value(dealieti::internal::on_side(side, end)));
  return length;
}
} // namespace

TEST(GismoOutput, SlitsAndTJunctionsReadBack)
{
  // Two rows of staggered bricks, with a slit of length 1 between the first of each.
  Geometry<2>::AdditionalData data;
  data.boundary_sides = {{0, 3}, {2, 2}};
  const Geometry<2> wall({rectangle({0, 0}, {2, 1}), rectangle({2, 0}, {4, 1}),
                          rectangle({1, 1}, {2.5, 2}), rectangle({2.5, 1}, {5, 2})},
                         data);
  // A slit of length 1 whose two sides are both joined elsewhere.
  Geometry<2> cut({rectangle({0, 0}, {2, 1}), rectangle({2, 0}, {4, 1}), rectangle({-1, 1}, {1, 2}),
                   rectangle({1, 1}, {3, 2}), rectangle({3, 1}, {5, 2})});
  cut.separate({{{0, 3}, {3, 2}}});
  std::mt19937 random(1);
  for (const auto &[geometry, length] : {std::pair(wall, 16.), {cut, 18.}})
    for (const unsigned int n_refinements : {0, 2, 4}) {
      PatchMesh<2> mesh = mesh_of(geometry, 2);
      refine_randomly(mesh, random, n_refinements);
      EXPECT_NEAR(boundary_length(dealieti::internal::parse_geometry(gismo_output(mesh))), length,
                  1e-12);
    }
}

TEST(GismoOutput, GivesASideOneNameAndKeepsTheOthers)
{
  Geometry<2> geometry = Shapes::rectangles({0, 1, 2}, {0, 1});
  geometry.boundaries["7"] = geometry.boundaries["boundary_7"] = geometry.boundaries["top"];
  const std::string text = gismo_output(mesh_of(geometry, 2));
  pugi::xml_document document;
  document.load_string(text.c_str());
  std::vector<std::string> names;
  for (const auto list : document.child("xml").child("MultiPatch").children("boundary"))
    names.emplace_back(list.attribute("name").value());
  EXPECT_THAT(names, testing::UnorderedElementsAre("left", "right", "bottom", "top"));
  EXPECT_EQ(dealieti::internal::parse_geometry(text).boundaries, geometry.boundaries);
}
