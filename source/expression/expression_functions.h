#pragma once

#include "expression/expression_graph.h"

#include <functional>

namespace dealieti::internal
{
/// A function that an expression may call.
struct NamedFunction
{
  using Arguments = std::vector<ExpressionGraph::Index>;

  /// 0 for any number.
  unsigned int n_arguments;
  std::function<ExpressionGraph::Index(ExpressionGraph &, const Arguments &)> make;
};

/// The functions of muparser and of deal.II's FunctionParser, but for the random ones.
const std::map<std::string, NamedFunction> &named_functions();
} // namespace dealieti::internal
