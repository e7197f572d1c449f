#include "refusal.h"

#include <deal.IETI/grid/shapes.h>

#include <cmath>
#include <random>

using namespace dealieti;

namespace
{
using Patches = std::vector<NURBSPatch<2>>;
constexpr double pi = numbers::PI;

NURBSPatch<2> bilinear(const std::vector<Point<2>> &corners)
{
  return {{KnotVector(1, 1), KnotVector(1, 1)}, corners};
}

NURBSPatch<2> rectangle(const double x0, const double y0, const double x1, const double y1)
{
  return bilinear({{x0, y0}, {x1, y0}, {x0, y1}, {x1, y1}});
}

/// Bits 0 and 1 reverse a direction, and bit 2 swaps them. The knots must be symmetric.
NURBSPatch<2> reoriented(const NURBSPatch<2> &patch, const unsigned int bits)
{
  const unsigned int first = bits / 4;
  const std::array<unsigned int, 2> n = {patch.knots(0).n_functions(),
                                         patch.knots(1).n_functions()};
  std::vector<Point<2>> points;
  std::vector<double> weights;
  std::array<unsigned int, 2> index{};
  for (index[1 - first] = 0; index[1 - first] < n[1 - first]; ++index[1 - first])
    for (index[first] = 0; index[first] < n[first]; ++index[first]) {
      const unsigned int i = (bits & 1U) != 0 ? n[0] - 1 - index[0] : index[0];
      const unsigned int j = (bits & 2U) != 0 ? n[1] - 1 - index[1] : index[1];
      points.push_back(patch.control_points()[i + n[0] * j]);
      weights.push_back(patch.weights()[i + n[0] * j]);
    }
  return {{patch.knots(first), patch.knots(1 - first)}, points, weights};
}

NURBSPatch<2> moved(const NURBSPatch<2> &patch, const double scale, const double angle,
                    const Point<2> &shift = {})
{
  std::vector<Point<2>> points;
  for (const Point<2> &p : patch.control_points())
    points.push_back(shift + scale * Point<2>(std::cos(angle) * p[0] - std::sin(angle) * p[1],
                                              std::sin(angle) * p[0] + std::cos(angle) * p[1]));
  return {{patch.knots(0), patch.knots(1)}, points, patch.weights()};
}

NURBSPatch<2> sector(const double inner, const double outer, const double angle)
{
  return Shapes::annulus_sector(inner, outer, angle, 1, 1).patch(0);
}

Point<2> point_on(const Geometry<2> &geometry, const SideInterval &interval, const double share)
{
  return geometry.patch(interval.patch)
      .value(dealieti::internal::on_side(interval.side,
                                         interval.begin + share * (interval.end - interval.begin)));
}

double widest_joint(const Geometry<2> &geometry)
{
  double widest = 0;
  for (const auto &[first, second] : geometry.joints())
    for (const double share : {0., 0.3, 1.})
      widest = std::max(
          widest, point_on(geometry, first, share).distance(point_on(geometry, second, share)));
  return widest;
}

double straight_perimeter(const Geometry<2> &geometry)
{
  double length = 0;
  for (const SideInterval &segment : geometry.boundary())
    length += point_on(geometry, segment, 0).distance(point_on(geometry, segment, 1));
  return length;
}

void expect_topology(const Patches &patches, const unsigned int n_joints,
                     const unsigned int n_boundary, const Geometry<2>::AdditionalData &data = {})
{
  const Geometry<2> geometry(patches, data);
  EXPECT_EQ(geometry.joints().size(), n_joints);
  EXPECT_EQ(geometry.boundary().size(), n_boundary);
  EXPECT_LE(widest_joint(geometry), 1e-12 + data.tolerance);
}

std::string refusal_of(const Patches &patches)
{
  return refusal([&] { return Geometry<2>(patches); });
}
} // namespace

TEST(Topology, AllOrientationsOfCurvedNeighbours)
{
  for (unsigned int a = 0; a < 8; ++a)
    for (unsigned int b = 0; b < 8; ++b)
      expect_topology({reoriented(sector(1, 2, 1), a), reoriented(sector(2, 3, 1), b)}, 1, 6);
}

TEST(Topology, TJunctionsAnywhere)
{
  for (const double y : {0.5, 0.375, 1. / 3, 1 / pi, 5e-3, 5e-4, 1 - 1e-5})
    for (unsigned int bits = 0; bits < 8; ++bits) {
      SCOPED_TRACE(y);
      expect_topology({reoriented(rectangle(0, 0, 1, 1), bits), rectangle(1, 0, 2, y),
                       reoriented(rectangle(1, y, 2, 1), 7 - bits)},
                      3, 7);
    }
}

TEST(Topology, TJunctionOnACurve)
{
  const NURBSPatch<2> outer = sector(2, 3, 2.5);
  expect_topology(
      {sector(1, 2, 2.5), outer.restricted({0, 0}, {1, 0.3}), outer.restricted({0, 0.3}, {1, 1})},
      3, 7);
}

TEST(Topology, RoundedJunctionSnapsToItsFraction)
{
  const double y = 0.33333333;
  const Geometry<2> geometry({rectangle(0, 0, 1, 1), rectangle(1, 0, 2, y)});
  EXPECT_EQ(geometry.joints().at(0).first.end, 1. / 3);
}

TEST(Topology, RandomBrickWallsAtAnyScaleAndPlace)
{
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (const double scale : {1e-6, 1., 1e3})
    for (const double distance : {0., 1e3, 1e7})
      for (unsigned int trial = 0; trial < 10; ++trial) {
        const double angle = trial * uniform(random);
        const Point<2> shift(scale * distance, -0.7 * scale * distance);
        Patches bricks;
        for (unsigned int row = 0; row < 4; ++row)
          for (double x = 0; x < 5;) {
            const double next = x > 3.5 ? 5 : x + 0.2 + uniform(random);
            bricks.push_back(moved(reoriented(rectangle(x, row, next, row + 1), random() % 8),
                                   scale, angle, shift));
            x = next;
          }
        const Geometry<2> wall(bricks);
        EXPECT_NEAR(wall.area() / (scale * scale), 20, 1e-6);
        EXPECT_NEAR(straight_perimeter(wall) / scale, 18, 1e-6);
        EXPECT_LT(widest_joint(wall) / scale, 2e-7);
        // Euler's formula: with only T-junctions, E = 3 F + 1 edges, inner and outer.
        EXPECT_EQ(wall.joints().size() + wall.boundary().size(), 3 * bricks.size() + 1);
      }
}

TEST(Topology, Rings)
{
  const NURBSPatch<2> ring = sector(1, 2, 2 * pi);
  const NURBSPatch<2> half = sector(2, 3, pi);
  for (unsigned int bits = 0; bits < 8; ++bits) {
    expect_topology({reoriented(ring, bits)}, 1, 2);
    expect_topology({half, reoriented(moved(half, 1, pi), bits)}, 2, 4);
    expect_topology({ring, reoriented(sector(2, 3, 2 * pi), bits)}, 3, 2);
    expect_topology({ring, reoriented(moved(sector(2, 3, 2 * pi), 1, pi / 2), bits)}, 4, 2);
    expect_topology({reoriented(ring, bits), half, moved(half, 1, pi)}, 5, 3);
  }
}

TEST(Topology, SlitNeedsBothSidesListed)
{
  Geometry<2>::AdditionalData data;
  data.boundary_sides = {{0, 1}};
  expect_topology({sector(1, 2, 3), sector(2, 3, 3)}, 1, 6, data);
  data.boundary_sides.emplace_back(1, 0);
  expect_topology({sector(1, 2, 3), sector(2, 3, 3)}, 0, 8, data);
  expect_topology({sector(1, 2, 3), moved(sector(2, 3, 2), 1, 0.4)}, 0, 8, data);
  data.boundary_sides = {{0, 2}, {0, 3}};
  expect_topology({sector(1, 2, 2 * pi)}, 0, 4, data);
}

TEST(Topology, CollapsedSides)
{
  const Geometry<2> disk = Shapes::annulus_sector(0, 1, 2 * pi, 1, 5);
  EXPECT_EQ(disk.joints().size(), 5);
  EXPECT_EQ(disk.boundary().size(), 5);
  EXPECT_TRUE(disk.is_collapsed(3, 0));
  EXPECT_NEAR(disk.area(), pi, 1e-12);
  expect_topology({bilinear({{0, 0}, {1, 0}, {0, 1}, {0, 1}}), rectangle(0, -1, 1, 0)}, 1, 5);
}

TEST(Topology, SeparatePiecesAndTouchingCorners)
{
  expect_topology({rectangle(0, 0, 1, 1), rectangle(2, 0, 3, 1)}, 0, 8);
  expect_topology({rectangle(0, 0, 1, 1), rectangle(1, 1, 2, 2)}, 0, 8);
  expect_topology({rectangle(-1, -1, 1, 0), moved(rectangle(0, 0, 1, 1), 1, 0.7)}, 0, 8);
}

TEST(Topology, ThinLayerIsNoGap)
{
  const double x = 1 + 1e-5;
  expect_topology({rectangle(0, 0, 1, 1), rectangle(1, 0, x, 1), rectangle(x, 0, 2, 1)}, 2, 8);
  EXPECT_EQ(Shapes::rectangles({0, 1, x, 2}, {0, 1}, {1}).boundary().size(), 8);
}

TEST(Topology, GapIsRefusedJoinedOrKept)
{
  for (const NURBSPatch<2> &neighbour :
       {rectangle(1 + 1e-5, 0, 2, 1), rectangle(1 - 1e-5, 0, 2, 1), rectangle(1, 1e-5, 2, 1)}) {
    const Patches patches = {rectangle(0, 0, 1, 1), neighbour};
    EXPECT_THAT(refusal_of(patches), mentions("patches 0 and 1", "1e-05", "Tolerance = 2e-05"));
    expect_topology(patches, 1, 6, {2e-5, false, {}});
  }
  expect_topology({rectangle(0, 0, 1, 1), rectangle(1 + 1e-5, 0, 2, 1)}, 0, 8, {0, true, {}});
}

TEST(Topology, SidesThatPartBetweenTheirEnds)
{
  const auto with_middle = [](const double x, const double y) {
    return Patches{
        rectangle(0, 0, 1, 1),
        {{KnotVector(1, 1), KnotVector(2, 1)}, {{1, 0}, {2, 0}, {x, y}, {2, 0.5}, {1, 1}, {2, 1}}}};
  };
  expect_topology(with_middle(1, 0.5), 1, 6);
  expect_topology(with_middle(1.2, 0.5), 0, 8);
  EXPECT_THAT(refusal_of(with_middle(1.01, 0.5)), mentions("almost meet"));
  EXPECT_THAT(refusal_of(with_middle(1, 0.51)), mentions("almost meet"));
  EXPECT_THAT(refusal_of(with_middle(1, 0.7)), mentions("patches 0 and 1", "parametrised"));
}

TEST(Topology, FoldedPatchesAreRefused)
{
  const NURBSPatch<2> square = rectangle(-2, 0, -1, 1);
  EXPECT_THAT(refusal_of({square, bilinear({{0, 0}, {1, 0}, {1, 1}, {0, 1}})}),
              mentions("patch 1", "folded"));
  EXPECT_THAT(refusal_of({square, bilinear({{0, 0}, {1, 0}, {0, 1}, {0.45, 0.45}})}),
              mentions("patch 1", "folded"));
  EXPECT_THAT(refusal_of({square, rectangle(0, 0, 1, 0)}), mentions("patch 1", "no area"));
}

TEST(Topology, OverlappingPatchesAreRefused)
{
  for (const NURBSPatch<2> &other :
       {rectangle(0, 0, 1, 1), rectangle(0.5, 0, 1.5, 1), rectangle(0.1, 0.1, 0.2, 0.2),
        rectangle(0.99, 0.99, 2, 2), rectangle(0.97, 0, 2, 1), rectangle(0.33, -70, 0.331, 99),
        moved(rectangle(0, -1, 1, 0), 1, pi / 4, {0.98, 0.47}), sector(1.4, 2, 1.5)})
    EXPECT_THAT(refusal_of({rectangle(-9, 0, -8, 1), rectangle(0, 0, 1, 1), other}),
                mentions("patches 1 and 2 overlap"));
}

TEST(Topology, PatchThatWindsOverItselfIsRefused)
{
  std::vector<Point<2>> points;
  for (unsigned int j = 0; j < 15; ++j)
    for (const double radius : {1 + 0.02 * j, 2 + 0.02 * j})
      points.emplace_back(radius * std::cos(0.5 * j), radius * std::sin(0.5 * j));
  EXPECT_THAT(refusal_of({{{KnotVector(1, 1), KnotVector(2, 13)}, points}}),
              mentions("patch 0 overlaps itself"));
}

TEST(Shapes, HaveTheirAreasAndNames)
{
  const Geometry<2> corner = Shapes::rectangles({0, 1, 3}, {0, 1, 2}, {3});
  EXPECT_NEAR(corner.area(), 4, 1e-14);
  EXPECT_EQ(corner.boundaries.at("left").size(), 2);
  EXPECT_EQ(corner.boundary_midpoint(corner.boundaries.at("top").at(0)), Point<2>(0.5, 2));
  for (const double angle : {0.1, pi / 2, 4., 2 * pi}) {
    const Geometry<2> annulus = Shapes::annulus_sector(1, 2, angle, 2, 3);
    EXPECT_NEAR(annulus.area(), 1.5 * angle, 1e-12);
    EXPECT_EQ(annulus.boundaries.count("start"), angle < 6 ? 1 : 0);
    for (const unsigned int id : annulus.boundaries.at("outer"))
      EXPECT_NEAR(annulus.boundary_midpoint(id).norm(), 2, 1e-14);
  }
}
