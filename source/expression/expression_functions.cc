#include "expression/expression_functions.h"

#include <numeric>

namespace dealieti::internal
{
namespace
{
using Graph = ExpressionGraph;
using Index = Graph::Index;
using Arguments = NamedFunction::Arguments;

NamedFunction plain(const Operation operation, const unsigned int n_arguments = 1)
{
  return {n_arguments,
          [=](Graph &graph, const Arguments &a) { return graph.make(operation, a[0], a.back()); }};
}

NamedFunction reciprocal(const Operation operation)
{
  return {1, [=](Graph &graph, const Arguments &a) {
            return graph.make(Operation::divide, Graph::one, graph.make(operation, a[0]));
          }};
}

NamedFunction extreme(const bool is_largest)
{
  return {0, [=](Graph &graph, const Arguments &arguments) {
            Index best = arguments[0];
            for (const Index next : arguments) {
              const Index is_better = is_largest ? graph.make(Operation::less, best, next)
                                                 : graph.make(Operation::less, next, best);
              best = graph.make(Operation::select, is_better, next, best);
            }
            return best;
          }};
}

Index sum(Graph &graph, const Arguments &a)
{
  return std::accumulate(a.begin(), a.end(), Graph::zero, [&](const Index total, const Index next) {
    return graph.make(Operation::add, total, next);
  });
}

Index average(Graph &graph, const Arguments &a)
{
  return graph.make(Operation::divide, sum(graph, a), graph.number(a.size()));
}

Index ceiling(Graph &graph, const Arguments &a)
{
  return graph.make(Operation::subtract, Graph::zero,
                    graph.make(Operation::floor, graph.make(Operation::negate, a[0])));
}

Index round_half_up(Graph &graph, const Arguments &a)
{
  return graph.make(Operation::floor, graph.make(Operation::add, a[0], graph.number(0.5)));
}

/// deal.II rounds the condition.
Index choose(Graph &graph, const Arguments &a)
{
  const Index holds =
      graph.make(Operation::less_equal, graph.number(0.5), graph.make(Operation::abs, a[0]));
  return graph.make(Operation::select, holds, a[1], a[2]);
}
} // namespace

const std::map<std::string, NamedFunction> &named_functions()
{
  static const std::map<std::string, NamedFunction> functions = {
      {"abs", plain(Operation::abs)},
      {"acos", plain(Operation::acos)},
      {"acosh", plain(Operation::acosh)},
      {"asin", plain(Operation::asin)},
      {"asinh", plain(Operation::asinh)},
      {"atan", plain(Operation::atan)},
      {"atan2", plain(Operation::atan2, 2)},
      {"atanh", plain(Operation::atanh)},
      {"avg", {0, average}},
      {"ceil", {1, ceiling}},
      {"cos", plain(Operation::cos)},
      {"cosh", plain(Operation::cosh)},
      {"cot", reciprocal(Operation::tan)},
      {"csc", reciprocal(Operation::sin)},
      {"erf", plain(Operation::erf)},
      {"erfc", plain(Operation::erfc)},
      {"exp", plain(Operation::exp)},
      {"floor", plain(Operation::floor)},
      {"if", {3, choose}},
      {"int", plain(Operation::round)},
      {"ln", plain(Operation::log)},
      {"log", plain(Operation::log)},
      {"log10", plain(Operation::log10)},
      {"log2", plain(Operation::log2)},
      {"max", extreme(true)},
      {"min", extreme(false)},
      {"pow", plain(Operation::power, 2)},
      {"rint", {1, round_half_up}},
      {"sec", reciprocal(Operation::cos)},
      {"sign", plain(Operation::sign)},
      {"sin", plain(Operation::sin)},
      {"sinh", plain(Operation::sinh)},
      {"sqrt", plain(Operation::sqrt)},
      {"sum", {0, sum}},
      {"tan", plain(Operation::tan)},
      {"tanh", plain(Operation::tanh)}};
  return functions;
}
} // namespace dealieti::internal
