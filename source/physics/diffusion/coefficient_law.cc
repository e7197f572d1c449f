#include <deal.IETI/physics/diffusion/coefficient_law.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace dealieti
{
template <int dim>
void CoefficientLaw<dim>::value_list(const std::vector<Point<dim>> &points,
                                     std::vector<double> &values, unsigned int /*component*/) const
{
  AssertDimension(values.size(), points.size());
  const std::vector<double> zeros(points.size());
  evaluate(points, zeros.data(), zeros.data(), values.data(), nullptr);
  std::replace_if(
      values.begin(), values.end(), [](const double nu) { return !(nu > 0 && std::isfinite(nu)); },
      1.);
}

template <int dim>
double CoefficientLaw<dim>::value(const Point<dim> &point, unsigned int /*component*/) const
{
  std::vector<double> values(1);
  value_list({point}, values);
  return values[0];
}

template <int dim>
CoefficientFormula<dim>::CoefficientFormula(const std::string &text,
                                            const std::map<std::string, double> &constants)
    : CoefficientFormula(StateExpression<dim>(text, constants))
{
}

template <int dim>
CoefficientFormula<dim>::CoefficientFormula(StateExpression<dim> formula)
    : CoefficientLaw<dim>(formula.uses_value(), formula.uses_slope()), formula(std::move(formula))
{
}

template <int dim>
void CoefficientFormula<dim>::evaluate(const std::vector<Point<dim>> &points, const double *values,
                                       const double *slopes, double *results,
                                       double *derivatives) const
{
  formula.evaluate(points, values, slopes, results, derivatives);
}

template class CoefficientLaw<2>;
template class CoefficientLaw<3>;
template class CoefficientFormula<2>;
template class CoefficientFormula<3>;
} // namespace dealieti
