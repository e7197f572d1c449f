#pragma once

#include "settings.h"

#include <deal.II/base/function.h>

#include <memory>

namespace dealieti::internal
{
/// The values of named constants.
using Constants = std::map<std::string, double>;

/// Reads `mu=1.2566e-6, j=66/0.008`.
Constants read_constants(const std::string &text);

/// The value of a formula that must be finite and depend on neither x nor y.
double evaluate_constant(const std::string &text, const Constants &constants);

/// What the values of a function must be.
enum class Values
{
  finite,
  positive
};

/// The function of an expression. It throws ExcInvalidInput for an unusable value, here if it is
/// constant and otherwise when it is evaluated. Each message starts with `origin`.
std::shared_ptr<const Function<2>> make_function(const std::string &text,
                                                 const Constants &constants, Values values,
                                                 const std::string &origin);

/// The same function without the checks, for drawing it up to the edges of the domain.
std::shared_ptr<const Function<2>> unchecked(const std::shared_ptr<const Function<2>> &function);

/// `numerator` divided by a function.
std::shared_ptr<const Function<2>> divide(double numerator,
                                          const std::shared_ptr<const Function<2>> &function);
} // namespace dealieti::internal
