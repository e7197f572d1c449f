#include "expression/expression_program.h"

#include <deal.IETI/expression/expression.h>

namespace dealieti
{
template <int dim>
Expression<dim>::Expression(const std::string &text, const std::map<std::string, double> &constants)
{
  static_assert(sizeof(Point<dim>) == dim * sizeof(double) &&
                    sizeof(Tensor<1, dim>) == dim * sizeof(double),
                "Programs take lists of points and gradients as arrays of numbers.");
  using Graph = internal::ExpressionGraph;
  Graph graph;
  const Graph::Index formula = internal::parse_expression(text, dim, constants, graph);
  std::vector<Graph::Index> derivatives(dim);
  for (unsigned int d = 0; d < dim; ++d)
    derivatives[d] = graph.derivative(formula, Graph::x + d);
  constant = graph.is_number(formula);
  value_program = std::make_shared<internal::ExpressionProgram>(graph, dim, std::vector{formula});
  gradient_program = std::make_shared<internal::ExpressionProgram>(graph, dim, derivatives);
}

template <int dim>
double Expression<dim>::value(const Point<dim> &point, unsigned int /*component*/) const
{
  double result = 0;
  value_program->run(1, &point[0], &result);
  return result;
}

template <int dim>
void Expression<dim>::value_list(const std::vector<Point<dim>> &points, std::vector<double> &values,
                                 unsigned int /*component*/) const
{
  AssertDimension(values.size(), points.size());
  if (!points.empty())
    value_program->run(points.size(), &points[0][0], values.data());
}

template <int dim>
Tensor<1, dim> Expression<dim>::gradient(const Point<dim> &point, unsigned int /*component*/) const
{
  Tensor<1, dim> result;
  gradient_program->run(1, &point[0], &result[0]);
  return result;
}

template <int dim>
void Expression<dim>::gradient_list(const std::vector<Point<dim>> &points,
                                    std::vector<Tensor<1, dim>> &gradients,
                                    unsigned int /*component*/) const
{
  AssertDimension(gradients.size(), points.size());
  if (!points.empty())
    gradient_program->run(points.size(), &points[0][0], &gradients[0][0]);
}

template class Expression<2>;
template class Expression<3>;
} // namespace dealieti
