#pragma once

#include "expression/expression_graph.h"

namespace dealieti::internal
{
/// The result of an operation on numbers.
double compute(Operation operation, double a, double b, double c);

/// Some formulas of a graph as a list of steps on registers, each of which holds many points.
class ExpressionProgram
{
public:
  ExpressionProgram(const ExpressionGraph &graph, unsigned int dim,
                    const std::vector<ExpressionGraph::Index> &formulas);

  /// Reads the `dim` coordinates of each point in turn, and writes the formulas of each point in
  /// turn.
  void run(std::size_t n_points, const double *coordinates, double *results) const;

private:
  struct Step
  {
    Operation operation;
    std::array<unsigned int, 3> operands;
    unsigned int target;
  };

  void run_one(const double *coordinates, double *registers, double *results) const;
  void run_batch(std::size_t n_points, const double *coordinates, double *registers,
                 double *results) const;

  std::size_t dim;
  /// The first `dim` registers hold the coordinates, and the next ones these.
  std::vector<double> numbers;
  std::vector<Step> steps;
  std::vector<unsigned int> outputs;
  unsigned int n_registers;
};
} // namespace dealieti::internal
