#include <gmock/gmock.h>

#include "splines/knot_insertion.h"
#include "support/layouts.h"
#include "support/oriented_patches.h"

#include <deal.IETI/base/exceptions.h>

using namespace layouts;
using namespace dealieti::internal;

namespace
{
/// The recursive definition of a B-spline and its derivatives.
double by_definition(const std::vector<double> &t, const unsigned int i, const unsigned int p,
                     const unsigned int derivative, const double x)
{
  if (p == 0)
    return derivative == 0 && t[i] <= x && x < t[i + 1] ? 1 : 0;
  const unsigned int lower = derivative == 0 ? 0 : derivative - 1;
  double sum = 0;
  if (t[i + p] > t[i])
    sum +=
        (derivative == 0 ? x - t[i] : p) / (t[i + p] - t[i]) * by_definition(t, i, p - 1, lower, x);
  if (t[i + p + 1] > t[i + 1])
    sum += (derivative == 0 ? t[i + p + 1] - x : -1. * p) / (t[i + p + 1] - t[i + 1]) *
           by_definition(t, i + 1, p - 1, lower, x);
  return sum;
}

KnotVector uneven_knots(const unsigned int p)
{
  std::vector<double> knots(p + 1, 0.);
  knots.push_back(0.1);
  knots.insert(knots.end(), p, 0.45);
  knots.insert(knots.end(), (p + 1) / 2, 0.8);
  knots.insert(knots.end(), p + 1, 1.);
  return {p, knots};
}

double spline_value(const KnotVector &knots, const std::vector<double> &coefficients,
                    const double x)
{
  double sum = 0;
  for (unsigned int i = 0; i < coefficients.size(); ++i)
    sum += coefficients[i] * by_definition(knots.knots(), i, knots.degree(), 0, x);
  return sum;
}
} // namespace

TEST(KnotVector, AgreesWithTheDefinitionOfBSplines)
{
  for (unsigned int p = 1; p <= 10; ++p) {
    const KnotVector knots = uneven_knots(p);
    std::vector<double> values(3 * (p + 1));
    for (const double x : {0., 0.07, 0.3, 0.45, 0.79, 0.99}) {
      const unsigned int span = knots.find_span(x);
      knots.evaluate(span, x, 2, values.data());
      for (unsigned int d = 0; d < 3; ++d)
        for (unsigned int i = 0; i < p + 1; ++i)
          EXPECT_NEAR(values[d * (p + 1) + i],
                      by_definition(knots.knots(), knots.first_function(span) + i, p, d, x),
                      1e-13 * std::pow(100, d));
    }
  }
}

TEST(KnotVector, RefusesBadKnots)
{
  EXPECT_THROW(KnotVector(1, {0, 0, 0.6, 0.4, 1, 1}), ExcInvalidInput);
  EXPECT_THROW(KnotVector(1, {0, 0, 0.5, 0.5, 1, 1}), ExcInvalidInput);
  EXPECT_THROW(KnotVector(2, {0, 0, 1, 1}), ExcInvalidInput);
  EXPECT_THROW(KnotVector(1, {0, 0, 0, 0}), ExcInvalidInput);
}

TEST(KnotInsertion, KeepsTheFunctionOnAnyPartInEitherDirection)
{
  for (unsigned int p = 1; p <= 10; ++p)
    for (const auto &[from, to] :
         {std::pair(0., 1.), {1., 0.}, {0.25, 0.5}, {0.9, 1. / 3}, {0.45, 0.1}}) {
      const KnotVector coarse = uneven_knots(p);
      const KnotVector fine = merge_knots(KnotVector(p, 7), restrict_knots(coarse, from, to));
      std::vector<double> coefficients(coarse.n_functions());
      for (unsigned int i = 0; i < coefficients.size(); ++i)
        coefficients[i] = std::sin(1. + i * i);
      const BandedRows matrix = insertion_matrix(coarse.knots(), fine, from, to);
      std::vector<double> refined(fine.n_functions());
      for (unsigned int i = 0; i < refined.size(); ++i)
        refined[i] = matrix.row_times(i, coefficients.data());
      for (const double x : {0.01, 0.2, 0.47, 0.66, 0.98})
        EXPECT_NEAR(spline_value(fine, refined, x),
                    spline_value(coarse, coefficients, from + (to - from) * x), 1e-12)
            << p;
    }
}

TEST(KnotInsertion, HalvingKeepsEvenKnotsExactAndSliversFew)
{
  KnotVector even(2, 3);
  KnotVector sliver(2, {0, 0, 0, 1e-6, 0.5, 1, 1, 1});
  for (unsigned int level = 0; level < 29; ++level) {
    even = halve_and_cut(even, level % 2 == 0);
    sliver = halve_and_cut(sliver, false);
    EXPECT_EQ(even.knots(), KnotVector(2, 3).knots());
    EXPECT_LT(sliver.n_spans(), 200);
  }
}

TEST(KnotInsertion, DiscretizationIsNoSmootherThanTheGeometry)
{
  const KnotVector geometry(2, {0, 0, 0, 0.25, 0.5, 0.5, 1, 1, 1});
  EXPECT_EQ(discretization_knots(geometry, 3, 1),
            KnotVector(3, {0, 0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.5, 1, 1, 1, 1}));
  EXPECT_EQ(discretization_knots(geometry, 1, 2),
            KnotVector(1, {0, 0, 0.125, 0.25, 0.375, 0.5, 0.75, 1, 1}));
}

TEST(NURBSPatch, DerivativesMatchDifferenceQuotients)
{
  const NURBSPatch<2> patch = wavy_patch();
  const Point<2> at(0.4, 0.7);
  const auto map = patch.derivatives(at, 2);
  for (unsigned int a = 0; a < 2; ++a) {
    const Point<2> step = 1e-6 * Point<2>::unit_vector(a);
    const auto ahead = patch.derivatives(at + step, 1);
    const auto behind = patch.derivatives(Point<2>(at - step), 1);
    for (unsigned int i = 0; i < 2; ++i) {
      EXPECT_NEAR(map.jacobian[i][a], (ahead.point[i] - behind.point[i]) / 2e-6, 1e-8);
      EXPECT_LT((map.hessian[i][a] - (ahead.jacobian[i] - behind.jacobian[i]) / 2e-6).norm(), 1e-7);
    }
  }
}

TEST(NURBSPatch, APartIsTheSameMapAndCanBeInverted)
{
  const NURBSPatch<2> patch = wavy_patch();
  const Point<2> point = patch.restricted({0.2, 0.5}, {0.7, 1}).value({0.1, 0.6});
  EXPECT_LT(point.distance(patch.value({0.25, 0.8})), 1e-14);
  EXPECT_LT(patch.find_parameter(point, 1e-12).value().distance({0.25, 0.8}), 1e-11);
  EXPECT_FALSE(patch.find_parameter({3, 0.5}, 1e-6));
}

namespace
{
template <int dim>
void expect_all_points_to_be_found(const NURBSPatch<dim> &given, std::mt19937 &random)
{
  unsigned int n_missed = 0;
  for (unsigned int n = 0; n < 500; ++n) {
    const NURBSPatch<dim> patch = turned_at_random(given, random);
    Point<dim> parameter;
    for (unsigned int d = 0; d < dim; ++d)
      parameter[d] = std::clamp(std::uniform_real_distribution(-0.2, 1.2)(random), 1e-7, 1 - 1e-7);
    n_missed += patch.find_parameter(patch.value(parameter), 1e-8) ? 0 : 1;
  }
  EXPECT_EQ(n_missed, 0);
}
} // namespace

TEST(NURBSPatch, FindsThePointsOfWedgesAndPyramids)
{
  std::mt19937 random(1);
  for (const double angle : {0.1, 1., 2.1, 2.8}) {
    SCOPED_TRACE(angle);
    const double x = std::cos(angle);
    const double y = std::sin(angle);
    expect_all_points_to_be_found<2>(
        {std::array<KnotVector, 2>(), {{0, 0}, {1, 0}, {0, 0}, {x, y}}}, random);
    expect_all_points_to_be_found(Shapes::annulus_sector(0, 1, angle, 1, 1).patch(0), random);
    expect_all_points_to_be_found<3>(
        {std::array<KnotVector, 3>(),
         {{0, 0, 0}, {1, 0, 0}, {0, 0, 0}, {x, y, 0}, {0, 0, 1}, {1, 0, 1}, {0, 0, 1}, {x, y, 1}}},
        random);
    expect_all_points_to_be_found<3>(
        {std::array<KnotVector, 3>(),
         {{0, 0, 0}, {1, 0, 0}, {0, 0, 0}, {x, y, 0}, {0, 0, 0}, {1, 0, 1}, {0, 0, 0}, {x, y, 1}}},
        random);
  }
}
