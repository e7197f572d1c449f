#pragma once

#include <deal.IETI/base/config.h>

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

namespace dealieti::internal
{
/// What a node computes from its operands a, b and c.
enum class Operation : unsigned char
{
  number,
  coordinate,
  add,
  subtract,
  multiply,
  divide,
  power,
  atan2,
  less,
  less_equal,
  equal,
  logical_and,
  logical_or,
  /// a b, but 0 where b is 0 whatever a is. An infinite slope times no change is no change.
  chain,
  /// a ? b : c.
  select,
  negate,
  abs,
  sign,
  floor,
  round,
  sqrt,
  exp,
  log,
  log2,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erf,
  erfc
};

/// Formulas in x, y, z, u and |∇u| that share their common parts. Each node comes after its
/// operands.
class ExpressionGraph
{
public:
  using Index = unsigned int;

  struct Node
  {
    Operation operation;
    /// Those that the operation has no use for repeat the first.
    std::array<Index, 3> operands;
    /// The value of a number.
    double value;
  };

  /// The nodes that every graph starts with.
  static constexpr Index x = 0, y = 1, z = 2, u = 3, grad_u = 4, zero = 5, one = 6;
  static constexpr Index n_variables = zero;

  ExpressionGraph();

  const Node &operator[](const Index index) const { return nodes[index]; }

  bool is_number(const Index index) const { return nodes[index].operation == Operation::number; }

  Index number(double value);

  /// The node of an operation, or a simpler one with the same value.
  Index make(Operation operation, Index a, Index b, Index c);

  Index make(const Operation operation, const Index a, const Index b)
  {
    return make(operation, a, b, a);
  }

  Index make(const Operation operation, const Index a) { return make(operation, a, a, a); }

  /// The derivative of `formula` by a variable.
  Index derivative(Index formula, Index coordinate);

  /// Whether `formula` reads a variable.
  bool uses(Index formula, Index variable) const;

private:
  Index insert(const Node &node);
  Index integer_power(Index base, unsigned int exponent);
  /// The derivative of a function of one argument by that argument.
  Index slope(Index function);
  /// The derivative of a node from those of its operands.
  Index change(Index index, const std::array<Index, 3> &changes);

  std::vector<Node> nodes;
  std::map<std::tuple<Operation, std::array<Index, 3>, std::uint64_t>, Index> indices;
};

/// Adds a formula in `dim` coordinates to the graph, `with_state` also in u and |∇u|. Throws
/// ExcInvalidInput with the position of a mistake.
ExpressionGraph::Index parse_expression(const std::string &text, unsigned int dim,
                                        const std::map<std::string, double> &constants,
                                        ExpressionGraph &graph, bool with_state = false);
} // namespace dealieti::internal
