#include "formulas.h"

#include "base/text.h"
#include "lists.h"

#include <deal.IETI/expression/expression.h>

#include <algorithm>
#include <cmath>

namespace dealieti::internal
{
namespace
{
bool is_usable(const double value, const Values values)
{
  return std::isfinite(value) && (values == Values::finite || value > 0);
}

[[noreturn]] void refuse_value(const std::string &subject, const double value,
                               const std::string &place, const Values values)
{
  refuse_option(has_origin, subject, " is ",
                std::isnan(value) ? "not a number" : number_text(value), place, "; make it ",
                values == Values::positive ? "positive and " : "", "finite everywhere");
}

/// The library checks values too, but cannot know the file and the entry that they come from.
template <int dim>
class CheckedExpression : public Expression<dim>
{
public:
  CheckedExpression(const Expression<dim> &expression, const Values values, std::string subject)
      : Expression<dim>(expression), allowed(values), subject(std::move(subject))
  {
  }

  double value(const Point<dim> &point, const unsigned int component) const override
  {
    const double result = Expression<dim>::value(point, component);
    check(result, point);
    return result;
  }

  void value_list(const std::vector<Point<dim>> &points, std::vector<double> &values,
                  const unsigned int component) const override
  {
    Expression<dim>::value_list(points, values, component);
    for (std::size_t i = 0; i < points.size(); ++i)
      check(values[i], points[i]);
  }

private:
  void check(const double value, const Point<dim> &point) const
  {
    if (!is_usable(value, allowed))
      refuse_value(subject, value,
                   concatenate(" at (", point[0], ", ", point[1],
                               dim == 3 ? concatenate(", ", point[dim - 1]) : "", ")"),
                   allowed);
  }

  Values allowed;
  std::string subject;
};

bool is_identifier(const std::string &name)
{
  const auto is_letter = [](const unsigned char c) {
    return std::isalpha(c) != 0 || c == '_' || c >= 0x80;
  };
  return !name.empty() && is_letter(name[0]) &&
         std::all_of(name.begin(), name.end(),
                     [&](const unsigned char c) { return is_letter(c) || std::isdigit(c) != 0; });
}
} // namespace

Constants read_constants(const std::string &text)
{
  constexpr std::size_t max_constants = 1000;
  Constants constants;
  for (const std::string &piece : split(text, ",;")) {
    const std::size_t equals = piece.find('=');
    if (equals == std::string::npos)
      refuse(quote(piece), " is not of the form name=value",
             parse_number(piece) ? "; write a decimal point, not a decimal comma" : "");
    const std::string name(trim(std::string_view(piece).substr(0, equals)));
    if (!is_identifier(name) || name == "x" || name == "y")
      refuse(quote(name), " cannot name a constant; use letters, digits and _, but not x or y");
    const double value =
        in_context(name, [&] { return evaluate_constant(piece.substr(equals + 1), constants); });
    if (!constants.emplace(name, value).second)
      refuse("the constant ", quote(name), " is defined twice; remove one");
    if (constants.size() > max_constants)
      refuse("there are more than ", max_constants, " constants; write some of them as numbers");
  }
  return constants;
}

double evaluate_constant(const std::string &text, const Constants &constants)
{
  const Expression<2> expression(text, constants);
  if (!expression.is_constant())
    refuse(quote(text), " depends on x or y; give a number");
  const double value = expression.value({});
  if (!std::isfinite(value))
    refuse(quote(text), " is not finite; give a finite number");
  return value;
}

template <int dim>
std::shared_ptr<const Function<dim>> make_function(const std::string &text,
                                                   const Constants &constants, const Values values,
                                                   const std::string &origin)
{
  const Expression<dim> expression =
      in_context(origin, [&] { return Expression<dim>(text, constants); });
  const std::string subject = origin + ": " + quote(text);
  if (!expression.is_constant())
    return std::make_shared<CheckedExpression<dim>>(expression, values, subject);
  const double value = expression.value({});
  if (!is_usable(value, values))
    refuse_value(subject, value, "", values);
  return std::make_shared<Functions::ConstantFunction<dim>>(value);
}

template <int dim>
std::shared_ptr<const Function<dim>> unchecked(const std::shared_ptr<const Function<dim>> &function)
{
  if (const auto *expression = dynamic_cast<const Expression<dim> *>(function.get()))
    return std::make_shared<Expression<dim>>(*expression);
  return function;
}

template std::shared_ptr<const Function<2>> make_function<2>(const std::string &, const Constants &,
                                                             Values, const std::string &);
template std::shared_ptr<const Function<2>> unchecked(const std::shared_ptr<const Function<2>> &);
template std::shared_ptr<const Function<3>> make_function<3>(const std::string &, const Constants &,
                                                             Values, const std::string &);
template std::shared_ptr<const Function<3>> unchecked(const std::shared_ptr<const Function<3>> &);
} // namespace dealieti::internal
