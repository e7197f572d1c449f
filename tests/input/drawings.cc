// From curves and labels to patches.

#include <gmock/gmock.h>

#include "random_drawings.h"
#include "refusal.h"

#include <deal.IETI/drawing/drawing.h>

#include <cmath>

using namespace dealieti;

namespace
{
using DrawnCurve = Drawing::Curve;
constexpr double half_turn = numbers::PI;

void draw_polygon(Drawing &drawing, const std::vector<Point<2>> &corners)
{
  for (unsigned int i = 0; i < corners.size(); ++i)
    drawing.curves.push_back(DrawnCurve::line(corners[i], corners[(i + 1) % corners.size()]));
}

/// The rectangle (0, 2) x (0, 1), with a line across at x = 1.
Drawing two_rooms()
{
  Drawing drawing;
  draw_polygon(drawing, {{0, 0}, {2, 0}, {2, 1}, {0, 1}});
  drawing.curves.push_back(DrawnCurve::line({1, 0}, {1, 1}));
  return drawing;
}

double area_of_region(const Geometry<2> &geometry, const std::string &name)
{
  double area = 0;
  for (const unsigned int k : geometry.regions.at(name))
    area += geometry.area(k);
  return area;
}

/// Checks that each point of a periodic side is tied to its image, in one direction or the other.
template <typename Motion>
void expect_ties(const Geometry<2> &geometry, const int sign, const Motion &image)
{
  const auto point = [&](const SideInterval &side, const double t) {
    return geometry.patch(side.patch)
        .value(dealieti::internal::on_side(side.side, side.begin + t * (side.end - side.begin)));
  };
  ASSERT_FALSE(geometry.seams().empty());
  for (const auto &seam : geometry.seams()) {
    EXPECT_EQ(seam.sign, sign);
    for (const double t : {0., 0.3, 1.}) {
      const Point<2> a = point(seam.joint.first, t);
      const Point<2> b = point(seam.joint.second, t);
      EXPECT_LT(std::min(image(a).distance(b), image(b).distance(a)), 1e-12);
    }
  }
}

void check_random_drawings(const RandomDrawing::Kind kind, const unsigned int n_seeds)
{
  for (unsigned int seed = 0; seed < n_seeds; ++seed) {
    SCOPED_TRACE(seed);
    const RandomDrawing random(kind, seed);
    const Geometry<2> geometry = make_patches(random.drawing, random.data).geometry;
    EXPECT_NEAR(geometry.area(), RandomDrawing::area, 1e-10 * RandomDrawing::area);
    EXPECT_EQ(count_folds(geometry, 3), 0);
    EXPECT_TRUE(geometry.slits().empty());
    for (const auto &[centre, radius] : random.circles)
      EXPECT_NEAR(area_within(geometry, centre, radius), half_turn * radius * radius,
                  1e-8 + 30 * random.data.tolerance);
  }
}
} // namespace

TEST(Drawings, IslandsAndHolesHaveTheirAreas)
{
  Drawing drawing;
  drawing.curves = {DrawnCurve::circle({0, 0}, 4, "rim"), DrawnCurve::circle({1, 0}, 2),
                    DrawnCurve::circle({1, 1}, 0.5, "bore")};
  drawing.labels = {{{-3, 0}, "air"}, {{1, -1}, "iron"}, {{1, 1}, "lost"}, {{9, 9}, "far"}};
  drawing.holes = {{1.1, 1}};
  DrawingPatches::AdditionalData data;
  data.scale = 1e-3;
  const Geometry<2> geometry = make_patches(drawing, data).geometry;
  EXPECT_NEAR(area_of_region(geometry, "air"), 12e-6 * half_turn, 1e-17);
  EXPECT_NEAR(area_of_region(geometry, "iron"), 3.75e-6 * half_turn, 1e-17);
  EXPECT_EQ(geometry.regions.size(), 2);
  for (const unsigned int id : geometry.boundaries.at("bore"))
    EXPECT_NEAR(geometry.boundary_midpoint(id).distance({1e-3, 1e-3}), 0.5e-3, 1e-17);
  EXPECT_EQ(geometry.boundaries.at("bore").size() + geometry.boundaries.at("rim").size(),
            geometry.boundary().size());
}

TEST(Drawings, ThinShellsTakeFewPatches)
{
  Drawing drawing;
  for (unsigned int shell = 0; shell < 8; ++shell) {
    drawing.curves.push_back(DrawnCurve::circle({0, 0}, 1 + 0.015 * shell));
    drawing.labels.push_back({{0, 0.99 + 0.015 * shell}});
  }
  // Sides of 30 degrees would do.
  EXPECT_LE(make_patches(drawing).geometry.n_patches(), 8 * 12);
}

TEST(Drawings, PatchesAreSmallAtTheCornersOfAnAirGap)
{
  Drawing drawing;
  draw_polygon(drawing, {{-3, -3}, {3, -3}, {3, 3}, {-3, 3}});
  for (const double sign : {-1., 1.}) {
    draw_polygon(drawing, {{0, 0.005 * sign}, {1, 0.005 * sign}, {1, sign}, {0, sign}});
    drawing.labels.push_back({{0.5, sign / 2}, "iron", 1});
  }
  drawing.labels.push_back({{2, 2}, "air"});
  const Geometry<2> geometry = make_patches(drawing).geometry;
  EXPECT_LT(geometry.n_patches(), 120);
  double area_at_corner = 0;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    for (const Point<2> &control : geometry.patch(k).control_points())
      area_at_corner += control == Point<2>(1, 0.005) ? geometry.area(k) : 0;
  // A disc whose radius is three times the gap.
  EXPECT_THAT(area_at_corner, testing::AllOf(testing::Gt(0), testing::Lt(9e-4 * half_turn)));
}

TEST(Drawings, CirclesThatTouchLeaveCusps)
{
  Drawing drawing;
  drawing.curves = {DrawnCurve::circle({0, 0}, 2), DrawnCurve::circle({0.6, 0.8}, 1),
                    DrawnCurve::circle({-0.6, -0.8}, 1)};
  drawing.labels = {{{1.2, -0.9}, "one horn"}};
  DrawingPatches::AdditionalData data;
  data.unlabelled = DrawingPatches::Unlabelled::leave_out;
  const DrawingPatches patches = make_patches(drawing, data);
  EXPECT_NEAR(patches.geometry.area(), half_turn, 1e-9);
  EXPECT_EQ(patches.unlabelled_faces.size(), 3);
  EXPECT_EQ(count_folds(patches.geometry), 0);
}

TEST(Drawings, ADanglingLineIsFollowedAndMayBeASlit)
{
  Drawing drawing;
  draw_polygon(drawing, {{0, 0}, {4, 0}, {4, 4}, {0, 4}});
  drawing.curves.push_back(DrawnCurve::line({1, 2}, {3, 2}, "plate"));
  drawing.labels = {{{2, 1}}};
  drawing.points = {{2, 3}, {7, 7}};
  const DrawingPatches joined = make_patches(drawing);
  EXPECT_THAT(joined.loose_ends, testing::UnorderedElementsAre(Point<2>(1, 2), Point<2>(3, 2)));
  EXPECT_THAT(joined.geometry.inner_boundaries(), testing::ElementsAre("plate"));
  EXPECT_THAT(joined.points, testing::ElementsAre(Point<2>(2, 3), std::nullopt));
  drawing.curves.back().cut = true;
  const Geometry<2> slit = make_patches(drawing).geometry;
  EXPECT_FALSE(slit.slits().empty());
  EXPECT_EQ(slit.boundaries.at("plate").size(), 2 * slit.slits().size());
}

TEST(Drawings, AGapIsClosedOnlyWithinTheTolerance)
{
  Drawing drawing = two_rooms();
  drawing.curves.back() = DrawnCurve::line({1, 0}, {1, 0.999});
  drawing.labels = {{{0.5, 0.5}, "left"}, {{1.5, 0.5}, "right"}};
  EXPECT_NEAR(area_of_region(make_patches(drawing).geometry, "right"), 2, 1e-12);
  DrawingPatches::AdditionalData data;
  data.tolerance = 2e-3;
  EXPECT_NEAR(area_of_region(make_patches(drawing, data).geometry, "right"), 1, 1e-12);
}

TEST(Drawings, ALabelOnALineTakesTheFreeSide)
{
  for (const double x : {0.5, 1.5}) {
    Drawing drawing = two_rooms();
    drawing.labels = {{{1, 0.5}, "between"}, {{x, 0}, "on the edge"}};
    const Geometry<2> geometry = make_patches(drawing).geometry;
    for (const unsigned int k : geometry.regions.at("between"))
      EXPECT_GT(std::abs(geometry.patch(k).value({0.5, 0.5})[0] - x), 0.5);
    drawing.labels.pop_back();
    EXPECT_THAT(refusal([&] { make_patches(drawing); }), mentions("(1, 0.5)", "lies on a curve"));
  }
}

TEST(Drawings, ALabelBesideAnArcKnowsItsSide)
{
  Drawing drawing;
  drawing.curves = {DrawnCurve::circle({0, 0}, 1), DrawnCurve::circle({0, 0}, 2)};
  drawing.labels = {{Point<2>(0.6, 0.8) * (1 - 1e-7), "in"},
                    {Point<2>(0.8, 0.6) * (1 + 1e-7), "out"}};
  EXPECT_NEAR(area_of_region(make_patches(drawing).geometry, "in"), half_turn, 1e-12);
}

TEST(Drawings, LabelsBehindTheChordsOfArcsMoveOutwards)
{
  Drawing drawing;
  for (const double radius : {1., 1.01, 1.02})
    drawing.curves.emplace_back(DrawnCurve::circle({0, 0}, radius)).label_margin = 0.005;
  drawing.labels = {{{1.008, 0}, "outer gap"}, {{0, 0.998}, "inner gap"}, {{0, 0}, "rotor"}};
  const Geometry<2> geometry = make_patches(drawing).geometry;
  EXPECT_NEAR(area_of_region(geometry, "inner gap"), 0.0201 * half_turn, 1e-12);
  EXPECT_NEAR(area_of_region(geometry, "outer gap"), 0.0203 * half_turn, 1e-12);
}

TEST(Drawings, ATipThatOnlyTheTrueArcCutsOffNeedsNoLabel)
{
  Drawing drawing;
  drawing.curves = {DrawnCurve::circle({0, 0}, 1)};
  draw_polygon(drawing, {{0, 0.998}, {1, 1.998}, {-1, 1.998}});
  drawing.labels = {{{0, 0}, "disc"}, {{0, 1.5}, "tooth"}};
  EXPECT_THAT(refusal([&] { make_patches(drawing); }), mentions("has no label"));
  drawing.curves[0].label_margin = 0.004;
  EXPECT_NEAR(area_of_region(make_patches(drawing).geometry, "tooth"), 1, 1e-12);
}

TEST(Drawings, FaultsComeWithCoordinates)
{
  Drawing drawing = two_rooms();
  drawing.labels = {{{0.5, 0.5}}};
  EXPECT_THAT(refusal([&] { make_patches(drawing); }), mentions("around (1.", "has no label"));
  drawing.curves.resize(3);
  EXPECT_THAT(refusal([&] { make_patches(drawing); }), mentions("no region", "(0, 0) and (0, 1)"));
}

TEST(Drawings, ASectorIsPeriodicWhateverMeetsItsSides)
{
  Drawing drawing;
  drawing.curves = {DrawnCurve::line({0, 0}, {3, 0}), DrawnCurve::line({0, 0}, {0, 3}),
                    DrawnCurve::arc({3, 0}, {0, 3}, half_turn / 2),
                    DrawnCurve::line({1, 0}, {1, 1}), DrawnCurve::circle({2, 0.11}, 0.1)};
  drawing.labels = {{{0.5, 2}}, {{2, 0.11}}};
  drawing.periodic = {{0, 1, true}};
  const DrawingPatches patches = make_patches(drawing);
  expect_ties(patches.geometry, -1, [](const Point<2> &p) { return Point<2>(-p[1], p[0]); });
  EXPECT_EQ(patches.geometry.seams().size(), patches.boundary_ids[0].size());
  drawing.periodic = {{0, 2}};
  EXPECT_THAT(refusal([&] { make_patches(drawing); }), mentions("not both lines or both arcs"));
}

TEST(Drawings, HalfDiscsOfTwoSizesThatTouchAreTiedByAngle)
{
  Drawing drawing;
  drawing.curves = {DrawnCurve::arc({0, -2}, {0, 2}, half_turn),
                    DrawnCurve::arc({0, 2}, {0, 3}, half_turn), DrawnCurve::line({0, -2}, {0, 3}),
                    DrawnCurve::circle({1.6, -0.7}, 0.1)};
  drawing.labels = {{{1, 0}}, {{0.2, 2.5}}, {{1.6, -0.7}}};
  drawing.periodic = {{0, 1}};
  expect_ties(make_patches(drawing).geometry, 1,
              [](const Point<2> &p) { return Point<2>(p[0] / 4, 2.5 - p[1] / 4); });
}

TEST(RandomDrawings, CurvesCrossAnywhere)
{
  check_random_drawings(RandomDrawing::Kind::scattered, 25);
}

TEST(RandomDrawings, CurvesOverlapAndTouch)
{
  check_random_drawings(RandomDrawing::Kind::on_grid, 40);
}

TEST(RandomDrawings, CoordinatesAreRounded)
{
  check_random_drawings(RandomDrawing::Kind::rounded, 40);
}

TEST(RandomDrawings, PointsNearlyCoincide)
{
  check_random_drawings(RandomDrawing::Kind::shaken, 15);
}

TEST(RandomDrawings, GapsAreThin)
{
  check_random_drawings(RandomDrawing::Kind::thin_gaps, 8);
}

TEST(RandomDrawings, SplinesCrossThemselves)
{
  check_random_drawings(RandomDrawing::Kind::splines, 15);
}
