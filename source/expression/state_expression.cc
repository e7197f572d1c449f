#include "expression/expression_program.h"

#include <deal.IETI/expression/state_expression.h>

namespace dealieti
{
template <int dim>
StateExpression<dim>::StateExpression(const std::string &text,
                                      const std::map<std::string, double> &constants)
{
  using Graph = internal::ExpressionGraph;
  Graph graph;
  const Graph::Index formula = internal::parse_expression(text, dim, constants, graph, true);
  has_value = graph.uses(formula, Graph::u);
  has_slope = graph.uses(formula, Graph::grad_u);
  const Graph::Index derivative = graph.derivative(formula, Graph::grad_u);
  value_program = std::make_shared<internal::ExpressionProgram>(graph, Graph::n_variables,
                                                                std::vector{formula});
  derivative_program = std::make_shared<internal::ExpressionProgram>(graph, Graph::n_variables,
                                                                     std::vector{derivative});
}

template <int dim>
void StateExpression<dim>::evaluate(const std::vector<Point<dim>> &points, const double *values,
                                    const double *slopes, double *results,
                                    double *derivatives) const
{
  using Graph = internal::ExpressionGraph;
  std::vector<double> variables(Graph::n_variables * points.size());
  for (std::size_t q = 0; q < points.size(); ++q) {
    double *own = &variables[Graph::n_variables * q];
    for (unsigned int d = 0; d < dim; ++d)
      own[Graph::x + d] = points[q][d];
    own[Graph::u] = values[q];
    own[Graph::grad_u] = slopes[q];
  }
  value_program->run(points.size(), variables.data(), results);
  if (derivatives != nullptr)
    derivative_program->run(points.size(), variables.data(), derivatives);
}

template class StateExpression<2>;
template class StateExpression<3>;
} // namespace dealieti
