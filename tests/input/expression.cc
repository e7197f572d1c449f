#include "base/nearest_name.h"
#include "refusal.h"

#include <deal.IETI/expression/expression.h>

#include <deal.II/base/function_parser.h>

#include <cmath>
#include <random>
#include <thread>

using namespace dealieti;

namespace
{
double value_of(const std::string &text, const Point<2> &point = {2, 3})
{
  return Expression<2>(text).value(point);
}

std::string refusal_of(const std::string &text)
{
  return refusal([&] { return Expression<2>(text, {{"radius", 1}}); });
}

std::vector<Point<2>> random_points(const unsigned int n)
{
  std::mt19937 random(n);
  std::uniform_real_distribution<double> uniform(0.1, 0.9);
  std::vector<Point<2>> points(n);
  for (Point<2> &point : points)
    point = {uniform(random), uniform(random)};
  return points;
}

/// Formulas that FunctionParser also takes, with every operator and function among them.
std::vector<std::string> formulas()
{
  std::vector<std::string> texts = {"x",
                                    "y",
                                    "2*sin(x)*cos(y)",
                                    "x/y - y/x/2",
                                    "-x^2 + 2^-y",
                                    "x^y^2",
                                    "x^-3 + y^0.5 + x^2.5",
                                    "pow(x, y) * 2^x",
                                    "atan2(y, x - 0.5)",
                                    "acosh(1 + x + y)",
                                    "min(x, y, 0.4) + max(x*y, 0.2)",
                                    "sum(x, y, 1) * avg(x, y)",
                                    "x < y ? x*x : y > 0.5 ? y : -x",
                                    "if(x, y*y, 2)",
                                    "(x <= 0.5 && y >= 0.5 || x > 0.8) * y",
                                    "(x | y) + 2*(x & y)",
                                    "(x == x) + 2*(x != y)",
                                    "abs(x - y) + sign(x - y)"};
  for (const std::string name :
       {"sin",   "cos",   "tan", "asin", "acos", "atan",  "sinh",  "cosh", "tanh",
        "asinh", "atanh", "exp", "log",  "ln",   "log2",  "log10", "sqrt", "erfc",
        "cot",   "csc",   "sec", "int",  "rint", "floor", "ceil"})
    texts.push_back(name + "(x*y + 0.1)");
  return texts;
}
} // namespace

TEST(Expression, FollowsPrecedence)
{
  EXPECT_EQ(value_of("-x^2"), -4);
  EXPECT_EQ(value_of("x^y^x"), 512);
  EXPECT_EQ(value_of("x^-1*y"), 1.5);
  EXPECT_EQ(value_of("12/x/y - 1 - 1"), 0);
  EXPECT_EQ(value_of("1 || 0 && 0"), 1);
  EXPECT_EQ(value_of("x + 1 == y ? 5 : 6"), 5);
  EXPECT_EQ(value_of("0 ? 1 : 0 ? 2 : 3"), 3);
  EXPECT_EQ(value_of("x*-y"), -6);
}

TEST(Expression, TakesNumbersAndNamesAsTyped)
{
  EXPECT_EQ(value_of("1d-3 + .5 + 2. + 1E+1"), 1e-3 + 0.5 + 2 + 10);
  EXPECT_DOUBLE_EQ(value_of("pi + Pi + _pi"), 3 * numbers::PI);
  EXPECT_EQ(value_of("\tSQRT( 2*X )"), 2);
  EXPECT_EQ(Expression<2>("j - J + μ", {{"j", 5}, {"J", 2}, {"μ", 1}}).value({}), 4);
  EXPECT_TRUE(Expression<2>("1 > 2 ? x : 2*sin(a)", {{"a", 1}}).is_constant());
  EXPECT_FALSE(Expression<2>("y").is_constant());
}

#ifdef DEAL_II_WITH_MUPARSER
TEST(Expression, AgreesWithFunctionParser)
{
  for (const std::string &text : formulas()) {
    const FunctionParser<2> reference(text);
    const Expression<2> expression(text);
    for (const Point<2> &point : random_points(20))
      EXPECT_NEAR(expression.value(point), reference.value(point),
                  1e-13 * (1 + std::abs(reference.value(point))))
          << text;
  }
}
#endif

TEST(Expression, GradientsAgreeWithDifferences)
{
  std::vector<std::string> texts = formulas();
  texts.emplace_back("erf(x - y)");
  for (const std::string &text : texts) {
    const Expression<2> expression(text);
    for (const Point<2> &point : random_points(20))
      for (unsigned int d = 0; d < 2; ++d) {
        const Tensor<1, 2> step = 1e-6 * Point<2>::unit_vector(d);
        const double slope =
            (expression.value(point + step) - expression.value(point - step)) / 2e-6;
        EXPECT_NEAR(expression.gradient(point)[d], slope, 1e-6 * (1 + std::abs(slope))) << text;
      }
  }
}

TEST(Expression, ListsOfAnyLengthAgreeWithSinglePoints)
{
  std::vector<std::string> texts = formulas();
  // More numbers than fit in the registers on the stack.
  texts.emplace_back("x");
  for (unsigned int i = 2; i < 60; ++i)
    texts.back() += "+cos(y*" + std::to_string(i) + ")";
  for (const std::string &text : texts)
    for (const unsigned int n : {0, 1, 7, 128, 129, 300}) {
      const Expression<2> expression(text);
      const std::vector<Point<2>> points = random_points(n);
      std::vector<double> values(n);
      std::vector<Tensor<1, 2>> gradients(n);
      expression.value_list(points, values);
      expression.gradient_list(points, gradients);
      for (unsigned int i = 0; i < n; ++i) {
        ASSERT_NEAR(values[i], expression.value(points[i]), 1e-12 * (1 + std::abs(values[i])));
        ASSERT_LT((gradients[i] - expression.gradient(points[i])).norm(),
                  1e-12 * (1 + gradients[i].norm()));
      }
    }
}

TEST(Expression, BranchNotTakenLeaksNothing)
{
  const std::vector<Point<2>> points(3, {-1, 0});
  for (const char *text : {"x > 0 ? sqrt(x) : y", "if(x < 0, y, log(x))", "sqrt(max(x, 0)) + y",
                           "max(x, 0)^0.3 + y", "y + y^2.5", "y + (x^3 + 1)*y"}) {
    std::vector<double> values(3);
    std::vector<Tensor<1, 2>> gradients(3);
    Expression<2>(text).value_list(points, values);
    Expression<2>(text).gradient_list(points, gradients);
    EXPECT_EQ(values[2], 0) << text;
    EXPECT_EQ(Point<2>(gradients[2]), Point<2>(0, 1)) << text;
  }
  EXPECT_TRUE(std::isnan(value_of("0*sqrt(-x)")));
}

TEST(Expression, ThreadsShareOneObject)
{
  const Expression<2> expression("x*y + 1");
  const auto check = [&](const double x) {
    const std::vector<Point<2>> points(200, {x, 2});
    std::vector<double> values(points.size());
    for (unsigned int i = 0; i < 2000; ++i) {
      expression.value_list(points, values);
      ASSERT_EQ(values.back(), 2 * x + 1);
    }
  };
  std::thread other(check, 1);
  check(5);
  other.join();
}

TEST(Expression, MistakesAreExplained)
{
  EXPECT_THAT(refusal_of("1 + raduis"), mentions("position 5", "did you mean \"radius\""));
  EXPECT_THAT(refusal_of("sqr(x)"), mentions("did you mean \"sqrt\""));
  for (const char *text : {"1,5", "2*(1,5 + x)", "sin(0,5)", "pow(x, 1,5)"})
    EXPECT_THAT(refusal_of(text), mentions("decimal comma"));
  EXPECT_THAT(refusal_of("2x"), mentions("position 2", "write *"));
  EXPECT_THAT(refusal_of("x**2"), mentions("write ^"));
  EXPECT_THAT(refusal_of("x = 1"), mentions("write =="));
  EXPECT_THAT(refusal_of("0 < x < 1"), mentions("&&"));
  EXPECT_THAT(refusal_of("sin(x"), mentions("ends where \")\""));
  EXPECT_THAT(refusal_of("atan2(x)"), mentions("2 arguments"));
  EXPECT_THAT(refusal_of("1e999"), mentions("not a finite number"));
  EXPECT_THAT(refusal_of(" "), mentions("empty"));
  for (const std::string opening : {"(", "-", "2^", "1?1:", "sin("}) {
    std::string text;
    for (unsigned int i = 0; i < 20000; ++i)
      text += opening;
    EXPECT_THAT(refusal_of(text), mentions("nested"));
  }
}

TEST(NearestName, FindsMisspellingsOnly)
{
  const std::vector<std::string> names = {"Degree", "Knot spans", "Tolerance"};
  EXPECT_EQ(dealieti::internal::nearest_name("degere", names), "Degree");
  EXPECT_EQ(dealieti::internal::nearest_name("KNOTSPAN", names), "Knot spans");
  EXPECT_EQ(dealieti::internal::nearest_name("tol", names), "Tolerance");
  EXPECT_EQ(dealieti::internal::nearest_name("Colour", names), "");
}
