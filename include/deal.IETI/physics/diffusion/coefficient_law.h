#pragma once

#include <deal.IETI/expression/state_expression.h>

#include <deal.II/base/function.h>

#include <map>
#include <string>
#include <vector>

namespace dealieti
{
/// A coefficient ν(x, u, |∇u|) for a DiffusionProblem. Newton's method follows its dependence on
/// |∇u|, and fixed-point steps that on u. The flux ν |∇u| must rise with |∇u|.
///
///     struct Silicon : CoefficientLaw<3>
///     {
///       Silicon() : CoefficientLaw<3>(true, false) {}
///
///       void evaluate(const std::vector<Point<3>> &points, const double *u, const double *,
///                     double *nu, double *) const override
///       {
///         for (unsigned int q = 0; q < points.size(); ++q)
///           nu[q] = 148 * std::pow(u[q] / 300, -1.3);
///       }
///     };
///
///     problem.coefficient = std::make_shared<Silicon>();
template <int dim>
class CoefficientLaw : public Function<dim>
{
public:
  /// A law of u, of |∇u| or of both.
  CoefficientLaw(const bool uses_value, const bool uses_slope)
      : uses_value(uses_value), uses_slope(uses_slope)
  {
  }

  /// Fills `results` with ν at the given u and |∇u|. Unless `derivatives` is null, it gets
  /// ∂ν/∂|∇u|. Where ∇u = 0, a ν that uses |∇u| may be zero or undefined, as that of the
  /// p-Laplacian is. It is called from several threads at a time.
  virtual void evaluate(const std::vector<Point<dim>> &points, const double *values,
                        const double *slopes, double *results, double *derivatives) const = 0;

  /// As a function of the point alone, the law gives a rough size of ν: that at u = 0 and ∇u = 0,
  /// or 1 if it has no positive one there.
  void value_list(const std::vector<Point<dim>> &points, std::vector<double> &values,
                  unsigned int component = 0) const override;

  /// The same at one point.
  double value(const Point<dim> &point, unsigned int component = 0) const override;

  /// Whether ν depends on u.
  const bool uses_value;
  /// Whether ν depends on |∇u|.
  const bool uses_slope;
};

/// A CoefficientLaw from a formula in the coordinates, `u` and `grad_u`.
///
///     problem.coefficient = std::make_shared<CoefficientFormula<2>>("1 / sqrt(1 + grad_u^2)");
template <int dim>
class CoefficientFormula : public CoefficientLaw<dim>
{
public:
  /// Throws ExcInvalidInput with the position of a mistake.
  explicit CoefficientFormula(const std::string &text,
                              const std::map<std::string, double> &constants = {});

  /// From a formula that is read already.
  explicit CoefficientFormula(StateExpression<dim> formula);

  /// The formula and its exact derivative.
  void evaluate(const std::vector<Point<dim>> &points, const double *values, const double *slopes,
                double *results, double *derivatives) const override;

private:
  StateExpression<dim> formula;
};
} // namespace dealieti
