#include <gmock/gmock.h>

#include "base/tensor_index.h"
#include "refusal.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/grid/shapes.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <random>

using namespace dealieti;
using dealieti::internal::TensorIndex;
using testing::AllOf;
using testing::HasSubstr;

namespace
{
using Solids = std::vector<NURBSPatch<3>>;
using SpaceMap = std::function<Point<3>(const Point<3> &)>;

/// The patch whose control points are the images of its Greville points.
NURBSPatch<3> solid(const SpaceMap &map, const std::array<KnotVector, 3> &knots = {
                                             KnotVector(), KnotVector(), KnotVector()})
{
  std::vector<Point<3>> points;
  for (const double w : knots[2].greville_points())
    for (const double v : knots[1].greville_points())
      for (const double u : knots[0].greville_points())
        points.push_back(map({u, v, w}));
  return {knots, points};
}

NURBSPatch<3> brick(const Point<3> &low, const Point<3> &size = {1, 1, 1},
                    const std::array<KnotVector, 3> &knots = {KnotVector(), KnotVector(),
                                                              KnotVector()})
{
  return solid(
      [&](const Point<3> &t) {
        return Point<3>(low[0] + size[0] * t[0], low[1] + size[1] * t[1], low[2] + size[2] * t[2]);
      },
      knots);
}

NURBSPatch<3> moved(const NURBSPatch<3> &patch, const SpaceMap &map)
{
  std::vector<Point<3>> points = patch.control_points();
  std::transform(points.begin(), points.end(), points.begin(), map);
  return {{patch.knots(0), patch.knots(1), patch.knots(2)}, points, patch.weights()};
}

/// The same volume in one of its 48 parametrisations. The knots must be symmetric.
NURBSPatch<3> turned(const NURBSPatch<3> &patch, const unsigned int number)
{
  std::array<unsigned int, 3> axis = {0, 1, 2};
  for (unsigned int i = 0; i < number / 8; ++i)
    std::next_permutation(axis.begin(), axis.end());
  const auto n = [&](const unsigned int d) { return patch.knots(d).n_functions(); };
  const TensorIndex<3> old_net({n(0), n(1), n(2)});
  std::vector<Point<3>> points;
  std::vector<double> weights;
  for (const auto &at : TensorIndex<3>({n(axis[0]), n(axis[1]), n(axis[2])})) {
    std::array<unsigned int, 3> old{};
    for (unsigned int d = 0; d < 3; ++d)
      old[axis[d]] = (number >> d) % 2 == 1 ? n(axis[d]) - 1 - at[d] : at[d];
    points.push_back(patch.control_points()[old_net(old)]);
    weights.push_back(patch.weights()[old_net(old)]);
  }
  return {{patch.knots(axis[0]), patch.knots(axis[1]), patch.knots(axis[2])}, points, weights};
}

Solids solids_of(const Geometry<3> &geometry)
{
  Solids patches;
  for (unsigned int k = 0; k < geometry.n_patches(); ++k)
    patches.push_back(geometry.patch(k));
  return patches;
}

/// A whole pipe around the z axis, or with an inner radius of 0 a rod, in one patch.
NURBSPatch<3> pipe(const double inner, const double outer, const double from = 0,
                   const double to = 1)
{
  return Shapes::extrude(Shapes::annulus_sector(inner, outer, 2 * numbers::PI, 1, 1), {from, to})
      .patch(0);
}

void expect_true_joints(const Geometry<3> &geometry, const std::size_t n_joints)
{
  EXPECT_EQ(geometry.face_joints().size(), n_joints);
  for (const dealieti::internal::FaceJoint &joint : geometry.face_joints()) {
    Point<3> own(0.13, 0.38, 0.71);
    own[joint.face / 2] = joint.face % 2;
    Point<3> other;
    for (unsigned int d = 0; d < 3; ++d)
      other[joint.orientation.axis[d]] = joint.orientation.reversed[d] ? 1 - own[d] : own[d];
    other[joint.orientation.axis[joint.face / 2]] = joint.other_face % 2;
    EXPECT_LT(geometry.patch(joint.patch)
                  .value(own)
                  .distance(geometry.patch(joint.other_patch).value(other)),
              1e-12);
  }
}

std::string objection(const Solids &patches, const Geometry<3>::AdditionalData &data = {})
{
  return refusal([&] { return Geometry<3>(patches, data); });
}
} // namespace

TEST(Volumes, HaveTheDerivativesOfTheirValues)
{
  const NURBSPatch<3> patch =
      turned(moved(pipe(1, 2),
                   [](const Point<3> &x) {
                     return Point<3>(x[0], x[1] + x[2] * x[0] / 5, x[2] * (3 + x[1]));
                   }),
             29);
  const Point<3> t(0.3, 0.6, 0.85);
  const auto map = patch.derivatives(t, 2);
  for (unsigned int a = 0; a < 3; ++a) {
    const Tensor<1, 3> step = 1e-6 * Point<3>::unit_vector(a);
    const auto above = patch.derivatives(t + step, 1);
    const auto below = patch.derivatives(t - step, 1);
    for (unsigned int i = 0; i < 3; ++i) {
      EXPECT_NEAR(map.jacobian[i][a], (above.point - below.point)[i] / 2e-6, 1e-7);
      for (unsigned int b = 0; b < 3; ++b)
        EXPECT_NEAR(map.hessian[i][a][b], (above.jacobian - below.jacobian)[i][b] / 2e-6, 1e-6);
    }
  }
  EXPECT_LT(patch.find_parameter(map.point, 1e-12).value().distance(t), 1e-10);
  EXPECT_LT(
      patch.restricted({0.1, 0.5, 0.7}, {0.5, 0.7, 1}).value({0.5, 0.5, 0.5}).distance(map.point),
      1e-13);
}

TEST(Faces, MeetInEveryOrientationWithAnyKnots)
{
  const NURBSPatch<3> finer =
      brick({1, 0, 0}, {2, 1, 1}, {KnotVector(1, 2), KnotVector(2, 3), KnotVector(3, 1)});
  for (unsigned int number = 0; number < 48; ++number) {
    const Geometry<3> geometry({turned(brick({0, 0, 0}), 7 * number % 48), turned(finer, number)});
    expect_true_joints(geometry, 1);
    EXPECT_EQ(geometry.boundary().size(), 10U);
    EXPECT_NEAR(geometry.area(), 3, 1e-13);
  }
}

TEST(Faces, MayBeClosedCollapsedOrTriangular)
{
  for (const unsigned int number : {0, 13, 22, 31, 44}) {
    // A rod in a pipe, and another rod on top of it: three seams, a closed face and a disc.
    const Geometry<3> geometry(
        {pipe(0, 1), turned(pipe(1, 2), number), turned(pipe(0, 1, 1, 3), 47 - number)});
    expect_true_joints(geometry, 5);
    EXPECT_EQ(geometry.boundary().size(), 6U);
    EXPECT_NEAR(geometry.area(), 6 * numbers::PI, 1e-11);
    EXPECT_TRUE(geometry.is_collapsed(0, 0));
    EXPECT_FALSE(geometry.is_collapsed(0, 4));
    EXPECT_TRUE(geometry.is_constant_along(0, {0, 1, 1}, 1));
    EXPECT_TRUE(geometry.is_constant_along(0, {0, 1, 2}, 1));
    EXPECT_FALSE(geometry.is_constant_along(0, {0, 1, 1}, 2));
    EXPECT_FALSE(geometry.is_constant_along(0, {2, 1, 2}, 1));
  }
  // Six pyramids fill a cube.
  Solids pyramids;
  for (unsigned int side = 0; side < 6; ++side)
    pyramids.push_back(turned(solid([&](const Point<3> &t) {
                                Point<3> x;
                                for (unsigned int i = 0; i < 3; ++i)
                                  x[(side / 2 + i) % 3] =
                                      t[0] * (2 * (i == 0 ? side % 2 : t[i]) - 1);
                                return x;
                              }),
                              9 * side));
  const Geometry<3> cube(pyramids);
  expect_true_joints(cube, 12);
  EXPECT_EQ(cube.boundary().size(), 6U);
  EXPECT_NEAR(cube.area(), 8, 1e-13);
}

TEST(Faces, OfADistortedMeshWithHolesAreAllFound)
{
  std::mt19937 random(4);
  std::uniform_real_distribution<double> jitter(-0.15, 0.15);
  const auto vertices = TensorIndex<3>::cube(7);
  std::vector<Point<3>> points;
  for (const auto &[i, j, k] : vertices)
    points.emplace_back(Point<3>{i + jitter(random), j + jitter(random), k + jitter(random)});
  std::vector<bool> is_kept(vertices.size());
  Solids patches;
  std::size_t n_joints = 0;
  for (const auto &at : TensorIndex<3>::cube(6)) {
    if (random() % 3 == 0)
      continue;
    is_kept[vertices(at)] = true;
    for (unsigned int d = 0; d < 3; ++d)
      n_joints += at[d] > 0 && is_kept[vertices(at) - vertices.stride(d)] ? 1 : 0;
    const auto corner = [&](const Point<3> &t) {
      return points[vertices(at) + std::lround(t[0] + 7 * t[1] + 49 * t[2])];
    };
    patches.push_back(turned(solid(corner), random() % 48));
  }
  expect_true_joints(Geometry<3>(patches), n_joints);
}

TEST(Faces, ThatAlmostMeetAreRefusedWithTheGap)
{
  for (const Point<3> &low :
       {Point<3>(1.0001, 0, 0), Point<3>(0.9999, 0, 0), Point<3>(1, 1e-4, 0)}) {
    const Solids patches = {brick({0, 0, 0}), brick(low)};
    EXPECT_THAT(objection(patches),
                AllOf(HasSubstr("patches 0 and 1 almost meet near (1, "),
                      HasSubstr("gap of 0.0001"), HasSubstr("Tolerance = 0.0002")));
    EXPECT_EQ(Geometry<3>(patches, {2e-4, false, {}}).face_joints().size(), 1U);
  }
  const Geometry<3> apart({brick({0, 0, 0}), brick({1.0001, 0, 0})}, {0, true, {}});
  EXPECT_EQ(apart.boundary().size(), 12U);
  EXPECT_EQ(apart.slits().size(), 1U);
  EXPECT_EQ(Geometry<3>({brick({0, 0, 0}), brick({1.01, 0, 0})}).boundary().size(), 12U);
  // No face is joined across a thin patch.
  expect_true_joints(
      Geometry<3>({brick({0, 0, 0}), brick({1, 0, 0}, {1e-8, 1, 1}), brick({1 + 1e-8, 0, 0})}), 2);
}

TEST(Faces, StayApartOnlyIfBothAreListed)
{
  const Solids patches = {brick({0, 0, 0}), brick({1, 0, 0})};
  EXPECT_EQ(Geometry<3>(patches, {0, false, {{0, 1}}}).face_joints().size(), 1U);
  const Geometry<3> slit(patches, {0, false, {{0, 1}, {1, 0}}});
  EXPECT_EQ(slit.boundary().size(), 12U);
  EXPECT_EQ(slit.slits().size(), 1U);
  EXPECT_THAT(objection(patches, {0, false, {{0, 6}}}), HasSubstr("does not exist"));
}

TEST(Faces, ThatMeetInPartAreNeverASlit)
{
  const NURBSPatch<3> cube = brick({0, 0, 0});
  const std::vector<Solids> cases = {
      {cube, brick({1, 0, 0}, {1, 0.5, 1}), brick({1, 0.5, 0}, {1, 0.5, 1})},
      {cube, brick({1, 0.99, 0.99})},
      {cube, brick({1, 0.71, 0.23}, {1, 0.001, 0.001})},
      {brick({0, -5, 0}, {1, 17, 0.01}), brick({1, 0, -3}, {1, 0.01, 11})},
      {pipe(1, 2), pipe(2, 3, 0.9, 2)},
      {pipe(1, 2), brick({1.3, 1.3, 1})}};
  for (const Solids &patches : cases)
    for (const unsigned int number : {0, 21, 38}) {
      Solids slanted;
      for (const NURBSPatch<3> &patch : patches)
        slanted.push_back(turned(moved(patch,
                                       [&](const Point<3> &x) {
                                         return Point<3>(x[0] + number * x[1] / 50,
                                                         x[1] + number * x[2] / 70,
                                                         x[2] - number * x[0] / 90);
                                       }),
                                 number));
      for (const bool allow_gaps : {false, true})
        EXPECT_THAT(objection(slanted, {0, allow_gaps, {}}),
                    AllOf(HasSubstr("patches 0 and "), HasSubstr("only part of a face")));
    }
  EXPECT_THAT(objection(cases[0], {0, false, {{0, 1}, {1, 0}, {2, 0}}}), HasSubstr("only part"));
  const Solids near = {cube, brick({1.0001, 0.5, 0})};
  EXPECT_THAT(objection(near), HasSubstr("almost meet in part of a face"));
  EXPECT_EQ(objection(near, {0, true, {}}), "accepted");

  // A C-shaped patch around a hole, whose inner face closes behind it.
  const std::vector<Point<2>> inner = {{4, 0}, {2, 0}, {0, 1}, {0, -1}, {2, 0}, {3, 0}};
  const std::vector<Point<2>> outer = {{4, 2}, {2, 2}, {-1, 2}, {-1, -2}, {2, -2}, {3, -2}};
  const auto c_shape = [&](const Point<3> &t) {
    const Point<2> &x = (t[1] == 0 ? inner : outer)[std::lround(5 * t[0])];
    return Point<3>(x[0], x[1], t[2]);
  };
  EXPECT_THAT(objection({solid(c_shape, {KnotVector(1, 5), KnotVector(), KnotVector()})}),
              HasSubstr("a face of patch 0 lies on itself"));
}

TEST(Faces, ThatAreParametrisedDifferentlyAreRefused)
{
  const auto graded = [](const Point<3> &t) { return Point<3>(1 + t[0], t[1] * t[1], t[2]); };
  const Solids patches = {brick({0, 0, 0}),
                          solid(graded, {KnotVector(), KnotVector(2, 1), KnotVector()})};
  for (const bool allow_gaps : {false, true})
    EXPECT_THAT(objection(patches, {0, allow_gaps, {}}), HasSubstr("parametrised differently"));
  const auto quarter_turn = [](const Point<3> &x) { return Point<3>(-x[1], x[0], x[2]); };
  EXPECT_THAT(objection({pipe(1, 2), moved(pipe(2, 3), quarter_turn)}), HasSubstr("differently"));
}

TEST(Faces, WithTheSameCornersLeaveALensOnlyIfThatIsAllowed)
{
  const auto dented = [](const Point<3> &t) {
    return Point<3>(1 + t[0] + (1 - t[0]) * t[1] * (1 - t[1]), t[1], t[2]);
  };
  const Solids patches = {brick({0, 0, 0}),
                          solid(dented, {KnotVector(), KnotVector(2, 1), KnotVector()})};
  EXPECT_THAT(objection(patches),
              mentions("patches 0 and 1", "same corners", "gap of 0.12", "Allow gaps"));
  EXPECT_EQ(objection(patches, {0, true, {}}), "accepted");
  EXPECT_EQ(objection(patches, {0, false, {}, {{0, 1}, {1, 0}}}), "accepted");
}

TEST(Faces, MayTouchInLinesAndPoints)
{
  const auto beside = [](const Point<3> &x) { return x + Point<3>(1.2, 1.6, 0); };
  for (const Solids &patches : std::vector<Solids>{{brick({0, 0, 0}), brick({1, 1, 0.3})},
                                                   {brick({0, 0, 0}), brick({1, 1, 1})},
                                                   {pipe(0, 1), moved(pipe(0, 1), beside)},
                                                   {pipe(0, 1), brick({1, -0.5, 0})},
                                                   {pipe(0, 1), pipe(1, 2, 1, 2)}})
    EXPECT_EQ(objection(patches), "accepted");
  const Solids halves =
      solids_of(Shapes::extrude(Shapes::annulus_sector(1, 2, 2 * numbers::PI, 1, 2), {0, 1}));
  expect_true_joints(Geometry<3>(halves), 2);
}

TEST(Volumes, ThatOverlapOrFoldAreRefused)
{
  const NURBSPatch<3> cube = brick({0, 0, 0});
  for (const NURBSPatch<3> &other :
       {turned(cube, 17), brick({0.9, 0, 0}), brick({0.95, 0.95, 0.95}),
        brick({0.1, 0.1, 0.1}, {0.1, 0.1, 0.1}), brick({0.1, -3, 0.2}, {0.01, 20, 0.01}),
        pipe(1.3, 2, -1, 4)})
    EXPECT_THAT(objection({cube, other}), HasSubstr("patches 0 and 1 overlap near ("));
  const auto spiral = [](const Point<3> &t) {
    return Point<3>((1 + t[0]) * std::cos(7 * t[1]), (1 + t[0]) * std::sin(7 * t[1]),
                    t[2] + t[1] / 2);
  };
  EXPECT_THAT(objection({solid(spiral, {KnotVector(), KnotVector(2, 12), KnotVector()})}),
              HasSubstr("patch 0 overlaps itself"));
  const auto dented = [](const Point<3> &t) { return t.square() == 3 ? 0.4 * t : t; };
  EXPECT_THAT(objection({brick({5, 0, 0}), solid(dented)}), HasSubstr("patch 1: it is folded"));
  EXPECT_THAT(objection({brick({0, 0, 0}, {1, 1, 0})}), HasSubstr("no volume"));
}

TEST(Extrusion, MeetsAsMatchingFindsAndKeepsTheNames)
{
  Geometry<2> disc = Shapes::annulus_sector(0, 2, 2 * numbers::PI, 2, 3);
  disc.regions["core"] = {0, 2, 4};
  const Geometry<3> body = Shapes::extrude(disc, {-1, 0, 0.5});
  const Geometry<3> matched(solids_of(body));
  expect_true_joints(body, matched.face_joints().size());
  EXPECT_NEAR(body.area(), 6 * numbers::PI, 1e-11);
  ASSERT_EQ(body.boundary().size(), matched.boundary().size());
  for (unsigned int id = 0; id < body.boundary().size(); ++id)
    EXPECT_EQ(body.boundary_midpoint(id), matched.boundary_midpoint(id));
  for (unsigned int k = 0; k < body.n_patches(); ++k)
    for (const auto &part : TensorIndex<3>::parts())
      for (unsigned int d = 0; d < 3; ++d)
        EXPECT_EQ(body.is_constant_along(k, part, d), matched.is_constant_along(k, part, d));
  EXPECT_THAT(body.regions.at("core"), testing::ElementsAre(0, 2, 4, 6, 8, 10));
  for (const char *name : {"back", "front", "outer"})
    EXPECT_EQ(body.boundaries.at(name).size(), 6U);
  for (const unsigned int id : body.boundaries.at("front"))
    EXPECT_NEAR(body.boundary_midpoint(id)[2], 0.5, 1e-14);
  for (const unsigned int id : body.boundaries.at("outer"))
    EXPECT_NEAR(std::hypot(body.boundary_midpoint(id)[0], body.boundary_midpoint(id)[1]), 2, 1e-13);
}

TEST(Extrusion, KeepsSlitsAndRefusesTJunctions)
{
  const Geometry<2> pair = Shapes::rectangles({0, 1, 2}, {0, 1});
  const Geometry<2> slit({pair.patch(0), pair.patch(1)}, {0, false, {{0, 1}, {1, 0}}});
  const Geometry<3> body = Shapes::extrude(slit, {0, 1, 2});
  expect_true_joints(body, 2);
  EXPECT_EQ(body.slits().size(), 2U);
  const Geometry<2> tee({pair.patch(0), pair.patch(1).restricted({0, 0}, {1, 0.5})});
  EXPECT_THROW(Shapes::extrude(tee, {0, 1}), ExcInvalidInput);
  EXPECT_THROW(Shapes::extrude(pair, {1, 1}), ExcInvalidInput);
}
