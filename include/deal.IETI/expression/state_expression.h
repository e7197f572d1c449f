#pragma once

#include <deal.IETI/expression/expression.h>

#include <map>
#include <memory>
#include <string>
#include <vector>

namespace dealieti
{
/// An Expression that may also use a solution: `u` is its value, and `grad_u` is |∇u|.
///
///     const StateExpression<2> law("1 + x * grad_u^2");
///     law.evaluate(points, u.data(), slopes.data(), values.data());
template <int dim>
class StateExpression
{
public:
  /// Throws ExcInvalidInput with the position of a mistake. Constants hide the two new names.
  explicit StateExpression(const std::string &text,
                           const std::map<std::string, double> &constants = {});

  /// Whether `u` is left after the constants are put in.
  bool uses_value() const { return has_value; }

  /// The same for `grad_u`.
  bool uses_slope() const { return has_slope; }

  /// Fills `results` and, unless it is null, `derivatives` with those by |∇u|. Each array has an
  /// entry for each point.
  void evaluate(const std::vector<Point<dim>> &points, const double *values, const double *slopes,
                double *results, double *derivatives = nullptr) const;

private:
  bool has_value = false;
  bool has_slope = false;
  std::shared_ptr<const internal::ExpressionProgram> value_program;
  std::shared_ptr<const internal::ExpressionProgram> derivative_program;
};
} // namespace dealieti
