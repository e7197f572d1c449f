#include "file_texts.h"
#include "refusal.h"
#include "samples.h"

#include <deal.IETI/grid/shapes.h>
#include <deal.IETI/io/read_geometry.h>

#include <algorithm>
#include <cmath>

using namespace dealieti;
using dealieti::internal::parse_geometry;
using testing::ElementsAre;
using testing::IsEmpty;

namespace
{
using Polygon = std::vector<Point<2>>;

/// The patch between two curves on the same knots. The first is side 2, or side 0 if `transposed`.
NURBSPatch<2> band(const KnotVector &knots, const Polygon &inner, const Polygon &outer,
                   const bool transposed = false)
{
  Polygon points = inner;
  points.insert(points.end(), outer.begin(), outer.end());
  if (!transposed)
    return {{knots, KnotVector(1, 1)}, points};
  for (unsigned int i = 0; i < points.size(); ++i)
    points[i] = (i % 2 == 0 ? inner : outer)[i / 2];
  return {{KnotVector(1, 1), knots}, points};
}

/// Round a body from x = -1 to 1, and along a wake from there to x = 3.
const Polygon around_body = {{3, 0}, {1, 0}, {0, -0.3}, {-1, 0}, {0, 0.3}, {1, 0}, {3, 0}};
const Polygon far_field = {{3, -2}, {1, -2}, {-2, -2}, {-3, 0}, {-2, 2}, {1, 2}, {3, 2}};

/// The distance between the ends of each joint, summed up.
double joined_length(const Geometry<2> &geometry)
{
  double length = 0;
  for (const auto &[first, second] : geometry.joints()) {
    const auto point = [&](const SideInterval &interval, const double t) {
      return geometry.patch(interval.patch).value(dealieti::internal::on_side(interval.side, t));
    };
    EXPECT_LT(point(first, first.begin).distance(point(second, second.begin)), 1e-4);
    length += point(first, first.begin).distance(point(first, first.end));
  }
  return length;
}

/// The same curves with each span of degree 1 cut into `n` parts.
Polygon subdivided(const Polygon &polygon, const unsigned int n)
{
  Polygon points;
  for (unsigned int i = 0; i + 1 < polygon.size(); ++i)
    for (unsigned int j = 0; j < n; ++j)
      points.push_back(polygon[i] + (polygon[i + 1] - polygon[i]) * (1. * j / n));
  points.push_back(polygon.back());
  return points;
}

/// A unit square on the left of two halves.
std::string t_junction(const std::string &lists)
{
  return gismo_text(2, {"0 0 1 0 0 1 1 1", "1 0 2 0 1 .5 2 .5", "1 .5 2 .5 1 1 2 1"}, lists);
}
} // namespace

TEST(Wake, OfACMeshIsOneJoint)
{
  for (const unsigned int n : {1, 7, 50})
    for (const bool transposed : {false, true}) {
      const Geometry<2> geometry({band(KnotVector(1, 6 * n), subdivided(around_body, n),
                                       subdivided(far_field, n), transposed)});
      EXPECT_EQ(geometry.joints().size(), 1);
      EXPECT_NEAR(joined_length(geometry), 2, 1e-12);
      EXPECT_EQ(geometry.boundary().size(), 4);
      EXPECT_THAT(geometry.slits(), IsEmpty());
    }
}

TEST(Wake, MayBeCurvedAndEndInACusp)
{
  const Polygon inner = {{4, 0.2},  {3, 0.2}, {2, 0}, {1, 0},   {-1, -0.6},
                         {-1, 0.6}, {1, 0},   {2, 0}, {3, 0.2}, {4, 0.2}};
  const Polygon outer = {{4, -2}, {3, -2}, {2, -2}, {1, -2}, {-3, -2},
                         {-3, 2}, {1, 2},  {2, 2},  {3, 2},  {4, 2}};
  const Geometry<2> geometry({band(KnotVector(2, 8), inner, outer)});
  EXPECT_EQ(geometry.joints().size(), 1);
  // The banks part half way between the last two control points that they share.
  EXPECT_NEAR(joined_length(geometry), std::hypot(2.5, 0.2), 1e-12);
}

TEST(Wake, MayHaveUnequalBanks)
{
  Polygon inner = around_body;
  Polygon outer = far_field;
  inner.back()[0] = outer.back()[0] = 2.3;
  const Geometry<2> shorter({band(KnotVector(1, 6), inner, outer)});
  EXPECT_NEAR(joined_length(shorter), 1.3, 1e-12);

  // Both ends leave the wake, and one bank has a knot of its own.
  inner = {{4, -1}, {3, 0}, {2.5, 0}, {1, 0}, {0, -0.3}, {-1, 0}, {0, 0.3}, {1, 0}, {3, 0}, {4, 1}};
  outer = {{4, -2}, {3, -2}, {2.5, -2}, {1, -2}, {-2, -2},
           {-3, 0}, {-2, 2}, {1, 2},    {3, 2},  {4, 2}};
  EXPECT_NEAR(joined_length(Geometry<2>({band(KnotVector(1, 9), inner, outer)})), 2, 1e-12);
}

TEST(Wake, MayLieBetweenTwoPatches)
{
  const auto half = [](const unsigned int first) {
    return band(KnotVector(1, 3), {around_body.begin() + first, around_body.begin() + first + 4},
                {far_field.begin() + first, far_field.begin() + first + 4});
  };
  EXPECT_NEAR(joined_length(Geometry<2>({half(0), half(3)})), 2 + 2, 1e-12);
}

TEST(Wake, WithAGapIsRefusedJoinedOrKept)
{
  Polygon inner = around_body;
  inner[5][1] = inner[6][1] = 1e-5;
  const std::vector<NURBSPatch<2>> patches = {band(KnotVector(1, 6), inner, far_field)};
  EXPECT_THAT(refusal([&] { return Geometry<2>(patches); }),
              mentions("patch 0", "Tolerance = 2e-05"));
  EXPECT_NEAR(joined_length(Geometry<2>(patches, {2e-5, false, {}})), 2, 1e-4);
  EXPECT_EQ(Geometry<2>(patches, {0, true, {}}).slits().size(), 1);
}

TEST(Wake, StaysOpenOnlyIfItsSideIsBoundary)
{
  const std::vector<NURBSPatch<2>> patches = {band(KnotVector(1, 6), around_body, far_field)};
  EXPECT_EQ(Geometry<2>(patches, {0, false, {}, {{0, 2}}}).joints().size(), 1);
  const Geometry<2> open(patches, {0, false, {{0, 2}}});
  EXPECT_THAT(open.joints(), IsEmpty());
  EXPECT_EQ(open.slits().size(), 1);
}

TEST(Slit, AListedTJunctionIsNone)
{
  const std::string text = t_junction("<boundary name='wall'>0 1 0 2 1 1 2 1 2 2</boundary>");
  const Geometry<2> joined = parse_geometry(text);
  EXPECT_EQ(joined.joints().size(), 3);
  EXPECT_EQ(joined.boundaries.at("wall").size(), 2);
  EXPECT_THAT(joined.slits(), IsEmpty());
  EXPECT_THAT(joined.inner_boundaries(), IsEmpty());

  const Geometry<2> asked = parse_geometry(text, {0, false, {{0, 1}, {1, 0}, {2, 0}}});
  EXPECT_EQ(asked.joints().size(), 1);
  EXPECT_EQ(asked.slits().size(), 2);
}

TEST(Slit, TwoWholeListedSidesAreOne)
{
  const Geometry<2> plane = parse_geometry(t_junction("<boundary>1 4 2 3</boundary>"));
  ASSERT_EQ(plane.slits().size(), 1);
  EXPECT_EQ(plane.slits()[0].first.patch + plane.slits()[0].second.patch, 3);

  const Geometry<3> body = parse_geometry<3>("3 3 2 0 0\n" + geopdes_box(3, 0) + geopdes_box(3, 1) +
                                             "crack\n2\n1 2\n2 1\n");
  EXPECT_THAT(body.face_joints(), IsEmpty());
  EXPECT_EQ(body.slits().size(), 1);
  EXPECT_EQ(body.boundaries.at("crack").size(), 2);
}

TEST(InnerBoundary, IsJoinedUntilItIsCut)
{
  for (const std::string lists : {"<interfaces name='plate'>0 2 2 1 0 1 1 1</interfaces>",
                                  "<boundary name='plate'>2 1</boundary>"}) {
    Geometry<2> geometry =
        parse_geometry(t_junction(lists + "<boundary name='end'>2 2</boundary>"));
    EXPECT_EQ(geometry.joints().size(), 3);
    EXPECT_THAT(geometry.inner_boundaries(), ElementsAre("plate"));
    geometry.cut_along("plate");
    geometry.cut_along("plate");
    EXPECT_EQ(geometry.joints().size(), 2);
    EXPECT_EQ(geometry.slits().size(), 1);
    EXPECT_THAT(geometry.inner_boundaries(), IsEmpty());
    ASSERT_EQ(geometry.boundaries.at("plate").size(), 2);
    for (const unsigned int id : geometry.boundaries.at("plate"))
      EXPECT_EQ(geometry.boundary_midpoint(id), Point<2>(1, 0.75));
    EXPECT_EQ(geometry.boundary_midpoint(geometry.boundaries.at("end").at(0)), Point<2>(2, 0.75));
    EXPECT_THAT(refusal([&] { geometry.cut_along("other"); }), mentions("other"));
  }
}

TEST(InnerBoundary, OfAMeshCarriesOverToItsExtrusion)
{
  Geometry<3> body = Shapes::extrude(parse_geometry(sample("two_cells_4.1.msh")), {0, 1, 3});
  body.cut_along("seam");
  EXPECT_EQ(body.face_joints().size(), 2);
  ASSERT_EQ(body.boundaries.at("seam").size(), 4);
  for (const unsigned int id : body.boundaries.at("seam"))
    EXPECT_EQ(body.boundary_midpoint(id)[0], 1);
}

TEST(InnerBoundary, MustFollowTheSidesOfCells)
{
  Geometry<2> geometry = parse_geometry(with(sample("two_cells.inp"), "line 4 1", "line 2 6"));
  EXPECT_THAT(refusal([&] { geometry.cut_along("5"); }), mentions("patch 1", "In Surface"));
}
