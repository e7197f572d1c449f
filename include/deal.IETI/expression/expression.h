#pragma once

#include <deal.IETI/base/config.h>

#include <deal.II/base/function.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace dealieti
{
namespace internal
{
class ExpressionProgram;
}

/// A scalar function of `x`, `y` and, in three dimensions, `z`, from text in the syntax of
/// deal.II's FunctionParser.
///
/// @code
/// const Expression<3> source("z < 0 ? 0 : a*sin(pi*x)^2", {{"a", 2.}});
/// @endcode
///
/// Unlike FunctionParser it has exact gradients and evaluates lists of points with vector
/// instructions. Any number of threads may evaluate one object at once.
template <int dim>
class Expression : public Function<dim>
{
public:
  /// Throws ExcInvalidInput with the position of a mistake. Constants hide all built-in names but
  /// `x` and `y`, and letter case matters only between names that differ in nothing else.
  explicit Expression(const std::string &text, const std::map<std::string, double> &constants = {});

  /// The value at one point.
  double value(const Point<dim> &point, unsigned int component = 0) const override;

  /// The values at many points, several times as fast as one by one.
  void value_list(const std::vector<Point<dim>> &points, std::vector<double> &values,
                  unsigned int component = 0) const override;

  /// The gradient at one point. At a jump or a kink it is that of the branch taken.
  Tensor<1, dim> gradient(const Point<dim> &point, unsigned int component = 0) const override;

  /// The gradients at many points.
  void gradient_list(const std::vector<Point<dim>> &points, std::vector<Tensor<1, dim>> &gradients,
                     unsigned int component = 0) const override;

  /// Whether the text reduces to a number.
  bool is_constant() const { return constant; }

private:
  bool constant = false;
  std::shared_ptr<const internal::ExpressionProgram> value_program;
  std::shared_ptr<const internal::ExpressionProgram> gradient_program;
};
} // namespace dealieti
