#include "base/text.h"
#include "io/femm_file.h"

#include <deal.IETI/base/exceptions.h>
#include <deal.IETI/expression/expression.h>

#include <algorithm>
#include <cctype>
#include <iomanip>
#include <utility>

namespace dealieti::internal
{
namespace
{
/// Rewrites an expression of Lua 4 in the syntax of Expression.
class LuaTranslator
{
public:
  LuaTranslator(const std::string_view lua, const double unit)
      : rest(lua), x(concatenate(std::setprecision(17), "(x/", unit, ")")),
        y(concatenate(std::setprecision(17), "(y/", unit, ")"))
  {
  }

  std::string translate()
  {
    std::vector<std::string> parts = read_list(0);
    if (parts.size() > 1)
      refuse("it has a comma outside brackets; write a decimal point");
    return std::move(parts[0]);
  }

private:
  std::string next_token()
  {
    std::size_t end = 0;
    while (end < rest.size() && (std::isalnum(static_cast<unsigned char>(rest[end])) != 0 ||
                                 rest[end] == '_' || rest[end] == '.'))
      ++end;
    std::string token(rest.substr(0, std::max<std::size_t>(end, 1)));
    rest.remove_prefix(token.size());
    return token;
  }

  /// The parts between commas, up to the closing bracket.
  std::vector<std::string> read_list(const unsigned int depth)
  {
    if (depth > 20)
      refuse("it has more than 20 brackets within each other");
    std::vector<std::string> parts;
    for (std::string part;;) {
      const std::string token = next_token();
      if (token.empty() || token == ")" || token == ",") {
        if (token != "," && token.empty() != (depth == 0))
          refuse("its brackets do not match");
        parts.push_back(std::exchange(part, ""));
        if (token != ",")
          return parts;
      } else if (token == "(" || (trim(rest).substr(0, 1) == "(" &&
                                  (token == "deg" || token == "rad" || token == "mod"))) {
        if (token != "(")
          rest = trim(rest).substr(1);
        part += call(token, read_list(depth + 1));
      } else {
        part += meaning(token);
      }
      if (part.size() > 100'000)
        refuse("it is too long");
    }
  }

  static std::string call(const std::string &name, const std::vector<std::string> &arguments)
  {
    if (name != "(" && arguments.size() != (name == "mod" ? 2 : 1))
      refuse(name, " has ", arguments.size(), " arguments");
    std::string all = "(" + arguments[0];
    for (std::size_t i = 1; i < arguments.size(); ++i)
      all += "," + arguments[i];
    all += ")";
    if (name != "mod")
      return name == "(" ? all : (name == "deg" ? "(180/pi*" : "(pi/180*") + all + ")";
    const std::string a = "(" + arguments[0] + ")";
    const std::string b = "abs(" + arguments[1] + ")";
    return concatenate("(", a, "-sign", a, "*", b, "*floor(abs", a, "/", b, "))");
  }

  /// `a and b or c` is how Lua says `a ? b : c`.
  std::string meaning(const std::string &token) const
  {
    const std::map<std::string, std::string> meanings = {{"x", x},
                                                         {"r", x},
                                                         {"y", y},
                                                         {"z", y},
                                                         {"R", "sqrt(" + x + "^2+" + y + "^2)"},
                                                         {"theta", "(atan2(y,x)*180/pi)"},
                                                         {"PI", "pi"},
                                                         {"Pi", "pi"},
                                                         {"and", "?"},
                                                         {"or", ":"},
                                                         {"~", "!"},
                                                         {";", " "}};
    if (token == "X" || token == "Y")
      refuse("there is no variable ", token, "; write it in lower case");
    const auto found = meanings.find(token);
    return found == meanings.end() ? token : found->second;
  }

  std::string_view rest;
  std::string x;
  std::string y;
};
} // namespace

std::shared_ptr<const Function<2>> femm_function(const std::string &lua, const double unit)
{
  const auto function = std::make_shared<Expression<2>>(LuaTranslator(lua, unit).translate());
  if (function->is_constant())
    return std::make_shared<Functions::ConstantFunction<2>>(function->value({}));
  return function;
}
} // namespace dealieti::internal
