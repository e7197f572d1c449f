#include "base/nearest_name.h"
#include "base/text.h"
#include "expression/expression_functions.h"

#include <deal.IETI/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
using Index = ExpressionGraph::Index;

constexpr std::size_t max_length = 100000;
constexpr unsigned int max_depth = 200;

bool is_digit(const char c)
{
  return c >= '0' && c <= '9';
}

/// Bytes beyond ASCII count, so that a constant may be called μ.
bool is_letter(const char c)
{
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || (c & 0x80) != 0;
}

template <typename Map>
std::string suggest(const std::string &word, const Map &known)
{
  std::vector<std::string> names;
  names.reserve(known.size());
  for (const auto &entry : known)
    names.push_back(entry.first);
  const std::string nearest = nearest_name(word, names);
  return nearest.empty() ? "" : "; did you mean " + quote(nearest) + "?";
}

/// Recursive descent, with one function for each level of precedence from the lowest on.
class Parser
{
public:
  Parser(const std::string &text, const unsigned int dim,
         const std::map<std::string, double> &constants, ExpressionGraph &graph,
         const bool with_state)
      : text(text), dim(dim), graph(graph)
  {
    values = {{"x", ExpressionGraph::x},
              {"y", ExpressionGraph::y},
              {"pi", graph.number(std::acos(-1.))},
              {"_pi", graph.number(std::acos(-1.))},
              {"_e", graph.number(std::exp(1.))}};
    if (dim == 3)
      values["z"] = ExpressionGraph::z;
    for (const auto &[name, value] : constants) {
      if (name == "x" || name == "y")
        refuse(name, " is a coordinate; give the constant another name");
      values[name] = graph.number(value);
    }
    // A constant in other letter case hides these too, since it may be spelt so.
    for (const auto &variable :
         {std::pair("u", ExpressionGraph::u), {"grad_u", ExpressionGraph::grad_u}})
      if (with_state && std::none_of(constants.begin(), constants.end(), [&](const auto &constant) {
            return to_lower(constant.first) == variable.first;
          }))
        values.insert(variable);
  }

  Index parse()
  {
    const Index formula = conditional();
    if (skip_spaces() < text.size())
      unexpected("an operator");
    return formula;
  }

private:
  /// Counts the open levels of recursion while it lives.
  struct Level
  {
    explicit Level(Parser &parser) : parser(parser)
    {
      if (++parser.depth > max_depth)
        parser.mistake(parser.position, "it is nested more than ", max_depth, " deep");
    }

    ~Level() { --parser.depth; }

    Parser &parser;
  };

  template <typename... Parts>
  [[noreturn]] void mistake(const std::size_t where, const Parts &...parts) const
  {
    const auto starts_character = [](const char c) { return (c & 0xC0) != 0x80; };
    refuse("at position ", 1 + std::count_if(text.begin(), text.begin() + where, starts_character),
           " of ", quote(text), ": ", parts...);
  }

  void refuse_decimal_comma(const std::size_t where) const
  {
    if (where > 0 && at(where) == ',' && is_digit(text[where - 1]) && is_digit(at(where + 1)))
      mistake(where, "this looks like a decimal comma; write a decimal point");
  }

  [[noreturn]] void unexpected(const std::string &expected)
  {
    if (skip_spaces() == text.size())
      mistake(position, "it ends where ", expected, " should follow");
    refuse_decimal_comma(position);
    const char found = text[position];
    const char *hint = "";
    if (found == '*' && position > 0 && text[position - 1] == '*')
      hint = "; write ^ for a power";
    else if (found == '=')
      hint = "; write == to compare";
    else if (is_letter(found) || is_digit(found) || found == '(')
      hint = "; write * for a product";
    mistake(position, "expected ", expected, ", but found ", quote(text.substr(position)), hint);
  }

  char at(const std::size_t where) const { return where < text.size() ? text[where] : '\0'; }

  std::size_t skip_spaces()
  {
    while (is_space(at(position)))
      ++position;
    return position;
  }

  bool take(const std::string_view symbol)
  {
    const bool is_next = text.compare(skip_spaces(), symbol.size(), symbol) == 0;
    position += is_next ? symbol.size() : 0;
    return is_next;
  }

  void expect(const std::string_view symbol)
  {
    if (!take(symbol))
      unexpected(quote(symbol));
  }

  Index conditional()
  {
    const Index condition = logical(Operation::logical_or);
    if (!take("?"))
      return condition;
    const Level level(*this);
    const Index if_true = conditional();
    expect(":");
    return graph.make(Operation::select, condition, if_true, conditional());
  }

  /// deal.II's | and & round their operands, and muparser's || and && do not.
  Index logical(const Operation operation)
  {
    const bool is_or = operation == Operation::logical_or;
    const auto operand = [&] { return is_or ? logical(Operation::logical_and) : comparison(); };
    Index left = operand();
    while (take(is_or ? "|" : "&")) {
      const bool rounds = !take(is_or ? "|" : "&");
      const Index right = operand();
      left = graph.make(operation, rounds ? graph.make(Operation::round, left) : left,
                        rounds ? graph.make(Operation::round, right) : right);
    }
    return left;
  }

  Index comparison()
  {
    Index left = sum();
    for (bool is_first = true;; is_first = false) {
      const std::size_t start = skip_spaces();
      if (take("==") || take("!=")) {
        left = graph.make(Operation::equal, left, sum());
        if (text[start] == '!')
          left = graph.make(Operation::subtract, ExpressionGraph::one, left);
      } else if (take("<") || take(">")) {
        if (!is_first)
          mistake(start, "comparisons cannot be chained; write a < b && b < c");
        const Operation operation = take("=") ? Operation::less_equal : Operation::less;
        const Index right = sum();
        left = text[start] == '<' ? graph.make(operation, left, right)
                                  : graph.make(operation, right, left);
      } else
        return left;
    }
  }

  Index sum()
  {
    Index left = product();
    while (take("+") || take("-")) {
      const Operation operation = text[position - 1] == '+' ? Operation::add : Operation::subtract;
      left = graph.make(operation, left, product());
    }
    return left;
  }

  Index product()
  {
    Index left = signed_power();
    while (take("*") || take("/")) {
      const Operation operation =
          text[position - 1] == '*' ? Operation::multiply : Operation::divide;
      const Index right = signed_power();
      // A constant that is zero switches its term off, so that `a * x` then counts as a number.
      const auto is_zero = [this](const Index i) {
        return graph.is_number(i) && graph[i].value == 0;
      };
      const bool is_off = has_zero_constant && graph.is_number(left) != graph.is_number(right) &&
                          (is_zero(left) || (is_zero(right) && operation == Operation::multiply));
      left = is_off ? ExpressionGraph::zero : graph.make(operation, left, right);
    }
    return left;
  }

  Index signed_power()
  {
    const Level level(*this);
    if (take("-"))
      return graph.make(Operation::negate, signed_power());
    if (take("+"))
      return signed_power();
    const Index base = primary();
    return take("^") ? graph.make(Operation::power, base, signed_power()) : base;
  }

  Index primary()
  {
    if (take("(")) {
      const Index inner = conditional();
      expect(")");
      return inner;
    }
    const std::size_t start = position;
    if (is_digit(at(start)) || at(start) == '.')
      return number();
    if (!is_letter(at(start)))
      unexpected("a number, a name or \"(\"");
    while (is_letter(at(position)) || is_digit(at(position)))
      ++position;
    const std::string name = text.substr(start, position - start);
    if (take("("))
      return call(name, start);
    const Index value = named_value(name, start);
    has_zero_constant = has_zero_constant || value == ExpressionGraph::zero;
    return value;
  }

  Index number()
  {
    const std::size_t start = position;
    while (is_digit(at(position)) || at(position) == '.')
      ++position;
    if (std::string_view("eEdD").find(at(position)) != std::string_view::npos) {
      std::size_t digit = position + (at(position + 1) == '+' || at(position + 1) == '-' ? 2 : 1);
      while (is_digit(at(digit)))
        position = ++digit;
    }
    const std::string word = text.substr(start, position - start);
    const std::optional<double> value = parse_number(word);
    if (!value)
      mistake(start, quote(word), " is not a finite number");
    return graph.number(*value);
  }

  Index named_value(const std::string &name, const std::size_t start) const
  {
    if (const auto entry = values.find(name); entry != values.end())
      return entry->second;
    const auto is_alike = [lower = to_lower(name)](const auto &entry) {
      return to_lower(entry.first) == lower;
    };
    if (std::count_if(values.begin(), values.end(), is_alike) == 1)
      return std::find_if(values.begin(), values.end(), is_alike)->second;
    if (named_functions().count(to_lower(name)) != 0)
      mistake(start, quote(name), " is a function; put its argument in parentheses");
    if (to_lower(name) == "z" && dim == 2)
      mistake(start, "unknown name ", quote(name), "; only a volume has this coordinate");
    if (name == "u" || name == "grad_u")
      mistake(start, "unknown name ", quote(name),
              "; only the coefficient of diffusion may depend on the solution");
    const std::string suggestion = suggest(name, values);
    mistake(start, "unknown name ", quote(name),
            suggestion.empty() ? concatenate("; use x, y, ", dim == 3 ? "z, " : "",
                                             "pi or a constant that you define")
                               : suggestion);
  }

  Index call(const std::string &name, const std::size_t start)
  {
    const auto entry = named_functions().find(to_lower(name));
    if (entry == named_functions().end())
      mistake(start, "unknown function ", quote(name),
              values.count(name) != 0 ? "; write * for a product"
                                      : suggest(name, named_functions()));
    std::vector<Index> arguments = {conditional()};
    std::vector<std::size_t> commas;
    while (take(",")) {
      commas.push_back(position - 1);
      arguments.push_back(conditional());
    }
    expect(")");
    const unsigned int wanted = entry->second.n_arguments;
    if (wanted != 0 && arguments.size() > wanted)
      for (const std::size_t comma : commas)
        refuse_decimal_comma(comma);
    if (wanted != 0 && arguments.size() != wanted)
      mistake(start, name, " takes ", wanted, wanted == 1 ? " argument" : " arguments", ", not ",
              arguments.size());
    return entry->second.make(graph, arguments);
  }

  const std::string &text;
  unsigned int dim;
  ExpressionGraph &graph;
  std::map<std::string, Index> values;
  std::size_t position = 0;
  unsigned int depth = 0;
  bool has_zero_constant = false;
};
} // namespace

Index parse_expression(const std::string &text, const unsigned int dim,
                       const std::map<std::string, double> &constants, ExpressionGraph &graph,
                       const bool with_state)
{
  if (trim(text).empty())
    refuse("the expression is empty; give a number or a formula in ",
           dim == 3 ? "x, y and z" : "x and y");
  if (text.size() > max_length)
    refuse("the expression ", quote(text), " is longer than ", max_length, " characters");
  return Parser(text, dim, constants, graph, with_state).parse();
}
} // namespace dealieti::internal
