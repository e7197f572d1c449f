#include "refusal.h"
#include "samples.h"

#include <deal.IETI/io/read_geometry.h>

using namespace dealieti;
using dealieti::internal::decode_text;
using dealieti::internal::parse_geometry;
using testing::ElementsAre;

namespace
{
const std::string gismo = "ring_and_square.xml";
const std::string geopdes = "ring_and_square.txt";
const std::string gmsh_2 = "two_cells_2.2.msh";
const std::string gmsh_4 = "two_cells_4.1.msh";
constexpr double ring_and_square_area = 0.75 * numbers::PI + 1;

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  return text.replace(text.find(from), from.size(), to);
}

Geometry<2> edited(const std::string &name, const std::string &from, const std::string &to)
{
  return parse_geometry(replaced(sample(name), from, to));
}

std::string refusal_of(const std::string &name, const std::string &from, const std::string &to)
{
  return refusal([&] { edited(name, from, to); });
}

Point<2> midpoint(const Geometry<2> &geometry, const std::string &boundary)
{
  return geometry.boundary_midpoint(geometry.boundaries.at(boundary).at(0));
}

std::string widened(const std::u16string &text, const unsigned int width, const bool big_endian)
{
  std::string bytes;
  for (const std::uint32_t unit : text)
    for (unsigned int b = 0; b < width; ++b)
      bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - b : b));
  return bytes;
}
} // namespace

TEST(TextFile, AllEncodingsGiveOneText)
{
  const std::string clean = "# µ €\na = -1\nb\n";
  EXPECT_EQ(decode_text(clean), clean);
  EXPECT_EQ(decode_text("\xEF\xBB\xBF" + clean + "\x1A"), clean);
  EXPECT_EQ(decode_text("# \xB5 \x80\r\na\xA0= -1\rb\n"), clean);
  for (const std::u16string mark : {u"", u"\uFEFF"})
    for (const unsigned int width : {2, 4})
      for (const bool big_endian : {false, true})
        EXPECT_EQ(decode_text(widened(mark + u"# µ €\r\na = \u22121\r\nb\r\n", width, big_endian)),
                  clean);
  EXPECT_EQ(decode_text(""), "");
}

TEST(TextFile, UnreadableFilesAreNamed)
{
  const auto refusal_to_read = [](const std::filesystem::path &path) {
    return refusal([&] { dealieti::internal::read_text_file(path, 10); });
  };
  EXPECT_THAT(refusal_to_read(source_dir() / "absent.xml"), mentions("absent.xml", "cannot open"));
  EXPECT_THAT(refusal_to_read(source_dir() / "tests"), mentions("tests", "directory"));
  EXPECT_THAT(refusal_to_read(source_dir() / "LICENSE"), mentions("LICENSE", "limit of 10"));
  EXPECT_THAT(refusal([] { decode_text(std::string("text\nand\0more", 13)); }),
              mentions("line 2", "binary"));
}

TEST(TextFile, Numbers)
{
  EXPECT_EQ(dealieti::internal::parse_number(" +1D-3"), 1e-3);
  EXPECT_EQ(dealieti::internal::parse_number("-1/3"), -1. / 3);
  EXPECT_EQ(dealieti::internal::parse_number("1e-999"), 0);
  for (const char *text : {"", "1,5", "nan", "inf", "1e999", "1/0", "1/2/3", "+-1", "1e", "0x1"})
    EXPECT_FALSE(dealieti::internal::parse_number(text)) << text;
}

TEST(Gismo, ReadsPatchesAndNames)
{
  const Geometry<2> geometry = parse_geometry(sample(gismo));
  EXPECT_NEAR(geometry.area(), ring_and_square_area, 1e-13);
  EXPECT_EQ(geometry.joints().size(), 1);
  EXPECT_EQ(geometry.boundaries.at("bore").size(), 2);
  EXPECT_LT(midpoint(geometry, "foot").distance({1.5, -1}), 1e-14);
}

TEST(Gismo, FirstDomainAmongOtherContent)
{
  const std::string field = R"(<Geometry type="TensorBSpline2" id="9"><coefs geoDim="1"/></Geometry>
    <MultiPatch><patches type="id_index">9</patches></MultiPatch>)";
  EXPECT_EQ(edited(gismo, "<xml>", "<xml>" + field).n_patches(), 2);
  EXPECT_EQ(edited(gismo, "</xml>", field + "</xml>").n_patches(), 2);
  EXPECT_NEAR(edited(gismo, "id_range\">7 8", "id_index\">8 7").area(0), 1, 1e-14);
  EXPECT_EQ(edited(gismo, "1 1  2 2", "1 1 <!-- c --> 2 2").n_patches(), 2);
  EXPECT_EQ(parse_geometry(replaced(replaced(sample(gismo), "<MultiPatch", "<Other"),
                                    "</MultiPatch", "</Other"))
                .n_patches(),
            2);
}

TEST(Gismo, KnotsNeedNotBeOpen)
{
  EXPECT_NEAR(edited(gismo, "0 0 1/3 1 1", "-1 0 1/3 1 2").area(), ring_and_square_area, 1e-13);
}

TEST(Gismo, ListedSidesFormASlit)
{
  EXPECT_EQ(edited(gismo, ">8 3<", ">7 3 8 4<").joints().size(), 0);
  const Geometry<2> joined = edited(gismo, ">8 3<", ">7 3<");
  EXPECT_EQ(joined.joints().size(), 1);
  EXPECT_EQ(joined.boundaries.count("foot"), 0);
}

TEST(Gismo, MistakesNameTheLine)
{
  EXPECT_THAT(refusal_of(gismo, "1 1  2 2", "1 1  2,0 2"), mentions("line 14", "decimal comma"));
  EXPECT_THAT(refusal_of(gismo, "1 1  2 2", "1 1  nan 2"), mentions("line 14", "finite"));
  EXPECT_THAT(refusal_of(gismo, "1 1  2 2", "1 1"), mentions("line 4", "patch 0", "2 x 3"));
  EXPECT_THAT(refusal_of(gismo, "1/3 1 1", "4/3 1 1"), mentions("line 18", "patch 1", "decrease"));
  EXPECT_THAT(refusal_of(gismo, "<weights>1", "<weights>0"), mentions("patch 0", "positive"));
  EXPECT_THAT(refusal_of(gismo, "degree=\"2\"", ""), mentions("line 8", "degree"));
  EXPECT_THAT(refusal_of(gismo, "2 -1 5", "2 -1 6"), mentions("surface in space"));
  EXPECT_THAT(refusal_of(gismo, ">7 8<", ">7 4000000000<"), mentions("line 31", "id 9"));
  EXPECT_THAT(refusal_of(gismo, ">8 3<", ">8 5<"), mentions("line 33", "foot", "no side 5"));
  EXPECT_THAT(refusal_of(gismo, "</xml>", ""), mentions("malformed XML", "truncated"));
}

TEST(GeoPDEs, ReadsPatchesAndNumbers)
{
  const Geometry<2> geometry = parse_geometry(sample(geopdes));
  EXPECT_NEAR(geometry.area(), ring_and_square_area, 1e-13);
  EXPECT_THAT(geometry.regions.at("subdomain_1"), ElementsAre(1));
  EXPECT_EQ(geometry.boundaries.at("1").size(), 2);
  EXPECT_EQ(midpoint(geometry, "boundary_2"), Point<2>(1.5, -1));
  EXPECT_EQ(edited(geopdes, "2 2 2 1 2", "2 2 1 2").n_patches(), 2);
}

TEST(GeoPDEs, SinglePatchHasItsSidesAsBoundaries)
{
  const Geometry<2> square =
      parse_geometry("2 2 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\n");
  EXPECT_EQ(midpoint(square, "2"), Point<2>(1, 0.5));
}

TEST(GeoPDEs, MistakesNameTheLine)
{
  EXPECT_THAT(refusal_of(geopdes, "1 2 1 2", "1 2 1"), mentions("line 17", "PATCH 2", "4 numbers"));
  EXPECT_THAT(refusal_of(geopdes, "\n1 1 1 1", "\n1 -1 1 1"), mentions("line 19", "positive"));
  EXPECT_THAT(refusal_of(geopdes, "2 2 2 1 2", "2 2 3 1 2"), mentions("PATCH 3", "missing"));
  EXPECT_THAT(refusal_of(geopdes, "2 2 2 1 2", "2 2 1 1 2"), mentions("line 12", "announces"));
  EXPECT_THAT(refusal_of(geopdes, "2 2 2 1 2", "3 3 2 1 2"), mentions("line 3", "volume"));
  EXPECT_THAT(refusal_of(geopdes, "\n2 1\n", "\n3 1\n"), mentions("line 31", "no PATCH 3"));
  const std::string text = sample(geopdes);
  for (const char *end : {"PATCH 2", "INTERFACE"})
    EXPECT_THAT(refusal([&] { parse_geometry(text.substr(0, text.find(end))); }),
                mentions("truncated"));
}

TEST(Mesh, GmshGivesCellsAndGroups)
{
  for (const std::string &name : {gmsh_2, gmsh_4}) {
    const Geometry<2> geometry = parse_geometry(sample(name));
    ASSERT_EQ(geometry.n_patches(), 2);
    EXPECT_NEAR(geometry.area(1), 1.5, 1e-14);
    EXPECT_EQ(geometry.joints().size(), 1);
    EXPECT_THAT(geometry.regions.at("iron"), ElementsAre(0));
    EXPECT_THAT(geometry.regions.at("region_300"), ElementsAre(0, 1));
    for (const char *boundary : {"left end", "5", "boundary_5"})
      EXPECT_EQ(midpoint(geometry, boundary), Point<2>(0, 0.5));
    EXPECT_EQ(geometry.boundaries.count("seam"), 0);
  }
}

TEST(Mesh, UcdGivesCellsAndIds)
{
  const Geometry<2> geometry = parse_geometry(sample("two_cells.inp"));
  EXPECT_NEAR(geometry.area(), 2.5, 1e-14);
  EXPECT_THAT(geometry.regions.at("region_2"), ElementsAre(1));
  EXPECT_EQ(midpoint(geometry, "5"), Point<2>(0, 0.5));
}

TEST(Mesh, DoubledNodesFormASlitOnlyBetweenListedLines)
{
  const std::string rest = " 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 1 0 0\n6 2 0 0\n7 2 1 0\n"
                           "8 1 1 0\n1 0 quad 1 2 3 4\n2 0 quad 5 6 7 8\n";
  EXPECT_EQ(parse_geometry("8 2" + rest).joints().size(), 1);
  EXPECT_EQ(parse_geometry("8 4" + rest + "3 1 line 2 3\n4 1 line 5 8\n").joints().size(), 0);
}

TEST(Mesh, MistakesNameTheLine)
{
  EXPECT_THAT(refusal_of(gmsh_2, "6 3 2", "6 2 2"), mentions("line 28", "triangles", "Recombine"));
  EXPECT_THAT(refusal_of(gmsh_4, "2 2 3 1", "2 2 2 1"), mentions("triangles"));
  EXPECT_THAT(refusal_of(gmsh_4, "2 2 3 1", "2 2 10 1"), mentions("higher order"));
  EXPECT_THAT(refusal_of(gmsh_2, "5 60 3", "5 61 3"), mentions("line 28", "node 61"));
  EXPECT_THAT(refusal_of(gmsh_2, "3 2.5 0 0", "3 -2 0 0"), mentions("line 28", "overlap"));
  EXPECT_THAT(refusal_of(gmsh_2, "$Nodes\n7", "$Nodes\n4000000000"), mentions("line 20"));
  EXPECT_THAT(refusal_of(gmsh_2, "$Nodes\n7", "$Nodes\n6"), mentions("line 19", "counts"));
  EXPECT_THAT(refusal_of(gmsh_2, "60 2.5 1 0", "60 2.5 1 1"), mentions("surface in space"));
  EXPECT_THAT(refusal_of(gmsh_4, "4.1 0", "4.1 1"), mentions("binary"));
  EXPECT_THAT(refusal_of(gmsh_4, "$EndElements", ""), mentions("truncated"));
}

TEST(ReadGeometry, OtherFilesAreRefusedByName)
{
  EXPECT_THAT(refusal([] { read_geometry<2>(source_dir() / "LICENSE"); }),
              mentions("LICENSE: ", "not G+Smo XML"));
  EXPECT_THAT(refusal([] { parse_geometry("# a comment\n"); }), mentions("empty"));
}
