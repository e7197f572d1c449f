// Expressions in three coordinates.

#include <gmock/gmock.h>

#include "refusal.h"

#include <deal.IETI/expression/expression.h>

#include <cmath>

using namespace dealieti;

TEST(Expression, HasValuesAndGradientsInThreeCoordinates)
{
  const Expression<3> expression("x*y^2*sin(Z) + 3*z");
  for (const unsigned int n : {1, 7, 129, 300}) {
    std::vector<Point<3>> points;
    for (unsigned int i = 0; i < n; ++i)
      points.emplace_back(std::cos(i), std::sin(2. * i), 0.01 * i);
    std::vector<double> values(n);
    std::vector<Tensor<1, 3>> gradients(n);
    expression.value_list(points, values);
    expression.gradient_list(points, gradients);
    for (unsigned int i = 0; i < n; ++i) {
      const double x = points[i][0];
      const double y = points[i][1];
      const double z = points[i][2];
      const Point<3> gradient(y * y * std::sin(z), 2 * x * y * std::sin(z),
                              x * y * y * std::cos(z) + 3);
      ASSERT_NEAR(values[i], x * y * y * std::sin(z) + 3 * z, 1e-13);
      ASSERT_NEAR(expression.value(points[i]), values[i], 1e-13);
      ASSERT_LT((gradients[i] - gradient).norm(), 1e-13);
      ASSERT_LT((expression.gradient(points[i]) - gradient).norm(), 1e-13);
    }
  }
  EXPECT_EQ(Expression<3>("z").value({1, 2, 3}), 3);
  EXPECT_FALSE(Expression<3>("z").is_constant());
}

TEST(Expression, AConstantHidesZAndThePlaneDoesNotKnowIt)
{
  EXPECT_EQ(Expression<3>("x + z", {{"z", 10}}).value({1, 2, 3}), 11);
  EXPECT_EQ(Expression<2>("x + z", {{"z", 10}}).value({1, 2}), 11);
  EXPECT_THAT(refusal([] { return Expression<2>("x + z"); }), testing::HasSubstr("unknown name"));
}
