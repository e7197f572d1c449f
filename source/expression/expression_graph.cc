#include "expression/expression_program.h"

#include <cmath>
#include <cstring>

namespace dealieti::internal
{
using Index = ExpressionGraph::Index;

ExpressionGraph::ExpressionGraph() : nodes(n_variables, Node{Operation::coordinate, {}, 0})
{
  number(0);
  number(1);
}

Index ExpressionGraph::insert(const Node &node)
{
  // NaN cannot be ordered, but its bits can.
  std::uint64_t bits = 0;
  std::memcpy(&bits, &node.value, sizeof(bits));
  const auto [entry, is_new] =
      indices.try_emplace({node.operation, node.operands, bits}, nodes.size());
  if (is_new)
    nodes.push_back(node);
  return entry->second;
}

Index ExpressionGraph::number(const double value)
{
  return insert({Operation::number, {}, value});
}

Index ExpressionGraph::integer_power(const Index base, const unsigned int exponent)
{
  if (exponent == 0)
    return one;
  const Index root = integer_power(base, exponent / 2);
  return make(Operation::multiply, make(Operation::multiply, root, root),
              exponent % 2 == 1 ? base : one);
}

Index ExpressionGraph::make(const Operation operation, const Index a, const Index b, const Index c)
{
  if (is_number(a) && is_number(b) && is_number(c))
    return number(compute(operation, nodes[a].value, nodes[b].value, nodes[c].value));
  if (operation == Operation::select && (is_number(a) || b == c))
    return nodes[a].value != 0 ? b : c;
  if (operation == Operation::chain && (a == zero || b == zero))
    return zero;
  if (operation == Operation::chain && is_number(b))
    return make(Operation::multiply, a, b);

  const bool is_sum = operation == Operation::add;
  const bool is_product = operation == Operation::multiply;
  if ((is_sum && a == zero) || (is_product && a == one))
    return b;
  if (((is_sum || operation == Operation::subtract) && b == zero) ||
      ((is_product || operation == Operation::divide) && b == one))
    return a;

  if (operation == Operation::power && is_number(b)) {
    const double exponent = nodes[b].value;
    if (exponent == 0.5)
      return make(Operation::sqrt, a);
    if (exponent == std::floor(exponent) && std::abs(exponent) <= 16) {
      const Index product = integer_power(a, static_cast<unsigned int>(std::abs(exponent)));
      return exponent < 0 ? make(Operation::divide, one, product) : product;
    }
  }
  return insert({operation, {a, b, c}, 0});
}

Index ExpressionGraph::slope(const Index function)
{
  const Operation operation = nodes[function].operation;
  const Index a = nodes[function].operands[0];
  const auto square = [&](const Index i) { return make(Operation::multiply, i, i); };
  const auto over = [&](const double n, const Index i) {
    return make(Operation::divide, number(n), i);
  };
  const auto root = [&](const Index i) { return make(Operation::sqrt, i); };
  const auto one_plus = [&](const Index i) { return make(Operation::add, one, i); };
  const auto one_minus = [&](const Index i) { return make(Operation::subtract, one, i); };
  const auto bell = [&](const double sign) {
    return make(Operation::multiply, number(sign * 2 / std::sqrt(std::acos(-1.))),
                make(Operation::exp, make(Operation::negate, square(a))));
  };
  // clang-format off
  switch (operation) {
  case Operation::negate: return number(-1);
  case Operation::abs:    return make(Operation::sign, a);
  case Operation::sqrt:   return over(0.5, function);
  case Operation::exp:    return function;
  case Operation::log:    return over(1, a);
  case Operation::log2:   return over(1 / std::log(2.), a);
  case Operation::log10:  return over(1 / std::log(10.), a);
  case Operation::sin:    return make(Operation::cos, a);
  case Operation::cos:    return make(Operation::negate, make(Operation::sin, a));
  case Operation::tan:    return one_plus(square(function));
  case Operation::asin:   return over(1, root(one_minus(square(a))));
  case Operation::acos:   return over(-1, root(one_minus(square(a))));
  case Operation::atan:   return over(1, one_plus(square(a)));
  case Operation::sinh:   return make(Operation::cosh, a);
  case Operation::cosh:   return make(Operation::sinh, a);
  case Operation::tanh:   return one_minus(square(function));
  case Operation::asinh:  return over(1, root(one_plus(square(a))));
  case Operation::acosh:  return over(1, root(make(Operation::subtract, square(a), one)));
  case Operation::atanh:  return over(1, one_minus(square(a)));
  case Operation::erf:    return bell(1);
  case Operation::erfc:   return bell(-1);
  default:                return zero;
  }
  // clang-format on
}

Index ExpressionGraph::change(const Index index, const std::array<Index, 3> &changes)
{
  const Operation operation = nodes[index].operation;
  const auto [a, b, c] = nodes[index].operands;
  const auto combine = [&](const Operation how, const Index by_a, const Index by_b) {
    return make(how, make(Operation::chain, by_a, changes[0]),
                make(Operation::chain, by_b, changes[1]));
  };
  switch (operation) {
  case Operation::add:
  case Operation::subtract:
    return make(operation, changes[0], changes[1]);
  case Operation::multiply:
    return combine(Operation::add, b, a);
  case Operation::divide:
    return make(Operation::divide, combine(Operation::subtract, one, index), b);
  case Operation::power:
    return combine(
        Operation::add,
        make(Operation::chain, make(Operation::power, a, make(Operation::subtract, b, one)), b),
        make(Operation::chain, make(Operation::log, a), index));
  case Operation::atan2:
    return make(
        Operation::divide, combine(Operation::subtract, b, a),
        make(Operation::add, make(Operation::multiply, a, a), make(Operation::multiply, b, b)));
  case Operation::select:
    return make(Operation::select, a, changes[1], changes[2]);
  default:
    return make(Operation::chain, slope(index), changes[0]);
  }
}

Index ExpressionGraph::derivative(const Index formula, const Index coordinate)
{
  std::vector<Index> changes(std::max(formula + 1, n_variables), zero);
  changes[coordinate] = one;
  for (Index i = n_variables; i <= formula; ++i) {
    const auto [a, b, c] = nodes[i].operands;
    if (!is_number(i) && (changes[a] != zero || changes[b] != zero || changes[c] != zero))
      changes[i] = change(i, {changes[a], changes[b], changes[c]});
  }
  return changes[formula];
}

bool ExpressionGraph::uses(const Index formula, const Index variable) const
{
  std::vector<bool> is_read(nodes.size());
  is_read[formula] = true;
  for (Index i = formula; i >= n_variables; --i)
    if (is_read[i] && !is_number(i))
      for (const Index operand : nodes[i].operands)
        is_read[operand] = true;
  return is_read[variable];
}
} // namespace dealieti::internal
